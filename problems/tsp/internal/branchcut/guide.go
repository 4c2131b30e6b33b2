package branchcut

import (
	"cmp"
	"context"
	"slices"

	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/problems/tsp/internal/improve"
)

// guidePerCity is how many of each city's edges of least reduced cost are candidates for local search.
const guidePerCity = 6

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
	add := func(city, other int32) {
		if !slices.Contains(near[city], other) {
			near[city] = append(near[city], other)
		}
	}
	for i, city := range s.tour {
		next := s.tour[(i+1)%len(s.tour)]
		add(city, next)
		add(next, city)
	}
	for city, nearest := range s.space.Candidates() {
		for _, other := range nearest {
			if len(near[city]) < guidePerCity {
				add(int32(city), other)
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

// polish looks for a shorter tour with that many kicks: from a fractional point if there is one, and from the best.
func (s *solver) polish(ctx context.Context, p *prices, support []graphs.Edge, kicks int) {
	if s.over(ctx) {
		return
	}
	g := s.newGuide(p)
	if support != nil {
		s.offer(g.round(ctx, support, kicks))
	}
	g.Load(s.tour)
	g.Descend(ctx)
	g.Kick(ctx, kicks)
	s.offer(g.Tour())
}
