package ruin

import "slices"

// ruin removes a string of customers from each of a few routes near a random customer. Those and some absent customers
// become pending.
func (s *Search) ruin() {
	seed := s.own[s.rng.IntN(len(s.own))]
	if len(s.missing) > 0 && s.rng.IntN(2) == 0 {
		seed = s.missing[s.rng.IntN(len(s.missing))]
	}
	s.retryMissing()
	s.greed = 1 + float64(s.rng.IntN(2))*3*s.rng.ExpFloat64()
	if s.rng.Float64() < exchangeChance {
		s.exchangeTails(seed)
	}
	longest := min(longestString, float64(len(s.own))/float64(max(s.vehicles, 1)))
	strings := int(1 + s.rng.Float64()*(4*meanRemoved/(1+longest)-1))
	ruined, omitted := s.scratch[:0], 0
	for n := 0; n <= len(s.near[seed]) && len(ruined) < strings; n++ {
		v := seed
		if n > 0 {
			v = s.near[seed][n-1]
		}
		switch i := s.home[v]; {
		case i >= 0 && !slices.Contains(ruined, i):
			ruined = append(ruined, i)
			s.removeString(i, v, longest, n == 0 && s.rng.Float64() < wholeRouteChance)
		case i == absent && omitted < retried && s.Stops[v].Optional() && !slices.Contains(s.journal.touched, v):
			omitted++
			s.enqueue(v)
		}
	}
	s.scratch = ruined
}

// retryMissing makes some of the missing customers pending.
func (s *Search) retryMissing() {
	for range min(len(s.missing), retried) {
		i, last := s.rng.IntN(len(s.missing)), len(s.missing)-1
		s.enqueue(s.missing[i])
		s.missing[i] = s.missing[last]
		s.missing = s.missing[:last]
	}
}

// enqueue makes an absent customer pending. A delivery comes with its pickup, and so is passed over.
func (s *Search) enqueue(v int32) {
	stop := &s.Stops[v]
	if stop.Pickup > 0 {
		return
	}
	s.pending, s.journal.touched = append(s.pending, v), append(s.journal.touched, v)
	if stop.Delivery > 0 {
		s.journal.touched = append(s.journal.touched, stop.Delivery)
	}
}

// removeString removes some customers around v, or the whole route if it is not long. Half of the time it spares some
// in the middle of the string.
func (s *Search) removeString(i, v int32, longest float64, whole bool) {
	r := s.edit(i)
	size := r.size()
	count := min(size, int(1+s.rng.Float64()*min(float64(size), longest)))
	if whole && float64(size) <= 3*longestString {
		count = size
	}
	spared := 0
	if count > 1 && count < size && s.rng.IntN(2) == 0 {
		spared = 1
		for count+spared < size && s.rng.IntN(10) > 0 {
			spared++
		}
	}
	at, span := slices.Index(r.nodes, v), count+spared
	first, last := max(1, at-span+1), min(at, size-span+1)
	from := first + s.rng.IntN(last-first+1)
	spareFrom := from + 1 + s.rng.IntN(max(count-1, 1))
	for j := from; j < from+span; j++ {
		if j < spareFrom || j >= spareFrom+spared {
			s.evict(r.nodes[j])
		}
	}
	s.compact(r)
	s.count(r, 1)
}

// evict makes a customer pending, with the other end of its pair. Their route must then be compacted.
func (s *Search) evict(v int32) {
	if s.home[v] < 0 {
		return
	}
	s.home[v] = absent
	s.totals.cost += s.forfeit(v)
	s.enqueue(v)
	if partner := s.Stops[v].Delivery + s.Stops[v].Pickup; partner > 0 {
		s.evict(partner)
	}
}

// exchangeTails joins u to a near customer v of another route, by exchanging the tails of the two (2-opt*). Where a
// route is as good in reverse, it may join their heads instead. The ruin that follows can mend an overload.
func (s *Search) exchangeTails(u int32) {
	if len(s.near[u]) == 0 {
		return
	}
	v := s.near[u][s.rng.IntN(min(len(s.near[u]), scannedNeighbours))]
	i, j := s.home[u], s.home[v]
	if i < 0 || j < 0 || i == j {
		return
	}
	a, b := &s.routes[i], &s.routes[j]
	kindA, kindB := &s.Kinds[a.kind], &s.Kinds[b.kind]
	if kindA.Reloads || kindB.Reloads || kindA.Allowed != nil || kindB.Allowed != nil {
		return
	}
	ours, theirs := a.visits(), append(s.trial.nodes[:0], b.visits()...)
	s.trial.nodes = theirs // promising overwrites it, once both routes are in scratch
	if !s.Timed && s.rng.IntN(2) == 0 {
		slices.Reverse(theirs)
	}
	cutA, cutB := slices.Index(ours, u)+1, slices.Index(theirs, v)
	both := append(append(s.scratch[:0], ours[:cutA]...), theirs[cutB:]...)
	middle := len(both)
	both = append(append(both, theirs[:cutB]...), ours[cutA:]...)
	s.scratch = both
	if s.promising(a.kind, both[:middle]) && s.promising(b.kind, both[middle:]) {
		s.refill(i, a.kind, both[:middle])
		s.refill(j, b.kind, both[middle:])
	}
}

// promising reports whether a route holds, and has no more excess than a ruin can remove.
func (s *Search) promising(kind int, visits []int32) bool {
	const mendable = 0.15
	s.fill(&s.trial, kind, visits...)
	return s.excess(kind, s.trial.load) <= mendable*s.room[kind] && s.holds(&s.trial)
}
