package pricing_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/colgen/colgen/pricing"
)

// randomResourceGraph has a few nodes with arcs, spread among many that have none. Element i is arc i.
func randomResourceGraph(rng *rand.Rand) (g *pricing.ResourceGraph, used []int) {
	nodes, resources := 3+rng.IntN(6), 1+rng.IntN(3)
	all := []int{nodes, nodes, 100, 300}[rng.IntN(4)]
	used = rng.Perm(all)[:nodes]
	g = &pricing.ResourceGraph{Source: used[0], Sink: used[rng.IntN(2)], Windows: make([][]pricing.Window, all)}
	for v := range g.Windows {
		for range resources {
			w := pricing.Window{Upper: float64(12 + rng.IntN(25))}
			if v != g.Source && v != g.Sink && rng.IntN(3) == 0 {
				w.Lower = float64(rng.IntN(15))
				w.Upper = w.Lower + float64(rng.IntN(15)-1)
			}
			g.Windows[v] = append(g.Windows[v], w)
		}
	}
	least := rng.IntN(3) // with 0, some cycles use nothing
	for _, u := range used {
		for _, v := range used {
			if u == v || rng.IntN(8) == 0 {
				continue
			}
			arc := pricing.ResourceArc{Tail: u, Head: v, Element: pricing.Element(len(g.Arcs)), Cost: rng.Float64()}
			for range resources {
				arc.Use = append(arc.Use, float64(least+rng.IntN(2)*rng.IntN(8)))
			}
			g.Arcs = append(g.Arcs, arc)
		}
	}
	return g, used
}

// everyResourcePath lists the paths by depth-first search.
func everyResourcePath(g *pricing.ResourceGraph) (paths [][]int) {
	var walk func(nodes []int, levels []float64)
	walk = func(nodes []int, levels []float64) {
		for _, a := range g.Arcs {
			if a.Tail != nodes[len(nodes)-1] || a.Head != g.Sink && slices.Contains(nodes, a.Head) {
				continue
			}
			next, fits := slices.Clone(levels), true
			for r, w := range g.Windows[a.Head] {
				next[r] = max(next[r]+a.Use[r], w.Lower)
				fits = fits && next[r] <= w.Upper
			}
			if longer := append(slices.Clone(nodes), a.Head); fits && a.Head == g.Sink {
				paths = append(paths, longer)
			} else if fits {
				walk(longer, next)
			}
		}
	}
	walk([]int{g.Source}, make([]float64, len(g.Windows[0])))
	return paths
}

func randomResourceQuery(t *testing.T, rng *rand.Rand, g *pricing.ResourceGraph, used []int) pricing.Query {
	q := pricing.Query{Weight: float64(rng.IntN(3) - 1)}
	shift := rng.Float64()
	for range g.Arcs {
		q.Prices = append(q.Prices, 10*(rng.Float64()-shift))
	}
	rules, lowest := []int{0, 3, 8, 140}[rng.IntN(4)], float64(-rng.IntN(4)/3)
	for range rules {
		pick := func() int { return used[rng.IntN(len(used))] }
		var memory [][2]int
		for range rng.IntN(3) * 10 {
			memory = append(memory, [2]int{pick(), pick()})
		}
		rule, err := pricing.NewSubsetRow([]int{pick(), pick(), pick(), pick()}, memory)
		if err != nil {
			t.Fatal(err)
		}
		q.Rules = append(q.Rules, pricing.PricedRule{Rule: rule, Price: (lowest + 1.5*rng.Float64()) * 20 / float64(rules)})
	}
	return q
}

// resourcePrices prices all the columns at once.
func resourcePrices(q pricing.Query, columns []*pricing.Column) []float64 {
	prices := make([]float64, len(columns))
	for i, c := range columns {
		prices[i] = q.Weight*c.Cost + c.Dot(q.Prices)
	}
	for _, r := range q.Rules {
		r.Rule.Coefficients(pricing.NewBatch(columns), func(i int, coef float64) { prices[i] += r.Price * coef })
	}
	return prices
}

