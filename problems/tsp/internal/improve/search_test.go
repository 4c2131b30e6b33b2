package improve

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/problems/internal/metric"
	"github.com/colgen/colgen/problems/tsp/internal/space"
)

func uniform(n int, rng *rand.Rand) *space.Space {
	points := make([]space.Vector, n)
	for i := range points {
		points[i] = space.Vector{rng.Float64() * 1e6, rng.Float64() * 1e6}
	}
	return space.OfPoints(metric.Euclidean, points)
}

// table makes costs of either sign, with many ties.
func table(n int, directed bool, rng *rand.Rand) *space.Space {
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, n)
		for j := range i {
			rows[i][j] = float64(rng.IntN(40) - 5)
			if rows[j][i] = rows[i][j]; directed {
				rows[j][i] = float64(rng.IntN(40) - 5)
			}
		}
	}
	return space.OfTable(rows, directed)
}

func checkTour(t *testing.T, sp *space.Space, tour []int32) {
	t.Helper()
	next := slices.Repeat([]int32{-1}, sp.N)
	for i, city := range tour {
		next[city] = tour[(i+1)%len(tour)]
	}
	if len(tour) != sp.N || slices.Contains(next, -1) {
		t.Fatalf("%v is no tour of %d cities", tour, sp.N)
	}
	for _, e := range sp.Fixed {
		if next[e[0]] != e[1] && (sp.Directed || next[e[1]] != e[0]) {
			t.Fatalf("%v lacks the fixed edge %v", tour, e)
		}
	}
}

func TestEveryStageKeepsATourAndNeverLengthensIt(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := 1 + rng.IntN(1+int(seed)/3)
		sp := table(n, seed%3 == 1, rng)
		if seed%3 == 2 {
			sp = uniform(n, rng)
		}
		share, order := rng.Float64()*1.5-0.4, rng.Perm(n)
		for i, city := range order {
			if n > 2 && rng.Float64() < share {
				sp.Fixed = append(sp.Fixed, [2]int32{int32(city), int32(order[(i+1)%n])})
			}
		}
		checkTour(t, sp, Quick(t.Context(), sp))
		if sp.Directed {
			sp = sp.Doubled()
		}
		s, length := New(sp, sp.Candidates()), math.MaxFloat64
		for _, stage := range []func(){
			func() { s.Build(nil) },
			func() { s.Descend(t.Context()) },
			func() { s.Load(s.Tour()) },
			func() { s.Kick(t.Context(), 1) },
			func() { s.Kick(t.Context(), 20) },
		} {
			stage()
			checkTour(t, sp, s.Tour())
			before := length
			if length = sp.Length(s.Tour()); length > before+1e-6 {
				t.Fatalf("seed %d: the tour grew from %v to %v", seed, before, length)
			}
		}
	}
}

// The best tour of n uniform cities in a square of area A is close to 0.7124·√(nA)·(1 + 0.33/√n).
func TestUniformCitiesComeCloseToTheKnownConstant(t *testing.T) {
	const n = 2000
	sp := uniform(n, rand.New(rand.NewPCG(1, 0)))
	best := 0.7124e6 * (math.Sqrt(n) + 0.33)
	quick := Quick(t.Context(), sp)
	s := New(sp, sp.Candidates())
	s.Load(quick)
	s.Kick(t.Context(), n/2)
	checkTour(t, sp, s.Tour())
	if a, b := sp.Length(quick)/best, sp.Length(s.Tour())/best; a > 1.08 || b > 1.03 {
		t.Errorf("the quick tour is %.3f times the expected optimum, and the kicked one %.3f times", a, b)
	}
}

func TestAnEndedContextStillGivesATour(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	sp := space.OfPoints(metric.Rounded, make([]space.Vector, 20_000))
	checkTour(t, sp, Quick(ctx, sp))
	sp.Fixed = [][2]int32{{5, 9000}}
	checkTour(t, sp, Quick(ctx, sp))
}

// A grid with an even number of spots has a tour of unit steps, however many cities share them.
func TestCitiesOnOneSpotAreVisitedTogether(t *testing.T) {
	points := make([]space.Vector, 3000)
	for i := range points {
		points[i] = space.Vector{float64(i % 10), float64(i / 10 % 10)}
	}
	sp := space.OfPoints(metric.Euclidean, points)
	tour := Kicked(t.Context(), sp, Quick(t.Context(), sp), 500)
	if checkTour(t, sp, tour); sp.Length(tour) != 100 {
		t.Errorf("got length %v, want 100", sp.Length(tour))
	}
}

func BenchmarkQuick(b *testing.B) {
	for b.Loop() {
		Quick(b.Context(), uniform(100_000, rand.New(rand.NewPCG(1, 0))))
	}
}

func BenchmarkKick(b *testing.B) {
	sp := uniform(100_000, rand.New(rand.NewPCG(1, 0)))
	s := New(sp, sp.Candidates())
	s.Build(nil)
	s.Descend(b.Context())
	for b.Loop() {
		s.Kick(b.Context(), 1)
	}
}

func TestQuickGivesATourOfManyCitiesAfterTheEnd(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	points := make([]space.Vector, 60_000)
	for i := range points {
		points[i] = space.Vector{rng.Float64(), rng.Float64()}
	}
	sp := space.OfPoints(metric.Euclidean, points)
	sp.Fixed = [][2]int32{{5, 9}, {9, 70}, {1000, 3}}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	tour := Quick(ctx, sp)
	if sp.CandidatesInTime(ctx) != nil {
		t.Error("the candidates were made after the end")
	}
	if len(tour) != sp.N || len(slices.Compact(slices.Sorted(slices.Values(tour)))) != sp.N {
		t.Fatal("the tour does not visit each city once")
	}
	for _, e := range sp.Fixed {
		if apart := slices.Index(tour, e[0]) - slices.Index(tour, e[1]); apart != 1 && apart != -1 {
			t.Errorf("the fixed edge %v is missing", e)
		}
	}
	// The shortest tour is about 0.7124 √n long (Johnson, McGeoch and Rothberg, 1996).
	if ratio := sp.Length(tour) / (0.7124 * math.Sqrt(float64(sp.N))); ratio > 1.7 {
		t.Errorf("the tour is %v times the shortest", ratio)
	}
}
