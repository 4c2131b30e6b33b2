package recourse

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/mip"
)

// An integerSolver solves scenarios in integers. A point may be asked about again with more work, so it remembers
// what the searches found there.
type integerSolver struct {
	x     []float64
	found []*mip.Solution // by member, at x
}

func newIntegerSolver(members int) *integerSolver {
	return &integerSolver{found: make([]*mip.Solution, members)}
}

// solve turns the outcome of the relaxation of m into that of m.
func (s *integerSolver) solve(ctx context.Context, member int, m *master.Model, q *Query, o *Outcome) error {
	if o.Status == master.Unbounded && o.Weight != 0 || roundIfWhole(m, o.Values) {
		return nil
	}
	if !slices.Equal(s.x, q.X) {
		s.x = slices.Clone(q.X)
		clear(s.found)
	}
	costs := m.Vars
	if o.Status == master.Unbounded { // it has no weight, so any solution will do
		m.Vars = slices.Clone(costs)
		for j := range m.Vars {
			m.Vars[j].Cost = 0
		}
	}
	found := s.found[member]
	if found == nil || found.Status == master.Limit {
		settings := &mip.Settings{Gap: integerGap, WorkLimit: q.Work}
		if found != nil {
			settings.Start = found.Values
		}
		var err error
		if found, err = mip.Solve(ctx, m, settings); err != nil {
			return err
		}
		s.found[member] = found
	}
	o.Cost, o.Bound = found.Objective, max(o.Bound, found.Bound)
	if found.Status == master.Infeasible {
		o.Bound = math.Inf(1)
	}
	o.Values = append(o.Values[:0], found.Values...)
	if o.Status == master.Unbounded {
		for j, value := range o.Values {
			o.Cost += costs[j].Cost * value
		}
	}
	return ctx.Err()
}

// roundIfWhole rounds the values of the integer variables if all of them are nearly whole, and reports whether they are.
func roundIfWhole(m *master.Model, values []float64) bool {
	for j, v := range m.Vars {
		if v.Integer && num.Fraction(values[j]) > wholeTolerance {
			return false
		}
	}
	for j, v := range m.Vars {
		if v.Integer {
			values[j] = math.Round(values[j])
		}
	}
	return true
}
