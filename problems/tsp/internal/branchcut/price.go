package branchcut

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/tsp/internal/moat"
)

const (
	// pricedPerCity is how many edges a round of pricing returns at a city. Two may be in the LP already, at their
	// upper bound, so it must be more than that.
	pricedPerCity = 4

	// floodPerCity is the number of negative edges a city at which the duals are too poor to be worth their bound,
	// and pricing stops rather than take quadratic time.
	floodPerCity = 100
)

// An oracle prices the edges outside the core, without listing them.
//
// No edge has a coefficient in an inequality above the widths of the moats that it crosses. The moats
// therefore give a lower bound on every reduced cost, and only the few edges where that is negative are priced
// exactly (Cook, Espinoza and Goycoolea, 2007).
type oracle struct {
	*network
	pricer pricer
	priced []pricing.PricedRule // the rows that had a dual in the last query
}

func newOracle(w *network, tour []int32) *oracle {
	return &oracle{network: w, pricer: newPricer(w.space, tour)}
}

// Price implements pricing.Oracle. Its bound is the sum of the negative reduced costs.
func (o *oracle) Price(ctx context.Context, q pricing.Query) (pricing.Result, error) {
	o.priced = append(o.priced[:0], q.Rules...)
	edges, complete, err := o.candidates(ctx, q)
	if err != nil {
		return pricing.Result{}, err
	}
	o.priceExactly(q, edges)
	edges = slices.DeleteFunc(edges, func(e moat.Edge) bool { return e.Reduced >= 0 })
	slices.SortFunc(edges, byReducedCost)

	var result pricing.Result
	for _, e := range cheapest(o.space.N, edges, pricedPerCity) {
		result.Columns = append(result.Columns, o.column(e[0], e[1]))
	}
	if complete {
		result.Bounds = []float64{0}
		for _, e := range edges {
			result.Bounds[0] += e.Reduced
		}
	}
	return result, nil
}

// candidates lists the edges outside the core whose reduced cost may be negative, and reports whether it has them all.
func (o *oracle) candidates(ctx context.Context, q pricing.Query) (edges []moat.Edge, complete bool, err error) {
	potentials := make([]float64, o.space.N)
	for city := range potentials {
		potentials[city] = -q.Prices[city]
	}
	var moats []moat.Moat
	for _, priced := range q.Rules {
		r, ok := priced.Rule.(*rule)
		if !ok {
			return nil, false, fmt.Errorf("a rule of type %T is not a row of a tour", priced.Rule)
		}
		dual, own := -priced.Price/2, r.moatsIn(o.pricer)
		if dual < 0 && len(own) > 1 {
			continue // the lower bound holds without it, and only a lone moat is exact
		}
		for _, m := range own {
			moats = append(moats, moat.Moat{Set: m.Set, Width: dual * m.Width})
		}
	}
	limit := 0.0
	err = o.pricer.below(ctx, q.Weight, potentials, moats, limit, func(e moat.Edge) float64 {
		if _, inCore := o.element(e.From, e.To); !inCore {
			edges = append(edges, e)
		}
		if len(edges) > floodPerCity*o.space.N {
			limit = math.Inf(-1)
		}
		return limit
	})
	return edges, limit == 0, err
}

// priceExactly sets the reduced costs of some edges.
func (o *oracle) priceExactly(q pricing.Query, edges []moat.Edge) {
	columns := make([]*pricing.Column, len(edges))
	for i, e := range edges {
		column := o.column(e.From, e.To)
		columns[i], edges[i].Reduced = &column, q.Weight*e.Cost+column.Dot(q.Prices)
	}
	batch := pricing.NewBatch(columns)
	for _, r := range q.Rules {
		r.Rule.Coefficients(batch, func(i int, coef float64) { edges[i].Reduced += r.Price * coef })
	}
}
