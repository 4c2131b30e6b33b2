package ruin

import (
	"slices"

	"github.com/colgen/colgen/problems/vrp/internal/model"
)

// The home of a customer is the slot of its route, or one of these.
const (
	absent  = -1
	foreign = -2 // a depot, or a customer that belongs to another search
)

// A state is the solution that the search is at. Routes keep their slots, and an empty one is no route.
type state struct {
	routes  []route
	slots   []slot
	idle    []int32 // slots that were empty when they were listed
	home    []int32 // for each node, and for nowhere
	missing []int32 // the absent customers that must be served; of a pair, the pickup
	used    []int   // the vehicles of each kind
	totals
}

type slot struct {
	changed bool // in this iteration
	unsaved bool // it differs from the best plan's
	listed  bool // in idle
	scanned int  // the last insertion that has looked at it
}

type totals struct {
	cost       float64 // of the routes, and the prizes missed
	excess     float64
	vehicles   int
	overloaded int
}

// A journal holds what an iteration has changed, as it was before.
type journal struct {
	changed []int32
	saved   []route // for each of changed
	touched []int32 // the customers that have left a route or were absent, and may have a new home
	missing []int32
	totals  totals
}

// count adds a route to the totals, or with the sign -1 takes it out.
func (s *Search) count(r *route, sign int) {
	if r.size() == 0 {
		return
	}
	s.totals.cost += float64(sign) * s.cost(r)
	s.vehicles += sign
	s.used[r.kind] += sign
	if excess := s.excess(r.kind, r.load); excess > 0 {
		s.totals.excess += float64(sign) * excess
		s.overloaded += sign
	}
}

// edit takes the route of a slot out of the totals, to be changed and then counted again.
func (s *Search) edit(i int32) *route {
	j, r := &s.journal, &s.routes[i]
	if !s.slots[i].changed {
		if len(j.saved) == len(j.changed) {
			j.saved = append(j.saved, route{})
		}
		j.saved[len(j.changed)].copyFrom(r)
		j.changed, s.slots[i].changed = append(j.changed, i), true
	}
	s.count(r, -1)
	return r
}

// refill gives a slot another vehicle or other visits.
func (s *Search) refill(i int32, kind int, visits []int32) {
	r := s.edit(i)
	s.fill(r, kind, visits...)
	s.count(r, 1)
	s.adopt(i)
}

// adopt makes a slot the home of its route's customers.
func (s *Search) adopt(i int32) {
	for _, v := range s.routes[i].visits() {
		if !s.IsDepot(v) {
			s.home[v] = i
		}
	}
}

// emptySlot returns a slot with no route.
func (s *Search) emptySlot() int32 {
	for len(s.idle) > 0 {
		i := s.idle[len(s.idle)-1]
		s.idle, s.slots[i].listed = s.idle[:len(s.idle)-1], false
		if s.routes[i].size() == 0 {
			return i
		}
	}
	s.routes, s.slots = append(s.routes, route{}), append(s.slots, slot{})
	s.routes[len(s.routes)-1].copyFrom(&s.unused[0])
	return int32(len(s.routes) - 1)
}

// begin opens an iteration.
func (s *Search) begin() {
	j := &s.journal
	j.changed, j.touched, j.missing, j.totals = j.changed[:0], j.touched[:0], append(j.missing[:0], s.missing...), s.totals
}

// commit ends an iteration, and keeps its changes.
func (s *Search) commit() {
	for _, i := range s.journal.changed {
		if !s.slots[i].unsaved {
			s.unsaved, s.slots[i].unsaved = append(s.unsaved, i), true
		}
		s.closeSlot(i)
	}
}

// undo ends an iteration, and takes its changes back.
func (s *Search) undo() {
	j := &s.journal
	for _, v := range j.touched {
		s.home[v] = absent
	}
	for k, i := range j.changed {
		s.count(&s.routes[i], -1)
		s.routes[i], j.saved[k] = j.saved[k], s.routes[i]
		s.count(&s.routes[i], 1)
		s.adopt(i)
		s.closeSlot(i)
	}
	s.missing, s.totals = append(s.missing[:0], j.missing...), j.totals
}

func (s *Search) closeSlot(i int32) {
	s.slots[i].changed = false
	if s.routes[i].size() == 0 && !s.slots[i].listed {
		s.idle, s.slots[i].listed = append(s.idle, i), true
	}
}

func (s *Search) feasible() bool {
	return s.overloaded == 0 && len(s.missing) == 0 && s.vehicles >= s.fleet.least
}

// A record is the best plan that a search has met, with the routes in their slots.
type record struct {
	best     []model.Route
	bestCost float64
	unsaved  []int32
}

// save makes the state the best plan if it is better. It copies only the routes that have changed.
func (s *Search) save() {
	if !s.feasible() || s.totals.cost >= s.bestCost-s.resolution {
		return
	}
	s.best = append(s.best, make([]model.Route, len(s.routes)-len(s.best))...)
	for _, i := range s.unsaved {
		r := &s.routes[i]
		s.best[i] = model.Route{Kind: r.kind, Visits: append(s.best[i].Visits[:0], r.visits()...)}
		s.slots[i].unsaved = false
	}
	s.unsaved, s.bestCost = s.unsaved[:0], s.totals.cost
}

// bestRoutes copies the routes of the best plan.
func (s *Search) bestRoutes() (routes []model.Route) {
	for _, r := range s.best {
		if len(r.Visits) > 0 {
			routes = append(routes, model.Route{Kind: r.Kind, Visits: slices.Clone(r.Visits)})
		}
	}
	return routes
}

// currentRoutes copies the routes of the state, which may be overloaded.
func (s *Search) currentRoutes() (routes []model.Route) {
	for i := range s.routes {
		if r := &s.routes[i]; r.size() > 0 {
			routes = append(routes, model.Route{Kind: r.kind, Visits: slices.Clone(r.visits())})
		}
	}
	return routes
}
