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

	// Depth is the number of branching decisions above the point: 0 at the root, and in a relaxation.
	Depth int
}

// Batch indexes the columns in use, for [Point.Sum] or for a rule's Coefficients.
func (x Point) Batch() *pricing.Batch {
	columns := make([]*pricing.Column, len(x.Uses))
	for i := range x.Uses {
		columns[i] = &x.Uses[i].Column
	}
	return pricing.NewBatch(columns)
}

// Sum is the value at x of the terms plus the rule, which may be nil. Only a rule needs the batch, which is x.Batch().
func (x Point) Sum(terms []pricing.Term, rule pricing.Rule, batch *pricing.Batch) float64 {
	sum := 0.0
	for _, t := range terms {
		sum += t.Coef * x.Values[t.Element]
	}
	if rule != nil {
		sum += x.ruleSum(rule, batch)
	}
	return sum
}

func (x Point) ruleSum(rule pricing.Rule, batch *pricing.Batch) (sum float64) {
	rule.Coefficients(batch, func(column int, coef float64) { sum += coef * x.Uses[column].Times })
	return sum
}

// A Cut holds a sum between Lower and Upper, one of which is usually infinite.
// The sum is that of the Terms, plus the Rule's coefficient for each use of a column.
type Cut struct {
	Terms        []pricing.Term
	Rule         pricing.Rule // nil for a cut that is linear in the elements
	Lower, Upper float64
}
