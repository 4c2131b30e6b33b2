package master

import "math"

// Times makes a term of the variable.
func (v Var) Times(coef float64) Term { return Term{v, coef} }

// Sum makes a term with coefficient one of each variable.
func Sum(vars ...Var) []Term {
	terms := make([]Term, len(vars))
	for k, v := range vars {
		terms[k] = Term{v, 1}
	}
	return terms
}

// NonNegative appends a variable that is at least zero, and returns its index.
func (m *Model) NonNegative(name string, cost float64) Var {
	return m.AddVar(name, cost, 0, math.Inf(1))
}

// AtMost appends the constraint that the terms sum to at most limit, and returns its index.
func (m *Model) AtMost(name string, limit float64, terms ...Term) Row {
	return m.AddRow(name, math.Inf(-1), limit, terms...)
}

// AtLeast appends the constraint that the terms sum to at least limit, and returns its index.
func (m *Model) AtLeast(name string, limit float64, terms ...Term) Row {
	return m.AddRow(name, limit, math.Inf(1), terms...)
}

// Exactly appends the constraint that the terms sum to value, and returns its index.
func (m *Model) Exactly(name string, value float64, terms ...Term) Row {
	return m.AddRow(name, value, value, terms...)
}

// Names maps the name of each variable and row to its index, which also indexes a Solution. Where two share a name, it
// maps to the first.
func (m *Model) Names() (vars map[string]Var, rows map[string]Row) {
	vars, rows = make(map[string]Var, len(m.Vars)), make(map[string]Row, len(m.Rows))
	for j := len(m.Vars) - 1; j >= 0; j-- {
		vars[m.VarName(Var(j))] = Var(j)
	}
	for i := len(m.Rows) - 1; i >= 0; i-- {
		rows[m.RowName(Row(i))] = Row(i)
	}
	return vars, rows
}
