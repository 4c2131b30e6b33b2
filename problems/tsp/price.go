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

// Price prices every edge, and returns a spread of the best. Edges at their upper bound in the master's point may
// have negative prices too: they count in the bound, but are no news.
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

	best := f.best // at each city
	clear(best)
	sum, seen, limit := 0.0, 0, 0.0
	err := f.pricer.Below(ctx, 0, func(e moat.Edge) float64 {
		if f.fixed.has(e.From, e.To) {
			return limit
		}
		if sum += e.Reduced; e.Reduced > -priceRoundoff*math.Abs(e.Credit) {
			return limit
		}
		if seen++; seen > floodPerCity*f.space.N {
			limit = math.Inf(-1)
		}
		if full := f.full[e.From]; full[0] == e.To || full[1] == e.To {
			return limit
		}
		for _, v := range [2]int32{e.From, e.To} {
			if e.Reduced <= best[v].Reduced && byReducedCost(e, best[v]) < 0 {
				best[v] = e
			}
		}
		return limit
	})
	if err != nil {
		return pricing.Result{}, err
	}
	found := f.spread(best)
	for k, ends := range f.fixed.list {
		if e := f.pricer.Price(ends[0], ends[1]); e.Reduced+q.Prices[f.degreeRows()+k] < 0 {
			found, sum = append(found, e), sum+e.Reduced+q.Prices[f.degreeRows()+k]
		}
	}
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

// spread picks, cheapest first, a few of the negative edges at each city and across each moat. Where the master
// lacks one short edge, the duals there run wild and thousands of edges look good, all for the same reason.
func (f *formulation) spread(edges []moat.Edge) []moat.Edge {
	edges = slices.DeleteFunc(edges, func(e moat.Edge) bool { return e.Reduced >= 0 })
	slices.SortFunc(edges, byReducedCost)
	edges = slices.Compact(edges)
	count, crossing := make([]int, f.n), map[int32]int{}
	return slices.DeleteFunc(edges, func(e moat.Edge) bool {
		if max(count[e.From], count[e.To]) >= keptPerCity {
			return true
		}
		if m := f.pricer.Widest(e); m >= 0 {
			if crossing[m]++; crossing[m] > keptPerMoat {
				return true
			}
		}
		count[e.From]++
		count[e.To]++
		return false
	})
}

// byReducedCost breaks ties by cost, and then for cities that are close in the tour.
func byReducedCost(a, b moat.Edge) int {
	if a.Reduced != b.Reduced {
		return cmp.Compare(a.Reduced, b.Reduced)
	}
	return cmp.Or(cmp.Compare(a.Cost, b.Cost), cmp.Compare(a.To-a.From, b.To-b.From), cmp.Compare(a.From, b.From))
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
