package grouped_test

import (
	"math"
	"testing"

	"github.com/colgen/colgen/decomp/internal/grouped"
	"github.com/colgen/colgen/master"
)

func TestRepeatedDescentsReachTheOptimumOfTheSimplex(t *testing.T) {
	var descent grouped.Descent
	for seed := range uint64(30) {
		var (
			p     grouped.Program
			last  grouped.Program
			value float64
			m     *master.Model
		)
		for step := range 200 {
			model, index, totals := randomProgram(&p, seed, int(seed%8), 20+int(seed))
			for i := range p.Rows {
				if p.Rows[i].Give = 0.01; step > 0 {
					p.Rows[i].Dual = last.Rows[i].Dual
				}
			}
			copy(p.X, last.X)
			descent.Solve(t.Context(), &p, 1e-9)
			m, value = model, valueOf(&p, model, index, totals)
			p, last = last, p
		}
		want, err := master.Solve(t.Context(), m, nil)
		if err != nil {
			t.Fatal(err)
		}
		if math.Abs(value-want.Objective) > 1e-4*math.Abs(want.Objective) {
			t.Errorf("seed %d: %v, want %v", seed, value, want.Objective)
		}
	}
}

func BenchmarkDescent(b *testing.B) {
	var (
		p       grouped.Program
		descent grouped.Descent
	)
	for b.Loop() {
		b.StopTimer()
		randomProgram(&p, 1, 500, 20000)
		for i := range p.Rows {
			p.Rows[i].Give = 0.01
		}
		b.StartTimer()
		descent.Solve(b.Context(), &p, 0)
	}
}
