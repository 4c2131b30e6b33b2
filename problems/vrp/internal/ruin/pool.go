package ruin

import (
	"cmp"
	"slices"
)

// A pool holds the shortest route met through each set of customers.
type pool struct {
	index  map[uint64]int
	routes []pooled
}

type pooled struct {
	customers []int
	length    float64
	merit     float64 // the lowest cost of a solution that has had these customers on one route
}

// remember pools the routes that the last iteration made, in a solution of that cost.
func (s *Search) remember(cost float64) {
	for _, i := range s.journal.changed {
		r := &s.routes[i]
		if r.size() == 0 || r.late || r.load > s.Capacity {
			continue
		}
		key := uint64(0)
		for _, st := range r.customers() {
			key ^= s.keys[st.node]
		}
		at, known := s.pool.index[key]
		if !known {
			at = len(s.pool.routes)
			s.pool.index[key], s.pool.routes = at, append(s.pool.routes, pooled{merit: cost})
		}
		p := &s.pool.routes[at]
		if p.merit = min(p.merit, cost); !known || r.length < p.length {
			p.customers, p.length = r.nodes(), r.length
		}
	}
}

// Pool returns up to that many routes from the best solutions that the last run passed through.
func (s *Search) Pool(most int) [][]int {
	met := slices.Clone(s.pool.routes)
	slices.SortStableFunc(met, func(a, b pooled) int { return cmp.Compare(a.merit, b.merit) })
	routes := make([][]int, min(most, len(met)))
	for i := range routes {
		routes[i] = met[i].customers
	}
	return routes
}
