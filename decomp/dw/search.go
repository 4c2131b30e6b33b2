package dw

import (
	"context"
	"math"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/internal/grace"
	"github.com/colgen/colgen/master"
)

// A pivot on the whole model visits about one in entriesPerVisit of its entries.
const entriesPerVisit = 3

// search solves an integer model by branch and price, in a race with the compact model. The given settings are in the
// model's terms, and the adapted ones in the problem's.
func (r *reformulation) search(ctx context.Context, given, adapted *decomp.Settings) (*Solution, error) {
	relaxation, err := r.startFromRelaxation(ctx, adapted)
	if err != nil {
		return nil, err
	}
	if relaxation != nil && relaxation.Status == master.Unbounded {
		return solveUndivided(ctx, r.model, given) // all that is left to find is one solution
	}
	c, err := newCompact(ctx, r.model, given)
	if err != nil {
		return nil, err
	}
	t, running := newRace(ctx, r, c, adapted)
	defer t.stop(nil)
	if relaxation != nil {
		t.tick(int64(relaxation.Pivots) * t.size / entriesPerVisit)
	}
	answer, err := decomp.Solve(running, r.problem, adapted)
	if err != nil {
		return nil, err
	}
	if relaxation != nil {
		answer.Duals = nil // those of the relaxation prove all that any can
	}
	longer, cancel := grace.Extend(ctx)
	defer cancel()
	s, err := r.recover(longer, answer, given.Threads)
	if err != nil {
		return nil, err
	}
	s.adopt(r.model, relaxation)
	return t.finish(s, given.Progress)
}

// startFromRelaxation solves the linear relaxation of the whole model, and has its duals priced first: their Lagrangian
// bound is at least the relaxation's. That is left out, and the result is nil, where the blocks are so quickly priced
// that the relaxation might take longer than the search. It is also nil if the relaxation has no solution.
func (r *reformulation) startFromRelaxation(ctx context.Context, adapted *decomp.Settings) (*master.Solution, error) {
	if len(r.searched) == 0 {
		return nil, nil
	}
	relaxation, err := master.Solve(ctx, r.model, nil)
	if err != nil || relaxation.Status == master.Infeasible || relaxation.Status == master.Limit {
		return nil, err
	}
	if adapted.Duals == nil && relaxation.Status == master.Optimal {
		adapted.Duals = r.linkingDuals(relaxation.Duals)
	}
	return relaxation, nil
}

// adopt takes the duals and the bound of the linear relaxation, which may be nil.
func (s *Solution) adopt(m *master.Model, relaxation *master.Solution) {
	if relaxation == nil || relaxation.Status != master.Optimal || s.Status == master.Infeasible {
		return
	}
	sign := m.Sense.Sign()
	s.Duals, s.DualBound = relaxation.Duals, relaxation.Bound
	s.Bound = sign * min(max(sign*s.Bound, sign*relaxation.Bound), sign*s.Objective)
	s.Pivots += relaxation.Pivots
}

// solveUndivided solves an integer model that has no blocks.
func solveUndivided(ctx context.Context, m *master.Model, settings *decomp.Settings) (*Solution, error) {
	relaxation, err := master.Solve(ctx, m, nil)
	if err != nil {
		return nil, err
	}
	s, err := SolveCompact(ctx, m, settings)
	if err != nil {
		return nil, err
	}
	s.adopt(m, relaxation)
	s.Farkas = relaxation.Farkas
	if !math.IsInf(s.DualBound, 0) {
		s.RootBound = s.DualBound
	}
	return s, nil
}
