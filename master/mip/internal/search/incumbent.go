package search

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

// An Incumbent holds the best solutions of the problem as it was given, before any presolve.
type Incumbent struct {
	problem    *milp.Problem
	meter      *milp.Meter
	solutions  [][]float64 // the best first
	objectives []float64
	keep       int
	judge      Judge
}

func (in *Incumbent) reset(goal Goal) {
	in.solutions, in.objectives, in.keep, in.judge = nil, nil, max(goal.Keep, 1), goal.Judge
}

// Solutions lists the solutions, the best first.
func (in *Incumbent) Solutions() [][]float64 { return in.solutions }

// Solution is the best solution, or nil.
func (in *Incumbent) Solution() []float64 {
	if len(in.solutions) == 0 {
		return nil
	}
	return in.solutions[0]
}

// Objective is the value of the best solution, or +Inf.
func (in *Incumbent) Objective() float64 {
	if len(in.objectives) == 0 {
		return math.Inf(1)
	}
	return in.objectives[0]
}

// A Verdict says what became of a point.
type Verdict int8

// Infeasible means that no solution has the point's integer values, and Undecided that one may.
const (
	Infeasible Verdict = iota
	Undecided
	Feasible
	improved
)

// A Judge decides whether a point is a solution. The point is within its bounds, and its integer variables are exact.
// The Judge may change the others.
type Judge interface {
	Judge(ctx context.Context, x []float64) Verdict
}

// A lenientJudge passes what meets the rows to within the search's own tolerance.
type lenientJudge struct{ problem *milp.Problem }

func (g lenientJudge) Judge(_ context.Context, x []float64) Verdict {
	if g.problem.Satisfies(x) {
		return Feasible
	}
	return Undecided
}

// Submit rounds the integer variables of a point, which it takes over. It keeps the result if the judge passes it and it
// is among the best.
func (in *Incumbent) Submit(ctx context.Context, x []float64) Verdict {
	p := in.problem
	for j := range int32(len(x)) {
		if p.Integer[j] {
			x[j] = math.Round(x[j])
		}
		x[j] = p.Clamp(j, x[j]) + 0
	}
	in.meter.Add(5 * p.Size())
	verdict := in.judge.Judge(ctx, x)
	if verdict != Feasible {
		return verdict
	}
	objective := p.Objective(x)
	at := len(in.objectives)
	for at > 0 && objective < in.objectives[at-1] {
		at--
	}
	if at == in.keep || slices.ContainsFunc(in.solutions, func(known []float64) bool { return slices.Equal(known, x) }) {
		return Feasible
	}
	size := min(len(in.solutions)+1, in.keep)
	in.solutions, in.objectives = slices.Insert(in.solutions, at, x)[:size], slices.Insert(in.objectives, at, objective)[:size]
	if at > 0 {
		return Feasible
	}
	return improved
}
