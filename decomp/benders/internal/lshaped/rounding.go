package lshaped

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
)

// roundingInterval is how many nodes go by between two roundings, each of which costs as much as a round of cuts.
const roundingInterval = 10

// thresholds are the fractions above which a variable is rounded up. They are tried until the master's rows hold.
var thresholds = [...]float64{0.5, 0.25, 0.75, wholeTolerance, 1 - wholeTolerance}

// A rounding is the search's heuristic. It rounds a fractional point, and solves the subproblems there.
type rounding struct {
	points *points
	calls  int
}

// Round implements decomp.Heuristic.
func (r *rounding) Round(ctx context.Context, at cutting.Point) (*decomp.Plan, error) {
	due := r.calls%roundingInterval == 0
	r.calls++
	if !due {
		return nil, nil
	}
	if err := r.try(ctx, at.Values); err != nil {
		return nil, err
	}
	if values := r.points.handOver(); values != nil {
		return &decomp.Plan{Values: values}, nil
	}
	return nil, nil
}

// try solves the subproblems at a whole point near the values. Integer subproblems are too dear to guess at.
func (r *rounding) try(ctx context.Context, values []float64) error {
	if r.points.problem.Integer {
		return nil
	}
	x := r.round(values)
	if x == nil || r.points.best != nil && slices.Equal(x, r.points.best.X) {
		return nil
	}
	_, err := r.points.try(ctx, x)
	return err
}

// round returns a whole point near the values that keeps the master's rows, or nil.
func (r *rounding) round(values []float64) []float64 {
	p := r.points.problem
	fractional, _ := p.decisions(values)
	for _, threshold := range thresholds {
		x := slices.Clone(fractional)
		for j, v := range p.Master.Vars {
			if v.Integer {
				x[j] = math.Ceil(x[j]-threshold) + 0
			}
		}
		if p.satisfies(x) {
			return x
		}
	}
	return nil
}
