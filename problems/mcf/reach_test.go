package mcf_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/mcf"
)

// Sparse networks with mostly forward arcs have many components, and more sources than one sweep takes.
func TestADemandWithNoPathIsFoundAsTheTransitiveClosureFindsIt(t *testing.T) {
	const nodes = 150
	rng := rand.New(rand.NewPCG(7, 7))
	for trial := range 20 {
		in := &mcf.Instance{Nodes: make([]mcf.Node, nodes)}
		var joined [nodes][nodes]bool
		for range 3 * nodes {
			from := rng.IntN(nodes)
			to := min(nodes-1, max(0, from+rng.IntN(14)-3))
			in.AddArc(from, to, 1, math.Inf(1))
			joined[from][to] = true
		}
		for k := range nodes {
			for i := range nodes * nodes {
				joined[i/nodes][i%nodes] = joined[i/nodes][i%nodes] || joined[i/nodes][k] && joined[k][i%nodes]
			}
		}
		want := master.Optimal
		for range 5 * nodes {
			from, to := rng.IntN(nodes), rng.IntN(nodes)
			if joined[from][to] {
				in.AddDemand(from, to, 1)
			} else if trial%2 == 1 && want == master.Optimal && from != to {
				in.AddDemand(from, to, 1)
				want = master.Infeasible
			}
		}
		if got := solve(t, in, nil, nil).Status; got != want {
			t.Errorf("trial %d: %v, want %v", trial, got, want)
		}
	}
}

// Against the order of its arcs, a chain of negative costs takes Bellman-Ford 5e9 steps.
func TestTheSearchForANegativeCycleStops(t *testing.T) {
	const nodes = 100_000
	in := &mcf.Instance{Nodes: make([]mcf.Node, nodes)}
	for v := 1; v < nodes; v++ {
		in.AddArc(v, v-1, -1, 1)
	}
	in.AddDemand(nodes-1, 0, 1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	sol, err := mcf.Solve(ctx, in, nil)
	if err != nil || sol.Status != master.Limit || sol.Reason != "interrupted" {
		t.Errorf("%+v, %v", sol, err)
	}
}
