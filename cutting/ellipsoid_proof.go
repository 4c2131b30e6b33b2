package cutting

import (
	"context"
	"math"

	"github.com/colgen/colgen/internal/grace"
	"github.com/colgen/colgen/master"
)

// prove turns the search's result into a checked solution. The rows that made cuts were enough to rule out all better
// points, so the duals of their LP, or its Farkas ray, are a proof.
func (r *ellipsoidSearch) prove(ctx context.Context) (*master.Solution, error) {
	m := &r.model
	relaxed := &master.Model{Sense: m.Sense, Offset: m.Offset, Vars: m.Vars}
	for i, row := range m.Rows {
		if !r.used[i] {
			row = master.Constraint{Lower: math.Inf(-1), Upper: math.Inf(1)}
		}
		relaxed.Rows = append(relaxed.Rows, row)
	}
	proof, err := master.Solve(ctx, relaxed, nil)
	if err != nil {
		return nil, err
	}
	sol := r.conclude(ctx, proof, 0)
	if sol.Status == master.Limit { // near the origin, the thickness is a large relative error
		if rounded := r.conclude(ctx, proof, 100*ellipsoidThickness); rounded.Status != master.Limit || sol.Values == nil {
			return rounded, nil
		}
	}
	return sol, nil
}

// conclude joins the proof with the best centre, whose values up to a size are taken for zero.
func (r *ellipsoidSearch) conclude(ctx context.Context, proof *master.Solution, zero float64) *master.Solution {
	sign := r.model.Sense.Sign()
	sol := &master.Solution{Objective: sign * math.Inf(1), Pivots: r.steps,
		Bound: proof.Bound, Duals: proof.Duals, ReducedCosts: proof.ReducedCosts}
	if proof.Status != master.Infeasible && !math.IsInf(r.least, 1) {
		r.offerBest(sol, zero)
	}
	sol.Reason = "numerical difficulties: rounding keeps the ellipsoid from shrinking further"
	switch {
	case proof.Status == master.Infeasible:
		sol.Status, sol.Farkas = master.Infeasible, proof.Farkas
	case sol.Values != nil && sign*(sol.Objective-sol.Bound) <= r.allowedGap():
		sol.Status, sol.AllowedGap = master.Optimal, r.Gap
	case ctx.Err() != nil:
		sol.Reason = grace.Reason(ctx)
	case proof.Status == master.Unbounded && sol.Values != nil:
		sol.Reason = "the best point lies on an artificial bound: the model may be unbounded, which the simplex method can prove"
	}
	if sol.Status != master.Limit {
		if r.verified(sol) {
			sol.Reason = ""
		} else {
			sol.Status, sol.AllowedGap, sol.Farkas = master.Limit, 0, nil
		}
	}
	return sol
}

// offerBest puts the best centre in a solution, with the values up to a size taken for zero, if it passes the check.
func (r *ellipsoidSearch) offerBest(sol *master.Solution, zero float64) {
	m, sign := &r.model, r.model.Sense.Sign()
	x := make([]float64, len(r.best))
	for j, v := range m.Vars {
		if math.Abs(r.best[j]) > zero {
			x[j] = r.best[j]
		}
		x[j] = min(max(x[j], v.Lower), v.Upper)
	}
	objective := m.Offset + sign*sumOfTerms(r.cost, x)
	if !r.verified(&master.Solution{Values: x, Objective: objective, Bound: sign * math.Inf(-1)}) {
		return
	}
	sol.Values, sol.Objective, sol.Bound = x, objective, sign*min(sign*sol.Bound, sign*objective)
	for _, row := range m.Rows {
		sol.Activities = append(sol.Activities, sumOfTerms(row.Terms, x))
	}
}

func (r *ellipsoidSearch) verified(sol *master.Solution) bool {
	report, err := master.Verify(&r.model, sol)
	return err == nil && report.Err() == nil && report.Unproved == ""
}
