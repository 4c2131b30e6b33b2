package recourse

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/master"
)

// noRow stands for a variable's own bound, where a row could have set it.
const noRow = -1

// A limit is a bound on a variable, with the row that sets it.
type limit struct {
	value float64
	row   int
}

// A relaxation is the linear program of a block, with x fixed. A row with one own term, such as y ≤ x, is then only a
// bound, and stays out of the simplex. In facility location that is nearly every row.
type relaxation struct {
	block  *Block    // with the costs, bounds and W of the scenario in hand
	rows   []int     // those that the simplex has
	bounds []int     // those that are only bounds
	loaded []float64 // by slot: the numbers that block has

	lower, upper []limit // by variable
	widening     float64 // of the rows, relative to their shifts

	greedy greedy
	solver *master.Solver // nil when W has changed
	basis  master.Basis   // the solver's, or empty
}

func newRelaxation(family *Scenarios) *relaxation {
	b := family.Block
	r := &relaxation{
		block: b, loaded: slices.Repeat([]float64{math.NaN()}, len(family.Slots)),
		lower: make([]limit, len(b.Vars)), upper: make([]limit, len(b.Vars)),
	}
	if slices.ContainsFunc(family.Slots, func(s Slot) bool { return !s.onlyShiftsRows() }) {
		r.block = b.clone()
	}
	hasRandomTerm := make([]bool, len(b.Rows))
	for _, slot := range family.Slots {
		if slot.Kind == Own {
			hasRandomTerm[slot.Index] = true
		}
	}
	for i, row := range b.Rows {
		if len(row.Own) == 1 && row.Own[0].Coef != 0 && !hasRandomTerm[i] {
			r.bounds = append(r.bounds, i)
		} else {
			r.rows = append(r.rows, i)
		}
	}
	return r
}

// load takes the scenario's numbers, and the bounds that its rows set at its point.
func (r *relaxation) load(s *scenario) error {
	for at, slot := range s.family.Slots {
		if s.numbers[at] == r.loaded[at] {
			continue
		}
		r.loaded[at] = s.numbers[at]
		if err := r.set(slot, s.numbers[at]); err != nil {
			return err
		}
	}
	r.widening = 0
	for j := range r.block.Vars {
		v := &r.block.Vars[j]
		r.lower[j], r.upper[j] = limit{v.Lower, noRow}, limit{v.Upper, noRow}
	}
	for _, i := range r.bounds {
		row := &r.block.Rows[i]
		term := row.Own[0]
		lower, upper := (row.Lower+s.shift(i))/term.Coef, (row.Upper+s.shift(i))/term.Coef
		if term.Coef < 0 {
			lower, upper = upper, lower
		}
		// In a tie the row wins: it gives the cut a slope, where the variable's own bound gives a constant.
		if lower >= r.lower[term.Var].value && lower > math.Inf(-1) {
			r.lower[term.Var] = limit{lower, i}
		}
		if upper <= r.upper[term.Var].value && upper < math.Inf(1) {
			r.upper[term.Var] = limit{upper, i}
		}
	}
	return nil
}

func (r *relaxation) set(slot Slot, number float64) error {
	switch slot.Kind {
	case Own:
		r.block.Rows[slot.Index].Own[slot.Term].Coef = number
		r.solver = nil
	case Lower:
		r.block.Vars[slot.Index].Lower = number
	case Upper:
		r.block.Vars[slot.Index].Upper = number
	case Cost:
		r.block.Vars[slot.Index].Cost = number
		if r.solver != nil {
			return r.solver.SetCost(master.Var(slot.Index), number)
		}
	}
	return nil
}

// crossed returns the variable whose lower limit is furthest above its upper, if any is by more than rounding.
func (r *relaxation) crossed() (v int, found bool) {
	worst := slightViolation
	for j := range r.lower {
		lower, upper := r.lower[j].value, r.upper[j].value
		if lower <= upper {
			continue
		}
		excess := (lower - upper) / max(1, math.Abs(lower))
		if excess > worst {
			v, found, worst = j, true, excess
		}
	}
	return v, found
}

// interval is the bounds of a variable, made to meet if they cross by no more than rounding.
func (r *relaxation) interval(j int) (lower, upper float64) {
	lower, upper = r.lower[j].value, r.upper[j].value
	if lower <= upper {
		return lower, upper
	}
	if r.lower[j].row == noRow {
		return lower, lower
	}
	return upper, upper
}

// rowInterval is the bounds on the own terms of a row.
func (r *relaxation) rowInterval(s *scenario, i int) (lower, upper float64) {
	row, shift := &r.block.Rows[i], s.shift(i)
	margin := r.widening * max(1, math.Abs(shift))
	return row.Lower + shift - margin, row.Upper + shift + margin
}

// model states the loaded scenario. It shares the block's terms.
func (r *relaxation) model(s *scenario) *master.Model {
	m := &master.Model{Vars: slices.Clone(r.block.Vars), Rows: make([]master.Constraint, len(r.rows))}
	for j := range m.Vars {
		m.Vars[j].Lower, m.Vars[j].Upper = r.interval(j)
	}
	for at, i := range r.rows {
		lower, upper := r.rowInterval(s, i)
		m.Rows[at] = master.Constraint{Lower: lower, Upper: upper, Terms: r.block.Rows[i].Own}
	}
	return m
}

// solve solves the loaded scenario from the given basis or, if that is empty, from the last one.
func (r *relaxation) solve(ctx context.Context, s *scenario, start master.Basis, tolerance float64) (*master.Solution, error) {
	if solution := r.greedy.solve(r, s); solution != nil {
		return solution, nil
	}
	if r.solver == nil && isEmpty(start) {
		start = r.basis
	}
	if err := r.update(s, tolerance); err != nil {
		return nil, err
	}
	if !isEmpty(start) && !sameBasis(start, r.basis) {
		if err := r.solver.SetBasis(start); err != nil {
			return nil, err
		}
	}
	r.solver.SetTolerance(tolerance)
	solution, err := r.solver.Solve(ctx)
	if err != nil {
		return nil, err
	}
	copyBasis(&r.basis, solution.Basis)
	return solution, ctx.Err()
}

// update gives the simplex the loaded scenario's bounds, or the whole of it if there is no solver.
func (r *relaxation) update(s *scenario, tolerance float64) (err error) {
	if r.solver == nil {
		r.basis = master.Basis{}
		r.solver, err = master.NewSolver(r.model(s), &master.Settings{Tolerance: tolerance})
		return err
	}
	for j := range r.lower {
		lower, upper := r.interval(j)
		if err := r.solver.SetBounds(master.Var(j), lower, upper); err != nil {
			return err
		}
	}
	for at, i := range r.rows {
		lower, upper := r.rowInterval(s, i)
		if err := r.solver.SetRowBounds(master.Row(at), lower, upper); err != nil {
			return err
		}
	}
	return nil
}

// forget makes the next solve start from nothing.
func (r *relaxation) forget() { r.solver, r.basis = nil, master.Basis{} }

func isEmpty(b master.Basis) bool { return len(b.Vars)+len(b.Rows) == 0 }

func sameBasis(a, b master.Basis) bool {
	return slices.Equal(a.Rows, b.Rows) && slices.Equal(a.Vars, b.Vars)
}

func copyBasis(to *master.Basis, from master.Basis) {
	to.Vars = append(to.Vars[:0], from.Vars...)
	to.Rows = append(to.Rows[:0], from.Rows...)
}
