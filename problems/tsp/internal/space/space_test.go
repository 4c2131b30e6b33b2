package space

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/problems/internal/metric"
)

// scatter makes cities in three dimensions, some on one spot and some on one line.
func scatter(rule Metric, n int, seed uint64) *Space {
	rng := rand.New(rand.NewPCG(seed, 1))
	points := make([]Vector, n)
	for i := range points {
		points[i] = Vector{rng.Float64()*170 - 85, rng.Float64()*358 - 179, float64(seed%2) * rng.Float64() * 50}
		switch other := points[rng.IntN(i+1)]; rng.IntN(8) {
		case 0:
			points[i] = other
		case 1:
			points[i][0] = other[0]
		}
	}
	return OfPoints(rule, points)
}

func TestFloorIsBelowEveryCost(t *testing.T) {
	for rule := range metric.XRay2 + 1 {
		s := scatter(rule, 120, uint64(rule))
		for _, a := range s.tree.Nodes {
			for _, b := range s.tree.Nodes {
				between := s.FloorBetween(&a.Box, &b.Box)
				for _, i := range s.tree.Order[a.Lo:a.Hi] {
					floor := s.Floor(i, &b.Box)
					for _, j := range s.tree.Order[b.Lo:b.Hi] {
						if cost := s.Cost(i, j); cost < floor || cost < between || cost != s.Cost(j, i) {
							t.Fatalf("metric %d: cost %v from %d to %d, floors %v and %v", rule, cost, i, j, floor, between)
						}
					}
				}
			}
		}
	}
}

func TestNeighboursAgainstScanning(t *testing.T) {
	for rule := range metric.XRay2 + 1 {
		s := scatter(rule, 200, uint64(rule)+1)
		nearest, quadrants := s.Neighbours(0, 6), s.Neighbours(1, 6)
		for i := range int32(s.N) {
			f := finder{space: s, city: i}
			var all []float64
			missing := map[int]float64{}
			for j := range int32(s.N) {
				if j == i {
					continue
				}
				all = append(all, s.Cost(i, j))
				if old, ok := missing[f.quadrantOf(j)]; !ok || s.Cost(i, j) < old {
					missing[f.quadrantOf(j)] = s.Cost(i, j)
				}
			}
			slices.Sort(all)
			for k, j := range nearest[i] {
				if s.Cost(i, j) != all[k] {
					t.Fatalf("metric %d: neighbour %d of city %d costs %v, want %v", rule, k, i, s.Cost(i, j), all[k])
				}
			}
			delete(missing, anywhere)
			for _, j := range quadrants[i] {
				if missing[f.quadrantOf(j)] == s.Cost(i, j) {
					delete(missing, f.quadrantOf(j))
				}
			}
			if len(missing) > 0 || len(slices.Compact(slices.Sorted(slices.Values(quadrants[i])))) != 6 {
				t.Fatalf("metric %d: city %d has neighbours %v, and lacks the quadrants %v", rule, i, quadrants[i], missing)
			}
		}
	}
}

func TestQuarterOfTheEquator(t *testing.T) {
	if got, want := metric.GreatCircle.Distance(Vector{0, 135}, Vector{0, -135}), metric.MeanRadius*math.Pi/2; math.Abs(got-want) > 1e-9 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func BenchmarkNeighbours(b *testing.B) {
	for b.Loop() {
		scatter(metric.Rounded, 100_000, 2).Neighbours(2, 8)
	}
}
