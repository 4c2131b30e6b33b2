package graphs_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/graphs"
)

// smallGraph has loops, parallel edges, ties and zero weights; every other one is a blend of 2-factors.
func smallGraph(seed uint64) (int, []graphs.Edge) {
	rng := rand.New(rand.NewPCG(seed, 4))
	n := 2 + rng.IntN(9)
	var edges []graphs.Edge
	if seed%2 == 0 {
		k := 1 + rng.IntN(3)
		for range k {
			for a, b := range rng.Perm(n) {
				edges = append(edges, graphs.Edge{A: graphs.Node(a), B: graphs.Node(b), Weight: 1 / float64(k)})
			}
		}
		return n, edges
	}
	for range rng.IntN(5 * n) {
		weight := []float64{0, 0.5, 1, 3, rng.Float64(), rng.Float64(), 1e-9, 1e15}[rng.IntN(8)]
		edges = append(edges, graphs.Edge{A: graphs.Node(rng.IntN(n)), B: graphs.Node(rng.IntN(n)), Weight: weight})
	}
	return n, edges
}

func maskOf(nodes []graphs.Node) (mask int) {
	for _, v := range nodes {
		mask ^= 1 << v
	}
	return mask
}

func leaving(edges []graphs.Edge, mask int, directed bool) (sum float64) {
	for _, e := range edges {
		if a, b := mask>>e.A&1, mask>>e.B&1; a > b || (a < b && !directed) {
			sum += e.Weight
		}
	}
	return sum
}

func lightestSet(n int, edges []graphs.Edge, directed bool) float64 {
	best := math.Inf(1)
	for mask := 1; mask < 1<<n-1; mask++ {
		best = min(best, leaving(edges, mask, directed))
	}
	return best
}

func TestMinCutAgainstEnumeration(t *testing.T) {
	for seed := range uint64(4000) {
		n, edges := smallGraph(seed)
		cut, err := graphs.MinCut(t.Context(), n, edges)
		want, mask := lightestSet(n, edges, false), maskOf(cut.Nodes)
		if err != nil || math.Abs(cut.Weight-want) > 1e-11*want || cut.Weight != leaving(edges, mask, false) ||
			mask == 0 || mask == 1<<n-1 {
			t.Fatalf("seed %d: got %v, %v; want weight %v", seed, cut, err, want)
		}
	}
}

func TestCutsBelowAgainstEnumeration(t *testing.T) {
	for seed := range uint64(8000) {
		n, edges := smallGraph(seed / 2)
		directed, search := seed%2 == 1, graphs.CutsBelow
		if directed {
			search = graphs.DirectedCutsBelow
		}
		limit := []float64{0.99, 1.99, 4.1}[seed%3]
		cuts, err := search(t.Context(), n, edges, limit)
		want := lightestSet(n, edges, directed)
		if err != nil || (len(cuts) > 0) != (want < limit) || (want < limit && math.Abs(cuts[0].Weight-want) > 1e-11) {
			t.Fatalf("seed %d: got %v, %v; the minimum is %v", seed, cuts, err, want)
		}
		for _, c := range cuts {
			mask := maskOf(c.Nodes)
			if mask == 0 || mask == 1<<n-1 || c.Weight >= limit || math.Abs(c.Weight-leaving(edges, mask, directed)) > 1e-11 {
				t.Fatalf("seed %d: %v is no cut of that weight below %v", seed, c, limit)
			}
		}
	}
}

func TestShrinkKeepsTheMinimum(t *testing.T) {
	const limit = 2
	for seed := range uint64(3000) {
		n, edges := smallGraph(seed)
		s, err := graphs.Shrink(n, edges, limit)
		if err != nil || maskOf(slices.Concat(s.Groups...)) != 1<<n-1 {
			t.Fatalf("seed %d: got %v, %v", seed, s, err)
		}
		got := min(limit, lightestSet(len(s.Groups), s.Edges, false))
		for _, c := range s.Cuts {
			got = min(got, leaving(edges, maskOf(c.Nodes), false))
		}
		if want := min(limit, lightestSet(n, edges, false)); math.Abs(got-want) > 1e-11 {
			t.Fatalf("seed %d: the minimum is %v after shrinking, and %v before", seed, got, want)
		}
	}
}

