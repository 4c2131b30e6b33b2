package branchcut

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/problems/tsp/internal/comb"
	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// arbitrary makes a solver on random costs with a poor tour, and duals of no merit on one true comb and one set.
func arbitrary(seed uint64) (*solver, Duals) {
	const n = 8
	rng := rand.New(rand.NewPCG(seed, 0))
	rows, tour, d := make([][]float64, n), make([]int32, n), Duals{Values: []float64{5 * rng.Float64(), 5 * rng.Float64()}}
	for i := range rows {
		rows[i], tour[i], d.Potentials = make([]float64, n), int32(i), append(d.Potentials, 12*rng.Float64())
		for j := range i {
			rows[i][j] = float64(rng.IntN(60)) / float64(1+seed%2)
			rows[j][i] = rows[i][j]
		}
	}
	var v []graphs.Node
	for _, city := range rng.Perm(n) {
		v = append(v, graphs.Node(city))
	}
	d.Combs = []comb.Comb{{{v[0], v[2], v[4], v[7]}, v[0:2], v[2:4], v[4:7]}, {v[:2+rng.IntN(5)]}}
	sp := space.OfTable(rows, false)
	sp.Fixed = [][2]int32{{2, 3}}[:seed%3/2]
	return newSolver(sp, Start{Tour: tour, Bound: math.Inf(-1)}, decomp.Settings{}), d
}

// eachTour calls do with every tour that starts with the first k cities and has the fixed edges.
func eachTour(sp *space.Space, tour []int32, k int, do func(edges space.EdgeSet, length float64)) {
	for i := k; i < len(tour); i++ {
		tour[k], tour[i] = tour[i], tour[k]
		eachTour(sp, tour, k+1, do)
		tour[k], tour[i] = tour[i], tour[k]
	}
	if k < len(tour) || tour[1] > tour[k-1] {
		return
	}
	edges := space.EdgeSet{}
	for i, city := range tour {
		edges.Add(city, tour[(i+1)%k])
	}
	if !slices.ContainsFunc(sp.Fixed, func(e [2]int32) bool { return !edges.Has(e[0], e[1]) }) {
		do(edges, sp.Length(tour))
	}
}

func TestPricesHoldForEveryTour(t *testing.T) {
	for seed := range uint64(40) {
		s, d := arbitrary(seed)
		p := s.price(t.Context(), d, 8+int(seed))
		listed := s.space.FixedSet()
		for _, e := range p.edges {
			listed.Add(e.ends[0], e.ends[1])
		}
		eachTour(s.space, slices.Clone(s.tour), 1, func(edges space.EdgeSet, length float64) {
			for e := range edges {
				if length < p.bound || !listed.Has(e[0], e[1]) && length < p.beyond-1e-9 {
					t.Fatalf("seed %d: a tour of length %v has edge %v, against %+v", seed, length, e, p)
				}
			}
		})
	}
}

// A tree on too few edges must not claim too much, and must ask for more.
func TestTreesOnMoreAndMoreEdges(t *testing.T) {
	for seed := range uint64(40) {
		s, d := arbitrary(seed)
		best := math.Inf(1)
		eachTour(s.space, slices.Clone(s.tour), 1, func(_ space.EdgeSet, length float64) { best = min(best, length) })
		for most, more := 2, true; more && !s.closed(); most *= 2 {
			var err error
			if more, err = s.tree(t.Context(), s.price(t.Context(), d, most)); err != nil || s.bound > best {
				t.Fatalf("seed %d: got the bound %v and %v; the optimum is %v", seed, s.bound, err, best)
			}
		}
		if !s.closed() || s.length != best {
			t.Errorf("seed %d: ended between %v and %v, want %v", seed, s.bound, s.length, best)
		}
	}
}

func TestSparseRowsCountTheBoundaries(t *testing.T) {
	for seed := range uint64(10) {
		s, d := arbitrary(seed)
		w := newNetwork(s.space, s.tour, s.price(t.Context(), d, 100).cheapest(2+int(seed)))
		for i, cut := range w.cuts(d.Combs) {
			eachTour(s.space, slices.Clone(s.tour), 1, func(edges space.EdgeSet, _ float64) {
				slack, crossings, held := -cut.Lower, 0.0, 0
				for _, term := range cut.Terms {
					if e := w.edges[term.Element]; edges.Has(e[0], e[1]) {
						slack += term.Coef
					}
				}
				for _, e := range w.edges {
					if !edges.Has(e[0], e[1]) {
						continue
					}
					held++
					for _, set := range d.Combs[i] {
						if slices.Contains(set, graphs.Node(e[0])) != slices.Contains(set, graphs.Node(e[1])) {
							crossings++
						}
					}
				}
				if want := (crossings - d.Combs[i].Need()) / 2; held == len(edges) && (slack != want || slack < 0) {
					t.Fatalf("seed %d: the row of %v has slack %v, want %v", seed, d.Combs[i], slack, want)
				}
			})
		}
	}
}
