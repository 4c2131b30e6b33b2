package check

import (
	"math"
	"slices"

	"github.com/colgen/colgen/internal/num"
)

// A Point is the outcome of checking values for feasibility.
type Point struct {
	// Values are those that were checked: the given ones within their bounds, and without dust if that was needed.
	Values []float64

	// Flaw is the largest violation of a row by Values.
	Flaw Flaw
}

// Point checks the values of the structural variables, which it leaves as they are. The result is valid until the
// next call.
func (c *Checker) Point(values []float64) Point {
	p := c.problem
	c.values = append(c.values[:0], values[:p.Cols.Len()]...)
	x := c.values
	for j := range x {
		x[j] = min(max(x[j], p.Lower[j]), p.Upper[j])
	}
	if !(num.Largest(x) < overflow) {
		return Point{x, Flaw{math.Inf(1), -1}}
	}
	given := Point{x, c.rowFlaw(x)}
	if given.Flaw.Passes() {
		return given
	}
	for _, share := range [...]float64{fineDust, coarseDust} {
		swept := slices.Clone(x)
		if !c.sweepValues(swept, share) {
			continue
		}
		flaw := c.rowFlaw(swept)
		if flaw.Passes() {
			return Point{swept, flaw}
		}
	}
	return given
}

func (c *Checker) rowFlaw(x []float64) (flaw Flaw) {
	m, n := c.problem.Size()
	for i := range m {
		excess, side := c.violation(i, x)
		if excess != 0 {
			flaw.note(excess, c.rowTolerance(i, side, x), n+i)
		}
	}
	return flaw
}

// violation is how far row i is outside its bounds at x, and the side that it is beyond.
func (c *Checker) violation(i int, x []float64) (excess, side float64) {
	p := c.problem
	j := p.Cols.Len() + i
	activity := Dot(p.Rows.At(int32(i)), x)
	below, above := -activity.Less(p.Lower[j]), activity.Less(p.Upper[j])
	switch {
	case below > 0:
		return below, p.Lower[j]
	case above <= 0:
		return 0, 0
	}
	return above, p.Upper[j]
}

// rowTolerance is how far row i may be beyond a side at x.
func (c *Checker) rowTolerance(i int, side float64, x []float64) float64 {
	row := c.problem.Rows.At(int32(i))
	var moves, counted, integral, terms float64
	for _, e := range row {
		j, a := int(e.Index), math.Abs(e.Value)
		terms += a * math.Abs(x[j])
		switch {
		case !c.isInteger(j):
			moves += a * math.Abs(x[j]-c.anchor[j])
			counted += a * c.move(j, x[j])
		case !c.exactEntry(i, j, e.Value):
			integral += a * math.Abs(x[j]-c.anchor[j])
		}
	}
	start := Dot(row, c.anchor)
	counted = max(counted, min(moves, math.Abs(start.Less(side))))
	return c.accuracy*counted + solved*moves + printedCoefficient*integral + rounding*terms + c.rowDoubt(i, side)
}

// Unresolved returns a row that passes at x only because its terms are huge: their rounding is more than a visible share
// of the right-hand sides nearby. Such a point may or may not stand for a feasible one. It returns -1 if there is none.
func (c *Checker) Unresolved(x []float64) int {
	const visible = 0.01
	for i := range c.problem.Rows.Len() {
		excess, side := c.violation(i, x)
		if excess == 0 {
			continue
		}
		row, size := c.problem.Rows.At(int32(i)), 0.0
		for _, e := range row {
			size = max(size, math.Abs(e.Value)*c.valueGrain(int(e.Index)))
		}
		start := Dot(row, c.anchor)
		if excess > visible*size+rounding*start.Terms+c.rowDoubt(i, side) && excess > visible*math.Abs(start.Less(side)) {
			return i
		}
	}
	return -1
}

func (c *Checker) isInteger(j int) bool { return c.Integer != nil && c.Integer[j] }

// largestMove is the size that dust among values is compared with.
func (c *Checker) largestMove(x []float64) float64 {
	largest := 1.0
	for j, anchor := range c.anchor {
		largest = max(largest, math.Abs(x[j]-anchor))
	}
	return largest
}

// sweepValues moves to their anchors the values that are in a violated row, and within dust of there.
func (c *Checker) sweepValues(x []float64, share float64) (changed bool) {
	dust := share * c.largestMove(x)
	violated := func(i int) bool {
		excess, side := c.violation(i, x)
		return excess > 0 && excess > c.rowTolerance(i, side, x)
	}
	return sweep(&c.problem.Rows, violated, func(j int) bool {
		if x[j] == c.anchor[j] || math.Abs(x[j]-c.anchor[j]) > dust || c.isInteger(j) {
			return false
		}
		x[j] = c.anchor[j]
		return true
	})
}

// Distance measures how far stated values are from those that Point checked in their place. They may differ by
// dust, or by the tolerance of a bound.
func (c *Checker) Distance(stated, checked []float64) (flaw Flaw) {
	dust := coarseDust * c.largestMove(checked)
	_, costTolerance := c.Objective(checked)
	for j, x := range checked {
		if x == stated[j] {
			continue
		}
		p, grain := c.problem, c.valueGrain(j)
		allowed := dust
		for _, size := range [...]float64{grain, p.Upper[j] - p.Lower[j], math.Abs(x)} {
			if size > 0 {
				allowed = min(allowed, c.accuracy*size)
			}
		}
		if p.Cost[j] != 0 && !num.Finite(grain) {
			allowed = min(allowed, costTolerance/math.Abs(p.Cost[j]))
		}
		allowed += c.accuracy*c.move(j, x) + c.doubt(j, x) + rounding*math.Abs(x)
		flaw.note(math.Abs(stated[j]-x), allowed, j)
	}
	return flaw
}

// Rounding is how far the cost of x may be from that of the vertex that it stands for, since its values are doubles.
func (c *Checker) Rounding(x []float64) float64 {
	terms := 0.0
	for j, cost := range c.problem.Cost[:len(c.anchor)] {
		terms += math.Abs(cost * x[j])
	}
	return solved * terms
}

// Objective is the cost of x, without the offset, and how far a correct statement of it may be off.
func (c *Checker) Objective(x []float64) (objective, tolerance float64) {
	var sum Sum
	for j, cost := range c.problem.Cost[:len(c.anchor)] {
		if cost == 0 || x[j] == 0 {
			continue
		}
		sum.Add(cost, x[j])
		tolerance += math.Abs(cost) * (cancelling*c.move(j, x[j]) + rounding*math.Abs(c.anchor[j]))
	}
	objective = sum.Value()
	size := min(math.Abs(objective), math.Abs(objective+c.Offset))
	return objective, tolerance + c.accuracy*size + rounding*math.Abs(c.Offset)
}
