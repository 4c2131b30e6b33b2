package textbook

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/grace"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/answer"
	"github.com/colgen/colgen/master/internal/sparse"
)

// Solve solves the relaxation of a model. Nil settings are the zero value.
//
// The end of the context is no error: the Solution then has the status Limit. So it has if rounding defeats a rule,
// which on a badly scaled model it can. The error is for an invalid model, invalid settings, or a model too large:
// more than 5,000 rows or 50,000 variables, or more than 50,000 entries in an exact tableau.
func Solve(ctx context.Context, m *master.Model, s *Settings) (*master.Solution, error) {
	if s == nil {
		s = new(Settings)
	}
	if err := s.check(m); err != nil {
		return nil, err
	}
	if sol := answer.Crossed(m); sol != nil {
		return sol, nil
	}
	r := &run{Settings: *s, form: newForm(m.OpenBounds(), s), stopping: func() bool { return ctx.Err() != nil }}
	if s.Exact {
		r.engine = newTableau(r.form, r.stopping)
	} else {
		r.engine = newRevised(r.form)
	}
	start := r.startPrimal
	if s.Dual {
		start = r.startDual
	}
	if start(ctx) {
		r.finish(ctx)
	}
	return r.solution(), nil
}

// A run is one solve.
type run struct {
	Settings
	*form
	engine engine

	// stopping reports whether the context has ended. A rule may take a solve for each candidate, and then cuts that short.
	stopping func() bool

	phase     phase
	redundant []int // basic artificials that cannot leave
	result    master.Solution

	move     move
	blockers []blocker
	unit     [1]sparse.Entry
}

// A phase is a stretch of pivots with one method and one objective.
type phase struct {
	name      string
	objective objective
	dual      bool
	bigM      bool // the objective is modelCost + M artificialSum
}

// An ending says why a phase ended.
type ending int8

const (
	noCandidate ending = iota // the basis is optimal for the phase
	noBlocker                 // the run's move has no end
	stopped                   // the result has the reason
)

// startPrimal looks for a feasible basis, and reports whether it found one.
func (r *run) startPrimal(ctx context.Context) bool {
	if r.artificials == len(r.vars) {
		return true
	}
	end := r.minimizeArtificials(ctx)
	if end == noBlocker {
		r.result.Reason = "rounding error made the sum of the artificial variables unbounded"
	}
	if end != noCandidate {
		return false
	}
	r.fixArtificials()
	if slices.ContainsFunc(r.basic, func(j int) bool { return j >= r.artificials && r.engine.excess(j) > 0 }) {
		r.result.Status, r.result.Farkas = master.Infeasible, slices.Clone(r.engine.duals(artificialSum))
		r.trace(Ended, -1, -1)
		return false
	}
	return r.driveOut(ctx)
}

func (r *run) minimizeArtificials(ctx context.Context) ending {
	if r.Start == SingleArtificial {
		return r.startSingle(ctx)
	}
	if r.Start == BigM {
		end := r.iterate(ctx, phase{name: "big-M", objective: modelCost, bigM: true})
		if end != noBlocker { // a ray leaves open whether there is a feasible point
			return end
		}
	}
	return r.iterate(ctx, phase{name: "phase I", objective: artificialSum})
}

// startDual is startPrimal for the dual method, which also reaches the optimum if it can keep the model's cost.
func (r *run) startDual(ctx context.Context) bool {
	p := phase{name: "dual", objective: modelCost, dual: true}
	if slices.ContainsFunc(r.nonbasic, func(j int) bool { return r.vars[j].canMove(-r.engine.reducedCost(modelCost, j)) }) {
		p.name, p.objective = "dual phase I", easedCost
	}
	end := r.iterate(ctx, p)
	if end == noBlocker {
		r.result.Status, r.result.Farkas = master.Infeasible, r.blockedRow()
		r.trace(Ended, -1, -1)
	}
	return end == noCandidate
}

// blockedRow returns the weights on the model's rows that make the move's row of the tableau, as a Farkas ray.
func (r *run) blockedRow() []float64 {
	row, weights := make([]float64, len(r.vars)), make([]float64, len(r.rows))
	sparse.Scatter(row, r.move.line)
	row[r.move.variable] = 1
	for i, e := range r.rows {
		weights[i] = -r.move.direction * row[e.first] / r.vars[e.first].entries[0].Value
	}
	return weights
}

// driveOut pivots the artificials that are still basic, at zero, out of the basis.
func (r *run) driveOut(ctx context.Context) bool {
	for j := r.artificials; j < len(r.vars); j++ {
		if r.vars[j].position != master.Basic {
			continue
		}
		if r.interrupted(ctx) {
			return false
		}
		entering, largest := -1, minPivot
		if r.Exact {
			largest = 0
		}
		for _, e := range r.line(nil, j) {
			v := &r.vars[e.Index]
			if (v.lower < v.upper || r.single != nil) && math.Abs(e.Value) > largest {
				entering, largest = int(e.Index), math.Abs(e.Value)
			}
		}
		if entering < 0 {
			r.trace(Redundant, -1, j)
			r.redundant = append(r.redundant, j)
		} else if !r.pivot(DrivenOut, entering, j, master.AtLower) {
			return false
		}
	}
	return true
}

// finish is phase II.
func (r *run) finish(ctx context.Context) {
	switch r.iterate(ctx, phase{name: "phase II", objective: modelCost}) {
	case noCandidate:
		r.result.Status = master.Optimal
	case noBlocker:
		ray := make([]float64, len(r.vars))
		sparse.AddTo(ray, -r.move.direction, r.move.line)
		ray[r.move.variable] = r.move.direction
		r.result.Status, r.result.Ray = master.Unbounded, ray[:len(r.model.Vars)]
	default:
		return
	}
	r.trace(Ended, -1, -1)
}

func (r *run) interrupted(ctx context.Context) bool {
	if ctx.Err() != nil {
		r.result.Reason = grace.Reason(ctx)
	}
	return r.result.Reason != ""
}

func (r *run) values() []float64 {
	x := make([]float64, len(r.model.Vars))
	for j := range x {
		x[j] = r.engine.value(j)
	}
	return x
}

func (r *run) solution() *master.Solution {
	sol := r.result
	r.engine.refresh()
	sol.Values, sol.Basis = r.values(), r.modelBasis()
	for _, y := range r.engine.duals(modelCost) {
		sol.Duals = append(sol.Duals, r.model.Sense.Sign()*y)
	}
	return answer.Check(r.model, sol)
}
