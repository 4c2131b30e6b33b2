package branchcut

import (
	"context"
	"math"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/internal/series"
	"github.com/colgen/colgen/problems/tsp/internal/comb"
	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// A Start is what is known before branch and cut.
type Start struct {
	Tour  []int32
	Duals Duals
	Bound float64
	Stats decomp.Stats
}

type solver struct {
	space    *space.Space
	fixed    space.EdgeSet
	settings decomp.Settings
	combs    *comb.Finder

	tour          []int32 // the best
	length, bound float64
	work          series.Series
}

// Solve returns the best tour that it finds, and a bound on all. The status is Limit, with the reason if it knows
// one, unless they meet within the gap of the settings.
func Solve(ctx context.Context, sp *space.Space, start Start, settings decomp.Settings) ([]int32, decomp.Summary, error) {
	s := newSolver(sp, start, settings)
	if err := s.run(ctx, start.Duals); err != nil {
		return nil, decomp.Summary{}, err
	}
	summary := decomp.Summary{Status: master.Optimal, Objective: s.length, Bound: min(s.bound, s.length), Stats: s.work.Stats}
	if !s.closed() {
		summary.Status, summary.Reason = master.Limit, s.work.Reason
	}
	return s.tour, summary, nil
}

func newSolver(sp *space.Space, start Start, settings decomp.Settings) *solver {
	if settings.Gap == 0 {
		settings.Gap = decomp.DefaultGap
	}
	s := &solver{
		space: sp, fixed: sp.FixedSet(), settings: settings, combs: comb.NewFinder(sp.N),
		tour: start.Tour, length: sp.Length(start.Tour), bound: math.Inf(-1), work: series.Series{Stats: start.Stats},
	}
	s.prove(start.Bound)
	return s
}

func (s *solver) run(ctx context.Context, d Duals) error {
	if s.over(ctx) {
		return nil
	}
	root, err := s.root(ctx, d)
	if err != nil {
		return err
	}
	s.work.Stats.Nodes = 1
	// Where too many edges are left, the cheapest come first: a better tour among them may rule out the rest.
	for most := s.mostEdges(); !s.over(ctx); most *= 4 {
		if s.settings.NodeLimit > 0 && s.work.Stats.Nodes >= s.settings.NodeLimit {
			s.work.Reason = "node limit"
			break
		}
		if more, err := s.tree(ctx, s.price(ctx, root, most)); !more || err != nil {
			return err
		}
	}
	return nil
}

// mostEdges is how many edges pricing lists.
func (s *solver) mostEdges() int { return 12*s.space.N + 20_000 }

func (s *solver) over(ctx context.Context) bool { return s.closed() || ctx.Err() != nil }

func (s *solver) closed() bool { return s.length-s.bound <= s.settings.Gap*max(1, math.Abs(s.length)) }

// cutoff is a bound that, once rounded, proves the best tour optimal.
func (s *solver) cutoff() float64 {
	if s.space.Whole {
		return min(s.length, s.length-0.999+1e-12*math.Abs(s.length))
	}
	return s.length
}

// rounded raises a bound to a whole number if all costs are whole.
func (s *solver) rounded(bound float64) float64 {
	if s.space.Whole {
		return math.Ceil(bound)
	}
	return bound
}

func (s *solver) prove(bound float64) { s.bound = max(s.bound, s.rounded(bound)) }

// offer keeps a tour if it is the shortest yet.
func (s *solver) offer(tour []int32) {
	if length := s.space.Length(tour); length < s.length {
		s.tour, s.length = tour, length
	}
}

// solve runs the framework on a network's problem. Its bounds hold for all tours only up to beyond.
func (s *solver) solve(ctx context.Context, p *decomp.Problem, settings decomp.Settings, beyond float64) (*decomp.Solution, error) {
	settings.Progress = s.settings.Progress
	return s.work.Solve(ctx, p, settings, func(now *decomp.Progress) {
		now.Objective = min(now.Objective, s.length)
		if settings.Relax {
			now.Objective = s.length
		}
		now.Bound = min(now.Objective, max(s.bound, min(now.Bound, beyond)))
	})
}
