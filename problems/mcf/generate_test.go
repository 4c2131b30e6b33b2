package mcf

import (
	"context"
	"testing"

	"github.com/colgen/colgen/graphs"
)

// With more sources than the budget has trees, the sources share hubs. The flow through them must still be whole.
func TestALargeGeneratedNetworkCarriesItsDemands(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a second")
	}
	in, err := Generate(Recipe{Seed: 1, Nodes: 20_000, Demands: 1000})
	if err != nil {
		t.Fatal(err)
	}
	n, err := newNetwork(context.Background(), in)
	if err != nil {
		t.Fatal(err)
	}
	flow, capacities := graphs.NewMaxFlow(n.graph), n.lengths(func(a int) float64 { return in.Arcs[a].Capacity })
	for _, d := range in.Demands[:20] {
		if carried := flow.SolveUpTo(graphs.Node(d.From), graphs.Node(d.To), capacities, d.Amount); carried < d.Amount {
			t.Errorf("%+v: only %v fits", d, carried)
		}
	}
	if n.overloadedNode() != nil {
		t.Error("a node cannot send or receive its demands")
	}
}
