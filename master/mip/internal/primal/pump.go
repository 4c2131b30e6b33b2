package primal

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// objectiveDecay is the factor by which the weight of the true objective falls in each round.
	objectiveDecay = 0.8

	// flips is the mean number of variables that are flipped to leave a cycle.
	flips = 20

	// pumpRounds ends a pump that does not converge.
	pumpRounds = 100
)

// A pump is the objective feasibility pump with propagation (Fischetti, Glover and Lodi, 2005; Fischetti and Salvagnin,
// 2009). It rounds the optimum of the relaxation, finds the point of the relaxation that is nearest to that, and
// repeats until the two meet.
type pump struct {
	earlier [][]float64 // roundings
	cost    []float64
}

func (*pump) suits(s *Scene) bool { return s.Search.Best() == nil }

func (p *pump) run(ctx context.Context, s *Scene, end int64) {
	x, mark := slices.Clone(s.X), s.Domain.Mark()
	weight := math.Sqrt(float64(len(s.integers))) / max(floats.Norm(s.Problem.Cost, 2), math.SmallestNonzeroFloat32)
	p.earlier = p.earlier[:0]
	defer s.LP.SetObjective(s.Problem.Cost, s.Problem.Offset)
	for range pumpRounds {
		target := p.round(s, x)
		if s.fixNear(ctx, x, target) {
			s.LP.SetObjective(s.Problem.Cost, s.Problem.Offset)
			s.complete(ctx, target, end)
		}
		s.Domain.Undo(mark)
		if s.Search.Best() != nil || s.Meter.Work > end {
			return
		}
		p.avoidCycle(s, x, target)
		weight *= objectiveDecay
		s.LP.SetObjective(p.distanceTo(s, x, target, weight), 0)
		if !s.solve(ctx, math.Inf(1), end) {
			return
		}
		copy(x, s.LP.X)
	}
}

// round rounds the integer variables at random thresholds, and sets the others to zero.
func (p *pump) round(s *Scene, x []float64) []float64 {
	target := make([]float64, len(x))
	for _, j := range s.integers {
		target[j] = math.Floor(x[j] + 0.4 + 0.2*s.random.Float64())
	}
	return target
}

// avoidCycle flips the variables that are the furthest from their targets, if the rounding has been met before.
func (p *pump) avoidCycle(s *Scene, x, target []float64) {
	if slices.ContainsFunc(p.earlier, func(old []float64) bool { return slices.Equal(old, target) }) {
		order := slices.Clone(s.integers)
		slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(math.Abs(x[b]-target[b]), math.Abs(x[a]-target[a])) })
		for _, j := range order[:min(len(order), flips/2+s.random.IntN(flips))] {
			if x[j] > target[j] || target[j] == s.Domain.Lower[j] {
				target[j] = s.Domain.Clamp(j, target[j]+1)
			} else {
				target[j]--
			}
		}
	}
	p.earlier = append(p.earlier, target)
}

// distanceTo is the objective that draws each integer variable towards its target, plus the true one times the weight.
// A variable whose target is between its bounds is drawn from the side that it is on, if a bound stops it.
func (p *pump) distanceTo(s *Scene, x, target []float64, weight float64) []float64 {
	p.cost = append(p.cost[:0], s.Problem.Cost...)
	floats.Scale(weight, p.cost)
	for _, j := range s.integers {
		lower, upper := s.Domain.Lower[j], s.Domain.Upper[j]
		switch {
		case target[j] <= lower, target[j] < min(x[j], upper) && !math.IsInf(lower, 0):
			p.cost[j]++
		case target[j] >= upper, target[j] > x[j] && !math.IsInf(upper, 0):
			p.cost[j]--
		}
	}
	return p.cost
}
