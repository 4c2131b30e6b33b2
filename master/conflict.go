package master

import (
	"errors"
	"math"
)

// A Cause is one bound, of a row or of a variable, in a proof of infeasibility.
type Cause struct {
	Name   string
	Index  int  // of the row or the variable
	Upper  bool // the bound is the upper one
	Bound  float64
	Weight float64 // positive for a lower bound, negative for an upper one
}

// A Conflict is a set of bounds that cannot all hold. Each says "weight times the row or variable is at least weight
// times the bound". Added up, the left sides cancel, and leave: zero is at least Shortfall, which is positive.
// The set need not be the smallest such.
type Conflict struct {
	Rows, Vars []Cause // in the model's order
	Shortfall  float64
}

// Explain names the rows and the bounds that an infeasible solution's Farkas ray uses.
func Explain(m *Model, s *Solution) (*Conflict, error) {
	p, err := m.problem()
	if err != nil {
		return nil, err
	}
	if err := s.checkShape(m); err != nil {
		return nil, err
	}
	if s.Status != Infeasible {
		return nil, errors.New("only an infeasible model has a conflict")
	}
	c, n := &Conflict{}, len(m.Vars)
	add := func(j int, weight float64) {
		cause := Cause{Index: j, Upper: weight < 0, Bound: p.Lower[j], Weight: weight}
		if cause.Upper {
			cause.Bound = p.Upper[j]
		}
		switch {
		case math.IsInf(cause.Bound, 0):
			return
		case j < n:
			cause.Name = m.VarName(Var(j))
			c.Vars = append(c.Vars, cause)
		default:
			cause.Name, cause.Index = m.RowName(Row(j-n)), j-n
			c.Rows = append(c.Rows, cause)
		}
		c.Shortfall += weight * cause.Bound
	}
	if j := p.Crossed(); j >= 0 {
		add(j, 1)
		add(j, -1)
		return c, nil
	}
	d := append(make([]float64, n, len(p.Cost)), s.Farkas...)
	p.Price(d, nil)
	for j := range d {
		if !p.Cancelled(d, j) {
			add(j, d[j])
		}
	}
	return c, nil
}
