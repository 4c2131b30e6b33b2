package cg

import (
	"context"

	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/decomp/internal/stabilise"
)

// How a run keeps the master's duals near a stability centre, by penalty variables.

// A box moves once the bound has gained seriousShare of what the master inside the box promises. That is a serious
// step of a bundle method; solving to the end inside a box that is in the wrong place would waste rounds.
const seriousShare = 0.7

// begin propagates the restrictions in force, and sets up the penalties. With a stability centre it first prices
// there, which may be enough to cut the node off or to fix elements. It reports false if the node is infeasible.
func (r *Run) begin(ctx context.Context) (bool, error) {
	s, m := r.Solver, r.Solver.Master
	r.box = nil
	if !m.Propagate() {
		return false, nil
	}
	if oracles := r.properOracles(); oracles != nil {
		r.Node.Oracles = oracles
	}
	centre := r.Node.Centre
	if r.Point != nil {
		centre = r.Centre()
	}
	if !s.degenerate || centre == nil {
		m.SetPenalties(r.guessPenalties())
		return true, nil
	}
	if err := r.priceAt(ctx, stabilise.Sparse(centre, m.Rows), r.Node.Quick); err != nil {
		return false, err
	}
	if r.Farkas == nil && !r.cutOff() && r.FixElements() && !m.Propagate() {
		return false, nil
	}
	r.box, r.boxedAt = stabilise.NewBox(m.Rows, centre), r.Best.Bound
	m.SetPenalties(r.box.Penalties())
	return true, nil
}

// guessPenalties draw the duals towards the user's guess, once, if the master is one that they suit. They cost pivots,
// which pays only where the rounds are dear, as those of oracles that honour rules are.
func (r *Run) guessPenalties() []rmp.Penalty {
	m, options, guess := r.Solver.Master, &r.Solver.options, r.guess
	r.guess = nil
	if len(guess) == 0 || !options.Smoothing || !m.Pool.AllRules || len(options.Separators) > 0 {
		return nil
	}
	return stabilise.Penalties(m.Rows, guess)
}

// relaxPenalties moves the box, or drops the penalties, once the master has been solved under them as far as is worth
// while. It reports whether it did.
func (r *Run) relaxPenalties(added int) bool {
	m := r.Solver.Master
	if !m.Penalised() {
		return false
	}
	used, paid := m.PenaltiesInUse()
	solved := added == 0 || r.Point != nil && r.meets(r.Point.Cost+paid)
	switch {
	case r.box == nil && solved, r.box != nil && added == 0 && len(used) == 0 && !r.feasible:
		r.box = nil
		m.SetPenalties(nil)
	case r.box == nil || len(used) == 0:
		return false
	case solved || r.boxedAt > -inf && r.Best.Bound-r.boxedAt > seriousShare*(r.Point.Cost+paid-r.boxedAt):
		centre := r.Duals
		if !solved {
			centre = r.Best.Duals()
		}
		r.box.Move(centre, used)
		r.boxedAt = r.Best.Bound
		m.SetPenalties(r.box.Penalties())
	default:
		return false
	}
	return true
}

// Centre is the stability centre for the nodes below the run's, or nil if they need none.
func (r *Run) Centre() []float64 {
	switch {
	case !r.Solver.degenerate:
		return nil
	case r.Best.Prices != nil:
		return stabilise.Dense(r.Best.Duals(), len(r.Solver.Master.Rows))
	case r.Point != nil:
		return stabilise.Dense(r.Duals, len(r.Solver.Master.Rows))
	}
	return r.Node.Centre
}