func TestComponentsAreTheSmallestClosedSets(t *testing.T) {
	for seed := range uint64(500) {
		n, edges := smallGraph(seed)
		parts, err := graphs.Components(n, edges)
		closed := 0
		for mask := range 1 << n {
			if leaving(edges, mask, false) == 0 {
				closed++
			}
		}
		if err != nil || closed != 1<<len(parts) || maskOf(slices.Concat(parts...)) != 1<<n-1 {
			t.Fatalf("seed %d: got %v, %v, and %d closed sets", seed, parts, err, closed)
		}
		for _, part := range parts {
			if leaving(edges, maskOf(part), false) != 0 || !slices.IsSorted(part) {
				t.Fatalf("seed %d: %v is no component", seed, part)
			}
		}
	}
}

func TestGomoryHuAgainstEnumeration(t *testing.T) {
	for seed := range uint64(600) {
		n, edges := smallGraph(seed)
		edges = slices.DeleteFunc(edges, func(e graphs.Edge) bool { return e.Weight > 10 })
		tree, err := graphs.GomoryHu(t.Context(), n, edges)
		if err != nil {
			t.Fatal(err)
		}
		weights := make([]float64, 1<<n)
		for mask := range weights {
			weights[mask] = leaving(edges, mask, false)
		}
		for a := range graphs.Node(n) {
			for b := range a {
				want := math.Inf(1)
				for mask, w := range weights {
					if mask>>a&1 != mask>>b&1 {
						want = min(want, w)
					}
				}
				cut := tree.Between(a, b)
				mask := maskOf(cut.Nodes)
				if mask>>a&1 == mask>>b&1 || math.Abs(cut.Weight-want) > 1e-11 || math.Abs(weights[mask]-want) > 1e-11 {
					t.Fatalf("seed %d: got %v between %d and %d, want weight %v", seed, cut, a, b, want)
				}
			}
		}
	}
}

func TestCutsRefuseBadGraphs(t *testing.T) {
	for _, e := range []graphs.Edge{{B: 3}, {A: -1}, {Weight: -1}, {Weight: math.NaN()}, {Weight: math.Inf(1)}} {
		edges := []graphs.Edge{e}
		_, a := graphs.Components(3, edges)
		_, b := graphs.MinCut(t.Context(), 3, edges)
		_, c := graphs.CutsBelow(t.Context(), 3, edges, 1)
		_, d := graphs.DirectedCutsBelow(t.Context(), 3, edges, 1)
		_, f := graphs.Shrink(3, edges, 1)
		_, g := graphs.GomoryHu(t.Context(), 3, edges)
		if slices.Contains([]error{a, b, c, d, f, g}, nil) {
			t.Errorf("%v was accepted", e)
		}
	}
	if _, err := graphs.MinCut(t.Context(), 1, nil); err == nil {
		t.Error("one node has a cut")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := graphs.CutsBelow(ctx, 400, torus(20), 2); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after the context ended", err)
	}
}

// torus gives each node four edges of weight one half, so that nothing shrinks.
func torus(side int) (edges []graphs.Edge) {
	at := func(x, y int) graphs.Node { return graphs.Node(x%side*side + y%side) }
	for x := range side {
		for y := range side {
			edges = append(edges, graphs.Edge{A: at(x, y), B: at(x+1, y), Weight: 0.5},
				graphs.Edge{A: at(x, y), B: at(x, y+1), Weight: 0.5})
		}
	}
	return edges
}

func TestCutsBelowFindsEveryLooseCluster(t *testing.T) {
	// Fifty tori hang on a hub, each by one edge.
	const clusters, size = 50, 16
	var edges []graphs.Edge
	for k := range graphs.Node(clusters + 1) {
		for _, e := range torus(4) {
			edges = append(edges, graphs.Edge{A: e.A + k*size, B: e.B + k*size, Weight: e.Weight})
		}
		edges = append(edges, graphs.Edge{A: k % size, B: k * size, Weight: 0.75})
	}
	cuts, err := graphs.CutsBelow(t.Context(), (clusters+1)*size, edges, 1)
	if err != nil || len(cuts) != clusters {
		t.Errorf("got %d cuts, %v; want %d", len(cuts), err, clusters)
	}
}

func BenchmarkCutsBelow(b *testing.B) {
	edges := torus(300)
	for b.Loop() {
		if cuts, err := graphs.CutsBelow(b.Context(), 300*300, edges, 2); err != nil || len(cuts) > 0 {
			b.Fatal(cuts, err)
		}
	}
}
