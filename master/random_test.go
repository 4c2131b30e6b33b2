package master_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/master"
)

var inf = math.Inf(1)

// A generator makes small models with small integers, which are often degenerate, redundant, infeasible or unbounded.
type generator struct{ *rand.Rand }

func newGenerator(seed int) generator { return generator{rand.New(rand.NewPCG(uint64(seed), 1))} }

func (g generator) small(limit int) float64 { return float64(g.IntN(2*limit+1) - limit) }

// bounds lie around a value.
func (g generator) bounds(value float64) (lower, upper float64) {
	lower, upper = value-float64(g.IntN(3)), value+float64(g.IntN(3))
	switch g.IntN(12) {
	case 0, 1, 2:
		upper = inf
	case 3, 4:
		lower = -inf
	case 5:
		lower, upper = -inf, inf
	case 6, 7:
		lower, upper = value, value
	}
	return lower, upper
}

// row is met by the point, but for now and then.
func (g generator) row(m *master.Model, point []float64) master.Constraint {
	var r master.Constraint
	if len(m.Rows) > 0 && g.IntN(8) == 0 {
		factor := g.small(2)
		for _, t := range m.Rows[g.IntN(len(m.Rows))].Terms {
			r.Terms = append(r.Terms, master.Term{Var: t.Var, Coef: factor * t.Coef})
		}
	} else if len(m.Vars) > 0 {
		for range g.IntN(7) {
			r.Terms = append(r.Terms, master.Term{Var: master.Var(g.IntN(len(m.Vars))), Coef: g.small(4)})
		}
	}
	activity := 0.0
	for _, t := range r.Terms {
		activity += t.Coef * point[t.Var]
	}
	if g.IntN(3*len(m.Rows)+10) == 0 {
		activity += g.small(6)
	}
	r.Lower, r.Upper = g.bounds(activity)
	return r
}

func (g generator) model(vars, rows int) (*master.Model, []float64) {
	m := &master.Model{Sense: master.Sense(g.IntN(2)), Offset: g.small(5)}
	point := make([]float64, vars)
	for j := range point {
		point[j] = g.small(2)
		lower, upper := g.bounds(point[j])
		m.AddVar("", g.small(4), lower, upper)
	}
	for range rows {
		m.Rows = append(m.Rows, g.row(m, point))
	}
	return m, point
}

// check fails the test unless the solution is final and its proof holds.
func check(t testing.TB, m *master.Model, s *master.Solution, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	if s.Status == master.Limit {
		t.Fatalf("stopped for %s on %+v", s.Reason, m)
	}
	report, err := master.Verify(m, s)
	if err == nil {
		err = report.Err()
	}
	if err != nil {
		t.Fatalf("%v: %v on %+v", s.Status, err, m)
	}
	basic := 0
	for _, p := range slices.Concat(s.Basis.Vars, s.Basis.Rows) {
		if p == master.Basic {
			basic++
		}
	}
	if basic != len(m.Rows) {
		t.Fatalf("%d basic variables for %d rows on %+v", basic, len(m.Rows), m)
	}
}

func solve(t testing.TB, m *master.Model, settings *master.Settings) *master.Solution {
	t.Helper()
	s, err := master.Solve(context.Background(), m, settings)
	check(t, m, s, err)
	return s
}

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-8*max(1, math.Abs(a)) && !math.IsInf(a, 0)
}

func agree(t testing.TB, got, want *master.Solution) {
	t.Helper()
	if got.Status != want.Status || got.Status == master.Optimal && !near(got.Objective, want.Objective) {
		t.Fatalf("got %v %v, want %v %v", got.Status, got.Objective, want.Status, want.Objective)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func trials(n int) int {
	if testing.Short() {
		return n / 10
	}
	return n
}

func TestMethodsAgreeAndProve(t *testing.T) {
	seen := map[master.Status]int{}
	for seed := range trials(3000) {
		g := newGenerator(seed)
		size := 2 + seed%60
		m, _ := g.model(g.IntN(size), g.IntN(size))
		want := solve(t, m, nil)
		seen[want.Status]++
		agree(t, solve(t, m, &master.Settings{Method: master.Primal, NoPresolve: true}), want)
		agree(t, solve(t, m, &master.Settings{Method: master.Dual, NoPresolve: true}), want)
	}
	for _, status := range []master.Status{master.Optimal, master.Infeasible, master.Unbounded} {
		if seen[status] < trials(300) {
			t.Errorf("only %d models were %v", seen[status], status)
		}
	}
}
