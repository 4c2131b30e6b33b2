package master

import (
	"errors"
	"fmt"
	"slices"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master/internal/lp"
)

// Sense says which way an objective is driven. The zero value minimises.
type Sense int8

// The two senses.
const (
	Minimize Sense = iota
	Maximize
)

// Sign is 1 for Minimize and -1 for Maximize: the factor that makes an objective one to minimise.
func (s Sense) Sign() float64 {
	if s == Maximize {
		return -1
	}
	return 1
}

// Var is the index of a variable, counted from 0.
type Var int32

// Row is the index of a constraint, counted from 0.
type Row int32

// A Term is one variable's part in a constraint.
type Term struct {
	Var  Var
	Coef float64
}

// A Variable lies between Lower and Upper, either of which may be infinite.
type Variable struct {
	Name         string
	Cost         float64
	Lower, Upper float64

	// Integer is kept for model files and for package decomp. This package solves the relaxation.
	Integer bool
}

// A Constraint holds the sum of its terms between Lower and Upper, either of which may be infinite.
// Terms on the same variable add up.
type Constraint struct {
	Name         string
	Lower, Upper float64
	Terms        []Term
}

// A Model is a linear program: minimise or maximise Offset plus the cost of the variables, subject to the rows.
// A lower bound of -1e20 or less, or an upper bound of 1e20 or more, is no bound. The zero value is an empty minimisation.
type Model struct {
	Name   string
	Sense  Sense
	Offset float64
	Vars   []Variable
	Rows   []Constraint
}

// AddVar appends a variable and returns its index.
func (m *Model) AddVar(name string, cost, lower, upper float64) Var {
	m.Vars = append(m.Vars, Variable{Name: name, Cost: cost, Lower: lower, Upper: upper})
	return Var(len(m.Vars) - 1)
}

// AddRow appends the constraint lower <= sum of terms <= upper and returns its index.
func (m *Model) AddRow(name string, lower, upper float64, terms ...Term) Row {
	m.Rows = append(m.Rows, Constraint{Name: name, Lower: lower, Upper: upper, Terms: terms})
	return Row(len(m.Rows) - 1)
}

// VarName is the variable's name, or x1, x2, ... for one that has none.
func (m *Model) VarName(v Var) string {
	if name := m.Vars[v].Name; name != "" {
		return name
	}
	return fmt.Sprintf("x%d", v+1)
}

// RowName is the row's name, or r1, r2, ... for one that has none.
func (m *Model) RowName(r Row) string {
	if name := m.Rows[r].Name; name != "" {
		return name
	}
	return fmt.Sprintf("r%d", r+1)
}

// OpenBounds returns a copy of the model that has infinities for the bounds of 1e20 or more, which mean none. The copy
// shares the rows' terms.
func (m *Model) OpenBounds() *Model {
	open := *m
	open.Vars, open.Rows = slices.Clone(m.Vars), slices.Clone(m.Rows)
	for j, v := range m.Vars {
		open.Vars[j].Lower, open.Vars[j].Upper = lp.Open(v.Lower, v.Upper)
	}
	for i, r := range m.Rows {
		open.Rows[i].Lower, open.Rows[i].Upper = lp.Open(r.Lower, r.Upper)
	}
	return &open
}

// Validate reports the first NaN, infinite cost or coefficient, or unknown variable in the model.
// Bounds that cross are no error: they make the model infeasible.
func (m *Model) Validate() error {
	if m == nil {
		return errors.New("the model is nil")
	}
	if !num.Finite(m.Offset) {
		return fmt.Errorf("the objective's constant is %v", m.Offset)
	}
	for j, v := range m.Vars {
		if !num.Finite(v.Cost) {
			return fmt.Errorf("variable %q has cost %v", m.VarName(Var(j)), v.Cost)
		}
		if !num.ValidBounds(v.Lower, v.Upper) {
			return fmt.Errorf("variable %q has bounds %v and %v", m.VarName(Var(j)), v.Lower, v.Upper)
		}
	}
	for i, r := range m.Rows {
		if !num.ValidBounds(r.Lower, r.Upper) {
			return fmt.Errorf("row %q has bounds %v and %v", m.RowName(Row(i)), r.Lower, r.Upper)
		}
		for _, t := range r.Terms {
			if t.Var < 0 || int(t.Var) >= len(m.Vars) {
				return fmt.Errorf("row %q uses variable %d, but the model has %d", m.RowName(Row(i)), t.Var, len(m.Vars))
			}
			if !num.Finite(t.Coef) {
				return fmt.Errorf("row %q has coefficient %v for %q", m.RowName(Row(i)), t.Coef, m.VarName(t.Var))
			}
		}
	}
	return nil
}
