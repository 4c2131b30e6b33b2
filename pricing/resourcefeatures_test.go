package pricing_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// addFeatures gives a graph, at random, more sinks, resources that fall, and its own Extend and Dominates.
func addFeatures(rng *rand.Rand, g *pricing.ResourceGraph, used []int) {
	if rng.IntN(2) == 0 {
		g.OtherSinks = []int{used[2], used[rng.IntN(len(used))]}
	}
	if rng.IntN(2) == 0 {
		r := rng.IntN(len(g.Windows[0]))
		for _, a := range g.Arcs {
			a.Use[r] = []float64{a.Use[r], 2 * a.Use[r], 3 * a.Use[r], -a.Use[r], math.Inf(-1)}[rng.IntN(5)]
		}
	}
	if rng.IntN(3) > 0 {
		return
	}
	// The cost and the right to take an arc depend on the parity of the first level, so that lower is not better.
	g.Extend = func(arc int, levels []float64) (float64, bool) {
		odd := int(levels[0]) % 2
		for r, use := range g.Arcs[arc].Use {
			levels[r] += use
		}
		return float64(odd * (arc%5 - 2)), (arc+odd)%7 != 0
	}
	g.Dominates = func(_ int, a, b []float64) bool {
		for r := range a {
			if a[r] > b[r] {
				return false
			}
		}
		return a[0] == b[0]
	}
}

// A walked path has its nodes, and its column without a payload.
type walked struct {
	nodes  []int
	column pricing.Column
}

// walkAll lists by depth-first search the paths from source that end at one of the sinks, and pass through none.
func walkAll(g *pricing.ResourceGraph, source int, sinks ...int) (paths []walked) {
	var walk func(p walked, levels []float64)
	walk = func(p walked, levels []float64) {
		for r, w := range g.Windows[p.nodes[len(p.nodes)-1]] {
			if levels[r] = max(levels[r], w.Lower); levels[r] > w.Upper {
				return
			}
		}
		at := p.nodes[len(p.nodes)-1]
		if len(p.nodes) > 1 && slices.Contains(sinks, at) {
			paths = append(paths, p)
			return
		}
		if slices.Contains(p.nodes[:len(p.nodes)-1], at) {
			return
		}
		for i, a := range g.Arcs {
			if a.Tail != at {
				continue
			}
			next, cost, ok := slices.Clone(levels), 0.0, true
			if g.Extend != nil {
				cost, ok = g.Extend(i, next)
			}
			for r := 0; g.Extend == nil && r < len(next); r++ {
				next[r] += a.Use[r]
			}
			if ok {
				c := pricing.Column{Elements: append(slices.Clone(p.column.Elements), a.Element), Cost: p.column.Cost + a.Cost + cost}
				walk(walked{append(slices.Clone(p.nodes), a.Head), c}, next)
			}
		}
	}
	walk(walked{nodes: []int{source}}, slices.Repeat([]float64{math.Inf(-1)}, len(g.Windows[0])))
	return paths
}

// checkBlocks holds an oracle to the cheapest of each block's paths, at random prices.
func checkBlocks(t *testing.T, rng *rand.Rand, o *pricing.ResourcePaths, q pricing.Query, blocks [][]walked) {
	t.Helper()
	if rng.IntN(3) == 0 {
		q.Rules, q.Weight = nil, 1
		for e, price := range q.Prices {
			q.Prices[e] = math.Floor(math.Abs(price) / 2)
		}
	}
	want := make([]float64, len(blocks))
	for k, paths := range blocks {
		var columns []*pricing.Column
		for _, p := range paths {
			c, err := o.Column(p.nodes)
			if err != nil || math.Abs(c.Cost-p.column.Cost) > 1e-9 {
				t.Fatalf("path %v: got the cost %g and %v, want %g", p.nodes, c.Cost, err, p.column.Cost)
			}
			columns = append(columns, &c)
		}
		want[k] = slices.Min(append(resourcePrices(q, columns), math.Inf(1)))
	}
	q.Targets = slices.Repeat([]float64{math.Inf(1)}, len(blocks))
	for improved := true; improved; {
		result, err := o.Price(t.Context(), q)
		if err != nil {
			t.Fatal(err)
		}
		improved = false
		for _, c := range result.Columns {
			nodes := pricing.ResourcePathNodes(c)
			if !slices.ContainsFunc(blocks[c.Block], func(p walked) bool { return slices.Equal(p.nodes, nodes) }) {
				t.Fatalf("%v is no path of block %d", nodes, c.Block)
			}
			improved = improved || q.Price(c) < q.Targets[c.Block]-1e-9
			q.Targets[c.Block] = min(q.Targets[c.Block], q.Price(c))
		}
		for k, bound := range result.Bounds {
			if bound > want[k]+1e-9 || !improved && bound < want[k]-1e-9 {
				t.Fatalf("block %d has the bound %g, want %g", k, bound, want[k])
			}
		}
		if !improved && result.Bounds == nil {
			t.Fatal("there is neither a better path nor a bound")
		}
	}
	for k, got := range q.Targets {
		if got > want[k]+1e-9 {
			t.Fatalf("block %d: the cheapest path has price %g, want %g", k, got, want[k])
		}
	}
}

