package branchcut

import (
	"cmp"
	"context"
	"slices"

	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/problems/tsp/internal/improve"
)

// guidePerCity is how many of each city's edges of least reduced cost are candidates for local search.
const guidePerCity = 5

// A guide is a local search among the edges that the LP likes.
type guide struct{ *improve.Search }

func (s *solver) newGuide(p *prices) guide {
	near := make([][]int32, s.space.N)
	for _, e := range p.edges {
		for k, city := range e.ends {
			if len(near[city]) < guidePerCity {
				near[city] = append(near[city], e.ends[1-k])
			}
		}
	}
	for city, nearest := range s.space.Candidates() {
		for _, other := range nearest {
			if len(near[city]) < guidePerCity && !slices.Contains(near[city], other) {
				near[city] = append(near[city], other)
			}
		}
	}
	return guide{improve.New(s.space, near)}
}

// follow makes a tour of the heaviest edges that fit.
func (g guide) follow(support []graphs.Edge) []int32 {
	slices.SortStableFunc(support, func(e, f graphs.Edge) int { return cmp.Compare(f.Weight, e.Weight) })
	preferred := make([][2]int32, len(support))
	for i, e := range support {
		preferred[i] = [2]int32{int32(e.A), int32(e.B)}
	}
	g.Build(preferred)
	return g.Tour()
}

// round makes a good tour of a fractional point.
func (g guide) round(ctx context.Context, support []graphs.Edge, kicks int) []int32 {
	g.follow(support)
	g.Descend(ctx)
	g.Kick(ctx, kicks)
	return g.Tour()
}

// polish looks for a shorter tour: from a fractional point if there is one, or else from the best tour.
func (s *solver) polish(ctx context.Context, p *prices, support []graphs.Edge) {
	if s.over(ctx) {
		return
	}
	g := s.newGuide(p)
	if support != nil {
		s.offer(g.round(ctx, support, s.space.N))
		return
	}
	g.Load(s.tour)
	g.Descend(ctx)
	g.Kick(ctx, s.space.N)
	s.offer(g.Tour())
}
