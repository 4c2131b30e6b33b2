package mip

import (
	"context"
	"fmt"
	"slices"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/mip/internal/search"
)

// A Solver solves one model many times, with other costs and bounds. It is for one goroutine at a time.
type Solver struct {
	model  master.Model
	search *Search
}

// NewSolver copies a model.
func NewSolver(m *master.Model) (*Solver, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	s := &Solver{model: *m}
	s.model.Vars, s.model.Rows = slices.Clone(m.Vars), slices.Clone(m.Rows)
	for i, row := range m.Rows {
		s.model.Rows[i].Terms = slices.Clone(row.Terms)
	}
	return s, nil
}

// SetCost changes the cost of a variable.
func (s *Solver) SetCost(v master.Var, cost float64) error {
	if err := s.checkVar(v); err != nil {
		return err
	}
	if !num.Finite(cost) {
		return fmt.Errorf("variable %q cannot have cost %v", s.model.VarName(v), cost)
	}
	s.model.Vars[v].Cost = cost
	return nil
}

// SetBounds changes the bounds of a variable. The next solve starts afresh if they are wider than those that the model
// was last presolved with, or if presolve has removed the variable.
func (s *Solver) SetBounds(v master.Var, lower, upper float64) error {
	if err := s.checkVar(v); err != nil {
		return err
	}
	if !num.ValidBounds(lower, upper) {
		return fmt.Errorf("variable %q cannot have bounds %v and %v", s.model.VarName(v), lower, upper)
	}
	s.model.Vars[v].Lower, s.model.Vars[v].Upper = lower, upper
	return nil
}

func (s *Solver) checkVar(v master.Var) error {
	if v < 0 || int(v) >= len(s.model.Vars) {
		return fmt.Errorf("there is no variable %d, as the model has %d", v, len(s.model.Vars))
	}
	return nil
}

// Solve is the package's Solve for the model as it is now.
func (s *Solver) Solve(ctx context.Context, settings *Settings) (*Solution, error) {
	if s.search != nil {
		if err := s.search.configure(settings); err != nil {
			return nil, err
		}
	}
	if s.search == nil || !s.search.reuse() {
		fresh, err := newSearch(&s.model, settings, search.Repeated)
		if err != nil {
			return nil, err
		}
		s.search = fresh
	}
	return s.search.Run(ctx, 0)
}

// reuse starts again with the model's present costs and bounds, if what the search has learnt holds for them.
func (s *Search) reuse() bool {
	s.scaled.update(s.model)
	s.judge = newJudge(s.model, s.scaled, s.meter)
	return s.search.Reuse(new(s.scaled.Problem), s.goal())
}
