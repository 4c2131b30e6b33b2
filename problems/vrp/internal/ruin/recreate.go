package ruin

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/problems/vrp/internal/model"
)

// A place is where a customer can be inserted, and what that adds.
type place struct {
	added  float64
	slot   int32 // absent for a new route
	kind   int   // of the route from then on
	before int   // the node that it precedes; 0 if there is no place

	// A second node goes in with it: the delivery of a pickup, or a depot for a reload. Its place counts the customer.
	second       int32
	secondBefore int // 0 if there is none
}

// recreate inserts the pending customers one by one, each where it adds the least. With open set, the first that fits
// gets a new route of a random kind. It gives up, and reports so, once the penalised cost is sure to pass the threshold.
func (s *Search) recreate(ctx context.Context, open bool, threshold float64) (complete bool) {
	defer func() { s.pending = s.pending[:0] }()
	s.order()
	optional := false
	for _, v := range s.pending {
		stop := &s.Stops[v]
		best := place{added: math.Inf(1)}
		if open {
			s.scanNewRoute(s.rng.IntN(len(s.Kinds)), v, &best)
		} else if s.vehicles < s.fleet.least {
			s.scanNewRoutes(v, &best)
		}
		if best.before > 0 {
			open = false
		} else {
			best = s.bestPlace(ctx, v)
		}
		switch {
		case s.rising && best.before > 0 && s.vehicles >= s.fleet.least && s.totals.cost+s.overload*s.totals.excess+best.added > threshold:
			return false
		case best.before > 0:
			s.put(v, best)
			optional = optional || stop.Optional()
		case !stop.Optional():
			s.missing = append(s.missing, v)
		}
	}
	if optional && s.greed > 1 {
		s.dropUnprofitable()
	}
	return true
}

// order sorts the pending customers by one of several rules, drawn at random with about the paper's weights.
func (s *Search) order() {
	s.rng.Shuffle(len(s.pending), func(i, j int) { s.pending[i], s.pending[j] = s.pending[j], s.pending[i] })
	rules, depot := 11, s.Kinds[s.rng.IntN(len(s.Kinds))].Depot
	if s.Timed {
		rules = 15
	}
	var key func(v int32, stop *model.Stop) float64
	switch draw := s.rng.IntN(rules); {
	case draw < 4:
		return
	case draw < 8:
		key = func(_ int32, stop *model.Stop) float64 { return -stop.Load[0] - stop.Load[1] }
	case draw < 10:
		key = func(v int32, _ *model.Stop) float64 { return -s.Distance(depot, v) }
	case draw < 11:
		key = func(v int32, _ *model.Stop) float64 { return s.Distance(depot, v) }
	case draw < 13:
		key = func(_ int32, stop *model.Stop) float64 { return stop.Due - stop.Ready }
	case draw < 14:
		key = func(_ int32, stop *model.Stop) float64 { return stop.Ready }
	default:
		key = func(_ int32, stop *model.Stop) float64 { return -stop.Due }
	}
	for _, v := range s.pending {
		s.keys[v] = key(v, &s.Stops[v])
	}
	slices.SortFunc(s.pending, func(u, v int32) int { return cmp.Compare(s.keys[u], s.keys[v]) })
}

// bestPlace tries the routes of the customers near v, those that this iteration has changed, the ends of a few others,
// and a new route. Only if v must be served and fits none of them does it try the rest.
func (s *Search) bestPlace(ctx context.Context, v int32) place {
	stop := &s.Stops[v]
	best := place{added: s.greed * stop.Prize}
	if stop.Delivery > 0 {
		best.added += s.greed * s.Stops[stop.Delivery].Prize
	}
	s.insertions++
	near := s.near[v]
	for _, u := range near[:min(len(near), scannedNeighbours)] {
		if i := s.home[u]; i >= 0 && s.slots[i].scanned != s.insertions {
			s.scanSlot(i, v, &best)
		}
	}
	for _, i := range s.journal.changed[max(0, len(s.journal.changed)-scannedNeighbours):] {
		s.scanSlot(i, v, &best)
	}
	for n, i := 0, s.rng.IntN(len(s.routes)+1); n < min(sampledRoutes, len(s.routes)); n++ {
		i++
		if i >= len(s.routes) {
			i = 0
		}
		if s.worthScanning(int32(i), v, best.added) {
			s.scanSlot(int32(i), v, &best)
		}
	}
	s.scanNewRoutes(v, &best)
	if best.before > 0 || stop.Optional() || ctx.Err() != nil {
		return best
	}
	for i := range s.routes {
		s.scanSlot(int32(i), v, &best)
	}
	return best
}

