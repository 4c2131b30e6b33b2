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

// coefficient is that of an edge, straight from the definition.
func coefficient(q DominoParity, u, v node) int {
	in := slices.Contains[[]node]
	sum, parity := 0, 0
	if in(q.Handle, u) != in(q.Handle, v) {
		parity++
	}
	for _, d := range q.Dominoes {
		if (in(d[0], u) || in(d[1], u)) != (in(d[0], v) || in(d[1], v)) {
			sum++
		}
		if in(d[0], u) && in(d[1], v) || in(d[1], u) && in(d[0], v) {
			sum, parity = sum+1, parity+1
		}
	}
	return sum + parity%2
}

// check requires a true inequality that the point violates, and a Table that agrees with the definition.
func check(t *testing.T, n int, q DominoParity, support []graphs.Edge) {
	t.Helper()
	distinct := func(set []node) bool { return len(slices.Compact(slices.Sorted(slices.Values(set)))) == len(set) }
	if len(q.Dominoes)%2 != 1 || !distinct(q.Handle) {
		t.Fatalf("%v needs a set for a handle, and an odd number of dominoes", q)
	}
	for _, d := range q.Dominoes {
		if len(d[0]) == 0 || len(d[1]) == 0 || d.size() >= n || !distinct(slices.Concat(d[0], d[1])) {
			t.Fatalf("%v is no domino", d)
		}
	}
	table, sum := NewTable(n), 0.0
	table.Load(q)
	for _, e := range support {
		want := coefficient(q, e.A, e.B)
		if got := table.Coefficient(e.A, e.B); got != want {
			t.Fatalf("%v gives edge %v the coefficient %d, want %d", q, e, got, want)
		}
		sum += e.Weight * float64(want)
	}
	if sum >= q.Bound() {
		t.Fatalf("%v has %v, and needs only %v", q, sum, q.Bound())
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

func TestFindsARowWheneverABlossomIsViolated(t *testing.T) {
	violated := 0
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		core := 6 + 2*rng.IntN(3)
		n := core + rng.IntN(3)
		support := blend(rng, n, core)
		if cut, slack := enumerate(n, support); cut < 2-1e-9 || slack > -2*minViolation {
			continue
		}
		violated++
		found := NewFinder(n).Find(t.Context(), support, 1)
		if len(found) == 0 {
			t.Errorf("seed %d: a blossom is violated, and nothing was found", seed)
		}
		for _, q := range found {
			check(t, n, q, support)
		}
	}
	if violated < 30 {
		t.Errorf("only %d points had a violated blossom", violated)
	}
}

func TestEveryTourSatisfiesWhatIsFound(t *testing.T) {
	const n = 8
	checked := 0
	for seed := range uint64(12) {
		for _, q := range NewFinder(n).Find(t.Context(), blend(rand.New(rand.NewPCG(seed, 1)), n, 6+2*int(seed%2)), 2) {
			checked++
			if least := leastOverTours(q, identity(n), 1); float64(least) < q.Bound() {
				t.Errorf("a tour has %d in %v", least, q)
			}
		}
	}
	if checked == 0 {
		t.Error("nothing was found")
	}
}

// leastOverTours is the least left side among the tours that start with the first k nodes.
func leastOverTours(q DominoParity, tour []node, k int) int {
	if k == len(tour) {
		return coefficient(q, tour[k-1], tour[0])
	}
	least := math.MaxInt
	for i := k; i < len(tour); i++ {
		tour[k], tour[i] = tour[i], tour[k]
		least = min(least, coefficient(q, tour[k-1], tour[k])+leastOverTours(q, tour, k+1))
		tour[k], tour[i] = tour[i], tour[k]
	}
	return least
}

func TestRowsOfOnePointAfterAnotherAreViolated(t *testing.T) {
	const n = 60
	f, large := NewFinder(n), 0
	for seed := range uint64(60) {
		support := blend(rand.New(rand.NewPCG(seed/4, seed%2)), n, 30+2*int(seed%4))
		for _, q := range f.Find(t.Context(), support, 10) {
			check(t, n, q, support)
			if slices.ContainsFunc(q.Dominoes, func(d Domino) bool { return d.size() > 2 }) {
				large++
			}
		}
	}
	if large == 0 {
		t.Error("no domino had more than two nodes")
	}
}

func TestRegionsCoverALargeGraphAndGiveViolatedRows(t *testing.T) {
	const n, most = 200, 60
	rng := rand.New(rand.NewPCG(1, 0))
	support := blend(rng, n, n)
	covered, found := make([]bool, n), 0
	for region := range newGraph(n, support, identity(n)).regions(most, rng) {
		if region.size() > most+1 {
			t.Fatalf("a region has %d nodes", region.size())
		}
		for v, in := range region.nodeOf {
			covered[v] = covered[v] || in != region.outside
		}
		for _, q := range region.dominoParity(5, rng) {
			check(t, n, q, support)
			found++
		}
	}
	if slices.Contains(covered, false) || found == 0 {
		t.Errorf("found %d rows, and covered %v", found, covered)
	}
}

// With degrees a little above 2, moving a node looks like a gain in both directions.
func TestFindEndsThoughTheDegreesAreInexact(t *testing.T) {
	for seed := range uint64(20) {
		support := blend(rand.New(rand.NewPCG(seed, 0)), 60, 20)
		for i := range support {
			support[i].Weight *= 1 + 1e-5
		}
		for _, q := range NewFinder(60).Find(t.Context(), support, 10) {
			check(t, 60, q, support)
		}
	}
}

func BenchmarkFind(b *testing.B) {
	support := blend(rand.New(rand.NewPCG(3, 0)), 600, 200)
	for b.Loop() {
		NewFinder(600).Find(b.Context(), support, 70)
	}
}
