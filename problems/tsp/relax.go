package tsp

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/tsp/internal/moat"
	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// A relaxation is the answer to the subtour LP over all edges:
//
//	minimise the cost of x, with 0 <= x <= 1 and x = 1 on the fixed edges, where
//	the edges at each city add up to 2 (with directions, 1 in and 1 out), and
//	the edges across the border of each set of cities add up to at least 2.
//
// After any stop it has a feasible point, at worst the tour, and a finite bound with its proof.
type relaxation struct {
	decomp.Summary
	edges []Edge
	proof Proof
	space *space.Space
}

// relax solves the subtour LP of at least three cities, starting from a tour that holds the fixed edges.
func relax(ctx context.Context, sp *space.Space, tour []int32, s *decomp.Settings) (*relaxation, error) {
	var settings decomp.Settings
	if s != nil {
		settings = *s
	}
	f := newFormulation(sp, tour)
	settings.Relax, settings.Runner, settings.Cuts, settings.Duals = true, nil, nil, nil
	settings.Start, f.shift = f.start(ctx)
	solution, err := f.solve(ctx, &settings)
	if err != nil {
		return nil, err
	}
	if solution.Status != master.Optimal && solution.Status != master.Limit {
		return nil, fmt.Errorf("the subtour relaxation is reported %v, although it holds a tour", solution.Status)
	}
	r := &relaxation{Summary: solution.Summary, space: sp}
	r.edges, r.Objective = f.point(solution)
	r.proof = f.proof(ctx, solution)
	r.Bound = min(r.proof.Bound, r.Objective)
	return r, nil
}

// solve runs the framework from the settings' start, unless it is too late even to hand the problem over.
func (f *formulation) solve(ctx context.Context, s *decomp.Settings) (*decomp.Solution, error) {
	if f.space.Late(ctx) {
		stopped := decomp.Summary{Status: master.Limit, Reason: stopReason(ctx), Objective: math.Inf(1), Bound: math.Inf(-1)}
		return &decomp.Solution{Summary: stopped}, nil
	}
	f.remember(s.Start.Uses)
	return decomp.Solve(ctx, f.problem(), s)
}

// A formulation states the relaxation for the framework, and is its oracle and its separator.
//
// It numbers the cities by their places in the tour. Each degree row has an element of its own: a city's place or,
// for entering it, that plus n. So has each fixed edge, after those. A column is an edge with its own cost.
type formulation struct {
	space *space.Space
	n     int32
	tour  []int32
	place []int32
	fixed fixedEdges

	// shift holds the duals of the 2-matching. They come off the elements' costs and go into the offset, which
	// changes no feasible point's cost. A row whose slack is still basic then has that dual in place of zero, so the
	// dual simplex starts from the matching, with a basis that is nearly all slacks.
	shift []float64

	starting []moat.Edge     // cheapest first
	core     *graphs.Digraph // the same, both ways round
	pricer   *moat.Pricer
	best     []moat.Edge

	// The master's last point: its edges, and for each place the far ends of those from it that are used in full.
	support []graphs.Edge
	full    [][2]int32
}

func newFormulation(sp *space.Space, tour []int32) *formulation {
	place := placesIn(tour)
	return &formulation{space: sp, n: int32(sp.N), tour: tour, place: place, fixed: newFixedEdges(sp, place),
		pricer: moat.NewPricer(sp, tour), best: make([]moat.Edge, sp.N), full: slices.Repeat([][2]int32{{-1, -1}}, sp.N)}
}

func placesIn(tour []int32) []int32 {
	place := make([]int32, len(tour))
	for i, city := range tour {
		place[city] = int32(i)
	}
	return place
}

func (f *formulation) degreeRows() int { return sides(f.space) * f.space.N }

func (f *formulation) problem() *decomp.Problem {
	count := f.degreeRows() + len(f.fixed.list)
	p := &decomp.Problem{Elements: make([]decomp.Element, count), Rows: make([]decomp.Row, count)}
	terms := make([]pricing.Term, count)
	for i := range p.Rows {
		need := 2.0
		if f.space.Directed || i >= f.degreeRows() {
			need = 1
		}
		terms[i] = pricing.Term{Element: pricing.Element(i), Coef: 1}
		p.Rows[i] = decomp.Row{Terms: terms[i : i+1 : i+1], Lower: need, Upper: need}
		p.Elements[i].Cost = -f.shift[i]
		p.Offset += need * f.shift[i]
	}
	p.AddSubproblem(f, decomp.Block{Distinct: true})
	p.Separators = append(p.Separators, f)
	return p
}

func (f *formulation) columns(edges []moat.Edge) []pricing.Column {
	columns, ends := make([]pricing.Column, len(edges)), make([]pricing.Element, 2*len(edges))
	entering := int32(f.degreeRows()) - f.n
	for i, e := range edges {
		elements := append(ends[2*i:2*i:2*i+2], pricing.Element(e.From), pricing.Element(entering+e.To))
		if k, ok := f.fixed.index[[2]int32{e.From, e.To}]; ok {
			elements = append(elements, pricing.Element(f.degreeRows()+k))
		}
		columns[i] = pricing.Column{Elements: elements, Cost: e.Cost}
	}
	return columns
}

// endsOf gives the places that a column joins.
func endsOf(c *pricing.Column, n int32) (from, to int32) {
	from, to = int32(c.Elements[0]), int32(c.Elements[1])
	if to >= n {
		to -= n
	}
	return from, to
}

// point is the best feasible point that is known, with its cost.
func (f *formulation) point(s *decomp.Solution) ([]Edge, float64) {
	edges := make([]Edge, 0, max(len(s.Uses), f.space.N))
	if length := f.space.Length(f.tour); s.Status != master.Optimal && length < s.Objective {
		for i, city := range f.tour {
			edges = append(edges, Edge{From: int(city), To: int(f.tour[(i+1)%f.space.N]), Value: 1})
		}
		return edges, length
	}
	for i := range s.Uses {
		u, v := endsOf(&s.Uses[i].Column, f.n)
		edges = append(edges, Edge{From: int(f.tour[u]), To: int(f.tour[v]), Value: s.Uses[i].Times})
	}
	return edges, s.Objective
}

// proof states the duals of the solve or, if it stopped before it had better, those of the nearest neighbours.
func (f *formulation) proof(ctx context.Context, s *decomp.Solution) Proof {
	d, bound := f.nearestDuals(ctx)
	if s.Duals != nil && s.RootBound > bound {
		floats.Add(s.Duals, f.shift)
		d, bound = f.potentials(s.Duals, 1), s.RootBound
		for _, c := range s.Cuts {
			c.Rule.(*subtourRule).addTo(&d, c.Dual)
		}
	}
	return newProof(f.space, f.tour, d, bound)
}

// fixedEdges are the fixed edges between places; the lower place comes first unless they have directions.
type fixedEdges struct {
	list  [][2]int32
	index map[[2]int32]int
}

func newFixedEdges(sp *space.Space, place []int32) fixedEdges {
	f := fixedEdges{index: make(map[[2]int32]int, len(sp.Fixed))}
	for k, e := range sp.Fixed {
		u, v := place[e[0]], place[e[1]]
		if u > v && !sp.Directed {
			u, v = v, u
		}
		f.list, f.index[[2]int32{u, v}] = append(f.list, [2]int32{u, v}), k
	}
	return f
}

func (f fixedEdges) has(from, to int32) bool {
	if len(f.list) == 0 {
		return false
	}
	_, ok := f.index[[2]int32{from, to}]
	return ok
}
