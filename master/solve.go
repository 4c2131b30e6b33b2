package master

import (
	"context"

	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/presolve"
	"github.com/colgen/colgen/master/internal/simplex"
)

// Solve solves a model once, with presolve. The answer, its basis included, is for the model as given.
// Nil settings are good settings. The end of the context is no error: the status is then Limit.
func Solve(ctx context.Context, m *Model, settings *Settings) (*Solution, error) {
	p, err := m.problem()
	if err != nil {
		return nil, err
	}
	r := &presenter{objective: m.objective()}
	options, err := settings.options(r.of)
	if err != nil {
		return nil, err
	}
	var reduction *presolve.Reduction
	if settings == nil || !settings.NoPresolve {
		reduction = presolve.Reduce(ctx, p)
	}
	if reduction == nil {
		engine := simplex.New(p, options)
		return r.present(ctx, p, engine.Solve(ctx), engine.Position), nil
	}
	answer, position := solveReduced(ctx, p, reduction, options)
	return r.present(ctx, p, answer, position), nil
}

// solveReduced solves the reduced problem and maps the answer back. Unless that proves an optimum of the original, the
// simplex method goes on there from the same basis: it has a ray to find, or rounding errors to mend.
func solveReduced(ctx context.Context, p *lp.Problem, r *presolve.Reduction, options simplex.Options) (*lp.Answer, func(int) lp.Position) {
	engine := simplex.New(r.Problem, options)
	engine.Offset = r.Offset
	reduced := engine.Solve(ctx)
	x, d := engine.Vertex()
	answer, basis := r.Restore(x, d, engine.Position)
	position := func(j int) lp.Position { return basis[j] }
	answer.Pivots = reduced.Pivots
	p.Judge(answer, options.Tolerance)
	switch {
	case reduced.Status == lp.Infeasible, reduced.Status == lp.Unbounded: // a ray of the reduced problem is not one of the original
	case answer.Status == lp.Optimal:
		for j := range basis {
			if basis[j] == lp.Basic {
				answer.D[j] = 0
			}
		}
		return answer, position
	case reduced.Status == lp.Limit && !reduced.Troubled:
		return answer, position
	}
	engine = simplex.New(p, options)
	engine.EarlierPivots = reduced.Pivots
	if !reduced.Troubled {
		engine.SetBasis(position)
	}
	return engine.Solve(ctx), engine.Position
}
