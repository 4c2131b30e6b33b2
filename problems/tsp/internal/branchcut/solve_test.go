package branchcut

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/tsp/internal/comb"
	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// randomTable makes n cities with random costs, whole for an even seed, and the tour that takes them in order.
func randomTable(seed uint64, n int) (*space.Space, []int32, *rand.Rand) {
	rng := rand.New(rand.NewPCG(seed, 0))
	rows, tour := make([][]float64, n), make([]int32, n)
	for i := range rows {
		rows[i], tour[i] = make([]float64, n), int32(i)
		for j := range i {
			rows[i][j] = float64(rng.IntN(60)) / float64(1+seed%2)
			rows[j][i] = rows[i][j]
		}
	}
	return space.OfTable(rows, false), tour, rng
}

// randomRows gives a subtour row, and an inequality whose dominoes overlap and ignore the handle.
func randomRows(n int, rng *rand.Rand) []comb.Inequality {
	shuffled := func() (cities []graphs.Node) {
		for _, city := range rng.Perm(n) {
			cities = append(cities, graphs.Node(city))
		}
		return cities
	}
	q := comb.DominoParity{Handle: shuffled()[:1+rng.IntN(n/2)]}
	for range 3 {
		cities, a, b := shuffled(), 1+rng.IntN(2), 1+rng.IntN(3)
		q.Dominoes = append(q.Dominoes, comb.Domino{cities[:a], cities[a : a+b]})
	}
	return []comb.Inequality{comb.Subtour(n, shuffled()[:2+rng.IntN(n-3)]), q}
}

func shuffledTour(n int, rng *rand.Rand) []int32 {
	tour := make([]int32, n)
	for i, city := range rng.Perm(n) {
		tour[i] = int32(city)
	}
	return tour
}

// shortest is the optimum, by Held and Karp's dynamic program.
func shortest(sp *space.Space) float64 {
	n, best := sp.N, math.Inf(1)
	to := slices.Repeat([]float64{math.Inf(1)}, n<<n) // by the set visited and the last city
	to[n] = 0
	for at, length := range to {
		set, last := at/n, int32(at%n)
		if set == 1<<n-1 && last > 0 {
			best = min(best, length+sp.Cost(last, 0))
		}
		for next := 0; next < n && length < best+1e9; next++ {
			if i := (set|1<<next)*n + next; set&(1<<next) == 0 {
				to[i] = min(to[i], length+sp.Cost(last, int32(next)))
			}
		}
	}
	return best
}

// With only a poor tour for a core, every good edge must come from the oracle.
func TestSearchFromABareCoreIsOptimal(t *testing.T) {
	for seed := range uint64(30) {
		sp, tour, _ := randomTable(seed, 11)
		s := &solver{space: sp, settings: decomp.Settings{Gap: decomp.DefaultGap}, tour: tour, length: sp.Length(tour), bound: math.Inf(-1)}
		err := s.search(t.Context(), newNetwork(sp, tour, nil), newLocalSearch(s, nil), Duals{})
		if want := shortest(sp); err != nil || s.length != want || s.bound > want+1e-9 || !s.gapClosed() {
			t.Errorf("seed %d: ended between %v and %v with %v, want %v", seed, s.bound, s.length, err, want)
		}
	}
}

func TestTheOracleSumsEveryNegativeReducedCost(t *testing.T) {
	const n = 12
	for seed := range uint64(40) {
		sp, tour, rng := randomTable(seed, n)
		w := newNetwork(sp, tour, nil)
		q := pricing.Query{Weight: float64(min(1, seed%5))}
		for range n {
			q.Prices = append(q.Prices, 4-12*rng.Float64())
		}
		for _, row := range randomRows(n, rng) {
			q.Rules = append(q.Rules, pricing.PricedRule{Rule: &rule{Inequality: row, network: w}, Price: 3 - 12*rng.Float64()})
		}
		want := 0.0
		for u := range int32(n) {
			for v := range u {
				if _, inCore := w.element(u, v); !inCore {
					want += min(0, q.Price(w.column(u, v)))
				}
			}
		}
		got, err := newOracle(w, shuffledTour(n, rng)).Price(t.Context(), q)
		if err != nil || math.Abs(got.Bounds[0]-want) > 1e-9 || (want < 0) != (len(got.Columns) > 0) {
			t.Errorf("seed %d: got %v with %d columns and %v, want %v", seed, got.Bounds, len(got.Columns), err, want)
		}
	}
}

func TestSparseRowsHaveTheSlackOfTheirInequalities(t *testing.T) {
	const n = 40
	for seed := range uint64(40) {
		sp, tour, rng := randomTable(seed, n)
		duals := Duals{Potentials: make([]float64, n)}
		w := newNetwork(sp, tour, cheapest(n, rankEdges(t.Context(), sp, tour, duals, math.Inf(1)), int(seed)))
		table := comb.NewTable(n)
		for _, q := range randomRows(n, rng) {
			other := shuffledTour(n, rng)
			table.Load(q)
			want := -q.Bound() / 2
			for i, city := range other {
				want += float64(table.Coefficient(graphs.Node(city), graphs.Node(other[(i+1)%n]))) / 2
			}
			plan, cut := w.plan(other), newCutter(w, nil).cut(q)
			x := cutting.Point{Values: plan.Values, Uses: plan.Uses}
			for _, use := range x.Uses {
				use.Column.AddTo(x.Values, 1)
			}
			if got := x.Sum(cut.Terms...) + x.RuleSum(cut.Rule, x.Batch()) - cut.Lower; got != want || got < 0 || got != math.Round(got) {
				t.Fatalf("seed %d: the row of %v has slack %v, want %v", seed, q, got, want)
			}
		}
	}
}

func TestCrossoverIsNoLongerThanEitherParent(t *testing.T) {
	const n = 60
	better := 0
	for seed := range uint64(300) {
		sp, _, rng := randomTable(seed, n)
		first := shuffledTour(n, rng)
		second := slices.Clone(first)
		for range rng.IntN(9) {
			from := rng.IntN(n)
			slices.Reverse(second[from:min(n, from+2+rng.IntN(1+int(seed%n)))])
		}
		child := crossover(sp, first, second)
		least := min(sp.Length(first), sp.Length(second))
		if len(slices.Compact(slices.Sorted(slices.Values(child)))) != n || sp.Length(child) > least {
			t.Fatalf("seed %d: %v and %v have the child %v", seed, first, second, child)
		}
		if sp.Length(child) < least {
			better++
		}
	}
	if better < 30 {
		t.Errorf("only %d children beat both parents", better)
	}
}
