package master_test

import (
	"context"
	"math"
	"testing"

	"github.com/colgen/colgen/master"
)

// packing has rows of capacity, and boxed columns that each use a few nearby rows, as paths use arcs.
func (g generator) packing(vars, rows int) *master.Model {
	m := &master.Model{Sense: master.Maximize}
	for range rows {
		m.AtMost("", 5*math.Exp(3*g.Float64()))
	}
	for range vars {
		c := g.path(rows)
		v := m.AddVar("", c.Cost, c.Lower, c.Upper)
		for _, e := range c.Entries {
			m.Rows[e.Row].Terms = append(m.Rows[e.Row].Terms, v.Times(e.Coef))
		}
	}
	return m
}

func (g generator) path(rows int) master.Column {
	c := master.Column{Upper: 10}
	at := g.IntN(rows)
	for range 3 + g.IntN(5) {
		at = (at + 1 + g.IntN(12)) % rows
		c.Entries = append(c.Entries, master.Entry{Row: master.Row(at), Coef: 1})
	}
	c.Cost = g.ExpFloat64()
	return c
}

// A workout edits a solved model and takes the edit back, as a loop of column or cut generation would.
type workout struct {
	tb      testing.TB
	solver  *master.Solver
	columns []master.Column
	rows    []master.Constraint
	newVars []master.Var
	newRows []master.Row
	cold    int // pivots
}

// newWorkout prepares one per cent more columns, and as many more rows that cut off the optimum.
func newWorkout(tb testing.TB, vars, rows int) *workout {
	g := newGenerator(1)
	solver, err := master.NewSolver(g.packing(vars, rows), nil)
	must(tb, err)
	w := &workout{tb: tb, solver: solver}
	s := w.solve()
	w.cold = s.Pivots
	for k := range vars / 100 {
		w.columns, w.newVars = append(w.columns, g.path(rows)), append(w.newVars, master.Var(vars+k))
	}
	for k := range rows / 100 {
		cut := master.Constraint{Lower: -inf}
		for range 30 {
			v := master.Var(g.IntN(vars))
			cut.Terms = append(cut.Terms, v.Times(1))
			cut.Upper += 0.9 * s.Values[v]
		}
		w.rows, w.newRows = append(w.rows, cut), append(w.newRows, master.Row(rows+k))
	}
	return w
}

func (w *workout) solve() *master.Solution {
	s, err := w.solver.Solve(context.Background())
	if err != nil || s.Status != master.Optimal {
		w.tb.Fatal(s, err)
	}
	return s
}

func (w *workout) addColumns() int {
	must(w.tb, w.solver.AddColumns(w.columns))
	return w.solve().Pivots
}

func (w *workout) addRows() int {
	must(w.tb, w.solver.AddRows(w.rows))
	return w.solve().Pivots
}

func (w *workout) dropColumns() int {
	must(w.tb, w.solver.DeleteColumns(w.newVars))
	return w.solve().Pivots
}

func (w *workout) dropRows() int {
	must(w.tb, w.solver.DeleteRows(w.newRows))
	return w.solve().Pivots
}

func TestWarmSolvesAreShortAndDoNotAllocate(t *testing.T) {
	w := newWorkout(t, 2000, 400)
	for _, pivots := range []int{w.addColumns(), w.dropColumns(), w.addRows(), w.dropRows()} {
		if pivots == 0 || 5*pivots > w.cold {
			t.Errorf("a warm solve took %d pivots, and the cold one %d", pivots, w.cold)
		}
	}
	cycle := func() { w.addColumns(); w.addRows(); w.dropColumns(); w.dropRows() }
	for range 20 {
		cycle()
	}
	if allocations := testing.AllocsPerRun(10, cycle); allocations > 0 {
		t.Errorf("%v allocations for a cycle of edits and solves", allocations)
	}
}

const benchVars, benchRows = 10000, 2000

func BenchmarkCold(b *testing.B) {
	m := newGenerator(1).packing(benchVars, benchRows)
	for name, method := range map[string]master.Method{"primal": master.Primal, "dual": master.Dual} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				s, err := master.Solve(context.Background(), m, &master.Settings{Method: method})
				must(b, err)
				b.ReportMetric(float64(s.Pivots), "pivots/op")
			}
		})
	}
}

func benchmarkEdit(b *testing.B, edit, undo func() int) {
	for range 5 {
		edit()
		undo()
	}
	b.ReportAllocs()
	pivots := 0
	for b.Loop() {
		pivots += edit()
		b.StopTimer()
		undo()
		b.StartTimer()
	}
	b.ReportMetric(float64(pivots)/float64(b.N), "pivots/op")
}

func BenchmarkOnePerCentMoreColumns(b *testing.B) {
	w := newWorkout(b, benchVars, benchRows)
	benchmarkEdit(b, w.addColumns, w.dropColumns)
}

func BenchmarkOnePerCentMoreRows(b *testing.B) {
	w := newWorkout(b, benchVars, benchRows)
	benchmarkEdit(b, w.addRows, w.dropRows)
}

// BenchmarkNoPivots is the fixed cost of an edit and a solve.
func BenchmarkNoPivots(b *testing.B) {
	w := newWorkout(b, 1000, 200)
	b.ReportAllocs()
	for b.Loop() {
		must(b, w.solver.SetRowBounds(0, -1, 20))
		w.solve()
	}
}

func BenchmarkProbe(b *testing.B) {
	w := newWorkout(b, 1000, 200)
	var basic []master.Var
	for j, position := range w.solver.Basis().Vars {
		if position == master.Basic {
			basic = append(basic, master.Var(j))
		}
	}
	b.ReportAllocs()
	for k := 0; b.Loop(); k++ {
		w.solver.Probe(context.Background(), basic[k%len(basic)], 0, 0, 10)
	}
}
