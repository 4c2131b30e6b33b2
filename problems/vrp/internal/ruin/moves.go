package ruin

import (
	"cmp"
	"math"
	"slices"
)

// ruin removes a string of customers from each of a few routes near a random customer.
func (s *Search) ruin(routes int) {
	longest := min(longestString, float64(s.Nodes-1)/float64(max(routes, 1)))
	strings := int(1 + s.rng.Float64()*(4*meanRemoved/(1+longest)-1))
	for _, v := range s.nearest(int32(1 + s.rng.IntN(s.Nodes-1))) {
		if len(s.journal.changed) >= strings {
			break
		}
		if i := s.home[v]; i >= 0 && !slices.Contains(s.journal.changed, i) {
			r := s.change(i)
			s.removeString(r, v, min(r.size(), int(1+s.rng.Float64()*min(float64(r.size()), longest))))
		}
	}
}

// removeString removes that many customers around v. Half of the time it spares some in the middle.
func (s *Search) removeString(r *route, v int32, count int) {
	spared := 0
	if count > 1 && count < r.size() && s.rng.IntN(2) == 0 {
		for spared = 1; count+spared < r.size() && s.rng.IntN(10) > 0; {
			spared++
		}
	}
	at, span := slices.IndexFunc(r.stops, func(st stop) bool { return st.node == v }), count+spared
	first, last := max(1, at-span+1), min(at, r.size()-span+1)
	from := first + s.rng.IntN(last-first+1)
	spareFrom := from + 1 + s.rng.IntN(max(count-1, 1))
	kept := r.stops[:from]
	for i := from; i < len(r.stops); i++ {
		if st := r.stops[i]; i >= from+span || i >= spareFrom && i < spareFrom+spared {
			kept = append(kept, st)
		} else {
			s.absent, s.home[st.node] = append(s.absent, st.node), -1
		}
	}
	r.stops = kept
	s.refresh(r)
}

// recreate inserts the absent customers one by one, each where it adds the least.
func (s *Search) recreate() {
	s.order()
	used := 0
	for i := range s.routes {
		used += min(s.routes[i].size(), 1)
	}
	left := s.absent[:0]
	for _, v := range s.absent {
		if used == len(s.routes) && used < s.MaxRoutes {
			s.addRoute()
		}
		i, at := s.bestPlace(int(v), used < s.MinRoutes)
		if s.home[v] = i; i < 0 {
			left = append(left, v)
			continue
		}
		r := s.change(i)
		if r.size() == 0 {
			used++
		}
		r.stops = slices.Insert(r.stops, at, stop{node: v})
		s.refresh(r)
	}
	s.absent = left
}

// order sorts the absent customers by one of several rules, drawn at random.
func (s *Search) order() {
	s.rng.Shuffle(len(s.absent), func(i, j int) { s.absent[i], s.absent[j] = s.absent[j], s.absent[i] })
	var key []float64
	sign := -1
	switch draw := s.rng.IntN(13); {
	case draw < 5:
		return
	case draw < 8:
		key = s.Demand
	case draw < 10:
		key = s.Distance // from the depot
	case draw < 11:
		key, sign = s.Distance, 1
	case draw < 12:
		key = s.Ready
	default:
		key, sign = s.Due, 1
	}
	slices.SortStableFunc(s.absent, func(a, b int32) int { return sign * cmp.Compare(key[a], key[b]) })
}

// bestPlace finds the route and the stop before which v adds the least, or route -1 if it fits nowhere in time.
func (s *Search) bestPlace(v int, wantRoute bool) (best int32, before int) {
	n := s.Nodes
	to, from := s.arriving[v*n:][:n], s.Distance[v*n:][:n]
	ready, due := s.Ready[v], s.Due[v]
	best = -1
	least, triedEmpty := math.Inf(1), false
	for i := range s.routes {
		r := &s.routes[i]
		base := 0.0
		if excess := r.load + s.Demand[v] - s.Capacity; excess > 0 {
			base = s.overload * min(excess, s.Demand[v])
		}
		if r.size() == 0 {
			if triedEmpty {
				continue
			}
			if triedEmpty = true; wantRoute {
				base -= s.missing
			}
		}
		if base >= least {
			continue
		}
		stops := r.stops
		for j := 1; j < len(stops) && stops[j-1].earliest <= due; j++ {
			previous, next := &stops[j-1], &stops[j]
			added := base + to[previous.node] + from[next.node] - next.leg
			if added >= least || next.latest < ready {
				continue
			}
			start := max(previous.earliest+s.Time[int(previous.node)*n+v], ready)
			if start > due || start+s.Time[v*n+int(next.node)] > next.latest {
				continue
			}
			if best < 0 || r.size() == 0 || s.rng.Float64() >= blink { // a new route may be the only place with room
				least, best, before = added, int32(i), j
			}
		}
	}
	return best, before
}
