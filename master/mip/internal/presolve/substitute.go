package presolve

import (
	"math"
	"slices"

	"github.com/colgen/colgen/master/internal/sparse"
	"github.com/colgen/colgen/master/mip/internal/milp"
)

const (
	// stablePivot is the least share of its equation's largest coefficient that a substituted variable may have.
	stablePivot = 1e-3

	// longRow is the length from which a row is not searched for the bounds that it implies.
	longRow = 100
)

// A substitution is a pass that eliminates variables by equations.
type substitution struct {
	*reducer
	rowsOf [][]int32 // for each variable the rows that hold it, and perhaps some that did
}

func (r *reducer) newSubstitution() substitution {
	columns := r.Columns()
	s := substitution{r, make([][]int32, len(r.Cost))}
	arena := make([]int32, 0, r.Size())
	for j := range s.rowsOf {
		start := len(arena)
		for _, e := range columns.At(int32(j)) {
			arena = append(arena, e.Index)
		}
		s.rowsOf[j] = slices.Clip(arena[start:])
	}
	return s
}

// substituteVariables eliminates a variable by an equation where that adds no nonzeros: if the equation has two terms,
// if the variable is in no other row, or if it is continuous and its bounds are implied.
func (r *reducer) substituteVariables() {
	if !slices.ContainsFunc(r.Rows, func(row milp.Row) bool { return row.Lower == row.Upper }) {
		return
	}
	s := r.newSubstitution()
	for i := range r.Rows {
		row := &r.Rows[i]
		if row.Lower != row.Upper || len(row.Terms) < 2 || r.ctx.Err() != nil {
			continue
		}
		largest := 0.0
		for _, t := range row.Terms {
			largest = max(largest, math.Abs(t.Value))
		}
		for _, t := range row.Terms {
			if math.Abs(t.Value) >= stablePivot*largest && s.eliminate(row, t) {
				break
			}
		}
	}
}

// eliminate substitutes the variable of the pivot, if that pays. The equation becomes the row for its bounds.
func (s substitution) eliminate(equation *milp.Row, pivot milp.Term) bool {
	j := pivot.Index
	others, length := len(s.rowsOf[j])-1, len(equation.Terms)
	cheap := length == 2 || others == 0
	if s.Integer[j] && (!cheap || length > longRow || !s.definesInteger(equation, pivot)) {
		return false
	}
	fill := others*(length-2) - length
	if !cheap && (fill > 0 || !s.impliedFree(j)) {
		return false
	}
	d := definition{variable: j, constant: equation.Upper / pivot.Value}
	for _, t := range equation.Terms {
		if t.Index != j {
			d.terms = append(d.terms, milp.Term{Index: t.Index, Value: -t.Value / pivot.Value})
		}
	}
	*equation = milp.Row{}
	if cheap {
		*equation = milp.Row{Terms: slices.Clone(d.terms), Lower: s.Lower[j] - d.constant, Upper: s.Upper[j] - d.constant}
	}
	s.replace(d)
	return true
}

// impliedFree reports whether the rows keep the variable within its bounds.
func (s substitution) impliedFree(j int32) bool {
	lowerImplied, upperImplied := math.IsInf(s.Lower[j], 0), math.IsInf(s.Upper[j], 0)
	for _, i := range s.rowsOf[j] {
		row := &s.Rows[i]
		if len(row.Terms) > longRow {
			continue
		}
		coef := sparse.At(row.Terms, j)
		for _, sign := range milp.Signs {
			if coef == 0 || math.IsInf(row.Side(sign), 0) {
				continue
			}
			b := s.Implied(j, sign*coef, exact(s.LeastActivity(row.Terms, sign)), row.Side(sign))
			if s.Gain(b) >= 0 {
				lowerImplied, upperImplied = lowerImplied || !b.Upper, upperImplied || b.Upper
			}
		}
	}
	return lowerImplied && upperImplied
}

// replace puts the definition in the place of its variable, in every row and in the objective.
func (s substitution) replace(d definition) {
	for _, i := range s.rowsOf[d.variable] {
		row := &s.Rows[i]
		at := slices.IndexFunc(row.Terms, func(t milp.Term) bool { return t.Index == d.variable })
		if at < 0 {
			continue
		}
		s.meter.Add(len(row.Terms) * len(d.terms))
		coef := row.Terms[at].Value
		row.Terms = slices.Delete(row.Terms, at, at+1)
		row.Lower, row.Upper = cancel(row.Lower, -coef*d.constant), cancel(row.Upper, -coef*d.constant)
		for _, t := range d.terms {
			s.addTerm(i, t.Index, coef*t.Value)
		}
	}
	s.define(d)
	s.changes++
}

func (s substitution) addTerm(i, j int32, coef float64) {
	row := &s.Rows[i]
	at := slices.IndexFunc(row.Terms, func(t milp.Term) bool { return t.Index == j })
	if at < 0 {
		row.Terms = append(row.Terms, milp.Term{Index: j, Value: coef})
		s.rowsOf[j] = append(s.rowsOf[j], i)
		return
	}
	row.Terms[at].Value = cancel(row.Terms[at].Value, coef)
	if row.Terms[at].Value == 0 {
		row.Terms = slices.Delete(row.Terms, at, at+1)
	}
}
