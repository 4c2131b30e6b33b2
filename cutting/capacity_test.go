package cutting_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/pricing"
)

// A depotGraph has every arc among a depot and its customers. Arc (u, v) is element u·nodes + v.
type depotGraph struct {
	cutting.CapacityCuts
	oracle *pricing.ResourcePaths
}

// newDepotGraph's oracle knows no capacity, so that it makes a column of any route.
func newDepotGraph(t *testing.T, demands []float64, limit float64) *depotGraph {
	d, g := &depotGraph{CapacityCuts: cutting.CapacityCuts{Demands: demands, Capacity: limit}}, &pricing.ResourceGraph{}
	for u := range demands {
		g.Windows = append(g.Windows, []pricing.Window{{}})
		for v := range demands {
			g.Arcs = append(g.Arcs, pricing.ResourceArc{Tail: u, Head: v, Element: pricing.Element(len(d.Edges)), Use: []float64{0}})
			d.Edges = append(d.Edges, graphs.Ends{Tail: graphs.Node(u), Head: graphs.Node(v)})
		}
	}
	var err error
	if d.oracle, err = pricing.NewResourcePaths(g); err != nil {
		t.Fatal(err)
	}
	return d
}

func (d *depotGraph) point(t *testing.T, times float64, routes ...[]int) cutting.Point {
	x := cutting.Point{Values: make([]float64, len(d.Edges))}
	for _, route := range routes {
		c, err := d.oracle.Column(slices.Concat([]int{0}, route, []int{0}))
		if err != nil {
			t.Fatal(err)
		}
		c.AddTo(x.Values, times)
		x.Uses = append(x.Uses, pricing.Use{Column: c, Times: times})
	}
	return x
}

// randomRoutes cuts a random order of the customers into routes within the limit.
func (d *depotGraph) randomRoutes(rng *rand.Rand, limit float64) (routes [][]int) {
	load := math.Inf(1)
	for _, v := range rng.Perm(len(d.Demands) - 1) {
		if load += d.Demands[v+1]; load > limit {
			routes, load = append(routes, nil), d.Demands[v+1]
		}
		routes[len(routes)-1] = append(routes[len(routes)-1], v+1)
	}
	return routes
}

// checkRoutingCuts fails unless each cut is violated by x and kept by many random solutions.
func (d *depotGraph) checkRoutingCuts(t *testing.T, rng *rand.Rand, s cutting.Separator, x cutting.Point) []cutting.Cut {
	t.Helper()
	cuts, err := s.Separate(t.Context(), x)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range cuts {
		if sum := x.Sum(c.Terms...) + x.RuleSum(c.Rule, x.Batch()); sum < c.Upper+0.01 {
			t.Fatalf("the cut %v is not violated: its sum is %g", c, sum)
		}
	}
	for range 100 {
		y := d.point(t, 1, d.randomRoutes(rng, d.Capacity)...)
		for _, c := range cuts {
			if sum := y.Sum(c.Terms...) + y.RuleSum(c.Rule, y.Batch()); sum > c.Upper {
				t.Fatalf("the cut %v has the sum %g at a solution", c, sum)
			}
		}
	}
	return cuts
}

func TestCapacityCutsOffEveryOverloadedRoute(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 60 {
		demands := []float64{0}
		for range 3 + rng.IntN(6) {
			demands = append(demands, float64(rng.IntN(8)))
		}
		d := newDepotGraph(t, demands, 10)
		routes := d.randomRoutes(rng, 13)
		overloaded := slices.ContainsFunc(routes, func(route []int) bool {
			load := 0.0
			for _, v := range route {
				load += demands[v]
			}
			return load > d.Capacity
		})
		if cuts := d.checkRoutingCuts(t, rng, &d.CapacityCuts, d.point(t, 1, routes...)); overloaded != (len(cuts) > 0) {
			t.Fatalf("demands %v, routes %v: %d cuts", demands, routes, len(cuts))
		}
		d.checkRoutingCuts(t, rng, &d.CapacityCuts, d.point(t, 0.5, append(routes, d.randomRoutes(rng, 16)...)...))
	}
}

func TestCapacityRefusesABadGraph(t *testing.T) {
	x := cutting.Point{Values: []float64{1}}
	for _, c := range []cutting.CapacityCuts{
		{Edges: []graphs.Ends{{Tail: 0, Head: 1}}, Demands: []float64{0, 1}},
		{Edges: []graphs.Ends{{Tail: 0, Head: 2}}, Demands: []float64{0, 1}, Capacity: 1},
		{Edges: []graphs.Ends{{Tail: 0, Head: 1}}, Demands: []float64{0, -1}, Capacity: 1},
		{Edges: make([]graphs.Ends, 2), Demands: []float64{0, 1}, Capacity: 1},
	} {
		if _, err := c.Separate(t.Context(), x); err == nil {
			t.Errorf("%+v was accepted", c)
		}
	}
}
