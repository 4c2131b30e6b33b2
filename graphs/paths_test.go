package graphs_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/colgen/colgen/graphs"
)

// randomDigraph has loops, parallel arcs and whole costs from low up to 9.
func randomDigraph(t testing.TB, rng *rand.Rand, nodes, low int) (*graphs.Digraph, []float64) {
	ends := make([]graphs.Ends, rng.IntN(4*nodes))
	cost := make([]float64, len(ends))
	for a := range ends {
		ends[a] = graphs.Ends{Tail: graphs.Node(rng.IntN(nodes)), Head: graphs.Node(rng.IntN(nodes))}
		cost[a] = float64(low + rng.IntN(10-low))
	}
	g, err := graphs.NewDigraph(nodes, ends)
	if err != nil {
		t.Fatal(err)
	}
	return g, cost
}

func floydWarshall(g *graphs.Digraph, cost []float64) [][]float64 {
	d := make([][]float64, g.Nodes())
	for v := range d {
		d[v] = slices.Repeat([]float64{math.Inf(1)}, len(d))
		d[v][v] = 0
	}
	for a, c := range cost {
		e := g.Ends(graphs.Arc(a))
		d[e.Tail][e.Head] = min(d[e.Tail][e.Head], c)
	}
	for k := range d {
		for i := range d {
			for j := range d {
				d[i][j] = min(d[i][j], d[i][k]+d[k][j])
			}
		}
	}
	return d
}

// walkCost follows arcs from a node, and returns where they end and what they cost.
func walkCost(t *testing.T, g *graphs.Digraph, cost []float64, at graphs.Node, arcs []graphs.Arc) (graphs.Node, float64) {
	t.Helper()
	sum := 0.0
	for _, a := range arcs {
		if g.Ends(a).Tail != at {
			t.Fatalf("arcs %v do not join", arcs)
		}
		at, sum = g.Ends(a).Head, sum+cost[a]
	}
	return at, sum
}

func checkTreePath(t *testing.T, g *graphs.Digraph, cost []float64, tree *graphs.Tree, from, to graphs.Node, want float64) {
	t.Helper()
	if got := tree.Distance(to); got != want {
		t.Fatalf("distance from %d to %d is %v, want %v", from, to, got, want)
	}
	if end, sum := walkCost(t, g, cost, from, tree.AppendPath(nil, to)); !math.IsInf(want, 1) && (end != to || sum != want) {
		t.Fatalf("the path from %d to %d ends at %d and costs %v, want %v", from, to, end, sum, want)
	}
}

func TestDijkstraAndAStarMatchFloydWarshall(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		n := 1 + rng.IntN(25)
		g, cost := randomDigraph(t, rng, n, 0)
		want := floydWarshall(g, cost)
		lower := make([]float64, len(cost))
		for a := range lower {
			lower[a] = math.Floor(cost[a] * rng.Float64())
		}
		search, back := graphs.NewDijkstra(g), graphs.NewDijkstra(g.Reverse())
		for source := range graphs.Node(n) {
			tree := search.Tree(source, cost, nil)
			for v := range graphs.Node(n) {
				checkTreePath(t, g, cost, tree, source, v, want[source][v])
			}
			targets := []graphs.Node{graphs.Node(rng.IntN(n)), graphs.Node(rng.IntN(n))}
			estimate := slices.Repeat([]float64{math.Inf(1)}, n)
			for _, target := range targets {
				toTarget := back.Tree(target, lower, nil)
				for v := range graphs.Node(n) {
					estimate[v] = min(estimate[v], toTarget.Distance(v))
				}
			}
			for _, guide := range [][]float64{nil, estimate} {
				tree = search.AStar(source, cost, targets, guide)
				for v := range graphs.Node(n) {
					if slices.Contains(targets, v) || tree.Parent(v) != graphs.NoArc {
						checkTreePath(t, g, cost, tree, source, v, want[source][v])
					}
				}
			}
		}
	}
}

