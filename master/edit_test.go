package master_test

import (
	"context"
	"slices"
	"testing"

	"github.com/colgen/colgen/master"
)

// A mirror makes the same random edits to a Solver and to a Model.
type mirror struct {
	generator
	t      *testing.T
	model  *master.Model
	point  []float64
	solver *master.Solver
}

func (m *mirror) edit() {
	vars, rows := len(m.model.Vars), len(m.model.Rows)
	switch kind := m.IntN(10); {
	case kind <= 1:
		m.addColumn()
	case kind <= 3:
		r := m.row(m.model, m.point)
		m.model.Rows = append(m.model.Rows, r)
		must(m.t, m.solver.AddRows([]master.Constraint{r}))
	case kind == 4 && vars > 0:
		m.deleteColumn(master.Var(m.IntN(vars)))
	case kind == 5 && rows > 1:
		i := m.IntN(rows - 1)
		m.model.Rows = slices.Delete(m.model.Rows, i, i+2)
		must(m.t, m.solver.DeleteRows([]master.Row{master.Row(i + 1), master.Row(i), master.Row(i)}))
	case kind == 6 && vars > 0:
		j := m.IntN(vars)
		v := &m.model.Vars[j]
		v.Lower, v.Upper = m.bounds(m.point[j])
		must(m.t, m.solver.SetBounds(master.Var(j), v.Lower, v.Upper))
	case kind == 7 && vars > 0:
		j := m.IntN(vars)
		m.model.Vars[j].Cost = m.small(4)
		must(m.t, m.solver.SetCost(master.Var(j), m.model.Vars[j].Cost))
	case kind == 8 && rows > 0:
		i := m.IntN(rows)
		r := &m.model.Rows[i]
		r.Lower, r.Upper = m.bounds(m.small(2))
		must(m.t, m.solver.SetRowBounds(master.Row(i), r.Lower, r.Upper))
	case kind == 9:
		b := m.solver.Basis()
		for _, part := range [][]master.Position{b.Vars, b.Rows} {
			for k := range part {
				if m.IntN(3) == 0 {
					part[k] = master.Position(m.IntN(3))
				}
			}
		}
		must(m.t, m.solver.SetBasis(b))
	}
}

func (m *mirror) addColumn() {
	c := master.Column{Cost: m.small(4)}
	c.Lower, c.Upper = m.bounds(0)
	v := m.model.AddVar("", c.Cost, c.Lower, c.Upper)
	m.point = append(m.point, 0)
	for range min(len(m.model.Rows), 4) {
		e := master.Entry{Row: master.Row(m.IntN(len(m.model.Rows))), Coef: m.small(3) * []float64{1, 1, 64}[m.IntN(3)]}
		c.Entries = append(c.Entries, e)
		m.model.Rows[e.Row].Terms = append(m.model.Rows[e.Row].Terms, master.Term{Var: v, Coef: e.Coef})
	}
	must(m.t, m.solver.AddColumns([]master.Column{c}))
}

func (m *mirror) deleteColumn(v master.Var) {
	m.model.Vars, m.point = slices.Delete(m.model.Vars, int(v), int(v)+1), slices.Delete(m.point, int(v), int(v)+1)
	for i := range m.model.Rows {
		r := &m.model.Rows[i]
		r.Terms = slices.DeleteFunc(r.Terms, func(t master.Term) bool { return t.Var == v })
		for k := range r.Terms {
			if r.Terms[k].Var > v {
				r.Terms[k].Var--
			}
		}
	}
	must(m.t, m.solver.DeleteColumns([]master.Var{v}))
}

func TestEditsMatchColdSolves(t *testing.T) {
	for seed := range trials(600) {
		m := mirror{generator: newGenerator(seed), t: t}
		m.model, m.point = m.generator.model(m.IntN(1+seed%25), m.IntN(1+seed%25))
		var err error
		m.solver, err = master.NewSolver(m.model, nil)
		must(t, err)
		for range 25 {
			for range m.IntN(4) {
				m.edit()
			}
			warm, err := m.solver.Solve(context.Background())
			check(t, m.model, warm, err)
			agree(t, warm, solve(t, m.model, nil))
		}
	}
}

func TestProbeBoundsTheChildAndChangesNothing(t *testing.T) {
	ctx := context.Background()
	for seed := range trials(2000) {
		g := newGenerator(seed)
		m, _ := g.model(1+g.IntN(20), 1+g.IntN(20))
		solver, err := master.NewSolver(m, nil)
		must(t, err)
		parent, err := solver.Solve(ctx)
		must(t, err)
		if parent.Status != master.Optimal {
			continue
		}
		objective, sign := parent.Objective, m.Sense.Sign()
		for range 5 {
			j := g.IntN(len(m.Vars))
			v := m.Vars[j]
			upper := min(v.Upper, parent.Values[j]-0.5)
			m.Vars[j].Upper = upper
			child := solve(t, m, nil)
			m.Vars[j] = v
			if full := solver.Probe(ctx, master.Var(j), v.Lower, upper, 1000); !near(full, child.Objective) {
				t.Fatalf("seed %d: probe gives %v, the child %v", seed, full, child.Objective)
			}
			if short := sign * solver.Probe(ctx, master.Var(j), v.Lower, upper, 1); short < sign*objective-1e-6 || short > sign*child.Objective+1e-6 {
				t.Fatalf("seed %d: one pivot gives %v, outside %v and %v", seed, sign*short, objective, child.Objective)
			}
		}
		again, err := solver.Solve(ctx)
		check(t, m, again, err)
		if again.Pivots != 0 || !near(again.Objective, objective) {
			t.Fatalf("seed %d: after probes, %d pivots to %v; want none to %v", seed, again.Pivots, again.Objective, objective)
		}
	}
}
