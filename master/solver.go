package master

import (
	"context"
	"fmt"
	"math"

	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/simplex"
	"github.com/colgen/colgen/master/internal/sparse"
)

// A Solver holds a linear program and a basis. The program may be edited between solves, and each solve starts from the
// basis that the last one left. An edit that returns an error has changed nothing. A Solver is for one goroutine at a time.
type Solver struct {
	problem   *lp.Problem
	engine    *simplex.Engine
	position  func(j int) lp.Position // the engine's, bound once so that a solve does not allocate
	presenter presenter
	vector    []sparse.Entry
	doomed    []int32
}

// NewSolver copies a model, which may be empty. It never presolves. Nil settings are good settings.
func NewSolver(m *Model, settings *Settings) (*Solver, error) {
	p, err := m.problem()
	if err != nil {
		return nil, err
	}
	options, err := settings.options(m.objective())
	if err != nil {
		return nil, err
	}
	engine := simplex.New(p, options)
	return &Solver{problem: p, engine: engine, position: engine.Position, presenter: presenter{objective: m.objective()}}, nil
}

// Solve optimises from the kept basis. The end of the context is no error: the status is then Limit.
// The Solution is valid until the next call of Solve.
func (s *Solver) Solve(ctx context.Context) (*Solution, error) {
	asGiven := func() result { return result{s.problem, s.engine.Solve(ctx), s.position} }
	r := inSuitableUnits(ctx, s.problem, s.engine.Options, asGiven, func(p *lp.Problem, options simplex.Options) result {
		engine := simplex.New(p, options)
		engine.SetBasis(s.engine.Position)
		answer := engine.Solve(ctx)
		s.engine.SetBasis(engine.Position)
		return result{p, answer, engine.Position}
	})
	return s.presenter.present(ctx, r.problem, r.answer, r.position), nil
}

// Size is the number of variables and of rows.
func (s *Solver) Size() (vars, rows int) { return s.problem.Cols.Len(), s.problem.Rows.Len() }

// SetTolerance changes Settings.Tolerance. A value that is not positive gives the default.
func (s *Solver) SetTolerance(t float64) {
	s.engine.Tolerance, s.engine.Judge = s.presenter.tolerance(t)
}

// Basis returns a copy of the kept basis.
func (s *Solver) Basis() Basis {
	vars, rows := s.Size()
	return fillBasis(make([]Position, vars+rows), vars, s.engine.Position)
}

// SetBasis replaces the kept basis. One with too many or too few basic members, or with dependent ones, is repaired.
func (s *Solver) SetBasis(b Basis) error {
	vars, rows := s.Size()
	if len(b.Vars) != vars || len(b.Rows) != rows {
		return fmt.Errorf("the basis has %d variables and %d rows, but the model has %d and %d", len(b.Vars), len(b.Rows), vars, rows)
	}
	s.engine.SetBasis(func(j int) lp.Position {
		if j < vars {
			return lp.Position(b.Vars[j])
		}
		return lp.Position(b.Rows[j-vars])
	})
	return nil
}

// Probe is strong branching. From an optimal basis, it gives v other bounds, takes at most so many dual pivots, and
// returns the objective that they reach: an estimate, from the side of the bound, of the new optimum. The result is
// infinite if the model is then proved infeasible, and NaN if there is no such variable. The Solver is left as it was.
func (s *Solver) Probe(ctx context.Context, v Var, lower, upper float64, pivots int) float64 {
	if s.checkVar(v) != nil {
		return math.NaN()
	}
	return s.presenter.of(s.engine.Probe(ctx, int(v), lower, upper, pivots))
}

// ProbeRow is Probe for the bounds of a row.
func (s *Solver) ProbeRow(ctx context.Context, r Row, lower, upper float64, pivots int) float64 {
	if s.checkRow(r) != nil {
		return math.NaN()
	}
	return s.presenter.of(s.engine.Probe(ctx, s.logical(r), lower, upper, pivots))
}

// logical is the index of a row among all of the problem's variables.
func (s *Solver) logical(r Row) int { return s.problem.Cols.Len() + int(r) }
