package grouped_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/decomp/internal/grouped"
	"github.com/colgen/colgen/master"
)

// randomProgram fills p, and returns the same program as a model with the groups unmerged, and where its first
// variables are in p and what their totals are. Every third group repeats the columns of the one before.
func randomProgram(p *grouped.Program, seed uint64, rows, groups int) (m *master.Model, index []int32, totals []float64) {
	rng, inf := rand.New(rand.NewPCG(seed, 1)), math.Inf(1)
	m = &master.Model{Rows: make([]master.Constraint, rows)}
	p.Reset(rows)
	for k := range groups {
		columns, total := rand.New(rand.NewPCG(seed, uint64(k-k%3/2))), 1+99*rng.Float64()
		p.StartGroup(total, rng.Float64())
		terms := []master.Term{{Var: m.AddVar("", 0, 0, inf), Coef: 1}}
		for range 1 + columns.IntN(3) {
			cost := 10 * columns.NormFloat64()
			x := m.AddVar("", cost, 0, inf)
			var entries []master.Entry
			for _, i := range columns.Perm(rows)[:columns.IntN(min(rows, 8)+1)] {
				entries = append(entries, master.Entry{Row: master.Row(i), Coef: columns.NormFloat64()})
				m.Rows[i].Terms = append(m.Rows[i].Terms, master.Term{Var: x, Coef: entries[len(entries)-1].Coef})
			}
			p.AddColumn(cost, 0, entries)
			terms = append(terms, master.Term{Var: x, Coef: 1})
		}
		m.AddRow("", total, total, terms...)
		key := p.EndGroup()
		for j := range terms {
			index, totals = append(index, key+int32(j)), append(totals, total)
		}
	}
	for i := range rows {
		r := grouped.Row{RHS: 50 * rng.NormFloat64(), Low: -1 - 20*rng.Float64(), Dual: -0.5, High: 3 * float64(i%2), Side: -0.5}
		p.Rows[i], m.Rows[i].Lower, m.Rows[i].Upper = r, r.RHS, r.RHS
		m.Rows[i].Terms = append(m.Rows[i].Terms,
			master.Term{Var: m.AddVar("", r.High, 0, inf), Coef: 1}, master.Term{Var: m.AddVar("", -r.Low, 0, inf), Coef: -1})
	}
	return m, index, totals
}

// valueOf is the cost of the program's answer, with what it pays for missing the rows.
func valueOf(p *grouped.Program, m *master.Model, index []int32, totals []float64) float64 {
	value, x := 0.0, make([]float64, len(m.Vars))
	for j := range index {
		x[j] = totals[j] * p.X[index[j]]
		value += m.Vars[j].Cost * x[j]
	}
	for i, r := range p.Rows {
		miss := r.RHS
		for _, term := range m.Rows[i].Terms {
			miss -= term.Coef * x[term.Var]
		}
		value += max(r.Low*miss, r.High*miss)
	}
	return value
}

func TestTheAnswerIsWithinItsGapOfTheSimplex(t *testing.T) {
	var (
		p      grouped.Program
		solver grouped.Barrier
	)
	for seed := range uint64(150) {
		rows, goal := int(seed%12), []float64{100, 0.1, 1e-5}[seed%3]
		m, index, totals := randomProgram(&p, seed, rows, 1+int(seed%50))
		want, err := master.Solve(t.Context(), m, nil)
		if err != nil {
			t.Fatal(err)
		}
		if _, _, ok := solver.Solve(t.Context(), &p, goal); !ok {
			t.Fatalf("seed %d: the goal %v was not met", seed, goal)
		}
		if value := valueOf(&p, m, index, totals); value < want.Objective-1e-7 || value > want.Objective+goal {
			t.Errorf("seed %d: %v, want %v within %v", seed, value, want.Objective, goal)
		}
	}
}

func TestThreadsDoNotChangeTheBits(t *testing.T) {
	var answers [2]grouped.Program
	for i := range answers {
		randomProgram(&answers[i], 1, 200, 12000)
		if _, _, ok := (&grouped.Barrier{Threads: 1 + 3*i}).Solve(t.Context(), &answers[i], 1e6); !ok {
			t.Fatal("the goal was not met")
		}
	}
	if !slices.Equal(answers[0].X, answers[1].X) || !slices.Equal(answers[0].Rows, answers[1].Rows) {
		t.Error("four threads give another answer than one")
	}
}

func BenchmarkBarrier(b *testing.B) {
	var (
		p      grouped.Program
		solver grouped.Barrier
	)
	for b.Loop() {
		b.StopTimer()
		randomProgram(&p, 1, 500, 20000)
		b.StartTimer()
		solver.Solve(b.Context(), &p, 1)
	}
}
