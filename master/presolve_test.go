package master_test

import (
	"context"
	"testing"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/presolve"
	"github.com/colgen/colgen/master/internal/simplex"
)

// Solve would mend a wrong postsolve by pivoting on, so this test looks inside.
func TestPostsolveGivesAnOptimalBasis(t *testing.T) {
	ctx := context.Background()
	options := simplex.Options{Tolerance: simplex.DefaultTolerance}
	tried := 0
	for seed := range trials(20000) {
		g := newGenerator(seed)
		m, _ := g.model(1+g.IntN(20), 1+g.IntN(20))
		p, err := master.Problem(m)
		must(t, err)
		r := presolve.Reduce(ctx, p)
		if r == nil {
			continue
		}
		engine := simplex.New(r.Problem, options)
		reduced := engine.Solve(ctx)
		if reduced.Status != lp.Optimal {
			continue
		}
		tried++
		answer, basis := r.Restore(reduced.X, reduced.D, engine.Position)
		lp.Absolute{}.Vertex(p, answer, 1e-9)
		if answer.Status != lp.Optimal || !near(answer.Objective, reduced.Objective+r.Offset) {
			t.Fatalf("seed %d: restored %+v from objective %v", seed, answer, reduced.Objective+r.Offset)
		}
		engine = simplex.New(p, options)
		engine.SetBasis(func(j int) lp.Position { return basis[j] })
		if again := engine.Solve(ctx); again.Pivots != 0 || again.Status != lp.Optimal {
			t.Fatalf("seed %d: the restored basis needs %d pivots", seed, again.Pivots)
		}
	}
	if tried < trials(4000) {
		t.Errorf("only %d models were reduced and solved", tried)
	}
}
