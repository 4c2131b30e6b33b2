package qroute

import (
	"math"
	"slices"

	"github.com/colgen/colgen/problems/vrp/internal/model"
)

// Radial is a bound that takes no search (Haimovich and Rinnooy Kan, 1985). A route costs at least the cheapest round
// trip to any of its customers, so each can be charged that trip times its share of the capacity.
func Radial(p *model.Problem) float64 {
	p = p.Trips()
	charges := slices.Repeat([]float64{math.Inf(1)}, p.Nodes)
	trips := map[int32][]float64{} // by depot
	for _, kind := range p.Kinds {
		if trips[kind.Depot] == nil {
			trips[kind.Depot] = roundTrips(p, &kind)
		}
		for v := p.Depots; v < p.Nodes; v++ {
			charge := (kind.Fixed + kind.Rate*trips[kind.Depot][v]) * p.Stops[v].Load[0] / kind.Capacity[0]
			if p.Table == nil { // rounding may shorten each leg, and a route has at most two for each customer
				charge -= 2 * kind.Rate * p.Rounding.Loss()
			}
			charges[v] = min(charges[v], charge, p.Stops[v].Prize)
		}
	}
	bound := 0.0
	for _, charge := range charges[p.Depots:] {
		bound += charge
	}
	return max(bound, 0)
}

// roundTrips gives the length of the shortest route through each node: over the table if there is one, as that need not
// obey the triangle inequality, and otherwise before rounding.
func roundTrips(p *model.Problem, kind *model.Kind) []float64 {
	ways := 2.0
	if kind.End != kind.Depot {
		ways = 1
	}
	trips := make([]float64, p.Nodes)
	if p.Table == nil {
		for v := range trips {
			trips[v] = ways * model.Between(&p.Points[kind.Depot], &p.Points[v], p.Globe)
		}
		return trips
	}
	open, never := make([]float64, p.Nodes), slices.Repeat([]float64{math.Inf(1)}, p.Nodes)
	out := model.Earliest(kind.Depot, open, never, p.Distance)
	back := out
	if !p.Symmetric {
		back = model.Earliest(kind.Depot, open, never, func(u, v int32) float64 { return p.Distance(v, u) })
	}
	for v := range trips {
		trips[v] = out[v] + (ways-1)*back[v]
	}
	return trips
}
