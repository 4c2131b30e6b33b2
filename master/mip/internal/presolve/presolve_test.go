package presolve

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/master/internal/sparse"
	"github.com/colgen/colgen/master/mip/internal/brute"
	"github.com/colgen/colgen/master/mip/internal/milp"
)

func seeds() uint64 {
	if testing.Short() {
		return 150
	}
	return 700
}

// checkReduction holds a reduction to enumeration: it makes up no solution, and keeps an optimum. Unless it is dual,
// it keeps one for other objectives too.
func checkReduction(t *testing.T, seed uint64, p *milp.Problem, solutions [][]float64, r *Reduction, dual bool) {
	t.Helper()
	if r == nil {
		if len(solutions) > 0 {
			t.Fatalf("seed %d: called infeasible, but %v is a solution", seed, solutions[0])
		}
		return
	}
	left := brute.Solutions(r.Problem)
	for _, x := range left {
		if full := r.Restore(x); !brute.Feasible(p, full) || !brute.Near(p.Objective(full), r.Problem.Objective(x)) {
			t.Fatalf("seed %d: %v is restored as %v, which is no solution of that value", seed, x, full)
		}
		at := milp.Box{Lower: x, Upper: x}
		for _, imp := range r.Implications {
			if at.Gain(imp.If) <= 0 && at.Gain(imp.Then) > brute.Tolerance {
				t.Fatalf("seed %d: %v breaks %+v", seed, x, imp)
			}
		}
	}
	if got, want := brute.Optimum(r.Problem, left), brute.Optimum(p, solutions); !brute.Near(got, want) {
		t.Fatalf("seed %d: the optimum is %v, not %v", seed, got, want)
	}
	random := rand.New(rand.NewPCG(seed, 1))
	for k := 0; k < 5 && !dual; k++ {
		other, reduced := milp.Problem{}, milp.Problem{Cost: make([]float64, len(r.Problem.Cost))}
		for range p.Cost {
			other.Cost = append(other.Cost, random.NormFloat64())
		}
		terms, constant := r.Restate(sparse.Pack(nil, other.Cost))
		sparse.Scatter(reduced.Cost, terms)
		if got, want := constant+brute.Optimum(&reduced, left), brute.Optimum(&other, solutions); !brute.Near(got, want) {
			t.Fatalf("seed %d: the optimum for costs %v is %v, not %v", seed, other.Cost, got, want)
		}
	}
}

func TestEachStepKeepsAnOptimum(t *testing.T) {
	steps := []struct {
		name string
		step step
		dual bool
		acts int
	}{
		{name: "rows", step: (*reducer).reduceRows},
		{name: "parallel rows", step: (*reducer).mergeParallelRows},
		{name: "substitution", step: (*reducer).substituteVariables},
		{name: "implied integers", step: (*reducer).findIntegers},
		{name: "probing", step: func(r *reducer) { r.probe(1e9) }},
		{name: "cliques", step: func(r *reducer) { r.mergeCliques(1e9) }},
		{name: "locks", step: (*reducer).tightenByLocks, dual: true},
		{name: "dominated columns", step: (*reducer).fixDominated, dual: true},
	}
	for seed := range seeds() {
		p := brute.Problem(seed, 6)
		solutions := brute.Solutions(p)
		for k := range steps {
			s, r := &steps[k], newReducer(t.Context(), p, &milp.Meter{})
			r.boundsContinuous = true
			if r.run(s.step) || r.infeasible {
				s.acts++
				t.Run(s.name, func(t *testing.T) { checkReduction(t, seed, p, solutions, r.finish(), s.dual) })
			}
		}
	}
	for _, s := range steps {
		if s.acts == 0 && !testing.Short() {
			t.Errorf("the step %q never acted", s.name)
		}
	}
}

func TestAllStepsTogetherKeepAnOptimum(t *testing.T) {
	for seed := range seeds() {
		p := brute.Problem(1000+seed, 8)
		solutions := brute.Solutions(p)
		first := Reduce(t.Context(), p, Options{Probing: 1e9}, &milp.Meter{})
		checkReduction(t, seed, p, solutions, first, false)
		if first == nil {
			continue
		}
		second := Reduce(t.Context(), first.Problem, Options{Dual: true, Probing: 1e9}, &milp.Meter{})
		if second != nil {
			second = first.Then(second)
		}
		checkReduction(t, seed, p, solutions, second, true)
	}
}

// Equations made to fit a point have a solution. One that is a sum of multiples of them plus an even row with an odd
// right-hand side has none with them.
func TestLatticeTellsWhichEquationsHaveASolution(t *testing.T) {
	const n = 6
	for seed := range seeds() {
		random := rand.New(rand.NewPCG(seed, 2))
		small := func() (v []float64) {
			for range n {
				v = append(v, float64(random.IntN(15)-7))
			}
			return v
		}
		p := &milp.Problem{Cost: make([]float64, n), Integer: slices.Repeat([]bool{true}, n)}
		p.Lower, p.Upper = slices.Repeat([]float64{math.Inf(-1)}, n), slices.Repeat([]float64{math.Inf(1)}, n)
		hidden, last := small(), small()
		for j := range last {
			last[j] *= 2
		}
		for range 3 {
			terms := sparse.Pack(nil, small())
			p.Rows = append(p.Rows, milp.Row{Terms: terms, Lower: sparse.Dot(terms, hidden), Upper: sparse.Dot(terms, hidden)})
			sparse.AddTo(last, float64(random.IntN(3)), terms)
		}
		odd := float64(seed % 2)
		terms := sparse.Pack(nil, last)
		p.Rows = append(p.Rows, milp.Row{Terms: terms, Lower: sparse.Dot(terms, hidden) + odd, Upper: sparse.Dot(terms, hidden) + odd})
		r := newReducer(t.Context(), p, &milp.Meter{})
		r.run((*reducer).checkLattice)
		if r.infeasible != (odd == 1) {
			t.Fatalf("seed %d: infeasible is %v", seed, r.infeasible)
		}
	}
}
