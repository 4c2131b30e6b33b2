package master

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master/internal/lp"
)

// An Interval is the numbers from Lower to Upper, either of which may be infinite.
type Interval struct{ Lower, Upper float64 }

// Ranges say how far one number of a model can move, the others staying, before the optimal basis changes.
// At a degenerate optimum the values or the duals may hold over more than that.
type Ranges struct {
	// Costs has, for each variable, the costs at which the solution's values stay optimal.
	Costs []Interval

	// Rows has, for each row, the right-hand sides at which the solution's duals hold. The right-hand side is the
	// finite bound that is nearest to the row's activity; both bounds of an equation move together.
	Rows []Interval
}

// Sensitivity computes the ranges of an optimal solution, from its basis. That takes about the work of one pivot for
// each row. The end of the context is an error.
func Sensitivity(ctx context.Context, m *Model, s *Solution) (*Ranges, error) {
	solver, err := NewSolver(m, nil)
	if err != nil {
		return nil, err
	}
	if s == nil || s.Status != Optimal || len(s.Basis.Vars)+len(s.Basis.Rows) < len(m.Vars)+len(m.Rows) {
		return nil, errors.New("ranges need an optimal solution with its basis")
	}
	if err := solver.SetBasis(s.Basis); err != nil {
		return nil, err
	}
	if s, err = solver.Solve(ctx); err != nil {
		return nil, err
	}
	if s.Status != Optimal && ctx.Err() == nil {
		return nil, fmt.Errorf("ranges need an optimal basis, but from this one the status is %v", s.Status)
	}
	solver.engine.Vertex() // the solve may have been in other units
	r := &Ranges{Costs: make([]Interval, len(m.Vars)), Rows: make([]Interval, len(m.Rows))}
	for j := 0; j < len(m.Vars) && ctx.Err() == nil; j++ {
		fall, rise := solver.engine.CostRange(j)
		if m.Sense == Maximize {
			fall, rise = rise, fall
		}
		cost, scale := m.Vars[j].Cost, solver.problem.Scale[j]
		r.Costs[j] = Interval{cost - fall/scale, cost + rise/scale}
	}
	for i := 0; i < len(m.Rows) && ctx.Err() == nil; i++ {
		r.Rows[i] = solver.rowRange(Row(i), &m.Rows[i], s.Activities[i])
	}
	if err := ctx.Err(); err != nil {
		return nil, fmt.Errorf("computing ranges: %w", err)
	}
	return r, nil
}

func (s *Solver) rowRange(r Row, row *Constraint, activity float64) Interval {
	j, inf := s.logical(r), math.Inf(1)
	position, equation := s.engine.Position(j), row.Lower == row.Upper
	switch {
	case !num.Finite(s.problem.Lower[j]) && !num.Finite(s.problem.Upper[j]):
		return Interval{-inf, inf}
	case position == lp.Basic && equation:
		return Interval{row.Lower, row.Upper}
	case position == lp.Basic && row.Upper-activity <= activity-row.Lower:
		return Interval{min(activity, row.Upper), inf}
	case position == lp.Basic:
		return Interval{-inf, max(activity, row.Lower)}
	}
	fall, rise := s.engine.ValueRange(j)
	fall, rise = fall*s.problem.Scale[j], rise*s.problem.Scale[j]
	switch {
	case equation:
		return Interval{row.Lower - fall, row.Lower + rise}
	case position == lp.AtUpper:
		return Interval{max(row.Upper-fall, row.Lower), row.Upper + rise}
	}
	return Interval{row.Lower - fall, min(row.Lower+rise, row.Upper)}
}
