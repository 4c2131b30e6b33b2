package tsp

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/tsp/internal/moat"
)

// Price prices every edge, and returns the cheapest few at each city.
func (f *formulation) Price(ctx context.Context, q pricing.Query) (pricing.Result, error) {
	d := f.potentials(q.Prices, -1)
	d.Weight = q.Weight
	for _, r := range q.Rules {
		rule, ok := r.Rule.(*subtourRule)
		if !ok {
			return pricing.Result{}, fmt.Errorf("a rule of type %T is not a subtour row", r.Rule)
		}
		rule.addTo(&d, -r.Price)
	}
	f.pricer.Load(d)

	found, sum, seen, limit := f.found[:0], 0.0, 0, 0.0
	err := f.pricer.Below(ctx, 0, func(e moat.Edge) float64 {
		if f.fixed.has(e.From, e.To) {
			return limit
		}
		sum += e.Reduced
		if found = append(found, e); len(found) == 8*keptPerCity*f.space.N {
			found = f.cheapestAtEachCity(found)
		}
		if seen++; seen > floodPerCity*f.space.N {
			limit = math.Inf(-1)
		}
		return limit
	})
	if err != nil {
		return pricing.Result{}, err
	}
	found = f.cheapestAtEachCity(found)
	for k, ends := range f.fixed.list {
		if e := f.pricer.Price(ends[0], ends[1]); e.Reduced+q.Prices[f.degreeRows()+k] < 0 {
			found, sum = append(found, e), sum+e.Reduced+q.Prices[f.degreeRows()+k]
		}
	}
	f.found = found
	return pricing.Result{Columns: f.columns(found), Bounds: []float64{sum + limit}}, nil
}

// potentials makes duals, as yet without moats, of sign times the values of the degree rows.
func (f *formulation) potentials(values []float64, sign float64) moat.Duals {
	d := moat.Duals{Weight: 1, Out: make([]float64, f.n), In: make([]float64, f.n)}
	in := values[f.degreeRows()-f.space.N:]
	for place := range d.Out {
		d.Out[place], d.In[place] = sign*values[place], sign*in[place]
	}
	return d
}

// cheapestAtEachCity keeps the edges at cities that have few, and of the others the cheapest few at each city.
func (f *formulation) cheapestAtEachCity(edges []moat.Edge) []moat.Edge {
	count := make([]int, f.n)
	for _, e := range edges {
		count[e.From]++
		count[e.To]++
	}
	kept := 0
	for i, e := range edges {
		if min(count[e.From], count[e.To]) <= keptPerCity {
			edges[kept], edges[i] = e, edges[kept]
			kept++
		}
	}
	clear(count)
	slices.SortFunc(edges[kept:], byReducedCost)
	for _, e := range edges[kept:] {
		if min(count[e.From], count[e.To]) < keptPerCity {
			count[e.From]++
			count[e.To]++
			edges[kept] = e
			kept++
		}
	}
	return edges[:kept]
}

// byReducedCost breaks ties by cost, and then for cities that are close in the tour.
func byReducedCost(a, b moat.Edge) int {
	if a.Reduced != b.Reduced {
		return cmp.Compare(a.Reduced, b.Reduced)
	}
	return cmp.Or(cmp.Compare(a.Cost, b.Cost), cmp.Compare(a.To-a.From, b.To-b.From), cmp.Compare(a.From, b.From))
}

// A pricedEdge joins two cities.
type pricedEdge struct {
	from, to      int32
	cost, reduced float64
}

// below lists the fixed edges, with a reduced cost of zero, and the others whose reduced cost in the proof is below
// gap, or at most about that many of the cheapest. A tour with any other edge costs at least proof.Bound + complete.
func (r *relaxation) below(ctx context.Context, gap float64, most int) (edges []pricedEdge, complete float64) {
	tour, d := r.proof.duals()
	pricer, fixed := moat.NewPricer(r.space, tour), newFixedEdges(r.space, placesIn(tour))
	pricer.Load(d)
	var found []moat.Edge
	trim := func() {
		if len(found) > most {
			slices.SortFunc(found, byReducedCost)
			found, gap = found[:most], found[most].Reduced
		}
	}
	err := pricer.Below(ctx, gap, func(e moat.Edge) float64 {
		if !fixed.has(e.From, e.To) {
			found = append(found, e)
		}
		if len(found)/2 > most {
			trim()
		}
		return gap
	})
	if trim(); err != nil {
		gap = 0
	}
	for _, e := range r.space.Fixed {
		edges = append(edges, pricedEdge{from: e[0], to: e[1], cost: r.space.Cost(e[0], e[1])})
	}
	for _, e := range found {
		edges = append(edges, pricedEdge{tour[e.From], tour[e.To], e.Cost, e.Reduced})
	}
	return edges, max(0, gap)
}

// sets lists the cities of each subtour row in the proof.
func (r *relaxation) sets() [][]int32 {
	sets := make([][]int32, len(r.proof.Subtours))
	for i, s := range r.proof.Subtours {
		for place := range moat.Set(s.Spans).Places {
			sets[i] = append(sets[i], int32(r.proof.Order[place]))
		}
	}
	return sets
}
