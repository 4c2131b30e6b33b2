package primal

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

// rounding fixes the integer variables one by one near a target, and propagates each. The relaxation then finds the
// continuous ones. It tries its targets in turn, and the extreme ones only while there is no solution.
type rounding struct{ next int }

// A targetRule gives the value to aim at for a variable whose value in the relaxation is x.
type targetRule func(s *Scene, j int32, x float64) float64

var targetRules = [...]targetRule{
	// At random, and rather up if fewer rows mind that.
	func(s *Scene, j int32, x float64) float64 {
		threshold := 0.1 + 0.8*s.random.Float64()
		if s.upLocks[j] < s.downLocks[j] {
			threshold /= 4
		}
		return math.Ceil(x - threshold)
	},
	// Every switch on, which is how many models are sure to be feasible.
	func(s *Scene, j int32, x float64) float64 {
		if s.Problem.Binary(j) {
			return 1
		}
		return math.Ceil(x - milp.Integrality)
	},
	// On wherever it is on at all.
	func(_ *Scene, _ int32, x float64) float64 { return math.Ceil(x - milp.Integrality) },
	// Off wherever it is not wholly on.
	func(_ *Scene, _ int32, x float64) float64 { return math.Floor(x + milp.Integrality) },
}

func (*rounding) suits(*Scene) bool { return true }

func (r *rounding) run(ctx context.Context, s *Scene, end int64) {
	if s.Search.Best() != nil {
		s.roundTo(ctx, targetRules[0], end)
		return
	}
	for range targetRules {
		s.roundTo(ctx, targetRules[r.next], end)
		r.next = (r.next + 1) % len(targetRules)
		if s.Search.Best() != nil || s.Meter.Work > end {
			return
		}
	}
}

func (s *Scene) roundTo(ctx context.Context, rule targetRule, end int64) {
	mark, target := s.Domain.Mark(), slices.Clone(s.X)
	for _, j := range s.integers {
		target[j] = rule(s, j, s.X[j])
	}
	if s.fixNear(ctx, s.X, target) {
		s.complete(ctx, target, end)
	}
	s.Domain.Undo(mark)
}

const (
	// maxTries is the number of bounds that are tried in order to fix one variable.
	maxTries = 5

	// fixingPasses limits the work of fixing them all, in passes over the problem. Each may wake the same long row.
	fixingPasses = 1000
)

// fixNear fixes each integer variable as near to its target as propagation allows, and overwrites the target with
// that. It starts with the variables that stand the highest in x. After a contradiction it leaves the rest as they are,
// and reports false.
func (s *Scene) fixNear(ctx context.Context, x, target []float64) bool {
	order := slices.Clone(s.integers)
	height := func(j int32) float64 { return min(1, x[j]-s.Problem.Lower[j]) }
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(height(b), height(a)) })
	s.Meter.Add(30 * len(order))
	d, end := s.Domain, s.Meter.Work+fixingPasses*int64(s.Problem.Size())
	for _, j := range order {
		for tries := 0; !d.Fixed(j); tries++ {
			value := d.Clamp(j, target[j])
			if tries == maxTries || s.Meter.Work > end || ctx.Err() != nil {
				return false
			}
			feasible := s.impose(milp.Bound{Var: j, Upper: value == d.Lower[j], Value: value})
			if !feasible {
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
		copy(x, s.LP.X)
	}
	s.offer(ctx, x)
}