func TestBellmanFordFindsPathsOrANegativeCycle(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	cycles := 0
	for range 1000 {
		n := 1 + rng.IntN(12)
		g, cost := randomDigraph(t, rng, n, -2)
		want := floydWarshall(g, cost)
		negative := false
		for v := range want {
			negative = negative || want[v][v] < 0
		}
		potentials, cycle := graphs.BellmanFord(g, cost)
		if negative != (cycle != nil) {
			t.Fatalf("cycle %v, but Floyd-Warshall says %v", cycle, negative)
		}
		if negative {
			cycles++
			start := g.Ends(cycle[0]).Tail
			if end, sum := walkCost(t, g, cost, start, cycle); end != start || sum >= 0 {
				t.Fatalf("%v is no negative cycle", cycle)
			}
			continue
		}
		for a, c := range cost {
			if e := g.Ends(graphs.Arc(a)); c+potentials.Distance(e.Tail) < potentials.Distance(e.Head) {
				t.Fatalf("arc %d has a negative reduced cost", a)
			}
		}
		tree, _ := graphs.BellmanFord(g, cost, 0)
		for v := range graphs.Node(n) {
			checkTreePath(t, g, cost, tree, 0, v, want[0][v])
		}
	}
	if cycles < 100 || cycles > 900 {
		t.Errorf("%d of 1000 graphs had a negative cycle: one outcome is hardly tested", cycles)
	}
}

func TestMaxFlowMatchesTheLeastCutByEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 500 {
		n := 2 + rng.IntN(7)
		g, capacity := randomDigraph(t, rng, n, 0)
		for a := range capacity {
			if capacity[a] /= 8; rng.IntN(12) == 0 {
				capacity[a] = math.Inf(1)
			}
		}
		across := func(inside func(graphs.Node) bool) (sum float64) {
			for a, c := range capacity {
				if e := g.Ends(graphs.Arc(a)); inside(e.Tail) && !inside(e.Head) {
					sum += c
				}
			}
			return sum
		}
		want := math.Inf(1)
		for set := 1; set < 1<<n; set += 4 {
			want = min(want, across(func(v graphs.Node) bool { return set>>v&1 == 1 }))
		}
		flow := graphs.NewMaxFlow(g)
		if got := flow.SolveUpTo(0, 1, capacity, 0.5); min(got, 0.5) != min(want, 0.5) {
			t.Fatalf("flow up to 0.5 is %v, the least cut %v", got, want)
		}
		if got := flow.Solve(0, 1, capacity); got != want {
			t.Fatalf("flow %v, want %v", got, want)
		}
		if math.IsInf(want, 1) {
			continue
		}
		if got := across(flow.SourceSide); got != want || !flow.SourceSide(0) || flow.SourceSide(1) {
			t.Fatalf("the cut carries %v, want %v", got, want)
		}
		excess := make([]float64, n)
		excess[0], excess[1] = want, -want
		for a := range graphs.Arc(g.Arcs()) {
			if x := flow.Flow(a); x < 0 || x > capacity[a] {
				t.Fatalf("arc %d carries %v of %v", a, x, capacity[a])
			}
			excess[g.Ends(a).Tail] -= flow.Flow(a)
			excess[g.Ends(a).Head] += flow.Flow(a)
		}
		if slices.Max(excess) != 0 {
			t.Fatalf("flow is not conserved: %v", excess)
		}
	}
}

func TestNewDigraphRefusesUnknownNodes(t *testing.T) {
	for _, e := range []graphs.Ends{{Tail: -1}, {Head: 2}} {
		if _, err := graphs.NewDigraph(2, []graphs.Ends{e}); err == nil {
			t.Errorf("arc %v was accepted", e)
		}
	}
}

func TestFromGonumKeepsDistances(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	theirs := simple.NewWeightedUndirectedGraph(0, math.Inf(1))
	for range 60 {
		if u, v := 7*rng.IntN(30)-20, 7*rng.IntN(30)-20; u != v {
			theirs.SetWeightedEdge(theirs.NewWeightedEdge(simple.Node(u), simple.Node(v), float64(rng.IntN(9))))
		}
	}
	g, cost, ids, err := graphs.FromGonum(theirs)
	if err != nil {
		t.Fatal(err)
	}
	want, tree := path.DijkstraFrom(simple.Node(ids[0]), theirs), graphs.NewDijkstra(g).Tree(0, cost, nil)
	for v, id := range ids {
		checkTreePath(t, g, cost, tree, 0, graphs.Node(v), want.WeightTo(id))
	}
}

