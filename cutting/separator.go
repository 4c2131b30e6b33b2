package cutting

import (
	"context"

	"github.com/colgen/colgen/pricing"
)

// A Separator finds rows that a point violates. Returning none accepts the point.
// Cuts that are not violated, or that the master has already, are ignored.
type Separator interface {
	Separate(ctx context.Context, x Point) ([]Cut, error)
}

// SeparatorFunc makes a Separator of a function.
type SeparatorFunc func(ctx context.Context, x Point) ([]Cut, error)

// Separate calls f.
func (f SeparatorFunc) Separate(ctx context.Context, x Point) ([]Cut, error) { return f(ctx, x) }

// Tolerance is the violation, relative to the bound where that exceeds 1, from which a cut counts as violated.
const Tolerance = 1e-8

// A Point is a solution of the master. Do not change its slices, or keep them after the call that they came in.
type Point struct {
	// Values holds the total amount of each element.
	Values []float64

	// Uses holds the columns in use.
	Uses []pricing.Use
}

// A Cut holds a sum between Lower and Upper, one of which is usually infinite.
// The sum is that of the Terms, plus the Rule's coefficient for each use of a column.
type Cut struct {
	Terms        []pricing.Term
	Rule         pricing.Rule // nil for a cut that is linear in the elements
	Lower, Upper float64
}
