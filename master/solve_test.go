package master_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/colgen/colgen/master"
)

func TestAgainstGonum(t *testing.T) {
	compared := 0
	for seed := range trials(1000) {
		g := newGenerator(seed)
		rows := 1 + g.IntN(5)
		vars := rows + 1 + g.IntN(6)
		m, a := &master.Model{}, mat.NewDense(rows, vars, nil)
		var c, b []float64
		for range vars {
			c = append(c, g.NormFloat64()+0.5)
			m.NonNegative("", c[len(c)-1])
		}
		for i := range rows {
			var terms []master.Term
			for j := range vars {
				a.Set(i, j, g.NormFloat64())
				terms = append(terms, master.Var(j).Times(a.At(i, j)))
			}
			b = append(b, g.NormFloat64())
			m.Exactly("", b[i], terms...)
		}
		objective, _, err := lp.Simplex(c, a, b, 1e-10, nil)
		want := &master.Solution{Status: master.Optimal, Objective: objective}
		switch {
		case errors.Is(err, lp.ErrInfeasible):
			want.Status = master.Infeasible
		case errors.Is(err, lp.ErrUnbounded):
			want.Status = master.Unbounded
		case err != nil:
			continue
		}
		compared++
		agree(t, solve(t, m, nil), want)
	}
	if compared < trials(900) {
		t.Errorf("gonum solved only %d models", compared)
	}
}

func everyWay() []*master.Settings {
	return []*master.Settings{nil, {Method: master.Primal, NoPresolve: true}, {Method: master.Dual, NoPresolve: true}}
}

// The textbook rule cycles on this model of Beale's.
func TestBealeDoesNotCycle(t *testing.T) {
	m := &master.Model{}
	a, b, c, d := m.NonNegative("", -0.75), m.NonNegative("", 150), m.NonNegative("", -0.02), m.NonNegative("", 6)
	m.AtMost("", 0, a.Times(0.25), b.Times(-60), c.Times(-0.04), d.Times(9))
	m.AtMost("", 0, a.Times(0.5), b.Times(-90), c.Times(-0.02), d.Times(3))
	m.AtMost("", 1, c.Times(1))
	for _, settings := range everyWay() {
		agree(t, solve(t, m, settings), &master.Solution{Status: master.Optimal, Objective: -0.05})
	}
}

func TestKleeMintyCube(t *testing.T) {
	for _, n := range []int{5, 10, 20, 28} {
		m := &master.Model{Sense: master.Maximize}
		for j := range n {
			terms := master.Sum(m.NonNegative("", math.Ldexp(1, n-1-j)))
			for k := range j {
				terms = append(terms, master.Var(k).Times(math.Ldexp(2, j-k)))
			}
			m.AtMost("", math.Pow(5, float64(j+1)), terms...)
		}
		for _, settings := range everyWay() {
			agree(t, solve(t, m, settings), &master.Solution{Status: master.Optimal, Objective: math.Pow(5, float64(n))})
		}
	}
}

// An assignment with few distinct costs is degenerate on both sides, and has a redundant equation.
func TestDegenerateAssignment(t *testing.T) {
	const n = 60
	g, m := newGenerator(3), &master.Model{}
	lines := make([][]master.Var, 2*n)
	for i := range n {
		for j := range n {
			cost := float64(1 + g.IntN(2))
			if j == 7*i%n {
				cost = 1
			}
			v := m.NonNegative("", cost)
			lines[i], lines[n+j] = append(lines[i], v), append(lines[n+j], v)
		}
	}
	for _, line := range lines {
		m.Exactly("", 1, master.Sum(line...)...)
	}
	for _, settings := range everyWay() {
		agree(t, solve(t, m, settings), &master.Solution{Status: master.Optimal, Objective: n})
	}
}

func TestWideModelsAreSifted(t *testing.T) {
	for seed := range 6 {
		m := newGenerator(seed).packing(6000, 60)
		for j := range m.Vars {
			m.Vars[j].Upper = inf
		}
		for i := range m.Rows {
			m.Rows[i].Lower = m.Rows[i].Upper - 1
		}
		if seed%2 == 1 {
			m.AtMost("", 1, m.Rows[0].Terms...)
		}
		want := solve(t, m, &master.Settings{Method: master.Dual})
		agree(t, solve(t, m, &master.Settings{Method: master.Primal, NoPresolve: true}), want)
	}
}