// provenMinimum lowers the target to each column found, until the oracle has none below it.
func provenMinimum(t *testing.T, o pricing.Oracle, full *pricing.ResourcePaths, q pricing.Query, truth float64) float64 {
	t.Helper()
	q.Targets = []float64{math.Inf(1)}
	for {
		result, err := o.Price(t.Context(), q)
		if err != nil {
			t.Fatal(err)
		}
		if result.Bounds != nil && result.Bounds[0] > truth+1e-9 {
			t.Fatalf("the bound %g is above a path of price %g", result.Bounds[0], truth)
		}
		for _, c := range result.Columns {
			if _, err := full.Column(pricing.ResourcePathNodes(c)); err != nil {
				t.Fatalf("path %v: %v", pricing.ResourcePathNodes(c), err)
			}
			q.Targets[0] = min(q.Targets[0], q.Price(c))
		}
		if result.Bounds != nil && result.Bounds[0] >= q.Targets[0]-1e-9 {
			return q.Targets[0]
		}
		if len(result.Columns) == 0 {
			t.Fatalf("no column, and the bounds %v are below the target %g", result.Bounds, q.Targets[0])
		}
	}
}

func TestResourcePathsAgainstEnumeration(t *testing.T) {
	seeds := 400
	if testing.Short() {
		seeds = 100
	}
	for seed := range uint64(seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 1))
			g, used := randomResourceGraph(rng)
			oracle, err := pricing.NewResourcePaths(g)
			if err != nil {
				t.Fatal(err)
			}
			var columns []*pricing.Column
			for _, nodes := range everyResourcePath(g) {
				c, err := oracle.Column(nodes)
				if err != nil {
					t.Fatalf("path %v: %v", nodes, err)
				}
				columns = append(columns, &c)
			}
			var current pricing.Oracle = oracle
			for round := range 4 {
				q := randomResourceQuery(t, rng, g, used)
				prices := resourcePrices(q, columns)
				want := slices.Min(append(prices, math.Inf(1)))
				if got := provenMinimum(t, current, oracle, q, want); got > want+1e-9 {
					t.Fatalf("round %d: the cheapest path has price %g, want %g", round, got, want)
				}
				if round == 0 {
					continue
				}
				q.Targets = []float64{want + 20*rng.Float64()}
				if current, err = current.(*pricing.ResourcePaths).Narrow(t.Context(), q); err != nil {
					t.Fatal(err)
				}
				var kept []*pricing.Column
				for i, c := range columns {
					if prices[i] < q.Targets[0] {
						kept = append(kept, c)
					}
				}
				columns = kept
			}
		})
	}
}

func TestSubsetRowCountsAndTravels(t *testing.T) {
	oracle, err := pricing.NewResourcePaths(denseResourceGraph(7, 100))
	if err != nil {
		t.Fatal(err)
	}
	path, err := oracle.Column([]int{0, 1, 2, 3, 4, 5, 6, 0})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		nodes  []int
		memory [][2]int
		want   float64
	}{
		{[]int{1, 3, 6}, nil, 1},
		{[]int{1, 2, 3, 5, 6}, nil, 2},
		{[]int{0, 3}, nil, 0},
		{[]int{1, 3, 6}, [][2]int{}, 0},
		{[]int{1, 3, 6}, [][2]int{{1, 2}, {3, 4}}, 0},
		{[]int{1, 3, 6}, [][2]int{{4, 3}, {4, 5}, {6, 5}}, 1},
	} {
		row, err := pricing.NewSubsetRow(c.nodes, c.memory)
		if err != nil {
			t.Fatal(err)
		}
		data, _ := row.MarshalBinary()
		restored, err := oracle.UnmarshalRule(data)
		if err != nil {
			t.Fatal(err)
		}
		for _, rule := range []pricing.Rule{row, restored} {
			q := pricing.Query{Prices: make([]float64, 49), Rules: []pricing.PricedRule{{Rule: rule, Price: 1}}}
			if got := q.Price(path); got != c.want {
				t.Errorf("nodes %v with memory %v count %g, want %g", c.nodes, c.memory, got, c.want)
			}
		}
		if _, err := oracle.UnmarshalRule(data[:len(data)-2]); err == nil {
			t.Errorf("nodes %v with memory %v: a truncated rule was read", c.nodes, c.memory)
		}
	}
}

