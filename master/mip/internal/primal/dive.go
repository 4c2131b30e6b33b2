package primal

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

// A diveRule says in which direction to round a fractional variable, and how much that is disliked.
type diveRule func(s *Scene, j int32, x float64) (up bool, penalty float64)

// A dive rounds a variable, propagates, solves the relaxation again, and so on. Where that fails it tries the other
// direction, once.
type dive struct {
	rule   diveRule
	guided bool // the rule needs a solution

	fractional []int32
	roundings  []roundingStep
}

type roundingStep struct {
	milp.Bound
	penalty float64
}

// A dive rounds a share of the fractional variables at once, which grows from firstBatch to lastBatch as its work runs
// out. A long dive thus takes few solves.
const (
	firstBatch = 0.03
	lastBatch  = 0.5
)

func (d *dive) suits(s *Scene) bool { return !d.guided || s.Search.Best() != nil }

func (d *dive) run(ctx context.Context, s *Scene, end int64) {
	x, start := s.X, s.Meter.Work
	overtime := end + (end - start) // a dive that is nearly there may finish
	for s.Meter.Work < overtime && ctx.Err() == nil {
		d.fractional = Fractional(d.fractional[:0], s.integers, x)
		s.roundFreely(ctx, x, d.fractional)
		if len(d.fractional) == 0 {
			return
		}
		d.rank(s, x)
		spent := min(1, float64(s.Meter.Work-start)/float64(end-start))
		share := firstBatch + (lastBatch-firstBatch)*spent*spent
		batch := d.roundings[:1+int(share*float64(len(d.roundings)))]
		first := batch[0].Bound
		mark := s.Domain.Mark()
		descended := d.descend(ctx, s, batch, overtime)
		if !descended && len(batch) > 1 {
			s.Domain.Undo(mark)
			descended = d.descend(ctx, s, batch[:1], overtime)
		}
		if !descended {
			s.Domain.Undo(mark)
			descended = s.Domain.Try(first.Opposite()) && s.solve(ctx, s.Search.Cutoff(), overtime)
		}
		if !descended {
			return
		}
		x = s.LP.X
	}
}

func (d *dive) rank(s *Scene, x []float64) {
	d.roundings = d.roundings[:0]
	for _, j := range d.fractional {
		up, penalty := d.rule(s, j, x[j])
		step := roundingStep{milp.Below(j, x[j]), penalty}
		if up {
			step.Bound = step.Opposite()
		}
		d.roundings = append(d.roundings, step)
	}
	slices.SortFunc(d.roundings, func(a, b roundingStep) int {
		return cmp.Or(cmp.Compare(a.penalty, b.penalty), cmp.Compare(a.Var, b.Var))
	})
	s.Meter.Add(len(s.integers) + 60*len(d.roundings))
}

// descend imposes the roundings, and reports whether the relaxation then has an optimum below the cutoff.
func (d *dive) descend(ctx context.Context, s *Scene, batch []roundingStep, end int64) bool {
	for _, step := range batch {
		excluded := s.Domain.Gain(step.Opposite()) <= 0
		if !excluded && !s.Domain.Try(step.Bound) {
			s.Domain.Learn()
			return false
		}
	}
	cutoff := s.Search.Cutoff()
	if s.solve(ctx, cutoff, end) {
		return true
	}
	if s.LP.Bound >= cutoff {
		s.Domain.LearnFrom(s.LP.Proof(cutoff))
	}
	return false
}

// distance is how far x moves when it is rounded.
func distance(x float64, up bool) float64 {
	if up {
		return math.Ceil(x) - x
	}
	return x - math.Floor(x)
}

// nearInteger is the fraction within which byPseudoCost simply rounds to the nearest integer.
const nearInteger = 0.3

// byPseudoCost rounds the variable whose other direction would cost the most, by comparison.
func byPseudoCost(s *Scene, j int32, x float64) (up bool, penalty float64) {
	downGain, upGain := s.History.Gains(j, x)
	up = upGain < downGain
	if milp.Fraction(x) < nearInteger {
		up = distance(x, true) < nearInteger
	}
	if up {
		return true, -math.Sqrt(distance(x, false)) * (1 + downGain) / (1 + upGain)
	}
	return false, -math.Sqrt(distance(x, true)) * (1 + upGain) / (1 + downGain) / downBias
}

// downBias puts off rounding down, which in most models decides less than rounding up.
const downBias = 4

// byLocks rounds in the direction that the fewest rows mind.
func byLocks(s *Scene, j int32, x float64) (up bool, penalty float64) {
	down, above := s.downLocks[j], s.upLocks[j]
	up = above < down || above == down && distance(x, true) <= 0.5
	return up, float64(min(down, above)) + distance(x, up)
}

// byVectorLength rounds against the objective, where that costs the least for each row that it settles. It suits
// covering and partitioning.
func byVectorLength(s *Scene, j int32, x float64) (up bool, penalty float64) {
	up = s.Problem.Cost[j] >= 0
	return up, distance(x, up) * (math.Abs(s.Problem.Cost[j]) + milp.Feasibility) / float64(1+s.columns.Size(j))
}

// byGuide rounds towards the best solution (Danna, Rothberg and Le Pape, 2005).
func byGuide(s *Scene, j int32, x float64) (up bool, penalty float64) {
	up = s.Search.Best()[j] > x
	return up, distance(x, up)
}
