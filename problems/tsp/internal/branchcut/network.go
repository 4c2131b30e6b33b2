package branchcut

import (
	"cmp"
	"context"
	"slices"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/tsp/internal/comb"
	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// A network is the edges that are variables of a problem. Edge i is element i, and row v is the degree of city v.
type network struct {
	space *space.Space
	edges [][2]int32 // the lower city first, and sorted
	links [][]link   // of each city
	rows  rowWriter
}

type link struct {
	to   graphs.Node
	edge pricing.Element
}

// newNetwork takes the edges of a tour and of some lists, in which they may repeat.
func newNetwork(sp *space.Space, tour []int32, lists ...[][2]int32) *network {
	edges := slices.Concat(lists...)
	for i, city := range tour {
		edges = append(edges, [2]int32{city, tour[(i+1)%len(tour)]})
	}
	for i, e := range edges {
		edges[i] = [2]int32{min(e[0], e[1]), max(e[0], e[1])}
	}
	slices.SortFunc(edges, func(e, f [2]int32) int { return cmp.Or(cmp.Compare(e[0], f[0]), cmp.Compare(e[1], f[1])) })
	w := &network{space: sp, edges: slices.Compact(edges), links: make([][]link, sp.N)}
	for i, e := range w.edges {
		w.links[e[0]] = append(w.links[e[0]], link{graphs.Node(e[1]), pricing.Element(i)})
		w.links[e[1]] = append(w.links[e[1]], link{graphs.Node(e[0]), pricing.Element(i)})
	}
	w.rows = newRowWriter(w.links, len(w.edges))
	return w
}

// problem asks for two edges at each city, the fixed ones among them.
func (w *network) problem() *decomp.Problem {
	p, fixed := &decomp.Problem{}, w.space.FixedSet()
	for _, e := range w.edges {
		lower := 0.0
		if fixed.Has(e[0], e[1]) {
			lower = 1
		}
		p.AddIntegerVar(w.space.Cost(e[0], e[1]), lower, 1)
	}
	for _, links := range w.links {
		terms := make([]pricing.Term, len(links))
		for i, l := range links {
			terms[i] = l.edge.Times(1)
		}
		p.AddRow(2, 2, terms...)
	}
	return p
}

// plan states a tour in the network's variables. It is nil if the tour has other edges.
func (w *network) plan(tour []int32) *decomp.Plan {
	values := make([]float64, len(w.edges))
	for i, city := range tour {
		next := graphs.Node(tour[(i+1)%len(tour)])
		at, found := slices.BinarySearchFunc(w.links[city], next, func(l link, v graphs.Node) int { return cmp.Compare(l.to, v) })
		if !found {
			return nil
		}
		values[w.links[city][at].edge] = 1
	}
	return &decomp.Plan{Values: values}
}

// support lists the edges in use.
func (w *network) support(values []float64) []graphs.Edge {
	support := make([]graphs.Edge, 0, 2*w.space.N)
	for i, e := range w.edges {
		if values[i] > unused {
			support = append(support, graphs.Edge{A: graphs.Node(e[0]), B: graphs.Node(e[1]), Weight: values[i]})
		}
	}
	return support
}

// subtours finds the sets whose subtour rows a point violates.
func (w *network) subtours(ctx context.Context, support []graphs.Edge) ([]comb.Comb, error) {
	light, err := graphs.CutsBelow(ctx, w.space.N, support, 2*(1-cutting.Tolerance))
	sets := make([]comb.Comb, len(light))
	for i, c := range light {
		sets[i] = comb.Comb{c.Nodes}
	}
	return sets, err
}

// cuts writes the rows of some combs.
func (w *network) cuts(combs []comb.Comb) []cutting.Cut {
	cuts := make([]cutting.Cut, len(combs))
	for i, c := range combs {
		terms, constant := w.rows.write(c)
		cuts[i] = cutting.AtLeast(c.Need()/2-constant, terms...)
	}
	return cuts
}
