package ruin

import (
	"math"
	"slices"
)

// upgrade changes base to a spare kind that carries the load at less than base adds, if there is one. Such a kind must
// differ only in its capacity and costs, so that the route's legs and times stand. Paid is the price of its excess so far.
func (s *Search) upgrade(r *route, load [2]float64, paid float64, base *place) {
	old := &s.Kinds[r.kind]
	for k := range s.Kinds {
		kind := &s.Kinds[k]
		added := kind.Fixed - old.Fixed + (kind.Rate-old.Rate)*r.length - paid
		if added >= base.added || s.used[k] >= s.fleet.kinds[k] || s.excess(k, load) > 0 {
			continue
		}
		sameShift := kind.Start == old.Start && kind.Finish == old.Finish && kind.MaxDuration == old.MaxDuration
		if sameShift && kind.Depot == old.Depot && kind.Allowed == nil && !kind.Reloads {
			base.added, base.kind = added, k
		}
	}
}

// refit gives each changed route the cheapest spare kind of vehicle, or else that of another route in exchange.
func (s *Search) refit() {
	if len(s.Kinds) == 1 {
		return
	}
	for n := range len(s.journal.changed) {
		i := s.journal.changed[n]
		r := &s.routes[i]
		if r.size() == 0 {
			continue
		}
		current := s.priceWith(r, r.kind)
		best, least := r.kind, current
		for k := range s.Kinds {
			if k == r.kind || s.used[k] >= s.fleet.kinds[k] {
				continue
			}
			price := s.priceWith(r, k)
			if price < least && s.suits(r, k) {
				best, least = k, price
			}
		}
		if best != r.kind {
			s.reassign(i, best)
			continue
		}
		s.exchangeVehicles(i, s.journal.changed[s.rng.IntN(len(s.journal.changed))])
		s.exchangeVehicles(i, int32(s.rng.IntN(len(s.routes))))
	}
}

func (s *Search) exchangeVehicles(i, j int32) {
	a, b := &s.routes[i], &s.routes[j]
	ours, theirs := a.kind, b.kind
	if ours == theirs || a.size() == 0 || b.size() == 0 {
		return
	}
	gain := s.priceWith(a, ours) + s.priceWith(b, theirs) - s.priceWith(a, theirs) - s.priceWith(b, ours)
	if gain > s.resolution && s.suits(a, theirs) && s.suits(b, ours) {
		s.reassign(i, theirs)
		s.reassign(j, ours)
	}
}

// priceWith is the cost of a route, with its excess, if a vehicle of that kind makes it.
func (s *Search) priceWith(r *route, k int) float64 {
	kind, last, length := &s.Kinds[k], r.size(), r.length
	if old := &s.Kinds[r.kind]; kind.Depot != old.Depot || kind.Reloads != old.Reloads {
		if old.Reloads && slices.ContainsFunc(r.visits(), s.IsDepot) {
			return math.Inf(1)
		}
		length += s.Distance(kind.Depot, r.nodes[1]) - r.legs[1] + s.Distance(r.nodes[last], kind.End) - r.legs[last+1]
	}
	return kind.Fixed + kind.Rate*length + s.overload*s.excess(k, r.load)
}

// suits reports whether a vehicle of that kind may make the route.
func (s *Search) suits(r *route, k int) bool {
	if slices.ContainsFunc(r.visits(), func(v int32) bool { return !s.IsDepot(v) && !s.Kinds[k].Serves(v) }) {
		return false
	}
	s.fill(&s.trial, k, r.visits()...)
	return s.holds(&s.trial)
}

func (s *Search) reassign(i int32, kind int) {
	s.scratch = append(s.scratch[:0], s.routes[i].visits()...)
	s.refill(i, kind, s.scratch)
}
