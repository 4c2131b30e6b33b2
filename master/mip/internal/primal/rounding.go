package primal

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

// rounding fixes the integer variables one by one near their values in the relaxation, and propagates each.
// The relaxation then finds the continuous ones.
type rounding struct{}

func (rounding) suits(*Scene) bool { return true }

func (rounding) run(ctx context.Context, s *Scene, end int64) {
	target := slices.Clone(s.X)
	for _, j := range s.integers {
		threshold := 0.1 + 0.8*s.random.Float64()
		if s.upLocks[j] < s.downLocks[j] {
			threshold /= 4
		}
		target[j] = math.Ceil(target[j] - threshold)
	}
	if s.fixNear(ctx, s.X, target) {
		s.complete(ctx, target, end)
	}
}

// maxTries is the number of bounds that are tried in order to fix one variable.
const maxTries = 5

// fixNear fixes each integer variable as near to its target as propagation allows, and overwrites the target with
// that. It starts with the variables that stand the highest in x. After a contradiction it leaves the rest as they are,
// and reports false.
func (s *Scene) fixNear(ctx context.Context, x, target []float64) bool {
	order := slices.Clone(s.integers)
	height := func(j int32) float64 { return min(1, x[j]-s.Problem.Lower[j]) }
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(height(b), height(a)) })
	s.Meter.Add(30 * len(order))
	d := s.Domain
	for _, j := range order {
		for tries := 0; !d.Fixed(j); tries++ {
			value := d.Clamp(j, target[j])
			if tries == maxTries || ctx.Err() != nil || !s.impose(milp.Bound{Var: j, Upper: value == d.Lower[j], Value: value}) {
				return false
			}
		}
		target[j] = d.Lower[j]
	}
	return true
}

// complete offers a point whose integer variables the domain has fixed, with the best values for the others.
func (s *Scene) complete(ctx context.Context, x []float64, end int64) {
	if len(s.integers) < len(x) {
		if !s.solve(ctx, s.Search.Cutoff(), end) {
			return
		}
		x = s.LP.X
	}
	s.Search.Offer(ctx, x)
}
