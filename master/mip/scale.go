package mip

import (
	"math"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/check"
	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/normal"
	"github.com/colgen/colgen/master/internal/sparse"
	"github.com/colgen/colgen/master/mip/internal/milp"
)

// The search has absolute tolerances, so costs and rows are brought into this range. Those that are in it already stay
// as they are, which keeps integer data integer.
const (
	smallestUnit = 1.0 / 16
	largestUnit  = 1 << 16
)

// A scaled is a model as the search sees it: a minimisation with no constant and, if the model's numbers are awkward,
// in the normal form of package normal. A value x here is unit·(origin + x) in the model.
type scaled struct {
	milp.Problem
	unit, origin []float64
	costUnit     float64 // negative when maximising
	offset       float64

	original *lp.Problem // in the model's units
	relaxed  bool        // far bounds are left out
}

func newScaled(m *master.Model, keepFarBounds bool) *scaled {
	n := len(m.Vars)
	s := &scaled{original: constraintsOf(m), unit: sparse.Filled(nil, n+len(m.Rows), 1.0), origin: make([]float64, n)}
	for _, v := range m.Vars {
		s.Integer = append(s.Integer, v.Integer)
	}
	p := s.original
	if !normal.Ordinary(p) && p.Crossed() < 0 {
		form := normal.New(p, s.Integer)
		p = form.Problem()
		s.unit, s.origin, s.relaxed = form.Scaled.Scale, form.Origin[:n], form.KeepFarBounds() && !keepFarBounds
		if keepFarBounds {
			p = form.Problem()
		}
	}
	for i := range m.Rows {
		row := milp.Row{Terms: append([]milp.Term(nil), p.Rows.At(int32(i))...), Lower: p.Lower[n+i], Upper: p.Upper[n+i]}
		s.Rows = append(s.Rows, s.enlarged(row, s.unit[n+i]))
	}
	s.Lower, s.Upper = make([]float64, n), make([]float64, n)
	for j := range n {
		s.setBounds(j, p.Lower[j], p.Upper[j])
	}
	s.setObjective(m)
	return s
}

// constraintsOf copies the rows and bounds of a valid model.
func constraintsOf(m *master.Model) *lp.Problem {
	p, n := &lp.Problem{}, len(m.Vars)
	p.Allocate(len(m.Rows), n, 0)
	for j, v := range m.Vars {
		p.SetBounds(j, v.Lower, v.Upper)
	}
	var terms []milp.Term
	for i, row := range m.Rows {
		terms = terms[:0]
		for _, t := range row.Terms {
			terms = append(terms, milp.Term{Index: int32(t.Var), Value: t.Coef})
		}
		p.Rows.AddList(p.Merge(terms))
		p.SetBounds(n+i, row.Lower, row.Upper)
	}
	p.Index()
	return p
}

// unitFor is the power of two in which a number of this size is within the range.
func unitFor(size float64) float64 {
	switch {
	case size < smallestUnit:
		return math.Ldexp(1, math.Ilogb(size))
	case size > largestUnit:
		return math.Ldexp(1, math.Ilogb(size)) / largestUnit
	}
	return 1
}

// enlarged scales up a row of small coefficients. A row of integer variables gets back at least the size that it had
// in the model, so that a small excess over a large right-hand side stays beyond the tolerance.
func (s *scaled) enlarged(row milp.Row, unit float64) milp.Row {
	largest := 0.0
	for _, t := range row.Terms {
		largest = max(largest, math.Abs(t.Value))
	}
	if largest == 0 {
		if max(row.Lower, -row.Upper) > 0 { // it fails, by however little
			row.Lower = 1
		}
		return row
	}
	factor := max(1, 1/unitFor(largest))
	if s.AllInteger(row.Terms) {
		factor = max(factor, min(unit, milp.Huge*milp.Huge/largest))
	}
	for k := range row.Terms {
		row.Terms[k].Value *= factor
	}
	row.Lower, row.Upper = row.Lower*factor, row.Upper*factor
	return row
}

// wholeBound is how near to an integer a bound of an integer variable must be to count as that integer.
const wholeBound = 1e-9

func (s *scaled) setBounds(j int, lower, upper float64) {
	if s.Integer[j] {
		lower, upper = math.Ceil(lower-wholeBound)+0, math.Floor(upper+wholeBound)
	}
	s.Lower[j], s.Upper[j] = lower, upper
}

// update takes the objective and the bounds of the variables from the model, into new slices.
func (s *scaled) update(m *master.Model) {
	s.Box = s.Clone()
	for j, v := range m.Vars {
		lower, upper := lp.Open(v.Lower, v.Upper)
		if lower != s.original.Lower[j] || upper != s.original.Upper[j] {
			s.original.Lower[j], s.original.Upper[j] = lower, upper
			s.setBounds(j, s.valueFromModel(j, lower), s.valueFromModel(j, upper))
		}
	}
	s.setObjective(m)
}

func (s *scaled) setObjective(m *master.Model) {
	s.Cost = make([]float64, len(m.Vars))
	var usual lp.Mean
	var offset check.Sum
	offset.Add(m.Offset, 1)
	largest := 0.0
	for j, v := range m.Vars {
		s.Cost[j] = v.Cost * s.unit[j]
		usual.Add(s.Cost[j])
		offset.Add(s.Cost[j], s.origin[j])
		largest = max(largest, math.Abs(s.Cost[j]))
	}
	s.costUnit, s.offset = m.Sense.Sign()*unitFor(max(usual.Value(), largest/largestUnit)), offset.Value()
	for j := range s.Cost {
		s.Cost[j] /= s.costUnit
	}
}

// toModel and fromModel convert a value of the objective.
func (s *scaled) toModel(value float64) float64 { return value*s.costUnit + s.offset }

func (s *scaled) fromModel(value float64) float64 { return (value - s.offset) / s.costUnit }

// valueToModel and valueFromModel convert a value of a variable.
func (s *scaled) valueToModel(j int, x float64) float64 { return s.unit[j] * (s.origin[j] + x) }

func (s *scaled) valueFromModel(j int, value float64) float64 { return value/s.unit[j] - s.origin[j] }

func (s *scaled) pointToModel(x []float64) []float64 {
	values := make([]float64, len(x))
	for j := range x {
		values[j] = s.valueToModel(j, x[j])
	}
	return values
}

func (s *scaled) pointFromModel(values []float64) []float64 {
	x := make([]float64, len(values))
	for j := range values {
		x[j] = s.valueFromModel(j, values[j])
	}
	return x
}

// gap is the absolute gap, in the search's units, for a relative one. Near zero it is relative to 1, or to the unit of
// the costs if that is less.
func (s *scaled) gap(relative, objective float64) float64 {
	unit := math.Abs(s.costUnit)
	return relative * max(math.Abs(s.toModel(objective)), min(1, unit)) / unit
}
