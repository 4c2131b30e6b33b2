package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/domain"
	"github.com/colgen/colgen/master/mip/internal/milp"
	"github.com/colgen/colgen/master/mip/internal/relax"
)

const (
	// reliable is the number of observations, in each direction, from which a pseudo-cost is trusted.
	reliable = 4

	// lookahead ends strong branching after so many candidates in a row that were not the best.
	lookahead = 8

	// probePivots limits one side of one candidate.
	probePivots = 50
)

// A Rule chooses branches for one search.
type Rule struct {
	History *History
	Domain  *domain.Domain
	LP      *relax.LP
	Meter   *milp.Meter

	// Work is what strong branching has taken.
	Work int64

	candidates []candidate
	bookmark   relax.Bookmark
}

type candidate struct {
	variable     int32
	value, score float64
}

// A Choice is a variable to branch on, or else a bound that holds at the node.
type Choice struct {
	Var   int32
	Value float64

	// Down and Up are bounds for the children.
	Down, Up float64

	// Deduced, if not nil, is the opposite of a branch that has no solution below the cutoff. The other fields are
	// then not set.
	Deduced *milp.Bound
}

// Choose picks one of the fractional variables, at the relaxation's optimum. It branches strongly until Work reaches
// the budget. It leaves the domain and the basis as they were, but not the relaxation's X and Bound.
func (r *Rule) Choose(ctx context.Context, fractional []int32, cutoff float64, budget int64) Choice {
	r.rank(fractional)
	base := r.LP.Bound
	best, bestScore := Choice{}, -1.0
	remembered, futile := false, 0
	for _, c := range r.candidates {
		choice := Choice{Var: c.variable, Value: c.value, Down: base, Up: base}
		trusted := r.History.observations(c.variable) >= reliable || r.Work >= budget || len(fractional) == 1
		if !trusted && ctx.Err() == nil {
			if !remembered {
				r.LP.Remember(&r.bookmark)
				remembered = true
			}
			choice = r.branchStrongly(ctx, c, base, cutoff)
			if choice.Deduced != nil {
				return choice
			}
			c.score = r.History.score(c.variable, choice.Down-base, choice.Up-base)
		}
		futile++
		if c.score > bestScore {
			best, bestScore, futile = choice, c.score, 0
		}
		if futile == lookahead {
			break
		}
	}
	return best
}

// rank sorts the candidates by their pseudo-costs.
func (r *Rule) rank(fractional []int32) {
	r.candidates = r.candidates[:0]
	for _, j := range fractional {
		down, up := r.History.Gains(j, r.LP.X[j])
		r.candidates = append(r.candidates, candidate{j, r.LP.X[j], r.History.score(j, down, up)})
	}
	slices.SortFunc(r.candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.variable, b.variable))
	})
	r.Meter.Add(100 * len(fractional))
}

func (r *Rule) branchStrongly(ctx context.Context, c candidate, base, cutoff float64) Choice {
	var bounds [2]float64
	for k, b := range [...]milp.Bound{milp.Above(c.variable, c.value), milp.Below(c.variable, c.value)} {
		bounds[k] = max(base, r.probe(ctx, b, cutoff))
		r.History.RecordGain(b, c.value, bounds[k]-base)
		if bounds[k] >= cutoff {
			return Choice{Deduced: new(b.Opposite())}
		}
	}
	return Choice{Var: c.variable, Value: c.value, Up: bounds[0], Down: bounds[1]}
}

// probe returns a bound for a branch, after propagation and a few pivots.
func (r *Rule) probe(ctx context.Context, b milp.Bound, cutoff float64) float64 {
	start, mark := r.Meter.Work, r.Domain.Mark()
	bound := math.Inf(1)
	if r.Domain.Try(b) {
		r.LP.SolveWithin(ctx, r.Domain.Box, cutoff, probePivots)
		bound = r.LP.Bound
		r.LP.Return(&r.bookmark)
	} else {
		r.Domain.Learn()
	}
	r.History.RecordOutcome(b, r.Domain.Mark()-mark-1, bound >= cutoff)
	r.Domain.Undo(mark)
	r.Work += r.Meter.Work - start
	return bound
}
