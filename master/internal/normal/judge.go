package normal

import (
	"slices"

	"github.com/colgen/colgen/master/internal/check"
	"github.com/colgen/colgen/master/internal/lp"
)

// A Judge is the [lp.Judge] for a normal form. It maps each claim back, and checks it on the original problem less the
// bounds that the form leaves out.
type Judge struct {
	form    *Form
	relaxed lp.Problem
	judge   *check.Judge
	last    lp.Answer // what the latest claims were mapped to
	farkas  []float64
	ray     []float64
}

// Judge returns the judge for the present result of Problem.
func (f *Form) Judge(original *check.Judge) *Judge {
	g := &Judge{form: f, relaxed: *f.Scaled, judge: original}
	g.relaxed.Lower, g.relaxed.Upper = slices.Clone(f.Scaled.Lower), slices.Clone(f.Scaled.Upper)
	f.open(&g.relaxed)
	return g
}

// Vertex implements lp.Judge. It does not change the values or the duals of a.
func (g *Judge) Vertex(p *lp.Problem, a *lp.Answer, accuracy float64) {
	f := g.form
	g.last = lp.Answer{X: make([]float64, len(a.X)), D: make([]float64, len(a.D))}
	for j, scale := range p.Scale {
		g.last.D[j] = a.D[j] / scale * f.CostUnit
		switch x := a.X[j] * scale; x {
		case f.lower[j]:
			g.last.X[j] = f.Scaled.Lower[j]
		case f.upper[j]:
			g.last.X[j] = f.Scaled.Upper[j]
		default:
			g.last.X[j] = f.Origin[j] + x
		}
	}
	g.judge.Vertex(&g.relaxed, &g.last, accuracy)
	a.Status, a.Feasible = g.last.Status, g.last.Feasible
	if a.Status == lp.Optimal {
		g.sharpenObjective(p, a.X)
	}
}

// sharpenObjective takes the objective from the form's values x, since adding the origin has rounded off their last digits.
func (g *Judge) sharpenObjective(p *lp.Problem, x []float64) {
	f, a := g.form, &g.last
	var sum check.Sum
	costs := f.Scaled.Cost[:f.Scaled.Cols.Len()]
	for j, cost := range costs {
		sum.Add(cost, f.Origin[j])
	}
	base := sum.Value()
	for j, cost := range costs {
		move := x[j] * p.Scale[j]
		if f.Origin[j]+move != a.X[j] { // the check has put the value on a bound
			move = a.X[j] - f.Origin[j]
		}
		sum.Add(cost, move)
	}
	gap := a.Objective - a.Bound
	a.Base, a.Objective = base, sum.Less(base)
	a.Bound = a.Objective - gap
}

// Infeasible implements lp.Judge.
func (g *Judge) Infeasible(p *lp.Problem, farkas []float64) bool {
	g.farkas = slices.Clone(farkas)
	for j, scale := range p.Scale {
		g.farkas[j] /= scale
	}
	return g.judge.Infeasible(&g.relaxed, g.farkas)
}

// Unbounded implements lp.Judge.
func (g *Judge) Unbounded(p *lp.Problem, ray []float64) bool {
	mapped := slices.Clone(ray)
	for j, scale := range p.Scale {
		mapped[j] *= scale
	}
	if !g.judge.Unbounded(&g.relaxed, mapped) {
		return false
	}
	g.ray = mapped
	g.relaxed.Activate(g.ray)
	return true
}

// Answer restates the answer of a solve that had this judge, in the units of the form's Scaled.
func (g *Judge) Answer(a *lp.Answer) *lp.Answer {
	mapped := g.last
	switch a.Status {
	case lp.Infeasible:
		mapped = lp.Answer{Ray: g.farkas}
	case lp.Unbounded:
		mapped.Ray = g.ray
	}
	mapped.Status, mapped.Troubled, mapped.Pivots = a.Status, a.Troubled, a.Pivots
	return &mapped
}
