package ruin

import (
	"math"
	"slices"

	"github.com/colgen/colgen/problems/vrp/internal/model"
)

// A route has its vehicle's two ends as its first and last nodes.
type route struct {
	nodes []int32
	legs  []float64 // the distance to each node from the one before

	// earliest and latest bound the start of service at each node. They are kept only if the problem is timed.
	earliest, latest []float64

	figures
}

type figures struct {
	kind   int
	length float64
	load   [2]float64 // as in model.Stop
	busy   float64    // the time of travel and service
	late   bool       // removing a customer can do this, where a detour is quicker than the direct trip
}

func (r *route) size() int       { return len(r.nodes) - 2 }
func (r *route) visits() []int32 { return r.nodes[1 : len(r.nodes)-1] }

func (r *route) copyFrom(other *route) {
	r.nodes, r.legs = append(r.nodes[:0], other.nodes...), append(r.legs[:0], other.legs...)
	r.earliest, r.latest = append(r.earliest[:0], other.earliest...), append(r.latest[:0], other.latest...)
	r.figures = other.figures
}

// fill makes r the route of a vehicle with those visits, which must not share its memory.
func (s *Search) fill(r *route, kind int, visits ...int32) {
	r.kind = kind
	r.nodes = append(append(append(r.nodes[:0], s.Kinds[kind].Depot), visits...), s.Kinds[kind].End)
	r.legs = append(r.legs[:0], 0)
	for i, v := range r.nodes[1:] {
		r.legs = append(r.legs, s.Distance(r.nodes[i], v))
	}
	s.measure(r)
}

// measure recomputes the figures and the times of a route from its nodes and legs.
func (s *Search) measure(r *route) {
	var length, out, back float64
	for i, v := range r.nodes {
		load := &s.Stops[v].Load
		length, out, back = length+r.legs[i], out+load[0], back+load[1]
	}
	r.length, r.load = length, [2]float64{out, back}
	s.schedule(r)
}

func (s *Search) schedule(r *route) {
	if !s.Timed {
		return
	}
	kind, nodes := &s.Kinds[r.kind], r.nodes
	last := len(nodes) - 1
	earliest, latest := slices.Grow(r.earliest[:0], last+1)[:last+1], slices.Grow(r.latest[:0], last+1)[:last+1]
	now, busy, late := kind.Start, 0.0, false
	earliest[0] = now
	for i := 1; i <= last; i++ {
		stop := &s.Stops[nodes[i]]
		step := s.Stops[nodes[i-1]].Service + s.Time(nodes[i-1], nodes[i], r.legs[i])
		now, busy = later(now+step, stop.Ready), busy+step
		earliest[i], latest[i-1], late = now, step, late || now > stop.Due // latest holds the steps for now
	}
	r.late = late || now > kind.Finish || busy > kind.MaxDuration
	latest[last] = kind.Finish
	for i := last - 1; i >= 0; i-- {
		latest[i] = -later(latest[i]-latest[i+1], -s.Stops[nodes[i]].Due)
	}
	r.earliest, r.latest, r.busy = earliest, latest, busy
}

// later is max without its costly care for NaN.
func later(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

// excess is by how much the two totals of a load exceed what a kind carries.
func (s *Search) excess(kind int, load [2]float64) float64 {
	room := s.room[kind]
	return later(load[0]-room, 0) + later(load[1]-room, 0)
}

// roomOf is the total load that a route can take. For a vehicle that reloads only a rule can tell.
func roomOf(kind *model.Kind) float64 {
	if kind.Reloads {
		return math.Inf(1)
	}
	return kind.Capacity[0]
}

func (s *Search) cost(r *route) float64 {
	if r.size() == 0 {
		return 0
	}
	return s.Kinds[r.kind].Fixed + s.Kinds[r.kind].Rate*r.length
}

// holds reports whether a route keeps all that is not priced.
func (s *Search) holds(r *route) bool {
	return r.size() == 0 || !r.late && s.Obeys(&s.Kinds[r.kind], r.visits())
}

// insert puts v before the node at that place.
func (s *Search) insert(r *route, at int, v int32) {
	in, out := s.Distance(r.nodes[at-1], v), s.Distance(v, r.nodes[at])
	r.length += in + out - r.legs[at]
	r.nodes, r.legs = append(r.nodes, 0), append(r.legs, 0)
	copy(r.nodes[at+1:], r.nodes[at:])
	copy(r.legs[at+1:], r.legs[at:])
	r.nodes[at], r.legs[at], r.legs[at+1] = v, in, out
	r.load[0] += s.Stops[v].Load[0]
	r.load[1] += s.Stops[v].Load[1]
	s.schedule(r)
}

// compact drops from a route the customers that have left it, and the reloads that no longer part two trips.
func (s *Search) compact(r *route) {
	kept, last := 1, len(r.nodes)-1
	broken := false // the leg to the next node is new
	for i := 1; i <= last; i++ {
		v := r.nodes[i]
		if i == last && kept > 1 && s.IsDepot(r.nodes[kept-1]) {
			kept, broken = kept-1, true
		}
		if i < last && (s.home[v] == absent || s.IsDepot(v) && s.IsDepot(r.nodes[kept-1])) {
			broken = true
			continue
		}
		r.nodes[kept], r.legs[kept] = v, r.legs[i]
		if broken {
			r.legs[kept] = s.Distance(r.nodes[kept-1], v)
		}
		kept, broken = kept+1, false
	}
	r.nodes, r.legs = r.nodes[:kept], r.legs[:kept]
	s.measure(r)
}
