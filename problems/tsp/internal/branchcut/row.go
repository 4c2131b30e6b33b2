package branchcut

import (
	"slices"

	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/tsp/internal/comb"
)

// A rowWriter writes the left side of an inequality with few terms (Applegate, Bixby, Chvátal and Cook, 2006).
// Any multiple of a city's degree row may come off it: taking off each city of a set once turns the edges across its
// border into those inside it. The multiple is the city's shift, and the edge uv is left with
//
//	coefficient(u, v) - shift[u] - shift[v]
type rowWriter struct {
	links [][]link
	table *comb.Table

	// Scratch, zero between rows.
	shift  []int
	inside []bool
}

func newRowWriter(links [][]link) *rowWriter {
	n := len(links)
	return &rowWriter{links: links, table: comb.NewTable(n), shift: make([]int, n), inside: make([]bool, n)}
}

// write gives half the left side as terms and a constant, but for the rule's part.
func (r *rowWriter) write(q comb.Inequality) (terms []pricing.Term, constant float64) {
	cities := r.table.Load(q)
	for set, times := range q.Borders() {
		r.shiftIfSparser(set, times)
	}
	for _, v := range cities {
		r.zeroCommonest(v)
	}
	for _, v := range cities {
		for _, l := range r.links[v] {
			firstVisit := v < l.to || !r.table.Has(l.to)
			if coef := r.coefficient(v, l.to); coef != 0 && firstVisit {
				terms = append(terms, l.edge.Times(float64(coef)/2))
			}
		}
	}
	for _, v := range cities {
		if r.shift[v] != 0 {
			terms = append(terms, pricing.Element(v).Times(-float64(r.shift[v])/2))
		}
		constant += float64(r.shift[v])
		r.shift[v] = 0
	}
	return terms, constant
}

func (r *rowWriter) coefficient(u, v graphs.Node) int {
	return r.table.Coefficient(u, v) - r.shift[u] - r.shift[v]
}

// shiftIfSparser shifts the cities of a set if it has fewer edges inside than across its border.
func (r *rowWriter) shiftIfSparser(set []graphs.Node, times int) {
	for _, v := range set {
		r.inside[v] = true
	}
	across, endsWithin := 0, 0
	for _, v := range set {
		for _, l := range r.links[v] {
			if r.inside[l.to] {
				endsWithin++
			} else {
				across++
			}
		}
	}
	for _, v := range set {
		r.inside[v] = false
		if endsWithin/2 < across {
			r.shift[v] += times
		}
	}
}

// zeroCommonest shifts a city so that the commonest coefficient at it becomes zero.
func (r *rowWriter) zeroCommonest(v graphs.Node) {
	const reach = 4 // a coefficient beyond it is too rare to be the commonest
	var count [2*reach + 1]int
	for _, l := range r.links[v] {
		if c := r.coefficient(v, l.to); -reach <= c && c <= reach {
			count[c+reach]++
		}
	}
	if most := slices.Max(count[:]); most > count[reach] {
		r.shift[v] += slices.Index(count[:], most) - reach
	}
}
