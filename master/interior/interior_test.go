package interior

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/answer"
	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/simplex"
	"github.com/colgen/colgen/master/modelfile"
)

// transport ships from n sources to n sinks along a few arcs each. It has a dependent row and, with its small whole
// numbers, is degenerate in the primal and in the dual. Each hub is a long column that serves every node.
func transport(seed uint64, n, hubs int) *master.Model {
	random := rand.New(rand.NewPCG(seed, 3))
	m, at := new(master.Model), make([][]master.Term, 2*n)
	for from := range n {
		for _, to := range []int{from, random.IntN(n), random.IntN(n), random.IntN(n), random.IntN(n)} {
			x := m.NonNegative("", float64(1+random.IntN(4)))
			at[from], at[n+to] = append(at[from], x.Times(1)), append(at[n+to], x.Times(1))
		}
	}
	for range hubs {
		x := m.NonNegative("", float64(2*n))
		for i := range n {
			share := float64(1 + random.IntN(3))
			at[i], at[n+i] = append(at[i], x.Times(share)), append(at[n+i], x.Times(share))
		}
	}
	for _, terms := range at {
		m.Exactly("", 3, terms...)
	}
	return m
}

func seeds(n uint64) uint64 {
	if testing.Short() {
		return 2
	}
	return n
}

func expectOptimum(t *testing.T, m *master.Model, s *Settings) *master.Solution {
	t.Helper()
	want, err := master.Solve(t.Context(), m, nil)
	if err != nil {
		t.Fatal(err)
	}
	sol, err := Solve(t.Context(), m, s)
	if err != nil {
		t.Fatal(err)
	}
	if sol.Status != master.Optimal || max(relativeGap(want.Objective, sol.Objective), relativeGap(want.Objective, sol.Bound)) > s.Gap+1e-9 {
		t.Fatalf("method %d: got %v (%s) %v to %v, want %v", s.Method, sol.Status, sol.Reason, sol.Bound, sol.Objective, want.Objective)
	}
	return sol
}

func TestPotentialFallsByAFixedAmount(t *testing.T) {
	for seed := range seeds(10) {
		previous, steps := 0.0, 0
		expectOptimum(t, transport(seed, 3+3*int(seed), 0), &Settings{Method: Potential, Gap: 1e-6, Trace: func(s Step) {
			if steps++; s.Iteration > 0 && !(s.Potential <= previous-0.079) {
				t.Errorf("seed %d, step %d: the potential goes from %v to %v", seed, s.Iteration, previous, s.Potential)
			}
			previous = s.Potential
		}})
		if steps < 10 {
			t.Errorf("seed %d: only %d steps", seed, steps)
		}
	}
}

func TestAffineScalingLowersTheCostAndStaysInside(t *testing.T) {
	previous := math.Inf(1)
	expectOptimum(t, transport(1, 20, 0), &Settings{Method: Affine, Gap: 1e-6, Trace: func(s Step) {
		if !(s.Objective < previous) || !(slices.Min(s.Values) > 0) {
			t.Errorf("step %d: the cost goes from %v to %v, and the least value is %v", s.Iteration, previous, s.Objective, slices.Min(s.Values))
		}
		previous = s.Objective
	}})
}

func TestPathIsShortAndTheSameOnAnyThreads(t *testing.T) {
	m := transport(2, 70*int(seeds(10)), 3)
	one, three := expectOptimum(t, m, &Settings{Threads: 1}), expectOptimum(t, m, &Settings{Threads: 3})
	if one.Pivots > 25 || !reflect.DeepEqual(one, three) {
		t.Errorf("%d iterations on one thread, %d on three, or the answers differ", one.Pivots, three.Pivots)
	}
}

