package master

import (
	"slices"

	"github.com/colgen/colgen/master/internal/normal"
)

// A Normalized is a model restated so that its numbers are near one, with the way back. It is for algorithms that are
// built on this package and have absolute tolerances of their own; [Solve] needs none.
type Normalized struct {
	// Model has the variables and rows of the original, in their order. Each variable is measured from the point of its
	// bounds that is nearest to zero. Rows, continuous variables and the objective are scaled by powers of two.
	//
	// Bounds that are ten million times the typical one are left out, so Model is a relaxation. If its answer is
	// unbounded, or breaks a bound of the original, call KeepFarBounds and solve again.
	Model *Model

	original *Model
	form     *normal.Form
}

// Normalize restates a model. It returns nil if the model's numbers are ordinary as they are.
func Normalize(m *Model) (*Normalized, error) {
	p, err := m.problem()
	if err != nil || normal.Ordinary(p) || p.Crossed() >= 0 {
		return nil, err
	}
	integer := make([]bool, len(m.Vars))
	for j, v := range m.Vars {
		integer[j] = v.Integer
	}
	n := &Normalized{original: m, form: normal.New(p, integer)}
	n.build()
	return n, nil
}

func (n *Normalized) build() {
	f, m, sign := n.form, n.original, n.original.Sense.Sign()
	p := f.Problem()
	atOrigin := m.objective().of(f.Scaled.Objective(f.Origin))
	n.Model = &Model{Name: m.Name, Sense: m.Sense, Offset: atOrigin / f.CostUnit, Vars: slices.Clone(m.Vars), Rows: slices.Clone(m.Rows)}
	for j := range m.Vars {
		v := &n.Model.Vars[j]
		v.Cost, v.Lower, v.Upper = sign*p.Cost[j], p.Lower[j], p.Upper[j]
	}
	for i := range m.Rows {
		row, entries := &n.Model.Rows[i], p.Rows.At(int32(i))
		row.Lower, row.Upper, row.Terms = p.Lower[len(m.Vars)+i], p.Upper[len(m.Vars)+i], make([]Term, len(entries))
		for k, e := range entries {
			row.Terms[k] = Term{Var(e.Index), e.Value}
		}
	}
}

// KeepFarBounds replaces Model by one with all of the original's bounds. It reports whether any had been left out.
func (n *Normalized) KeepFarBounds() bool {
	changed := n.form.KeepFarBounds()
	n.build()
	return changed
}

// Objective maps an objective value of Model, or a bound on it, to the original.
func (n *Normalized) Objective(value float64) float64 { return value * n.form.CostUnit }

// Values maps a point of Model to the original. Nil stays nil, here and below.
func (n *Normalized) Values(x []float64) []float64 {
	return mapped(x, func(j int, x float64) float64 { return (n.form.Origin[j] + x) * n.form.Scaled.Scale[j] })
}

// Ray maps a direction of Model to the original.
func (n *Normalized) Ray(direction []float64) []float64 {
	return mapped(direction, func(j int, move float64) float64 { return move * n.form.Scaled.Scale[j] })
}

// Duals maps the duals of Model, or a Farkas ray, to the original.
func (n *Normalized) Duals(y []float64) []float64 {
	return mapped(y, func(i int, y float64) float64 { return y * n.dualUnit(i) })
}

// Start maps a point and duals of the original to Model.
func (n *Normalized) Start(x, y []float64) (values, duals []float64) {
	values = mapped(x, func(j int, x float64) float64 { return x/n.form.Scaled.Scale[j] - n.form.Origin[j] })
	return values, mapped(y, func(i int, y float64) float64 { return y / n.dualUnit(i) })
}

func (n *Normalized) dualUnit(i int) float64 {
	return n.form.CostUnit / n.form.Scaled.Scale[len(n.Model.Vars)+i]
}

func mapped(v []float64, f func(k int, x float64) float64) []float64 {
	out := slices.Clone(v)
	for k, x := range v {
		out[k] = f(k, x) + 0
	}
	return out
}