// denseResourceGraph has a depot and all arcs. Node v has the demand 5 + v mod 11, and arc (u, v) is element u·nodes + v.
func denseResourceGraph(nodes int, capacity float64) *pricing.ResourceGraph {
	g := &pricing.ResourceGraph{}
	for u := range nodes {
		g.Windows = append(g.Windows, []pricing.Window{{Upper: capacity}})
		for v := range nodes {
			if u != v {
				g.Arcs = append(g.Arcs, pricing.ResourceArc{
					Tail: u, Head: v, Element: pricing.Element(u*nodes + v), Use: []float64{float64(min(v, 1) * (5 + v%11))},
				})
			}
		}
	}
	return g
}

// planeQuery prices the arcs of a denseResourceGraph by their length between random points, less a reward.
func planeQuery(nodes int, reward, target float64) pricing.Query {
	rng := rand.New(rand.NewPCG(3, 4))
	points := make([]complex128, nodes)
	for v := range points {
		points[v] = complex(100*rng.Float64(), 100*rng.Float64())
	}
	q := pricing.Query{Weight: 1, Targets: []float64{target}}
	for _, u := range points {
		for _, v := range points {
			q.Prices = append(q.Prices, math.Hypot(real(u-v), imag(u-v))-reward)
		}
	}
	return q
}

// With too many paths to list, narrowing keeps arcs, and must still have the best path at other prices.
func TestNarrowingWithoutAList(t *testing.T) {
	oracle, _ := pricing.NewResourcePaths(denseResourceGraph(40, 90))
	q := planeQuery(40, 15, 75)
	narrow, err := oracle.Narrow(t.Context(), q)
	if err != nil {
		t.Fatal(err)
	}
	if narrow.(*pricing.ResourcePaths).Effort().Listed {
		t.Fatal("the paths were listed")
	}
	rng := rand.New(rand.NewPCG(5, 6))
	for range 5 {
		// No path gains or loses more than 3 an arc, so the best stays below the target.
		other := pricing.Query{Prices: slices.Clone(q.Prices)}
		for e := range other.Prices {
			other.Prices[e] += 6*rng.Float64() - 3
		}
		want := provenMinimum(t, oracle, oracle, other, math.Inf(1))
		if got := provenMinimum(t, narrow, oracle, other, want); math.Abs(got-want) > 1e-9 {
			t.Errorf("the cheapest path has price %g, want %g", got, want)
		}
	}
}

func TestResourcePathsStopWithTheContext(t *testing.T) {
	oracle, _ := pricing.NewResourcePaths(denseResourceGraph(100, 900))
	ctx, cancel := context.WithTimeout(t.Context(), 20e6)
	defer cancel()
	if _, err := oracle.Narrow(ctx, planeQuery(100, 20, 0)); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v, want the context's error", err)
	}
}

func TestBadResourceGraphs(t *testing.T) {
	for want, spoil := range map[string]func(*pricing.ResourceGraph){
		"sink 9":              func(g *pricing.ResourceGraph) { g.Sink = 9 },
		"node 2 has 0":        func(g *pricing.ResourceGraph) { g.Windows[2] = nil },
		"finite limit":        func(g *pricing.ResourceGraph) { g.Windows[0][0].Upper = math.Inf(1) },
		"window [NaN":         func(g *pricing.ResourceGraph) { g.Windows[1][0].Lower = math.NaN() },
		"arc 1: it runs":      func(g *pricing.ResourceGraph) { g.Arcs[1].Head = 3 },
		"arc 1: it uses +Inf": func(g *pricing.ResourceGraph) { g.Arcs[1].Use[0] = math.Inf(1) },
		"sink 7 is not":       func(g *pricing.ResourceGraph) { g.OtherSinks = []int{7} },
		"arc 1: it costs NaN": func(g *pricing.ResourceGraph) { g.Arcs[1].Cost = math.NaN() },
		"there are 1 Costs":   func(g *pricing.ResourceGraph) { g.Costs = []float64{1} },
	} {
		g := denseResourceGraph(3, 10)
		spoil(g)
		if _, err := pricing.NewResourcePaths(g); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func BenchmarkResourcePathsExact(b *testing.B) {
	oracle, _ := pricing.NewResourcePaths(denseResourceGraph(80, 120))
	q := planeQuery(80, 12, -1e3)
	for b.Loop() {
		if result, err := oracle.Price(b.Context(), q); err != nil || result.Bounds == nil {
			b.Fatal(result, err)
		}
	}
}
