// Package matching solves the degree rows of a tour on a sparse graph: the fractional 2-matching problem or, with
// directions, the assignment problem. Both are a transportation problem between two copies of the cities.
package matching

import (
	"context"
	"math"
)

// An Arc carries at most one unit from the first copy of a city to the second copy of another.
type Arc struct {
	From, To int32
	Cost     float64
}

// A Flow is a choice of arcs with potentials that prove it cheapest: an arc's cost less Out[From] and In[To] is
// not positive if it is used, and not negative otherwise.
type Flow struct {
	Used    []bool
	Out, In []float64
}

// Solve chooses arcs so that supply[v] of them leave each city v and demand[v] enter it, by successive shortest
// paths. Where that cannot be done, or the context ends, it returns the cheapest way to do a part of it.
func Solve(ctx context.Context, arcs []Arc, supply, demand []int8) *Flow {
	s := newSolver(arcs, supply, demand)
	s.useTightArcs()
	for u := range int32(len(supply)) {
		if u%64 == 0 && ctx.Err() != nil {
			break
		}
		for s.cities[u].supply > 0 && s.augment(u) {
			s.cities[u].supply--
		}
	}
	flow := &Flow{Used: make([]bool, len(arcs)), Out: make([]float64, len(supply)), In: make([]float64, len(supply))}
	for _, a := range s.arcs {
		flow.Used[a.index] = a.used
	}
	for v := range s.cities {
		flow.Out[v], flow.In[v] = s.cities[v].copies[first].potential, s.cities[v].copies[second].potential
	}
	return flow
}

const first, second = 0, 1

type city struct {
	copies         [2]label
	supply, demand int8
	entering       int8
	enters         [2]int32 // the used arcs into the city
}

type label struct {
	potential, distance float64
	via                 int32 // the arc by which the search came
}

type arc struct {
	cost            float64
	from, to, index int32
	used            bool
}

type solver struct {
	cities  []city
	start   []int32 // the arcs out of v are arcs[start[v]:start[v+1]]
	arcs    []arc
	queue   queue
	touched []int32 // the nodes with a distance; a node is twice its city plus its copy
}

func newSolver(arcs []Arc, supply, demand []int8) *solver {
	n := len(supply)
	s := &solver{cities: make([]city, n), start: make([]int32, n+2), arcs: make([]arc, len(arcs))}
	for _, a := range arcs {
		s.start[a.From+2]++
	}
	for v := range s.cities {
		s.start[v+2] += s.start[v+1]
		unset := label{potential: math.Inf(1), distance: math.Inf(1)}
		s.cities[v] = city{copies: [2]label{unset, unset}, supply: supply[v], demand: demand[v]}
	}
	for i, a := range arcs {
		s.arcs[s.start[a.From+1]] = arc{cost: a.Cost, from: a.From, to: a.To, index: int32(i)}
		s.start[a.From+1]++
		in := &s.cities[a.To].copies[second]
		in.potential = min(in.potential, a.Cost/2)
	}
	for _, a := range arcs {
		out := &s.cities[a.From].copies[first]
		out.potential = min(out.potential, a.Cost-s.cities[a.To].copies[second].potential)
	}
	for node := range int32(2 * n) {
		if l := s.label(node); math.IsInf(l.potential, 1) { // it has no arc
			l.potential = 0
		}
	}
	return s
}

func (s *solver) label(node int32) *label { return &s.cities[node>>1].copies[node&1] }

func (s *solver) reduced(a *arc) float64 {
	return a.cost - s.cities[a.to].copies[second].potential - s.cities[a.from].copies[first].potential
}

func (s *solver) useTightArcs() {
	for i := range s.arcs {
		a := &s.arcs[i]
		if from, to := &s.cities[a.from], &s.cities[a.to]; from.supply > 0 && to.entering < to.demand && s.reduced(a) <= 0 {
			a.used, to.enters[to.entering] = true, int32(i)
			from.supply--
			to.entering++
		}
	}
}

// augment sends a unit from the source to the nearest city that lacks one, and reports whether there is any.
func (s *solver) augment(source int32) bool {
	end := s.search(source)
	if end >= 0 {
		s.flip(source, end)
		length := s.cities[end].copies[second].distance
		for _, node := range s.touched {
			l := s.label(node)
			l.potential += float64(1-2*(node&1)) * max(0, length-l.distance)
		}
	}
	for _, node := range s.touched {
		s.label(node).distance = math.Inf(1)
	}
	return end >= 0
}

// search is Dijkstra's method: forwards along unused arcs, and backwards along used ones.
func (s *solver) search(source int32) (end int32) {
	s.touched = s.touched[:0]
	s.queue.reset()
	s.reach(2*source, 0, -1)
	end, length := -1, math.Inf(1)
	for {
		node, distance, ok := s.queue.pop()
		if !ok || distance >= length {
			return end
		}
		v := node >> 1
		c := &s.cities[v]
		if distance > c.copies[node&1].distance {
			continue
		}
		if node&1 == second {
			for _, i := range c.enters[:c.entering] {
				a := &s.arcs[i]
				if d := distance + max(0, -s.reduced(a)); d < length {
					s.reach(2*a.from, d, i)
				}
			}
			continue
		}
		for i := s.start[v]; i < s.start[v+1]; i++ {
			a := &s.arcs[i]
			if d := distance + max(0, s.reduced(a)); d < length && !a.used {
				s.reach(2*a.to+second, d, i)
				if to := &s.cities[a.to]; to.entering < to.demand {
					end, length = a.to, d
				}
			}
		}
	}
}

func (s *solver) reach(node int32, distance float64, via int32) {
	l := s.label(node)
	if distance >= l.distance {
		return
	}
	if math.IsInf(l.distance, 1) {
		s.touched = append(s.touched, node)
	}
	l.distance, l.via = distance, via
	s.queue.push(node, distance)
}

// flip exchanges the used and the unused arcs on the path that the search found.
func (s *solver) flip(source, end int32) {
	to := &s.cities[end]
	slot := to.entering
	to.entering++
	for {
		i := to.copies[second].via
		s.arcs[i].used, to.enters[slot] = true, i
		from := s.arcs[i].from
		if from == source {
			return
		}
		i = s.cities[from].copies[first].via
		s.arcs[i].used = false
		to, slot = &s.cities[s.arcs[i].to], 0
		if to.enters[0] != i {
			slot = 1
		}
	}
}