func newTestFollower(t *testing.T, m *master.Model) *follower {
	t.Helper()
	f, err := new(run).prepare(t.Context(), answer.Problem(m))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// Solve would hide a fault of the crossover or of the embedding, as the simplex method mends it.

func TestCrossoverLeavesNothingToTheSimplexMethod(t *testing.T) {
	for seed := range seeds(12) {
		f := newTestFollower(t, transport(seed, 60, int(seed%3)))
		if seed%2 == 1 {
			f.embed()
		}
		if end, err := f.follow(t.Context(), func(Step) {}); end != converged {
			t.Fatalf("seed %d: outcome %d, %v", seed, end, err)
		}
		basis, err := findBasis(t.Context(), f.form, f.best)
		if err != nil {
			t.Fatal(err)
		}
		engine := simplex.New(f.problem, simplex.Options{Tolerance: simplex.DefaultTolerance})
		engine.SetBasis(func(j int) lp.Position { return basis[j] })
		if a := engine.Solve(t.Context()); a.Status != lp.Optimal || a.Pivots > 0 {
			t.Errorf("seed %d: status %d after %d pivots", seed, a.Status, a.Pivots)
		}
	}
}

func TestEmbeddingFindsRays(t *testing.T) {
	for seed := range seeds(6) {
		infeasible, unbounded := transport(seed, 30, 0), transport(seed, 30, 0)
		infeasible.AtLeast("", 3.5, master.Sum(0, 1)...)
		x, y := unbounded.NonNegative("", -2), unbounded.NonNegative("", 1)
		unbounded.Rows[0].Terms = append(unbounded.Rows[0].Terms, x.Times(2), y.Times(-3))
		for want, m := range map[outcome]*master.Model{rayOfY: infeasible, rayOfX: unbounded} {
			f := newTestFollower(t, m)
			f.embed()
			if end, err := f.follow(t.Context(), func(Step) {}); end != want {
				t.Errorf("seed %d: outcome %d, want %d (%v)", seed, end, want, err)
			}
		}
	}
}

func TestStopKeepsWhatIsProved(t *testing.T) {
	m := transport(3, 40, 0)
	for method := Path; method <= Potential; method++ {
		whole := expectOptimum(t, m, &Settings{Method: method, Gap: 1e-7})
		ctx, cancel := context.WithCancel(t.Context())
		sol, err := Solve(ctx, m, &Settings{Method: method, Trace: func(s Step) {
			if s.Iteration == whole.Pivots-1 {
				cancel()
			}
		}})
		cancel()
		if err != nil || sol.Reason != "interrupted" || !(gapOf(sol) < 0.01) || sol.Bound > whole.Objective {
			t.Errorf("method %d: %v (%s), %v to %v, %v", method, sol.Status, sol.Reason, sol.Bound, sol.Objective, err)
		}
	}
}

func TestRefusesBadSettings(t *testing.T) {
	large := &master.Model{Vars: make([]master.Variable, maxPrimalSize+1)}
	for says, s := range map[string]Settings{"use the path method": {Method: Affine}, "unknown": {Method: 9}, "gap": {Gap: math.NaN()}} {
		if _, err := Solve(t.Context(), large, &s); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
}

// These have dependent rows, free variables, long columns, or no interior.
func TestNetlib(t *testing.T) {
	for name, last := range map[string]Method{
		"brandy": Potential, "vtpbase": Potential, "israel": Potential, "e226": Potential, "fit1p": Path, "degen2": Path, "pilot4": Path,
	} {
		f, err := os.Open("../../../shared/data/lp/netlib/" + name + ".mps.gz")
		if err != nil || testing.Short() {
			t.Skip("the Netlib models are absent, or the run is short")
		}
		m, _, err := modelfile.Read(f, name)
		if _ = f.Close(); err != nil {
			t.Fatal(err)
		}
		for method := range last + 1 {
			t.Run(fmt.Sprint(name, "/", method), func(t *testing.T) { expectOptimum(t, m, &Settings{Method: method, Gap: 1e-6}) })
		}
	}
}

func BenchmarkPath(b *testing.B) {
	m := transport(1, 3000, 3)
	for b.Loop() {
		if sol, err := Solve(b.Context(), m, &Settings{Threads: 1}); err != nil || sol.Status != master.Optimal {
			b.Fatal(sol, err)
		}
	}
}
