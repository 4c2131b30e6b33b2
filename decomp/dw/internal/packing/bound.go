package packing

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/master"
)

// An item is one or more binary variables that are chosen together, at a negative price.
type item struct {
	variables []master.Var
	column    []entry
	gain      float64
	rivals    []master.Var // that it must not be chosen with

	home   *home   // or nil
	weight float64 // in its home
	rank   float64 // falls with gain/weight within a home
}

// A home is a row that bounds some of the items.
type home struct {
	row int32

	// overtime is the price of a unit of weight beyond the room. It is infinite but for one home of each continuous
	// relief variable; the others count on all the room that the relief could give.
	overtime float64

	room  float64
	visit int // at which room was set
}

// room is the weight that a home can take at no price.
func (l *load) room(h *home) float64 {
	r := &l.rows[h.row]
	room := r.tolerance - l.excess[h.row]
	switch {
	case r.relief < 0:
		return room
	case math.IsInf(h.overtime, 0):
		return room + r.rate*l.model.Vars[r.relief].Upper
	}
	return room + r.rate*l.values[r.relief]
}

// take is the most that an item, or a part of it, gains in what is left of a home's room.
func (h *home) take(gain, weight float64) float64 {
	if weight <= h.room {
		h.room -= weight
		return gain
	}
	share := max(h.room, 0) / weight
	h.room = 0
	if gain > h.overtime*weight {
		return gain - (1-share)*h.overtime*weight
	}
	return share * gain
}

// bound is a price that no point which adds some of the items is below.
func (s *search) bound(items []*item) float64 { return s.price - s.mostGain(items, true) }

// mostGain bounds what any of the items, which are in the order of their ranks, can gain together: net of overtime,
// or else before it.
func (s *search) mostGain(items []*item, net bool) (most float64) {
	s.visits++
	s.work += int64(4 * len(items))
	for _, it := range items {
		h := it.home
		if h == nil || !net && !math.IsInf(h.overtime, 0) {
			most += it.gain
			continue
		}
		if h.visit != s.visits {
			h.room, h.visit = s.room(h), s.visits
		}
		most += h.take(it.gain, it.weight)
	}
	return most
}

// A tenant is an item in one of its rows.
type tenant struct {
	*item
	weight float64
}

// house gives the items their homes, and sorts them by rank. The rows that lower the bound the most choose first.
func (s *search) house(items []*item) {
	tenants := make([][]tenant, len(s.rows))
	for _, it := range items {
		it.rank = it.gain
		for _, e := range it.column {
			tenants[e.row] = append(tenants[e.row], tenant{it, e.weight})
		}
		s.work += int64(50 * len(it.column))
	}
	charged := map[master.Var]bool{}
	var rows []int32
	savings := make([]float64, len(s.rows))
	for i := range int32(len(s.rows)) {
		slices.SortStableFunc(tenants[i], func(a, b tenant) int { return cmp.Compare(b.gain*a.weight, a.gain*b.weight) })
		savings[i] = saving(s.newHome(i, charged), tenants[i])
		if savings[i] > 0 {
			rows = append(rows, i)
		}
	}
	slices.SortStableFunc(rows, func(a, b int32) int { return cmp.Compare(savings[b], savings[a]) })
	for _, i := range rows {
		homeless := slices.DeleteFunc(tenants[i], func(t tenant) bool { return t.home != nil })
		h := s.newHome(i, charged)
		if saving(h, homeless) <= 0 {
			continue
		}
		charged[s.rows[i].relief] = true
		usual := homeless[len(homeless)/2].weight
		for _, t := range homeless {
			t.home, t.item.weight, t.rank = &h, t.weight, t.gain/t.weight*usual
		}
	}
	slices.SortStableFunc(items, func(a, b *item) int { return cmp.Compare(b.rank, a.rank) })
}

func (s *search) newHome(i int32, charged map[master.Var]bool) home {
	h, r := home{row: i, overtime: math.Inf(1)}, &s.rows[i]
	if r.relief >= 0 && !charged[r.relief] && !s.model.Vars[r.relief].Integer && s.prices[r.relief] > 0 {
		h.overtime = s.prices[r.relief] / r.rate
	}
	h.room = s.room(&h)
	return h
}

// saving is by how much a home lowers the bound on its tenants.
func saving(h home, tenants []tenant) (saved float64) {
	for _, t := range tenants {
		saved += t.gain - h.take(t.gain, t.weight)
	}
	return saved
}
