package ruin

import "slices"

// A stop is a visit on a route.
type stop struct {
	node             int32
	earliest, latest float64 // the start of service
	leg              float64 // the distance from the stop before
}

// A route's stops begin and end with the depot.
type route struct {
	stops        []stop
	length, load float64
	late         bool // removing a customer can do this, where a detour is quicker than the direct trip
}

func (r *route) size() int         { return len(r.stops) - 2 }
func (r *route) customers() []stop { return r.stops[1 : len(r.stops)-1] }

func (r *route) nodes() []int {
	nodes := make([]int, r.size())
	for i, st := range r.customers() {
		nodes[i] = int(st.node)
	}
	return nodes
}

func (s *Search) addRoute() *route {
	s.routes = append(s.routes, route{stops: make([]stop, 2)})
	r := &s.routes[len(s.routes)-1]
	s.refresh(r)
	return r
}

// refresh recomputes everything about a route from its nodes.
func (s *Search) refresh(r *route) {
	stops, n := r.stops, s.Nodes
	length, load, late := 0.0, 0.0, false
	at, time := 0, s.Ready[0]
	stops[0].earliest = time
	for i := 1; i < len(stops); i++ {
		v := int(stops[i].node)
		if time += s.Time[at*n+v]; time < s.Ready[v] {
			time = s.Ready[v]
		}
		stops[i].earliest, stops[i].leg = time, s.Distance[at*n+v]
		length, load, late, at = length+stops[i].leg, load+s.Demand[v], late || time > s.Due[v], v
	}
	r.length, r.load, r.late = length, load, late
	time = s.Due[0]
	stops[len(stops)-1].latest = time
	for i := len(stops) - 2; i > 0; i-- {
		v := int(stops[i].node)
		if time -= s.Time[v*n+at]; time > s.Due[v] {
			time = s.Due[v]
		}
		stops[i].latest, at = time, v
	}
}

// A journal holds what an iteration has changed, as it was before.
type journal struct {
	changed []int32
	saved   []route // for each of changed
	absent  []int32
}

func (j *journal) begin(absent []int32) {
	j.changed, j.absent = j.changed[:0], append(j.absent[:0], absent...)
}

// change returns a route that is about to be changed.
func (s *Search) change(i int32) *route {
	j, r := &s.journal, &s.routes[i]
	if !slices.Contains(j.changed, i) {
		if len(j.saved) == len(j.changed) {
			j.saved = append(j.saved, route{})
		}
		saved := &j.saved[len(j.changed)]
		stops := append(saved.stops[:0], r.stops...)
		*saved = *r
		saved.stops, j.changed = stops, append(j.changed, i)
	}
	return r
}

func (s *Search) undo() {
	j := &s.journal
	for k, i := range j.changed {
		s.routes[i], j.saved[k] = j.saved[k], s.routes[i]
		for _, st := range s.routes[i].customers() {
			s.home[st.node] = i
		}
	}
	s.absent = append(s.absent[:0], j.absent...)
	for _, v := range s.absent {
		s.home[v] = -1
	}
}
