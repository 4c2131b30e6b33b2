package tsp

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/tsp/internal/improve"
	"github.com/colgen/colgen/problems/tsp/internal/moat"
	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// awkwardInstance goes through the metrics and both kinds of table, with clusters, cities on one spot, ties,
// negative costs and fixed edges.
func awkwardInstance(seed uint64, n int) *Instance {
	rng := rand.New(rand.NewPCG(seed, 7))
	in := &Instance{}
	if kind := Metric(seed % 14); kind <= XRay2 {
		in.Metric = kind
		for i := range n {
			p := Point{X: float64(rng.IntN(2)*60) + 20*rng.Float64(), Y: float64(rng.IntN(2)*60) + 20*rng.Float64()}
			if i > 0 && rng.IntN(6) == 0 {
				p = in.Points[rng.IntN(i)]
			}
			in.Points = append(in.Points, p)
		}
	} else {
		in.Directed, in.Matrix = kind%2 == 0, make([][]float64, n)
		spread := 2 + rng.IntN(100)
		for i := range n {
			in.Matrix[i] = make([]float64, n)
			for j := range i {
				far := float64(min(1, (i-j)%3) * spread)
				in.Matrix[i][j], in.Matrix[j][i] = far+float64(rng.IntN(spread)-5), far+float64(rng.IntN(spread)-5)
				if !in.Directed {
					in.Matrix[j][i] = in.Matrix[i][j]
				}
			}
		}
	}
	if rng.IntN(3) == 0 {
		order, share := rng.Perm(n), rng.Float64()*1.1
		for i, city := range order {
			if rng.Float64() < share {
				in.Fixed = append(in.Fixed, [2]int{city, order[(i+1)%n]})
			}
		}
	}
	return in
}

func spaceAndTour(t testing.TB, in *Instance) (*space.Space, []int32) {
	t.Helper()
	sp, err := in.space()
	if err != nil {
		t.Fatal(err)
	}
	return sp, improve.Quick(t.Context(), sp)
}

// relaxed solves the subtour LP, and requires that Verify accepts the answer.
func relaxed(ctx context.Context, t *testing.T, in *Instance, settings *decomp.Settings) (*relaxation, *Solution) {
	t.Helper()
	sp, tour := spaceAndTour(t, in)
	r, err := relax(ctx, sp, tour, settings)
	if err != nil {
		t.Fatal(err)
	}
	s := &Solution{Summary: r.Summary, Relaxed: true, Length: sp.Length(tour), Edges: r.edges, Proof: r.proof}
	for _, city := range tour {
		s.Tour = append(s.Tour, int(city))
	}
	if err := verdict(in, s); err != nil {
		t.Fatal(err)
	}
	return r, s
}

func verdict(in *Instance, s *Solution) error {
	report, err := Verify(in, s)
	if err != nil {
		return err
	}
	return report.Err()
}

// writtenOut solves the LP with every edge and every subtour row.
func writtenOut(t *testing.T, in *Instance) float64 {
	t.Helper()
	n, m := in.Cities(), &master.Model{}
	var ends [][2]int
	for u := range n {
		for v := range n {
			if u < v || (u > v && in.Directed) {
				lower := 0.0
				if slices.Contains(in.Fixed, [2]int{u, v}) || (!in.Directed && slices.Contains(in.Fixed, [2]int{v, u})) {
					lower = 1
				}
				ends, m.Vars = append(ends, [2]int{u, v}), append(m.Vars, master.Variable{Cost: in.Cost(u, v), Lower: lower, Upper: 1})
			}
		}
	}
	for set := uint(1); set < 1<<n-1; set++ {
		row := master.Constraint{Lower: 2, Upper: math.Inf(1)}
		if in.Directed {
			row.Lower = 1
		}
		if size := bits.OnesCount(set); size == 1 || size == n-1 {
			row.Upper = row.Lower
		}
		for j, e := range ends {
			if from, to := set>>e[0]&1, set>>e[1]&1; from > to || (from < to && !in.Directed) {
				row.Terms = append(row.Terms, master.Term{Var: master.Var(j), Coef: 1})
			}
		}
		m.Rows = append(m.Rows, row)
	}
	s, err := master.Solve(t.Context(), m, nil)
	if err != nil || s.Status != master.Optimal {
		t.Fatalf("the written-out LP: %v, %v", s, err)
	}
	return s.Objective
}

// seeds is how many cases a property gets: a sixth of them in a short run.
func seeds(n uint64) uint64 {
	if testing.Short() {
		return n / 6
	}
	return n
}

func TestBoundAgainstEveryRowWrittenOut(t *testing.T) {
	for seed := range seeds(240) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			in := awkwardInstance(seed, 3+int(seed+seed/14)%8)
			r, _ := relaxed(t.Context(), t, in, &decomp.Settings{Audit: seed%3 == 0})
			want := writtenOut(t, in)
			if r.Status != master.Optimal || max(math.Abs(r.Objective-want), math.Abs(r.Bound-want)) > 1e-8*max(1, math.Abs(want)) {
				t.Errorf("got %+v, want %v", r.Summary, want)
			}
		})
	}
}

func TestLargerRelaxationsCloseTheirGap(t *testing.T) {
	for seed := range seeds(42) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if r, _ := relaxed(t.Context(), t, awkwardInstance(seed, 40+4*int(seed)), nil); r.Status != master.Optimal || r.Gap() > 1e-9 {
				t.Errorf("got %+v", r.Summary)
			}
		})
	}
}

