package labels

import (
	"cmp"
	"math"
	"slices"
)

// seedMemory makes each node remember the few others with which it forms the cheapest round trips.
func (s *search) seedMemory() {
	g := s.graph
	type trip struct {
		price float64
		to    int32
	}
	var trips []trip
	for v := range int32(g.Nodes) {
		trips = trips[:0]
		for _, out := range g.byEnds[g.first[v]:g.first[v+1]] {
			to := g.Arcs[out].Head
			for _, back := range g.Between(to, v) {
				if price := s.duals.arcs[out] + s.duals.arcs[back]; !math.IsInf(price, 1) {
					trips = append(trips, trip{price, to})
				}
			}
		}
		slices.SortStableFunc(trips, func(a, b trip) int { return cmp.Compare(a.price, b.price) })
		for _, t := range trips[:min(len(trips), firstMemory)] {
			add(s.memory.row(v), t.to)
		}
	}
}

// rememberCycles makes the nodes on each cycle of the path remember its first node, so that it cannot recur.
func (s *search) rememberCycles(arcs []int32) {
	s.graph.cycles(arcs, func(nodes []int32) {
		for _, v := range nodes[1:] {
			add(s.memory.row(v), nodes[0])
		}
	})
}
