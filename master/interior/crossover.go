package interior

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/lu"
	"github.com/colgen/colgen/master/internal/sparse"
)

// A crossover turns a complementary pair of solutions into a basis, after Megiddo, "On finding primal- and
// dual-optimal bases" (1991). It pushes each nonbasic value to a bound, and then each basic reduced cost to zero,
// with a pivot wherever another variable gets there first. Neither push changes the objective.
type crossover struct {
	*lp.Problem
	x, d     []float64 // values and reduced costs, logical variables included
	position []lp.Position
	basic    []int32

	factor      lu.Factor
	column, row lu.Stream
	logical     []sparse.Entry // the columns of the logical variables
	unit        [1]sparse.Entry
	pivotRow    []sparse.Entry
	sum         []float64 // zero between calls
}

// findBasis returns a basis that is optimal if the point is, up to the point's own error. The error is the context's.
func findBasis(ctx context.Context, f *form, at point) ([]lp.Position, error) {
	c := newCrossover(f, at)
	c.factor.Stop = func() bool { return ctx.Err() != nil }
	var inside []int32
	for j := range int32(len(c.x)) {
		if c.position[j] != lp.Basic && !c.atBound(j) {
			inside = append(inside, j)
		}
	}
	// Short columns go first, as they keep the factors sparse.
	slices.SortStableFunc(inside, func(j, k int32) int { return len(c.entries(j)) - len(c.entries(k)) })
	inside = c.crash(inside)
	c.refactor()
	for _, j := range inside {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c.pushValue(j)
	}
	for place := range int32(len(c.basic)) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c.pushReducedCost(place)
	}
	return c.position, nil
}

// newCrossover starts from the logical basis, and makes the point exactly complementary: of a variable's reduced cost
// and its distance from the bound that this calls for, the smaller becomes zero.
func newCrossover(f *form, at point) *crossover {
	m, n := f.problem.Size()
	c := &crossover{Problem: f.problem, x: f.values(at.x), d: f.allReducedCosts(at.y), position: make([]lp.Position, n+m),
		sum: make([]float64, n)}
	for j, d := range c.d {
		bound := c.Lower[j]
		if d < 0 {
			bound = c.Upper[j]
		}
		if c.x[j] = min(max(c.x[j], c.Lower[j]), c.Upper[j]); math.Abs(c.x[j]-bound) <= math.Abs(d) {
			c.x[j] = bound
		} else {
			c.d[j] = 0
		}
		c.rest(int32(j))
	}
	for i := range int32(m) {
		c.basic, c.logical = append(c.basic, int32(n)+i), append(c.logical, sparse.Entry{Index: i, Value: -1})
		c.position[n+int(i)] = lp.Basic
	}
	return c
}

func (c *crossover) entries(j int32) []sparse.Entry {
	if i := int(j) - c.Cols.Len(); i >= 0 {
		return c.logical[i : i+1]
	}
	return c.Cols.At(j)
}

func (c *crossover) atBound(j int32) bool { return c.x[j] == c.Lower[j] || c.x[j] == c.Upper[j] }

// rest makes a variable nonbasic, at the nearer bound.
func (c *crossover) rest(j int32) {
	if c.position[j] = lp.AtLower; c.Upper[j]-c.x[j] < c.x[j]-c.Lower[j] {
		c.position[j] = lp.AtUpper
	}
}

// crash makes basic, without solves, those of the variables that keep the basis triangular. It returns the others.
func (c *crossover) crash(inside []int32) []int32 {
	touched := make([]bool, len(c.basic))
	return slices.DeleteFunc(inside, func(j int32) bool {
		size, pivot := 0.0, sparse.Entry{}
		for _, e := range c.entries(j) {
			size = max(size, math.Abs(e.Value))
			if !touched[e.Index] && c.atBound(c.basic[e.Index]) && math.Abs(e.Value) > math.Abs(pivot.Value) {
				pivot = e
			}
		}
		if math.Abs(pivot.Value) <= crashShare*size {
			return false
		}
		for _, e := range c.entries(j) {
			touched[e.Index] = true
		}
		c.replace(pivot.Index, j)
		return true
	})
}

func (c *crossover) replace(place, entering int32) {
	c.rest(c.basic[place])
	c.basic[place], c.position[entering] = entering, lp.Basic
}

func (c *crossover) refactor() {
	columns := make([][]sparse.Entry, len(c.basic))
	for place, j := range c.basic {
		columns[place] = c.entries(j)
	}
	replaced := c.factor.Build(columns)
	for _, r := range replaced {
		c.rest(c.basic[r.Position])
	}
	for _, r := range replaced {
		j := int32(c.Cols.Len()) + r.Row
		c.basic[r.Position], c.position[j] = j, lp.Basic
	}
}

func (c *crossover) inverseRow(place int32) []sparse.Entry {
	c.unit[0] = sparse.Entry{Index: place, Value: 1}
	return c.factor.SolveTransposed(&c.row, c.unit[:])
}

