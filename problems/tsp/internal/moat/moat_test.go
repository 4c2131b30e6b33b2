package moat

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/problems/internal/metric"
	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// randomSpace has coordinates under each metric in turn, then a table, then a directed table.
func randomSpace(rng *rand.Rand, kind, n int) *space.Space {
	if rule := space.Metric(kind); rule <= metric.XRay2 {
		points := make([]space.Vector, n)
		for i := range points {
			points[i] = space.Vector{rng.Float64()*170 - 85, rng.Float64()*358 - 179, float64(n%2) * rng.Float64() * 50}
			if rng.IntN(8) == 0 {
				points[i] = points[rng.IntN(i+1)]
			}
		}
		return space.OfPoints(rule, points)
	}
	directed, rows := kind%2 == 0, make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, n)
		for j := range i {
			rows[i][j], rows[j][i] = rng.Float64()*100-10, rng.Float64()*100-10
			if !directed {
				rows[j][i] = rows[i][j]
			}
		}
	}
	return space.OfTable(rows, directed)
}

// randomDuals puts moats, a few of negative width, around balls that nest and cross.
func randomDuals(rng *rand.Rand, sp *space.Space, tour []int32) Duals {
	scale := math.Abs(sp.Length(tour)) / float64(sp.N) / 8
	d := Duals{Weight: float64(min(1, rng.IntN(4)))}
	for range sp.N {
		d.Out, d.In = append(d.Out, scale*(rng.Float64()-0.6)), append(d.In, scale*(rng.Float64()-0.6))
	}
	if !sp.Directed {
		d.In = d.Out
	}
	for range rng.IntN(20) {
		centre, radius := tour[rng.IntN(sp.N)], 8*scale*rng.Float64()
		var ball []int32
		for place, city := range tour {
			if sp.Cost(centre, city) < radius {
				ball = append(ball, int32(place))
			}
		}
		if set := SetOf(ball); set.Valid(sp.N) {
			d.Moats = append(d.Moats, Moat{set, scale * (rng.Float64() - 0.2)})
		}
	}
	return d
}

func TestPricingByGeometryAgainstEveryEdge(t *testing.T) {
	found := 0
	for seed := range 240 {
		rng := rand.New(rand.NewPCG(uint64(seed), 2))
		sp := randomSpace(rng, seed%12, 3+rng.IntN(150))
		tour := make([]int32, sp.N)
		for i, city := range rng.Perm(sp.N) {
			tour[i] = int32(city)
		}
		d, limit := randomDuals(rng, sp, tour), float64(rng.IntN(2))*rng.Float64()*10
		p, got := NewPricer(sp, tour), map[Span]float64{}
		p.Load(randomDuals(rng, sp, tour))
		p.Load(d)
		err := p.Below(t.Context(), limit, func(e Edge) float64 {
			if _, twice := got[Span{e.From, e.To}]; twice || (e.From > e.To && !sp.Directed) {
				t.Fatalf("seed %d: %v comes twice or backwards", seed, e)
			}
			got[Span{e.From, e.To}] = e.Reduced
			return limit
		})
		if err != nil {
			t.Fatal(err)
		}
		found += len(got)
		for u := range int32(sp.N) {
			for v := range int32(sp.N) {
				if u == v || (u > v && !sp.Directed) {
					continue
				}
				want := d.Weight*sp.Cost(tour[u], tour[v]) - d.Out[u] - d.In[v]
				for _, m := range d.Moats {
					if m.Set.Has(u) != m.Set.Has(v) {
						want -= m.Width
					}
				}
				if reduced, ok := got[Span{u, v}]; ok != (want < limit) || (ok && math.Abs(reduced-want) > 1e-8) {
					t.Fatalf("seed %d: edge %d-%d: got %v, %v; want %v beside the limit %v", seed, u, v, reduced, ok, want, limit)
				}
			}
		}
	}
	if found < 10_000 {
		t.Errorf("only %d edges were below their limits", found)
	}
}

func TestSetsAgainstBitMasks(t *testing.T) {
	const n = 8
	for mask := 1; mask < 1<<n-1; mask++ {
		var in, out []int32
		for p := range int32(n) {
			if mask>>p&1 == 1 {
				in = append(in, p)
			} else {
				out = append(out, p)
			}
		}
		s := SetOf(in)
		if !s.Valid(n) || s.Size() != len(in) || !slices.Equal(slices.Collect(s.Places), in) ||
			slices.ContainsFunc(out, s.Has) || !s.Has(in[len(in)/2]) {
			t.Fatalf("%v is not the set of %v", s, in)
		}
		if a, b := s.Smaller(n), SetOf(out).Smaller(n); !slices.Equal(a, b) || a.Size() != min(len(in), len(out)) {
			t.Fatalf("the sides of %v give %v and %v", in, a, b)
		}
	}
	for _, s := range []Set{nil, {{0, n}}, {{-1, 2}}, {{2, 2}}, {{0, 3}, {2, 4}}, {{5, n + 1}}} {
		if s.Valid(n) {
			t.Errorf("%v is valid", s)
		}
	}
}
