package rmp

import (
	"context"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/master"
)

// A Method solves the restricted master that a Master describes. Its duals need not be those of a vertex.
// A round of column generation calls FarkasGuess, Solve and, after an optimal answer, Review.
type Method interface {
	// FarkasGuess returns duals that may prove the problem infeasible before the next solve, or nil.
	FarkasGuess(known Bounds) Duals

	// Solve sets the Value of the active columns and the Slack of the active rows.
	Solve(ctx context.Context, known Bounds) (Answer, error)

	// Review is shown the point of the last solve. It deactivates the columns that have long been of no use,
	// and says how to go on.
	Review(x *pool.Point) Advice

	// Refine makes the next solve more exact, and reports whether it can be.
	Refine() bool

	// Basis is the basis of the last solve, or nil if that has none which could be restored.
	Basis() *Basis

	// Restore has the next solve start from a basis, which may be nil, if the method has any use for one.
	Restore(b *Basis)
}

// Bounds are what pricing has proved so far.
type Bounds struct {
	Best, Latest float64 // Lagrangian bounds
	Centre       Duals   // the duals of the best
}

// An Answer is what a Method says of the restricted master.
type Answer struct {
	Status master.Status
	Reason string // for Limit
	Duals  Duals  // a Farkas ray if the status is Infeasible
	Ray    []pool.Use
	Pivots int

	// Solution, if not nil, is a point that keeps the problem's rows, where the master's own may not.
	Solution *pool.Point

	// Probe, if not nil, holds further duals to price for their columns alone, such as those that a solution lacks.
	Probe Duals
}

// Advice says how to treat an optimal answer. The zero value suits an exact vertex.
type Advice struct {
	Infeasible  bool    // the point breaks a row, if perhaps by less than an absolute tolerance would notice
	Approximate bool    // the loop must not end on this point
	AnySolution bool    // but it may end on an earlier point or a Solution that meets the bound
	PriceFirst  bool    // the loop must price this point's duals before it ends
	Stable      bool    // the duals need no stabilisation
	Negligible  float64 // a column that gains less over the whole use of its block is not worth generating
}
