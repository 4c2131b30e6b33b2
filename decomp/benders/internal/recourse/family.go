package recourse

import (
	"context"

	"github.com/colgen/colgen/master"
)

// A Family is a run of subproblems that one kind of solver serves.
type Family interface {
	// Len is the number of subproblems.
	Len() int

	// NewSolver makes a solver for the subproblems from one index up to another. Solvers run concurrently.
	NewSolver(from, to int) Solver
}

// A Solver solves subproblems one after another, and keeps what speeds up the next solve.
type Solver interface {
	// Solve returns the outcome of subproblem k of the family, which is valid until the next call.
	// The calls at one point share one Query.
	Solve(ctx context.Context, k int, q *Query) (*Outcome, error)
}

// A Query is a point of the master, with what is wanted there.
type Query struct {
	X []float64
	Request
}

// A Request says how much of the subproblems' solutions is wanted beside their cuts.
type Request struct {
	// Work, if not zero, asks for integer solutions, from searches with that mip.Settings.WorkLimit each.
	Work int64

	Costs, Values, Duals bool
}

// An Affine is the function Constant + Slope·x. Terms on the same variable add up.
type Affine struct {
	Constant float64
	Slope    []master.Term
}

// At is the function's value.
func (f Affine) At(x []float64) float64 { return f.Constant + dot(f.Slope, x) }

// An Outcome is what one subproblem says at a point. Only Weight is weighted.
type Outcome struct {
	Weight float64

	// Status is that of the linear relaxation: Optimal, Infeasible or Unbounded.
	Status master.Status

	// Cut is nowhere above the relaxation's cost, and meets it at the point. If the status is Infeasible, it is
	// positive at the point, and nowhere else unless the subproblem is infeasible there too.
	Cut Affine

	// Cost is that of the best solution found, or +Inf, and Bound a proven limit on it.
	Cost, Bound float64

	// Values is that solution, and Duals the duals or the Farkas ray behind the cut. They may be nil unless asked for.
	Values, Duals []float64
}

// A Failure is the error of a subproblem that floating point could not solve. It ends a run at a limit.
type Failure struct{ Reason string }

func (f *Failure) Error() string { return "a subproblem could not be solved: " + f.Reason }

func dot(terms []master.Term, x []float64) float64 {
	sum := 0.0
	for _, t := range terms {
		sum += t.Coef * x[t.Var]
	}
	return sum
}