// exchange pivots. The latest solves must be those of the entering column and of the place's row.
func (c *crossover) exchange(place, entering int32, pivot float64) {
	c.replace(place, entering)
	if c.factor.Worn(0) || math.Abs(pivot) < minPivot {
		c.refactor()
		return
	}
	c.factor.Update(place, &c.column, &c.row, pivot)
}

// pushValue takes a nonbasic variable to a bound, or into the basis.
func (c *crossover) pushValue(j int32) {
	if c.position[j] == lp.Basic {
		return
	}
	column := c.factor.Solve(&c.column, c.entries(j))
	size, pivot := 0.0, sparse.Entry{}
	for _, e := range column {
		if v := math.Abs(e.Value); v > math.Abs(pivot.Value) && c.atBound(c.basic[e.Index]) {
			pivot = e
		} else if v > size {
			size = v
		}
	}
	// A basic variable that is at a bound can leave with no move at all.
	if math.Abs(pivot.Value) < max(minPivot, freePivotShare*size) {
		goal := c.Lower[j]
		if c.position[j] == lp.AtUpper {
			goal = c.Upper[j]
		} else if math.IsInf(goal, -1) {
			goal = 0
		}
		var step float64
		step, pivot = ratioTest(column, goal-c.x[j], func(place int32, rate float64) float64 {
			k := c.basic[place]
			if rate > 0 {
				return c.x[k] - c.Lower[k]
			}
			return c.Upper[k] - c.x[k]
		})
		for _, e := range column {
			c.x[c.basic[e.Index]] -= step * e.Value
		}
		if c.x[j] += step; pivot.Value == 0 {
			c.x[j] = goal
			return
		}
	}
	c.inverseRow(pivot.Index)
	c.exchange(pivot.Index, j, pivot.Value)
}

// pushReducedCost takes the reduced cost of the variable in a place to zero, or the variable out of the basis.
func (c *crossover) pushReducedCost(place int32) {
	j := c.basic[place]
	if math.Abs(c.d[j]) <= pushTolerance {
		return
	}
	row := c.tableauRow(place)
	step, pivot := ratioTest(row, c.d[j], func(k int32, rate float64) float64 {
		switch {
		case rate > 0 && c.position[k] == lp.AtLower:
			return c.d[k]
		case rate < 0 && (c.position[k] == lp.AtUpper || math.IsInf(c.Lower[k], -1)):
			return -c.d[k]
		}
		return math.Inf(1)
	})
	sparse.AddTo(c.d, -step, row)
	if c.d[j] -= step; pivot.Value != 0 {
		c.d[pivot.Index] = 0
		c.exchange(place, pivot.Index, sparse.At(c.factor.Solve(&c.column, c.entries(pivot.Index)), place))
	}
}

// tableauRow returns the entries of a place's row under the nonbasic variables that are not fixed.
func (c *crossover) tableauRow(place int32) []sparse.Entry {
	c.pivotRow = c.pivotRow[:0]
	add := func(k int32, value float64) {
		if c.position[k] != lp.Basic && c.Lower[k] < c.Upper[k] {
			c.pivotRow = append(c.pivotRow, sparse.Entry{Index: k, Value: value})
		}
	}
	inverse := c.inverseRow(place)
	for _, e := range inverse {
		sparse.AddTo(c.sum, e.Value, c.Rows.At(e.Index))
		add(int32(len(c.sum))+e.Index, -e.Value)
	}
	for _, row := range inverse {
		for _, e := range c.Rows.At(row.Index) {
			if sum := c.sum[e.Index]; sum != 0 {
				add(e.Index, sum)
				c.sum[e.Index] = 0
			}
		}
	}
	return c.pivotRow
}

// ratioTest returns how much of a wanted step can be taken, when each entry of a line falls by its value for each unit
// of the step and has the given room to do so. It also returns the entry that stops the step, or the zero entry.
// As in Harris's test, the largest one is taken of those that come first within a tolerance.
func ratioTest(line []sparse.Entry, wanted float64, room func(index int32, rate float64) float64) (float64, sparse.Entry) {
	sign, reach := math.Copysign(1, wanted), math.Abs(wanted)
	for _, e := range line {
		if size := math.Abs(e.Value); size >= minPivot {
			reach = min(reach, (max(0, room(e.Index, sign*e.Value))+pushTolerance)/size)
		}
	}
	step, pivot := wanted, sparse.Entry{}
	if reach == math.Abs(wanted) {
		return step, pivot
	}
	for _, e := range line {
		if size := math.Abs(e.Value); size >= minPivot && size > math.Abs(pivot.Value) {
			if ratio := max(0, room(e.Index, sign*e.Value)) / size; ratio <= reach {
				step, pivot = sign*ratio, e
			}
		}
	}
	return step, pivot
}
