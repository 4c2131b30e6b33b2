package mip_test

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/mip"
	"github.com/colgen/colgen/master/mip/internal/brute"
	"github.com/colgen/colgen/master/mip/internal/milp"
	"github.com/colgen/colgen/master/modelfile"
)

func seeds(full uint64) uint64 {
	if testing.Short() {
		return full / 5
	}
	return full
}

func modelOf(p *milp.Problem) *master.Model {
	m := &master.Model{}
	for j, cost := range p.Cost {
		m.Vars = append(m.Vars, master.Variable{Cost: cost, Lower: p.Lower[j], Upper: p.Upper[j], Integer: p.Integer[j]})
	}
	for _, r := range p.Rows {
		var terms []master.Term
		for _, t := range r.Terms {
			terms = append(terms, master.Var(t.Index).Times(t.Value))
		}
		m.AddRow("", r.Lower, r.Upper, terms...)
	}
	return m
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func wantOptimum(t *testing.T, seed uint64, s *mip.Solution, optimum float64) {
	t.Helper()
	status := master.Optimal
	if math.IsInf(optimum, 0) {
		status = master.Infeasible
	}
	if s.Status != status || !brute.Near(s.Objective, optimum) || !brute.Near(s.Bound, optimum) {
		t.Fatalf("seed %d: got %v (%s) with %v and bound %v, want %v", seed, s.Status, s.Reason, s.Objective, s.Bound, optimum)
	}
}

func TestSolveAgreesWithEnumeration(t *testing.T) {
	for seed := range seeds(1000) {
		p := brute.Problem(seed, 9)
		s := must(mip.Solve(t.Context(), modelOf(p), &mip.Settings{Solutions: 3}))
		wantOptimum(t, seed, s, brute.Optimum(p, brute.Solutions(p)))
		for _, x := range append(s.Others, s.Values) {
			if x != nil && !brute.Feasible(p, x) {
				t.Fatalf("seed %d: %v is no solution", seed, x)
			}
		}
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	for seed := range seeds(1000) {
		p, random := brute.Problem(seed, 7), rand.New(rand.NewPCG(seed, 4))
		power := func() float64 { return math.Pow10(random.IntN(19) - 9) }
		m, costUnit, units := modelOf(p), -power(), make([]float64, len(p.Cost))
		m.Sense = master.Maximize
		for j := range m.Vars {
			v := &m.Vars[j]
			units[j] = 1
			if !v.Integer {
				units[j] = power()
			}
			v.Cost, v.Lower, v.Upper = v.Cost*costUnit*units[j], v.Lower/units[j], v.Upper/units[j]
		}
		for i := range m.Rows {
			row, factor := &m.Rows[i], power()
			row.Lower, row.Upper = row.Lower*factor, row.Upper*factor
			for k, term := range row.Terms {
				row.Terms[k].Coef *= factor * units[term.Var]
			}
		}
		s := must(mip.Solve(t.Context(), m, nil))
		s.Objective, s.Bound = s.Objective/costUnit, s.Bound/costUnit
		wantOptimum(t, seed, s, brute.Optimum(p, brute.Solutions(p)))
	}
}

func TestSolverFollowsCostsBoundsAndCutoffs(t *testing.T) {
	for seed := range seeds(250) {
		p, random := brute.Problem(seed, 9), rand.New(rand.NewPCG(seed, 5))
		solver, widest := must(mip.NewSolver(modelOf(p))), p.Clone()
		solutions := brute.Solutions(p)
		for call := range 8 {
			for j := range p.Cost {
				p.Cost[j] = float64(random.IntN(19) - 9)
				must(0, solver.SetCost(master.Var(j), p.Cost[j]))
			}
			if call%3 == 2 {
				j := random.IntN(len(p.Cost))
				p.Lower[j] = widest.Lower[j] + float64(random.IntN(2))
				p.Upper[j] = widest.Upper[j] - float64(random.IntN(2))
				must(0, solver.SetBounds(master.Var(j), p.Lower[j], p.Upper[j]))
				solutions = brute.Solutions(p)
			}
			optimum := brute.Optimum(p, solutions)
			cutoff := optimum + random.Float64() - 0.4
			s := must(solver.Solve(t.Context(), &mip.Settings{Cutoff: &cutoff}))
			if cutoff >= optimum {
				wantOptimum(t, seed, s, optimum)
			} else if s.Bound != cutoff || s.Reason != "cutoff" {
				t.Fatalf("seed %d: got %+v for the cutoff %v", seed, s, cutoff)
			}
		}
	}
}

// split is a market-split problem, which needs a tree, with its optimum by enumeration. It chooses items so that
// each of three sums comes as near to a half as it can without passing it.
func split(seed uint64) (m *master.Model, optimum float64) {
	const n = 15
	random := rand.New(rand.NewPCG(seed, 6))
	p := &milp.Problem{Cost: make([]float64, n), Integer: slices.Repeat([]bool{true}, n)}
	p.Lower, p.Upper = make([]float64, n), slices.Repeat([]float64{1}, n)
	for range 3 {
		row := milp.AtMost(nil, 0)
		for j := range int32(n) {
			weight := float64(1 + random.IntN(99))
			row.Terms, row.Upper = append(row.Terms, milp.Term{Index: j, Value: weight}), row.Upper+weight/2
			p.Cost[j] -= weight
		}
		p.Rows = append(p.Rows, row)
	}
	return modelOf(p), brute.Optimum(p, brute.Solutions(p))
}

func TestEveryStopHasAValidBoundAndCanBeResumed(t *testing.T) {
	for seed := range seeds(6) {
		m, optimum := split(seed)
		calls := 0
		settings := &mip.Settings{NodeLimit: 1 + 15*int(seed), Progress: func(p mip.Progress) {
			calls++
			if p.Bound > optimum || p.Objective < optimum {
				t.Fatalf("seed %d: %+v excludes the optimum %v", seed, p, optimum)
			}
		}}
		search := must(mip.NewSearch(m, settings))
		s := must(search.Run(t.Context(), 0))
		if s.Reason != "node limit" || s.Nodes != settings.NodeLimit || calls < s.Nodes {
			t.Fatalf("seed %d: %+v after %d calls", seed, s, calls)
		}
		for settings.NodeLimit = 200; s.Status == master.Limit; {
			before := s
			search = must(mip.Resume(m, search.State(), settings))
			s = must(search.Run(t.Context(), 0))
			if s.Bound < before.Bound || s.Objective > before.Objective {
				t.Fatalf("seed %d: resumed from %+v to %+v", seed, before.Progress, s.Progress)
			}
		}
		wantOptimum(t, seed, s, optimum)
	}
}

func TestPausesDoNotChangeTheAnswer(t *testing.T) {
	m, optimum := split(1)
	search, pauses := must(mip.NewSearch(m, nil)), 0
	s := must(search.Run(t.Context(), 1e5))
	for ; s.Reason == mip.Paused; pauses++ {
		s = must(search.Run(t.Context(), 1e5))
	}
	wantOptimum(t, 1, s, optimum)
	if whole := must(mip.Solve(t.Context(), m, nil)); pauses < 5 || !reflect.DeepEqual(s, whole) {
		t.Errorf("after %d pauses %+v, but in one go %+v", pauses, s, whole)
	}
}

func TestAnEndedContextStopsAtTheNextStep(t *testing.T) {
	m, optimum := split(2)
	for _, steps := range []int{1, 2, 5, 40} {
		ctx, cancel := context.WithCancel(t.Context())
		taken := 0
		s := must(mip.Solve(ctx, m, &mip.Settings{Progress: func(mip.Progress) {
			taken++
			if taken == steps {
				cancel()
			}
		}}))
		cancel()
		if taken != steps || s.Reason != "interrupted" || s.Bound > optimum {
			t.Errorf("cancelled at step %d, it took %d to %+v", steps, taken, s)
		}
	}
}

func TestAwkwardIntegers(t *testing.T) {
	const general = "\nGeneral\n x y z w\nEnd"
	for _, c := range []struct {
		name, model string
		status      master.Status
		objective   float64
	}{
		{"a budget in cents", "Max\n 58 x + 21 y + 36 z + 0 w\nst\n 5646170300 x + 1738520500 y + 3670169608 z <= 11054860389\nBounds\n x <= 1\n y <= 1\n z <= 1", master.Optimal, 94},
		{"a big M", "Min\n 1000 x + 50 s + 0 y + 0 z + 0 w\nst\n f - 1e9 x <= 0\n f + s >= 30\n f - g <= 0\n g - f <= 5", master.Optimal, 1000},
		{"parity", "Min\n z + 0 w\nst\n 2 x - 2 y + z = 1", master.Optimal, 1},
		{"an endless dive", "Min\n z\nst\n -5 x + 6 y + 5 z - 6 w = 13", master.Optimal, 0},
		{"no whole point", "Min\n x + y + z + w\nst\n 6 x - 9 y = 4", master.Infeasible, math.Inf(1)},
		{"no whole point in a strip", "Min\n x + y + z + w\nst\n 3 x - 3 y >= 1\n 3 x - 3 y <= 2", master.Infeasible, math.Inf(1)},
		{"even and odd", "Min\n x\nst\n x + 3 w - 2 y = 0\n x + 5 w - 2 z = 1", master.Infeasible, math.Inf(1)},
		{"each above the other", "Min\n x + w\nst\n x - y >= 1\n y - z >= 1\n z - x >= 1", master.Infeasible, math.Inf(1)},
		{"a ray with no whole point", "Min\n - w + 0 z\nst\n 2 x - 2 y = 1", master.Infeasible, math.Inf(1)},
		{"a ray", "Min\n - w\nst\n 3 x - 5 y = 1\n w - x - z <= 0", master.Unbounded, 0},
	} {
		m, _, err := modelfile.Read(strings.NewReader(c.model+general), "model.lp")
		s := must(mip.Solve(t.Context(), must(m, err), &mip.Settings{NodeLimit: 10000}))
		if s.Status != c.status || c.status != master.Unbounded && s.Objective != c.objective {
			t.Errorf("%s: got %v (%s) with %v", c.name, s.Status, s.Reason, s.Objective)
		}
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	m, _ := split(0)
	for _, s := range []mip.Settings{{Gap: -1}, {NodeLimit: -1}, {Cutoff: new(math.NaN())}, {Start: []float64{1}}} {
		if _, err := mip.Solve(t.Context(), m, &s); err == nil {
			t.Errorf("%+v was accepted", s)
		}
	}
}