func TestResourceFeaturesAgainstEnumeration(t *testing.T) {
	seeds := 600
	if testing.Short() {
		seeds = 100
	}
	for seed := range uint64(seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 7))
			g, used := randomResourceGraph(rng)
			addFeatures(rng, g, used)
			oracle, err := pricing.NewResourcePaths(g)
			if err != nil {
				t.Fatal(err)
			}
			paths := [][]walked{walkAll(g, g.Source, append(g.OtherSinks, g.Sink)...)}
			checkBlocks(t, rng, oracle, randomResourceQuery(t, rng, g, used), paths)

			q := randomResourceQuery(t, rng, g, used)
			q.Targets = []float64{math.Inf(1)}
			narrow, err := oracle.Narrow(t.Context(), q)
			if err != nil {
				t.Fatal(err)
			}
			checkBlocks(t, rng, narrow.(*pricing.ResourcePaths), randomResourceQuery(t, rng, g, used), paths)

			source, targets := used[rng.IntN(len(used))], used[:1+rng.IntN(3)]
			shared, err := oracle.From(source, targets...)
			if err != nil {
				t.Fatal(err)
			}
			paths = nil
			for _, target := range targets {
				paths = append(paths, walkAll(g, source, target))
			}
			checkBlocks(t, rng, shared, randomResourceQuery(t, rng, g, used), paths)
		})
	}
}

// hopNetwork is a ring with chords, on which a path has at most that many arcs. Element i is arc i.
func hopNetwork(rng *rand.Rand, nodes, degree int, hops float64) *pricing.ResourceGraph {
	g := &pricing.ResourceGraph{Windows: slices.Repeat([][]pricing.Window{{{Upper: hops}}}, nodes)}
	for u := range nodes {
		for i := range degree {
			step := 1 + min(i, 1)*(1+rng.IntN(nodes-2))
			g.Arcs = append(g.Arcs, pricing.ResourceArc{Tail: u, Head: (u + step) % nodes, Element: pricing.Element(len(g.Arcs)), Use: []float64{1}})
		}
	}
	return g
}

// BenchmarkHopLimitedCommodities routes 3,000 commodities over 500 nodes and 3,000 arcs, with an oracle for each, and
// reports the memory that the process has taken. Run one case at a time.
func BenchmarkHopLimitedCommodities(b *testing.B) {
	for _, name := range []string{"shared", "separate"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				rng := rand.New(rand.NewPCG(1, 1))
				g := hopNetwork(rng, 500, 6, 7)
				var p decomp.Problem
				for range g.Arcs {
					arc := p.AddElement(float64(1 + rng.IntN(100)))
					p.Rows[p.AtMost(25, arc.Times(1))].Lazy = true
				}
				first, _ := pricing.NewResourcePaths(g)
				for range 3000 {
					g.Source = rng.IntN(500)
					g.Sink = (g.Source + 1 + rng.IntN(499)) % 500
					oracle, err := first.From(g.Source, g.Sink)
					if name == "separate" {
						oracle, err = pricing.NewResourcePaths(g)
					}
					if err != nil {
						b.Fatal(err)
					}
					p.AddSubproblem(oracle, decomp.Block{Min: 1, Max: 1})
				}
				if sol, err := decomp.Solve(b.Context(), &p, &decomp.Settings{Threads: 1}); err != nil || sol.Status != master.Optimal {
					b.Fatal(sol.Summary, err)
				}
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "MB")
		})
	}
}

func TestAnOracleKeepsNoWorkspace(t *testing.T) {
	const nodes, oracles = 500, 50
	g := hopNetwork(rand.New(rand.NewPCG(1, 1)), nodes, 6, 7)
	q := pricing.Query{Weight: 1, Prices: slices.Repeat([]float64{1}, len(g.Arcs)), Targets: []float64{math.Inf(1)}}
	heap := func() int64 {
		var memory runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&memory)
		return int64(memory.HeapAlloc)
	}
	before := heap()
	var kept []pricing.Oracle
	for g.Sink = 1; g.Sink <= oracles; g.Sink++ {
		oracle, _ := pricing.NewResourcePaths(g)
		if result, err := oracle.Price(t.Context(), q); err != nil || len(result.Columns) != 1 {
			t.Fatal(result, err)
		}
		kept = append(kept, oracle)
	}
	if perArc := (heap() - before) / int64(oracles*len(g.Arcs)); perArc > 50 {
		t.Errorf("an oracle keeps %d bytes an arc", perArc)
	}
	runtime.KeepAlive(kept)
}
