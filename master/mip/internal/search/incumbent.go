package search

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/milp"
	"github.com/colgen/colgen/master/mip/internal/relax"
)

// An Incumbent holds the best solutions of the problem as it was given, before any presolve.
type Incumbent struct {
	problem    *milp.Problem
	meter      *milp.Meter
	solutions  [][]float64 // the best first
	objectives []float64
	keep       int

	completion *relax.LP // finds the continuous variables for given integers; made when first needed
}

func (in *Incumbent) reset(keep int) {
	in.solutions, in.objectives, in.keep, in.completion = nil, nil, max(keep, 1), nil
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

const (
	infeasible Verdict = iota // no solution has its integer variables, once they are rounded
	undecided
	feasible
	improved
)

// Submit rounds the integer variables of a point, which it takes over. If a row then fails, it looks for other values
// of the continuous variables. It keeps the result if that is feasible and among the best.
func (in *Incumbent) Submit(ctx context.Context, x []float64) Verdict {
	p := in.problem
	for j := range int32(len(x)) {
		if p.Integer[j] {
			x[j] = math.Round(x[j])
		}
		x[j] = p.Clamp(j, x[j]) + 0
	}
	in.meter.Add(3 * p.Size())
	if !p.Satisfies(x) {
		verdict := in.complete(ctx, x)
		if verdict != feasible {
			return verdict
		}
	}
	objective := p.Objective(x)
	at := len(in.objectives)
	for at > 0 && objective < in.objectives[at-1] {
		at--
	}
	if at == in.keep || slices.ContainsFunc(in.solutions, func(known []float64) bool { return slices.Equal(known, x) }) {
		return feasible
	}
	size := min(len(in.solutions)+1, in.keep)
	in.solutions, in.objectives = slices.Insert(in.solutions, at, x)[:size], slices.Insert(in.objectives, at, objective)[:size]
	if at > 0 {
		return feasible
	}
	return improved
}

// complete replaces the continuous variables of x by the best for its integer ones.
func (in *Incumbent) complete(ctx context.Context, x []float64) Verdict {
	p := in.problem
	for _, row := range p.Rows {
		if p.AllInteger(row.Terms) && !p.Meets(row, x) {
			return infeasible
		}
	}
	if in.completion == nil {
		in.completion = relax.New(p, in.meter, new(int))
	}
	switch in.completion.SolveExactly(ctx, milp.Box{Lower: x, Upper: x}) {
	case relax.Infeasible:
		return infeasible
	case relax.Optimal:
		copy(x, in.completion.X)
		if p.Satisfies(x) {
			return feasible
		}
	}
	return undecided
}