func TestHugeCostsForbidEdgesWithoutLossOfDigits(t *testing.T) {
	for seed := range uint64(16) {
		const n = 50
		rng := rand.New(rand.NewPCG(seed, 8))
		in, ring := awkwardInstance(14*seed+10+seed%4, n), rng.Perm(n)
		in.Fixed = nil
		for i := range n {
			for j := range i {
				if apart := (ring[i] - ring[j] + n) % n; apart != 1 && apart != n-1 && rng.IntN(n) > 2 {
					in.Matrix[i][j], in.Matrix[j][i] = maxMagnitude, maxMagnitude
				}
			}
		}
		if r, _ := relaxed(t.Context(), t, in, nil); r.Status != master.Optimal || r.Objective > 1e6 {
			t.Errorf("seed %d: got %+v", seed, r.Summary)
		}
	}
}

func TestCitiesOnALineTakeFewRounds(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	in, low, high := &Instance{}, math.Inf(1), 0.0
	for range 400 {
		x := 1e6 * rng.Float64()
		in.Points, low, high = append(in.Points, Point{X: 0.6 * x, Y: 0.8 * x}), min(low, x), max(high, x)
	}
	r, _ := relaxed(t.Context(), t, in, nil)
	if want := 2 * (high - low); r.Status != master.Optimal || math.Abs(r.Bound-want) > 1e-9*want || r.Rounds > 50 {
		t.Errorf("got %+v, want %v there and back", r.Summary, want)
	}
}

func TestStoppedRelaxationKeepsAPointAndABound(t *testing.T) {
	for seed := range seeds(14) {
		in := awkwardInstance(seed, 150)
		full, _ := relaxed(t.Context(), t, in, nil)
		for _, rounds := range []int{0, 2} {
			ctx, cancel := context.WithCancel(t.Context())
			stop := func(p decomp.Progress) {
				if p.Rounds >= rounds {
					cancel()
				}
			}
			stop(decomp.Progress{})
			r, _ := relaxed(ctx, t, in, &decomp.Settings{Progress: stop})
			if math.IsInf(r.Gap(), 0) || r.Bound > full.Objective+1e-6 || r.Objective < full.Bound-1e-6 {
				t.Errorf("seed %d: after %d rounds got %+v; the optimum is %v", seed, rounds, r.Summary, full.Objective)
			}
			cancel()
		}
	}
}

// allEdges lists every column of the formulation.
func allEdges(f *formulation) []pricing.Column {
	var edges []moat.Edge
	for u := range f.n {
		for v := range f.n {
			if u < v || (u > v && f.space.Directed) {
				edges = append(edges, moat.Edge{From: u, To: v, Cost: f.space.Cost(f.tour[u], f.tour[v])})
			}
		}
	}
	return f.columns(edges)
}

func TestOracleAgainstPricingEveryColumn(t *testing.T) {
	for seed := range seeds(112) {
		rng := rand.New(rand.NewPCG(seed, 9))
		f := newFormulation(spaceAndTour(t, awkwardInstance(seed, 30)))
		q := pricing.Query{Weight: float64(seed / 14 % 2), Targets: []float64{0}}
		for range f.degreeRows() + len(f.fixed.list) {
			q.Prices = append(q.Prices, 30*rng.Float64()-20)
		}
		for range 6 {
			data, _ := f.rule(moat.SetOf(slices.Clone(f.place[:1+rng.IntN(29)])), rng.IntN(2) == 0).MarshalBinary()
			rule, err := f.UnmarshalRule(data)
			if err != nil {
				t.Fatal(err)
			}
			q.Rules = append(q.Rules, pricing.PricedRule{Rule: rule, Price: 5 * rng.NormFloat64()})
		}
		// The rules walk their sets for a large batch, and the batch for a small one.
		columns, inBatch, sum, least := allEdges(f), map[int]float64{}, 0.0, 0.0
		var list []*pricing.Column
		for i := range columns {
			list = append(list, &columns[i])
		}
		for _, r := range q.Rules {
			r.Rule.Coefficients(pricing.NewBatch(list), func(i int, coef float64) { inBatch[i] += r.Price * coef })
		}
		for i, c := range columns {
			price := q.Price(c)
			if want := q.Weight*c.Cost + c.Dot(q.Prices) + inBatch[i]; math.Abs(price-want) > 1e-9 {
				t.Fatalf("seed %d: %v costs %v alone and %v in a batch", seed, c, price, want)
			}
			sum, least = sum+min(0, price), min(least, price)
		}
		result, err := f.Price(t.Context(), q)
		if err != nil || math.Abs(result.Bounds[0]-sum) > 1e-7 {
			t.Fatalf("seed %d: got the bound %v, %v; want %v", seed, result.Bounds, err, sum)
		}
		if least < 0 && !slices.ContainsFunc(result.Columns, func(c pricing.Column) bool { return q.Price(c) < least+1e-9 }) {
			t.Errorf("seed %d: no column has the least price, %v", seed, least)
		}
	}
}

func BenchmarkRelax(b *testing.B) {
	for _, recipe := range []Recipe{{Cities: 1000}, {Cities: 10_000}, {Cities: 5000, Clusters: 50}, {Cities: 500, Directed: true}} {
		b.Run(fmt.Sprintf("cities=%d/clusters=%d/directed=%v", recipe.Cities, recipe.Clusters, recipe.Directed), func(b *testing.B) {
			in, err := Generate(recipe)
			if err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				sp, tour := spaceAndTour(b, in)
				r, err := relax(b.Context(), sp, tour, nil)
				if err != nil || r.Status != master.Optimal {
					b.Fatal(r, err)
				}
				b.ReportMetric(float64(r.Pivots), "pivots")
				b.ReportMetric(float64(r.Rounds), "rounds")
			}
		})
	}
}