func TestEveryStopIsSound(t *testing.T) {
	m := newGenerator(1).packing(600, 150)
	optimum := solve(t, m, nil).Objective
	for _, settings := range []master.Settings{{}, {Method: master.Primal}, {Method: master.Dual}, {Method: master.Dual, NoPresolve: true}} {
		ctx, cancel := context.WithCancel(context.Background())
		limited, watched := settings, settings
		limited.PivotLimit = 40
		watched.ProgressEvery, watched.Progress = 20, func(master.Progress) { cancel() }
		for reason, settings := range map[string]*master.Settings{"pivot limit": &limited, "interrupted": &watched} {
			ctx := map[string]context.Context{"pivot limit": context.Background(), "interrupted": ctx}[reason]
			s, err := master.Solve(ctx, m, settings)
			must(t, err)
			if s.Status != master.Limit || s.Reason != reason || s.Pivots > 40 || s.Objective > optimum || s.Bound < optimum {
				t.Fatalf("%v (%s) after %d pivots, with %v and %v around %v", s.Status, s.Reason, s.Pivots, s.Objective, s.Bound, optimum)
			}
			if settings.Method == master.Dual && math.IsInf(s.Bound, 0) || settings.Method == master.Primal && s.Values == nil {
				t.Errorf("%+v: no bound from the dual method, or no point from the primal", settings)
			}
			report, err := master.Verify(m, s)
			must(t, errors.Join(err, report.Err()))
		}
		cancel()
	}
}

func TestBadInputIsRefusedWhole(t *testing.T) {
	solver, err := master.NewSolver(workshop(), nil)
	must(t, err)
	nan := math.NaN()
	_, nilModel := master.Solve(context.Background(), nil, nil)
	_, badTolerance := master.Solve(context.Background(), workshop(), &master.Settings{Tolerance: nan})
	for want, err := range map[string]error{
		"nil":                nilModel,
		"tolerance":          badTolerance,
		"column 1: the cost": solver.AddColumns([]master.Column{{Cost: 100, Upper: 1}, {Cost: inf}}),
		"no row 3":           solver.AddColumns([]master.Column{{Entries: []master.Entry{{Row: 3, Coef: 1}}}}),
		"variable 0 is NaN":  solver.AddRows([]master.Constraint{{Terms: []master.Term{{Coef: nan}}}}),
		"no variable -1":     solver.DeleteColumns([]master.Var{0, -1}),
		"no row 7":           solver.DeleteRows([]master.Row{2, 7}),
		"bounds are +Inf":    solver.SetBounds(0, inf, inf),
		"bounds are NaN":     solver.SetRowBounds(0, nan, 1),
		"no variable 2":      solver.SetCost(2, 1),
		"the basis has 0":    solver.SetBasis(master.Basis{}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	s, err := solver.Solve(context.Background())
	check(t, workshop(), s, err)
}

func TestVerifyRejectsWrongAnswers(t *testing.T) {
	infeasible, unbounded := workshop(), workshop()
	infeasible.AtLeast("", 11, master.Sum(0, 1)...)
	unbounded.Rows = unbounded.Rows[:1]
	padded, twice := &master.Model{}, workshop()
	padded.AtLeast("empty", 0)
	padded.AtLeast("", 1, padded.NonNegative("", 0).Times(1))
	twice.Exactly("", 8, master.Sum(0, 1)...)
	twice.Exactly("", 8, master.Sum(0, 1)...)
	for _, c := range []struct {
		model *master.Model
		spoil func(*master.Solution)
		want  string
	}{
		{workshop(), func(s *master.Solution) { s.Values[0] += 1e-4 }, "bound violated at assembly"},
		{workshop(), func(s *master.Solution) { s.Objective += 1e-4 }, "objective misstated"},
		{workshop(), func(s *master.Solution) { s.Duals[2] -= 1e-4 }, "wrong sign at doors"},
		{workshop(), func(s *master.Solution) { s.Duals[0], s.Bound = 1, 40 }, "duality gap"},
		{workshop(), func(s *master.Solution) { s.Bound-- }, "bound overstated"},
		{workshop(), func(s *master.Solution) { s.Duals = s.Duals[:2] }, "2 duals"},
		{workshop(), func(s *master.Solution) { s.Values[1] = math.NaN() }, "NaN"},
		{workshop(), func(s *master.Solution) { s.Status, s.Farkas = master.Infeasible, slices.Repeat([]float64{0}, 3) }, "contradiction"},
		{padded, func(s *master.Solution) { s.Status, s.Farkas = master.Infeasible, []float64{1, 1e-13} }, "infinite bound"},
		{twice, func(s *master.Solution) { s.Duals[3], s.Duals[4] = s.Duals[3]+1e13, s.Duals[4]-1e13 }, "duals that cancel"},
		{infeasible, func(s *master.Solution) { s.Farkas = []float64{0, 0, 0, 1} }, "infinite bound"},
		{unbounded, func(s *master.Solution) { s.Ray[0] = 1 }, "ray meets a bound at frames"},
		{unbounded, func(s *master.Solution) { clear(s.Ray) }, "gain"},
	} {
		s := solve(t, c.model, nil)
		c.spoil(s)
		report, err := master.Verify(c.model, s)
		if err == nil {
			err = report.Err()
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}