// mapGraph stands in for a graph of github.com/yourbasic/graph.
type mapGraph []map[int]int64

func (m mapGraph) Order() int { return len(m) }

func (m mapGraph) Visit(v int, do func(w int, c int64) bool) bool {
	for w, c := range m[v] {
		if do(w, c) {
			return true
		}
	}
	return false
}

func TestFromIterator(t *testing.T) {
	g, cost, err := graphs.FromIterator(mapGraph{{2: 9, 1: 3}, {2: 4}, {}})
	if err != nil || !slices.Equal(cost, []float64{3, 9, 4}) {
		t.Fatalf("costs %v, error %v", cost, err)
	}
	checkTreePath(t, g, cost, graphs.NewDijkstra(g).Tree(0, cost, nil), 0, 2, 7)
	if _, _, err := graphs.FromIterator(mapGraph{{1: 1}}); err == nil {
		t.Error("an arc to an unknown node was accepted")
	}
}

func gridDigraph(t testing.TB, side int) (*graphs.Digraph, []float64) {
	rng := rand.New(rand.NewPCG(5, 5))
	var ends []graphs.Ends
	var cost []float64
	for v := range side * side {
		for _, w := range []int{v - side, v - 1, v + 1, v + side} {
			if w >= 0 && w < side*side && (w/side == v/side || w%side == v%side) {
				ends, cost = append(ends, graphs.Ends{Tail: graphs.Node(v), Head: graphs.Node(w)}), append(cost, 1+9*rng.Float64())
			}
		}
	}
	g, err := graphs.NewDigraph(side*side, ends)
	if err != nil {
		t.Fatal(err)
	}
	return g, cost
}

func TestWorkspacesDoNotAllocate(t *testing.T) {
	g, cost := gridDigraph(t, 10)
	search, flow := graphs.NewDijkstra(g), graphs.NewMaxFlow(g)
	if n := testing.AllocsPerRun(5, func() { search.Tree(0, cost, nil); flow.Solve(0, 99, cost) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkDijkstraGrid(b *testing.B) {
	g, cost := gridDigraph(b, 100)
	search := graphs.NewDijkstra(g)
	for source := 0; b.Loop(); source += 37 {
		search.Tree(graphs.Node(source%g.Nodes()), cost, nil)
	}
}

func BenchmarkMaxFlowGrid(b *testing.B) {
	g, capacity := gridDigraph(b, 100)
	flow := graphs.NewMaxFlow(g)
	for b.Loop() {
		flow.Solve(1010, 8080, capacity)
	}
}

func TestRetraceMatchesFloydWarshallWhileCostsChange(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for range 300 {
		n := 1 + rng.IntN(40)
		g, cost := randomDigraph(t, rng, n, 0)
		search := graphs.NewDijkstra(g)
		traces := make([]graphs.Trace, 2)
		for range 12 {
			for a := range cost {
				if rng.IntN(3) == 0 {
					cost[a] = []float64{0, 1, 2, 5, 30, 200, math.Inf(1)}[rng.IntN(7)]
				}
			}
			want := floydWarshall(g, cost)
			source := graphs.Node(rng.IntN(min(n, 3)))
			targets := make([]graphs.Node, rng.IntN(4))
			for i := range targets {
				targets[i] = graphs.Node(rng.IntN(n))
			}
			tree := search.Retrace(source, cost, targets, &traces[source%2])
			for v := range graphs.Node(n) {
				if len(targets) == 0 || slices.Contains(targets, v) || tree.Parent(v) != graphs.NoArc {
					checkTreePath(t, g, cost, tree, source, v, want[source][v])
				}
			}
		}
	}
}

func BenchmarkRetraceGrid(b *testing.B) {
	g, cost := gridDigraph(b, 100)
	rng := rand.New(rand.NewPCG(7, 7))
	search := graphs.NewDijkstra(g)
	var trace graphs.Trace
	for b.Loop() {
		for range 400 {
			cost[rng.IntN(len(cost))] = 1 + 9*rng.Float64()
		}
		search.Retrace(1234, cost, nil, &trace)
	}
}
