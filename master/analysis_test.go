package master_test

import (
	"context"
	"math"
	"testing"

	"github.com/colgen/colgen/master"
)

func TestDualHasTheSameOptimum(t *testing.T) {
	for seed := range trials(2000) {
		g := newGenerator(seed)
		m, _ := g.model(g.IntN(12), g.IntN(12))
		dual, err := m.Dual()
		must(t, err)
		p, d := solve(t, m, nil), solve(t, dual, nil)
		switch p.Status {
		case master.Optimal:
			agree(t, d, p)
		case master.Unbounded:
			agree(t, d, &master.Solution{Status: master.Infeasible})
		default:
			if d.Status == master.Optimal {
				t.Fatalf("seed %d: an infeasible model has a dual with an optimum", seed)
			}
		}
	}
}

func TestRangesHoldToTheirEnds(t *testing.T) {
	for seed := range trials(600) {
		g := newGenerator(seed)
		m, _ := g.model(1+g.IntN(8), 1+g.IntN(8))
		for i := range m.Rows {
			for k := range m.Rows[i].Terms {
				m.Rows[i].Terms[k].Coef *= []float64{1, 100}[seed%2]
			}
		}
		s := solve(t, m, nil)
		if s.Status != master.Optimal {
			continue
		}
		r, err := master.Sensitivity(context.Background(), m, s)
		must(t, err)
		for j, in := range r.Costs {
			old := m.Vars[j].Cost
			for _, cost := range []float64{max(in.Lower, old-50), min(in.Upper, old+50)} {
				m.Vars[j].Cost = cost
				agree(t, solve(t, m, nil), &master.Solution{Status: master.Optimal, Objective: s.Objective + (cost-old)*s.Values[j]})
			}
			m.Vars[j].Cost = old
		}
		for i, in := range r.Rows {
			checkRowRange(t, m, s, i, in)
		}
	}
}

func checkRowRange(t *testing.T, m *master.Model, s *master.Solution, i int, in master.Interval) {
	old, row := m.Rows[i], &m.Rows[i]
	side := &row.Lower
	if row.Upper-s.Activities[i] <= s.Activities[i]-row.Lower {
		side = &row.Upper
	}
	from := *side
	if math.IsInf(from, 0) || row.Lower < row.Upper && near(s.Activities[i], (row.Lower+row.Upper)/2) {
		return
	}
	for _, to := range []float64{max(in.Lower, from-50), min(in.Upper, from+50)} {
		if *side = to; old.Lower == old.Upper {
			row.Lower, row.Upper = to, to
		}
		agree(t, solve(t, m, nil), &master.Solution{Status: master.Optimal, Objective: s.Objective + (to-from)*s.Duals[i]})
	}
	*row = old
}

func TestConflictAloneIsInfeasible(t *testing.T) {
	for seed := range trials(2000) {
		g := newGenerator(seed)
		m, _ := g.model(1+g.IntN(15), g.IntN(15))
		if seed%50 == 0 {
			m.Vars[0].Lower, m.Vars[0].Upper = 2, 1
		}
		s := solve(t, m, nil)
		if s.Status != master.Infeasible {
			continue
		}
		c, err := master.Explain(m, s)
		must(t, err)
		part := &master.Model{}
		for range m.Vars {
			part.AddVar("", 0, -inf, inf)
		}
		hold := func(cause master.Cause, terms ...master.Term) {
			if cause.Upper {
				part.AtMost("", cause.Bound, terms...)
			} else {
				part.AtLeast("", cause.Bound, terms...)
			}
		}
		for _, cause := range c.Rows {
			hold(cause, m.Rows[cause.Index].Terms...)
		}
		for _, cause := range c.Vars {
			hold(cause, master.Var(cause.Index).Times(1))
		}
		if !(c.Shortfall > 0) || solve(t, part, nil).Status != master.Infeasible {
			t.Fatalf("seed %d: %+v is no conflict", seed, c)
		}
	}
}
