package comb

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/graphs"
)

// blend makes a point that satisfies the degree rows: a weighted mean of covers by cycles at value 1/2, whose nodes
// are matched by paths at value 1, and of one tour. The last n-core nodes lie inside the paths.
func blend(rng *rand.Rand, n, core int) []graphs.Edge {
	x := map[[2]node]float64{}
	add := func(a, b int, weight float64) { x[[2]node{node(min(a, b)), node(max(a, b))}] += weight }
	order, left := rng.Perm(core), 1.0
	for part := rng.IntN(3); part >= 0; part-- {
		weight := left
		if part > 0 {
			weight *= 0.6 + 0.4*rng.Float64()
		}
		left -= weight
		for rest := order; len(rest) > 0; {
			size := 3 + 2*rng.IntN(2)
			if len(rest) < size+3 {
				size = len(rest)
			}
			for i := range size {
				add(rest[i], rest[(i+1)%size], weight/2)
			}
			rest = rest[size:]
		}
		for i := range core / 2 {
			from := order[i]
			for inner := core + i; inner < n; inner += core / 2 {
				add(from, inner, weight)
				from = inner
			}
			add(from, order[i+core/2], weight)
		}
		i, j := rng.IntN(core), rng.IntN(core)
		order[i], order[j] = order[j], order[i]
	}
	var support []graphs.Edge
	for a := range node(n) {
		for b := range node(n) {
			if weight := x[[2]node{a, b}]; weight > 0 {
				support = append(support, graphs.Edge{A: a, B: b, Weight: weight})
			}
		}
	}
	return support
}

// checkComb requires a true comb that the point violates.
func checkComb(t *testing.T, c Comb, support []graphs.Edge) {
	t.Helper()
	teeth := slices.Sorted(slices.Values(slices.Concat(c[1:]...)))
	handle := slices.Sorted(slices.Values(c[0]))
	if len(c) < 4 || len(c)%2 != 0 || len(slices.Compact(slices.Clone(teeth))) != len(teeth) || len(slices.Compact(handle)) != len(c[0]) {
		t.Fatalf("%v needs an odd number of disjoint teeth", c)
	}
	inHandle := func(v node) bool { return slices.Contains(c[0], v) }
	sum := 0.0
	for i, set := range c {
		if i > 0 && (!slices.ContainsFunc(set, inHandle) || !slices.ContainsFunc(set, func(v node) bool { return !inHandle(v) })) {
			t.Fatalf("tooth %d of %v does not cross the handle", i, c)
		}
		for _, e := range support {
			if slices.Contains(set, e.A) != slices.Contains(set, e.B) {
				sum += e.Weight
			}
		}
	}
	if sum >= c.Need() {
		t.Fatalf("%v has %v, and needs only %v", c, sum, c.Need())
	}
}

// enumerate tries every set of nodes, and gives the lightest cut and the least slack of a blossom.
func enumerate(n int, support []graphs.Edge) (cut, slack float64) {
	cut, slack = math.Inf(1), math.Inf(1)
	for set := uint(1); set < 1<<(n-1); set++ {
		across, even, odd := 0.0, 0.0, math.Inf(1) // the least sums with an even and an odd number of teeth
		for _, e := range support {
			if bits.OnesCount(set&(1<<e.A|1<<e.B)) == 1 {
				across += e.Weight
				even, odd = min(even+e.Weight, odd+1-e.Weight), min(odd+e.Weight, even+1-e.Weight)
			}
		}
		cut, slack = min(cut, across), min(slack, odd-1)
	}
	return cut, slack
}

func TestFindsACombWheneverABlossomIsViolated(t *testing.T) {
	violated := 0
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 0))
		core := 6 + 2*rng.IntN(3)
		n := core + rng.IntN(3)
		support := blend(rng, n, core)
		combs, err := NewFinder(n).Find(t.Context(), support, 1, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range combs {
			checkComb(t, c, support)
		}
		if cut, slack := enumerate(n, support); cut > 2-1e-9 && slack < -2*minViolation {
			if violated++; len(combs) == 0 {
				t.Errorf("seed %d: a blossom has slack %v, and none was found", seed, slack)
			}
		}
	}
	if violated < 60 {
		t.Errorf("only %d points had a violated blossom", violated)
	}
}

func TestRememberedAndShrunkCombsAreCombs(t *testing.T) {
	const n = 60
	f, large := NewFinder(n), 0
	for seed := range uint64(200) {
		support := blend(rand.New(rand.NewPCG(seed/4, seed%2)), n, 30+2*int(seed%4))
		combs, err := f.Find(t.Context(), support, 1000, 6)
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range combs {
			if checkComb(t, c, support); slices.ContainsFunc(c[1:], func(tooth []node) bool { return len(tooth) > 2 }) {
				large++
			}
		}
	}
	if large == 0 {
		t.Error("no comb had a tooth of more than two nodes")
	}
}

func TestPiecesOfALargeGraphGiveHandles(t *testing.T) {
	const n, most = 200, 8
	rng := rand.New(rand.NewPCG(1, 0))
	g := newGraph(n, blend(rng, n, n), identity(n))
	for !slices.ContainsFunc(g.components(whole), func(part []node) bool { return len(part) > most }) {
		g = newGraph(n, blend(rng, n, n), identity(n))
	}
	handles, exact, err := g.cutTreeHandles(t.Context(), 2, most, rng)
	if err != nil || exact || len(handles) == 0 {
		t.Fatalf("got %d handles, exact %v, %v", len(handles), exact, err)
	}
	for _, handle := range handles {
		if distinct := slices.Compact(slices.Sorted(slices.Values(handle))); len(distinct) != len(handle) || len(handle) > most {
			t.Errorf("%v is no set of at most %d nodes", handle, most)
		}
	}
}

// With degrees a little above 2, moving a node looks like a gain in both directions.
func TestFindEndsThoughTheDegreesAreInexact(t *testing.T) {
	for seed := range uint64(20) {
		support := blend(rand.New(rand.NewPCG(seed, 0)), 60, 20)
		for i := range support {
			support[i].Weight *= 1 + 1e-5
		}
		combs, err := NewFinder(60).Find(t.Context(), support, 1000, 3)
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range combs {
			checkComb(t, c, support)
		}
	}
}

func BenchmarkFind(b *testing.B) {
	support := blend(rand.New(rand.NewPCG(3, 0)), 600, 200)
	for b.Loop() {
		if _, err := NewFinder(600).Find(b.Context(), support, 1000, 3); err != nil {
			b.Fatal(err)
		}
	}
}
