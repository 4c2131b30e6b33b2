package mip

import (
	"slices"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/mip/internal/domain"
	"github.com/colgen/colgen/master/mip/internal/milp"
)

// Tighten returns the variables of a model with the bounds that propagation through its rows gives them. Every solution
// meets those bounds. If propagation shows that there is none, the bounds are the model's own.
func Tighten(m *master.Model) ([]master.Variable, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	s, vars := newScaled(m, false), slices.Clone(m.Vars)
	d := domain.New(&s.Problem, &milp.Meter{})
	if !d.Propagate() {
		return vars, nil
	}
	for _, b := range d.Since(0, nil) {
		v, value := &vars[b.Var], s.valueToModel(int(b.Var), b.Value)
		if b.Upper {
			v.Upper = min(v.Upper, value)
		} else {
			v.Lower = max(v.Lower, value)
		}
	}
	return vars, nil
}