// worthScanning reports whether a route has room for v, and passes it on its first or last leg at less than the limit.
func (s *Search) worthScanning(i, v int32, limit float64) bool {
	r, load := &s.routes[i], &s.Stops[v].Load
	if r.size() == 0 || r.load[0]+load[0] > s.room[r.kind] || s.slots[i].scanned == s.insertions {
		return false
	}
	return s.Kinds[r.kind].Rate*min(s.detour(r, 1, v), s.detour(r, r.size()+1, v)) < limit
}

// detour is the distance that v adds before the node at a place.
func (s *Search) detour(r *route, at int, v int32) float64 {
	return s.Distance(r.nodes[at-1], v) + s.Distance(v, r.nodes[at]) - r.legs[at]
}

func (s *Search) scanNewRoutes(v int32, best *place) {
	for kind := range s.Kinds {
		s.scanNewRoute(kind, v, best)
	}
}

func (s *Search) scanNewRoute(kind int, v int32, best *place) {
	load := s.Stops[v].Load
	if s.spare(kind) && s.excess(kind, load) == 0 {
		s.scan(&s.unused[kind], v, place{added: s.Kinds[kind].Fixed, slot: absent, kind: kind}, best)
	}
}

// scanSlot tries v in a route, with a larger vehicle if that is cheaper than the excess.
func (s *Search) scanSlot(i, v int32, best *place) {
	r := &s.routes[i]
	if s.slots[i].scanned == s.insertions || r.size() == 0 {
		return
	}
	s.slots[i].scanned = s.insertions
	base, load := place{slot: i, kind: r.kind}, s.Stops[v].Load
	load[0], load[1] = load[0]+r.load[0], load[1]+r.load[1]
	if excess := s.excess(r.kind, load); excess > 0 {
		paid := s.overload * s.excess(r.kind, r.load)
		base.added = s.overload*excess - paid
		if len(s.Kinds) > 1 {
			s.upgrade(r, load, paid, &base)
		}
	}
	if base.added < best.added {
		s.scan(r, v, base, best)
	}
}

// put inserts a customer.
func (s *Search) put(v int32, at place) {
	if at.slot == absent {
		at.slot = s.emptySlot()
	}
	r := s.edit(at.slot)
	if r.size() == 0 {
		r.copyFrom(&s.unused[at.kind])
	}
	r.kind = at.kind
	s.insert(r, at.before, v)
	s.home[v] = at.slot
	s.totals.cost -= s.forfeit(v)
	if at.secondBefore > 0 {
		s.insert(r, at.secondBefore, at.second)
		if !s.IsDepot(at.second) {
			s.home[at.second] = at.slot
			s.totals.cost -= s.forfeit(at.second)
		}
	}
	s.count(r, 1)
}

// dropUnprofitable takes out again the optional customers that were inserted in the hope of others near them, and that
// still add more than their prizes.
func (s *Search) dropUnprofitable() {
	for _, v := range s.pending {
		i, stop := s.home[v], &s.Stops[v]
		if i < 0 || !stop.Optional() || stop.Delivery > 0 {
			continue
		}
		r := &s.routes[i]
		at := slices.Index(r.nodes, v)
		saved := r.legs[at] + r.legs[at+1] - s.Distance(r.nodes[at-1], r.nodes[at+1])
		if s.Kinds[r.kind].Rate*saved > stop.Prize && s.vehicles > s.fleet.least {
			s.home[v] = absent
			s.totals.cost += stop.Prize
			s.compact(s.edit(i))
			s.count(r, 1)
		}
	}
}
