package cutting_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// The subtour LP of two triangles, whose corners are joined in pairs. The degree equations alone give the triangles.
func ExampleEllipsoid() {
	edges := []graphs.Ends{{Tail: 0, Head: 1}, {Tail: 1, Head: 2}, {Tail: 2, Head: 0}, {Tail: 3, Head: 4}, {Tail: 4, Head: 5},
		{Tail: 5, Head: 3}, {Tail: 0, Head: 3}, {Tail: 1, Head: 4}, {Tail: 2, Head: 5}}
	length := []float64{1, 1, 1, 1, 1, 1, 5, 6, 7}

	m, at := new(master.Model), make([][]master.Var, 6)
	for e, edge := range edges {
		x := m.AddVar("", length[e], 0, 1)
		at[edge.Tail], at[edge.Head] = append(at[edge.Tail], x), append(at[edge.Head], x)
	}
	for _, incident := range at {
		m.Exactly("", 2, master.Sum(incident...)...)
	}
	subtours := &cutting.Subtours{Nodes: 6, Edges: edges}
	sol, _, err := cutting.Ellipsoid(context.Background(), m, subtours, &cutting.EllipsoidSettings{Gap: 1e-6})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %.3f at %.0f\n", sol.Status, sol.Objective, sol.Values)
	// Output: optimal: 15.000 at [0 1 1 0 1 1 1 1 0]
}

// The spanning-tree LP takes n - 1 edges, and at most |S| - 1 inside any set S of nodes. Its vertices are the trees.
//
// Given the first, |S| - x(inside S) is half of the edges that leave S plus Σ over S of 1 - degree/2: the capacity of
// a cut, up to a constant. So a minimum cut for each node, forced into S, finds the worst set.
func ExampleEllipsoid_spanningTree() {
	const nodes, source, sink = 5, 5, 6
	edges := [][2]graphs.Node{{0, 1}, {1, 2}, {0, 2}, {2, 3}, {3, 4}, {1, 4}, {0, 4}}
	weight := []float64{1, 2, 3, 8, 4, 6, 7}

	m := new(master.Model)
	var all []master.Var
	var arcs []graphs.Ends
	for v := range graphs.Node(nodes) {
		arcs = append(arcs, graphs.Ends{Tail: source, Head: v}, graphs.Ends{Tail: v, Head: sink})
	}
	for e, edge := range edges {
		all = append(all, m.AddVar("", weight[e], 0, 1))
		arcs = append(arcs, graphs.Ends{Tail: edge[0], Head: edge[1]}, graphs.Ends{Tail: edge[1], Head: edge[0]})
	}
	m.Exactly("", nodes-1, master.Sum(all...)...)
	g, err := graphs.NewDigraph(nodes+2, arcs)
	if err != nil {
		log.Fatal(err)
	}
	flow := graphs.NewMaxFlow(g)

	denseSets := func(_ context.Context, x cutting.Point) (cuts []cutting.Cut, _ error) {
		for forced := range nodes {
			capacity := make([]float64, len(arcs))
			for v := range nodes {
				capacity[2*v+1] = 1
			}
			for e, edge := range edges {
				for k, v := range edge {
					capacity[2*v] += x.Values[e] / 2
					capacity[2*(nodes+e)+k] = x.Values[e] / 2
				}
			}
			capacity[2*forced] = math.Inf(1)
			flow.Solve(source, sink, capacity)

			cut := cutting.AtMost(-1)
			for v := range graphs.Node(nodes) {
				if flow.SourceSide(v) {
					cut.Upper++
				}
			}
			for e, edge := range edges {
				if flow.SourceSide(edge[0]) && flow.SourceSide(edge[1]) {
					cut.Terms = append(cut.Terms, pricing.Element(e).Times(1))
				}
			}
			cuts = append(cuts, cut) // one that is not violated is ignored
		}
		return cuts, nil
	}
	sol, _, err := cutting.Ellipsoid(context.Background(), m, cutting.SeparatorFunc(denseSets), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %.3f at %.0f\n", sol.Status, sol.Objective, sol.Values)
	// Output: optimal: 13.000 at [1 1 0 0 1 1 0]
}
