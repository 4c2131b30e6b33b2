package recourse

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/colgen/colgen/master"
)

// A bunch is an optimal basis, solved once for all the scenarios that differ only in their right-hand side.
//
// Its duals are feasible for each of them, so it is optimal wherever its solution is feasible. With K the part of W in
// the rows that are at a bound and the variables that are not, that solution is
//
//	y = K⁻¹ (bounds + shifts - the other variables' part),
//
// so every variable and row is an affine function of the shifts. This is the bunching of Birge and Louveaux,
// "Introduction to Stochastic Programming", chapter 5.
type bunch struct {
	basis  master.Basis
	duals  dualSolution
	values []float64  // of the variables that are at a bound of their own
	basics []quantity // the other variables first, then the rows that are not at a bound

	randomDuals []master.Term // by row

	// At the point in hand:
	cost    float64 // before a scenario's own shifts
	current bool    // the quantities have their common part
	used    bool
}

// A quantity is a basic variable or row. Its terms are by row, and multiply the shifts.
type quantity struct {
	variable       int // or -1
	lower, upper   float64
	constant       float64
	common, random []master.Term
	atPoint        float64 // the constant, plus the common part
}

// A kernel is a basis of the whole block, in which a variable that a row bounds is basic and that row is not.
type kernel struct {
	rows   []int     // those at a bound
	bounds []float64 // that bound
	vars   []int     // those at no bound of their own
}

func kernelOf(r *relaxation, s *master.Solution) kernel {
	var k kernel
	hold := func(i int, atUpper bool) {
		bound := r.block.Rows[i].Lower
		if atUpper {
			bound = r.block.Rows[i].Upper
		}
		k.rows, k.bounds = append(k.rows, i), append(k.bounds, bound)
	}
	for at, i := range r.rows {
		if s.Basis.Rows[at] != master.Basic {
			hold(i, s.Basis.Rows[at] == master.AtUpper)
		}
	}
	for j, position := range s.Basis.Vars {
		if position == master.Basic {
			k.vars = append(k.vars, j)
			continue
		}
		atUpper := position == master.AtUpper
		if lower, upper := r.interval(j); lower == upper {
			atUpper = s.ReducedCosts[j] < 0
		}
		met := r.lower[j]
		if atUpper {
			met = r.upper[j]
		}
		if met.row != noRow {
			k.vars = append(k.vars, j)
			hold(met.row, atUpper == (r.block.Rows[met.row].Own[0].Coef > 0))
		}
	}
	return k
}

// invert returns K⁻¹ and the right-hand side that it multiplies, or nil if K is not safe to invert.
func (k kernel) invert(b *Block, position []int, values []float64) (inverse *mat.Dense, rhs []float64) {
	n := len(k.vars)
	if n == 0 || n != len(k.rows) || slices.ContainsFunc(k.bounds, func(b float64) bool { return math.IsInf(b, 0) }) {
		return nil, nil
	}
	matrix, rhs := mat.NewDense(n, n, nil), slices.Clone(k.bounds)
	for at, i := range k.rows {
		for _, t := range b.Rows[i].Own {
			if position[t.Var] >= 0 {
				matrix.Set(at, position[t.Var], t.Coef)
			} else {
				rhs[at] -= t.Coef * values[t.Var]
			}
		}
	}
	inverse = new(mat.Dense)
	if inverse.Inverse(matrix) != nil || mat.Norm(matrix, 1)*mat.Norm(inverse, 1) > maxCondition {
		return nil, nil
	}
	return inverse, rhs
}

// newBunch returns nil if the basis cannot be shared.
func newBunch(s *scenario, k kernel, solution *master.Solution, y *dualSolution) *bunch {
	block := s.family.Block
	position := slices.Repeat([]int{-1}, len(block.Vars))
	for at, j := range k.vars {
		position[j] = at
	}
	inverse, rhs := k.invert(block, position, solution.Values)
	if inverse == nil {
		return nil
	}
	b := &bunch{values: slices.Clone(solution.Values)}
	copyBasis(&b.basis, solution.Basis)
	b.duals = dualSolution{rows: slices.Clone(y.rows), cut: Affine{y.cut.Constant, slices.Clone(y.cut.Slope)}}
	for _, i := range s.randomRows {
		if y.rows[i] != 0 {
			b.randomDuals = append(b.randomDuals, master.Var(i).Times(y.rows[i]))
		}
	}
	for at, j := range k.vars {
		q := quantity{variable: j, lower: block.Vars[j].Lower, upper: block.Vars[j].Upper}
		q.constant = floats.Dot(inverse.RawRowView(at), rhs)
		q.dependOn(s, k.rows, inverse.RawRowView(at))
		b.basics = append(b.basics, q)
	}
	atBound := make([]bool, len(block.Rows))
	for _, i := range k.rows {
		atBound[i] = true
	}
	weights := make([]float64, len(k.rows))
	for i, row := range block.Rows {
		if atBound[i] {
			continue
		}
		q := quantity{variable: -1, lower: row.Lower, upper: row.Upper}
		clear(weights)
		for _, t := range row.Own {
			if at := position[t.Var]; at >= 0 {
				q.constant += t.Coef * b.basics[at].constant
				floats.AddScaled(weights, t.Coef, inverse.RawRowView(at))
			} else {
				q.constant += t.Coef * b.values[t.Var]
			}
		}
		q.dependOn(s, k.rows, weights)
		q.dependOn(s, []int{i}, []float64{-1})
		b.basics = append(b.basics, q)
	}
	return b
}

// dependOn adds the shifts of some rows, each with its weight.
func (q *quantity) dependOn(s *scenario, rows []int, weights []float64) {
	for at, i := range rows {
		if weights[at] == 0 {
			continue
		}
		term := master.Var(i).Times(weights[at])
		if len(s.family.Block.Rows[i].Linked) > 0 {
			q.common = append(q.common, term)
		}
		if _, isRandom := slices.BinarySearch(s.randomRows, i); isRandom {
			q.random = append(q.random, term)
		}
	}
}

// costIn is the bound that the duals prove for a scenario, and its cost if the bunch fits.
func (b *bunch) costIn(s *scenario) float64 { return b.cost + dot(b.randomDuals, s.random) }

// fits reports whether the basis is feasible for a scenario.
func (b *bunch) fits(s *scenario) bool {
	if !b.current {
		b.current = true
		for i := range b.basics {
			q := &b.basics[i]
			q.atPoint = q.constant + dot(q.common, s.common)
		}
	}
	for i := range b.basics {
		q := &b.basics[i]
		value := q.atPoint + dot(q.random, s.random)
		if value < q.lower-primalTolerance || value > q.upper+primalTolerance {
			return false
		}
	}
	return true
}

// appendValues appends the solution of a scenario that the bunch fits.
func (b *bunch) appendValues(values []float64, s *scenario) []float64 {
	values = append(values, b.values...)
	for _, q := range b.basics {
		if q.variable >= 0 {
			values[q.variable] = min(max(q.atPoint+dot(q.random, s.random), q.lower), q.upper)
		}
	}
	return values
}
