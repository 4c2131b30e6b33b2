package ruin

import (
	"cmp"
	"slices"

	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/problems/vrp/internal/model"
)

// A pool holds the cheapest route met through each set of customers, for each kind of vehicle.
type pool struct {
	index  map[digest.Hash]int
	routes []pooled
}

type pooled struct {
	model.Route
	length float64
	merit  float64 // the lowest cost of a solution that has had these customers on one route
}

// Collect starts a new pool of the routes that the search passes through.
func (s *Search) Collect() { s.pool = &pool{index: make(map[digest.Hash]int)} }

// remember pools the routes that the last iteration made.
func (s *Search) remember() {
	if s.pool == nil {
		return
	}
	merit := s.penalised()
	for _, i := range s.journal.changed {
		r := &s.routes[i]
		if r.size() == 0 || s.excess(r.kind, r.load) > 0 {
			continue
		}
		key := digest.Start.Int(-1 - r.kind)
		for _, v := range r.visits() {
			key += digest.Start.Int(int(v)).Int(0)
		}
		at, known := s.pool.index[key]
		if !known {
			at = len(s.pool.routes)
			s.pool.index[key], s.pool.routes = at, append(s.pool.routes, pooled{merit: merit})
		}
		p := &s.pool.routes[at]
		p.merit = min(p.merit, merit)
		if !known || r.length < p.length {
			p.Route, p.length = model.Route{Kind: r.kind, Visits: slices.Clone(r.visits())}, r.length
		}
	}
}

// Pool ends the collecting, and returns up to that many routes from the best solutions since Collect.
func (s *Search) Pool(most int) []model.Route {
	if s.pool == nil {
		return nil
	}
	met := s.pool.routes
	s.pool = nil
	slices.SortStableFunc(met, func(a, b pooled) int { return cmp.Compare(a.merit, b.merit) })
	routes := make([]model.Route, min(most, len(met)))
	for i := range routes {
		routes[i] = met[i].Route
	}
	return routes
}
