package branchcut

import (
	"cmp"
	"slices"
	"sync"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/tsp/internal/comb"
	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// corePerCity is how many of each city's edges of least reduced cost are in the core. With fewer, pricing brings in
// many more as columns, and a column costs more than a plain variable does.
const corePerCity = 6

// unused is the value up to which an edge counts as out of the LP's solution.
const unused = 1e-9

// A network states the edges for the framework. Element v is city v, and row v its degree. The edges of the core
// are plain variables, whose elements follow. Any other edge is a column that holds its two cities.
type network struct {
	space  *space.Space
	core   [][2]int32 // the lower city first, and sorted
	links  [][]link   // the core's edges at each city, sorted
	tables sync.Pool  // of *comb.Table, for rules that are asked at the same time
}

type link struct {
	to   graphs.Node
	edge pricing.Element
}

// newNetwork makes a core of the edges of a tour, which holds the fixed ones, and of a list.
func newNetwork(sp *space.Space, tour []int32, edges [][2]int32) *network {
	core := slices.Clone(edges)
	for i, city := range tour {
		next := tour[(i+1)%len(tour)]
		core = append(core, [2]int32{min(city, next), max(city, next)})
	}
	slices.SortFunc(core, func(e, f [2]int32) int { return slices.Compare(e[:], f[:]) })
	w := &network{space: sp, core: slices.Compact(core), links: make([][]link, sp.N)}
	for i, e := range w.core {
		w.links[e[0]] = append(w.links[e[0]], link{graphs.Node(e[1]), pricing.Element(sp.N + i)})
		w.links[e[1]] = append(w.links[e[1]], link{graphs.Node(e[0]), pricing.Element(sp.N + i)})
	}
	w.tables.New = func() any { return comb.NewTable(sp.N) }
	return w
}

// problem asks for two edges at each city, the fixed ones among them.
func (w *network) problem() *decomp.Problem {
	p := &decomp.Problem{Elements: make([]decomp.Element, w.space.N)}
	if w.space.Whole {
		p.ObjectiveStep = 1
	}
	fixed := w.space.FixedSet()
	for _, e := range w.core {
		lower := 0.0
		if fixed.Has(e[0], e[1]) {
			lower = 1
		}
		p.AddIntegerVar(w.space.Cost(e[0], e[1]), lower, 1)
	}
	for city, links := range w.links {
		terms := pricing.Sum(pricing.Element(city))
		for _, l := range links {
			terms = append(terms, l.edge.Times(1))
		}
		p.Exactly(2, terms...)
	}
	return p
}

// element finds an edge in the core.
func (w *network) element(u, v int32) (e pricing.Element, inCore bool) {
	at, found := slices.BinarySearchFunc(w.links[u], graphs.Node(v), func(l link, v graphs.Node) int { return cmp.Compare(l.to, v) })
	if !found {
		return pricing.NoElement, false
	}
	return w.links[u][at].edge, true
}

// column states an edge outside the core.
func (w *network) column(u, v int32) pricing.Column {
	return pricing.Column{Elements: []pricing.Element{pricing.Element(min(u, v)), pricing.Element(max(u, v))}, Cost: w.space.Cost(u, v)}
}

func endsOf(c *pricing.Column) (u, v graphs.Node) {
	return graphs.Node(c.Elements[0]), graphs.Node(c.Elements[1])
}

// plan states a tour.
func (w *network) plan(tour []int32) *decomp.Plan {
	plan := &decomp.Plan{Values: make([]float64, w.space.N+len(w.core))}
	for i, city := range tour {
		next := tour[(i+1)%len(tour)]
		if e, inCore := w.element(city, next); inCore {
			plan.Values[e] = 1
		} else {
			plan.Uses = append(plan.Uses, pricing.Use{Column: w.column(city, next), Times: 1})
		}
	}
	return plan
}

// support lists the edges that a point uses.
func (w *network) support(x cutting.Point) []graphs.Edge {
	support := make([]graphs.Edge, 0, 2*w.space.N)
	for i, value := range x.Values[w.space.N:] {
		if value > unused {
			support = append(support, graphs.Edge{A: graphs.Node(w.core[i][0]), B: graphs.Node(w.core[i][1]), Weight: value})
		}
	}
	for i := range x.Uses {
		if use := &x.Uses[i]; use.Times > unused {
			u, v := endsOf(&use.Column)
			support = append(support, graphs.Edge{A: u, B: v, Weight: use.Times})
		}
	}
	return support
}
