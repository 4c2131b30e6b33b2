package branchcut

import (
	"slices"

	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/tsp/internal/comb"
)

// A rowWriter writes the sum of the boundaries of some sets with few terms. Any multiple of a city's degree row may
// come off such a sum: taking each city of a set once turns the edges across its border into those inside it.
type rowWriter struct {
	links [][]link

	// The last row: its coefficients, and how often each degree row came off. The lists may repeat an entry.
	coef   []int32
	shift  []int32
	edges  []pricing.Element
	cities []graphs.Node

	inside []bool
	rest   []graphs.Node
}

func newRowWriter(links [][]link, edges int) rowWriter {
	return rowWriter{links: links, coef: make([]int32, edges), shift: make([]int32, len(links)), inside: make([]bool, len(links))}
}

// write gives half the sum of the sets' boundaries as terms and a constant. It leaves the shifts for the caller.
func (r *rowWriter) write(sets comb.Comb) (terms []pricing.Term, constant float64) {
	for _, v := range r.cities {
		r.shift[v] = 0
	}
	r.cities, r.edges = r.cities[:0], r.edges[:0]
	for _, set := range sets {
		r.addSet(set)
	}
	for _, v := range r.cities {
		r.thin(v)
	}
	slices.Sort(r.cities)
	r.cities = slices.Compact(r.cities)
	for _, v := range r.cities {
		constant += float64(r.shift[v])
	}
	r.edges = slices.DeleteFunc(r.edges, func(e pricing.Element) bool { return r.coef[e] == 0 })
	slices.Sort(r.edges)
	r.edges = slices.Compact(r.edges)
	terms = make([]pricing.Term, len(r.edges))
	for i, e := range r.edges {
		terms[i], r.coef[e] = pricing.Term{Element: e, Coef: float64(r.coef[e]) / 2}, 0
	}
	return terms, constant
}

// addSet adds a set's boundary: as it is, or through the edges inside its smaller side if those are fewer.
func (r *rowWriter) addSet(set []graphs.Node) {
	r.mark(set, true)
	if 2*len(set) > len(r.links) {
		r.rest = r.rest[:0]
		for v, in := range r.inside {
			if r.inside[v] = !in; !in {
				r.rest = append(r.rest, graphs.Node(v))
			}
		}
		set = r.rest
	}
	across, within := 0, 0
	for _, v := range set {
		for _, l := range r.links[v] {
			if r.inside[l.to] {
				within++
			} else {
				across++
				r.add(l.edge, 1)
			}
		}
	}
	r.mark(set, false)
	r.cities = append(r.cities, set...)
	if within/2 < across {
		for _, v := range set {
			r.takeOff(v, 1)
		}
	}
}

func (r *rowWriter) mark(set []graphs.Node, inside bool) {
	for _, v := range set {
		r.inside[v] = inside
	}
}

func (r *rowWriter) add(e pricing.Element, amount int32) {
	if r.coef[e] == 0 {
		r.edges = append(r.edges, e)
	}
	r.coef[e] += amount
}

// takeOff takes a multiple of a city's degree row off the row.
func (r *rowWriter) takeOff(v graphs.Node, times int32) {
	r.shift[v] += times
	for _, l := range r.links[v] {
		r.add(l.edge, -times)
	}
}

// thin makes zero the commonest coefficient at a city.
func (r *rowWriter) thin(v graphs.Node) {
	const reach = 4
	var count [2*reach + 1]int
	for _, l := range r.links[v] {
		if c := r.coef[l.edge]; -reach <= c && c <= reach {
			count[c+reach]++
		}
	}
	if most := slices.Max(count[:]); most > count[reach] {
		r.takeOff(v, int32(slices.Index(count[:], most)-reach))
	}
}
