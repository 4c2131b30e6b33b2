package master

import (
	"math"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master/internal/lp"
)

// Dual returns the dual of the model's linear relaxation. It has the opposite sense and the same optimum.
//
// Its row j stands for variable j, and its variable i for row i, under the same names; at an optimum that variable is
// the row's dual. After those come further variables: "NAME_upper" for each row with two different finite bounds, whose
// dual is then the sum of its two variables; and "NAME_lower", "NAME_upper" or "NAME_fixed" for each finite bound of a
// variable, but for one bound of zero, which makes the dual's row an inequality instead.
func (m *Model) Dual() (*Model, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	d := &Model{Name: m.Name, Sense: Maximize, Offset: m.Offset}
	// The multiplier of a lower bound, and of an upper one, lies in these.
	inf := math.Inf(1)
	ofLower, ofUpper, free := Interval{0, inf}, Interval{-inf, 0}, Interval{-inf, inf}
	if m.Sense == Maximize {
		d.Sense, ofLower, ofUpper = Minimize, ofUpper, ofLower
	}
	for j, v := range m.Vars {
		d.AddRow(m.VarName(Var(j)), v.Cost, v.Cost)
	}
	add := func(name string, bound float64, in Interval, terms ...Term) {
		y := d.AddVar(name, bound, in.Lower, in.Upper)
		for _, t := range terms {
			d.Rows[t.Var].Terms = append(d.Rows[t.Var].Terms, Term{y, t.Coef})
		}
	}

	for i, r := range m.Rows {
		r.Lower, r.Upper = lp.Open(r.Lower, r.Upper)
		switch name := m.RowName(Row(i)); {
		case r.Lower == r.Upper:
			add(name, r.Lower, free, r.Terms...)
		case num.Finite(r.Lower):
			add(name, r.Lower, ofLower, r.Terms...)
		case num.Finite(r.Upper):
			add(name, r.Upper, ofUpper, r.Terms...)
		default:
			add(name, 0, Interval{})
		}
	}
	for i, r := range m.Rows {
		if r.Lower, r.Upper = lp.Open(r.Lower, r.Upper); r.Lower != r.Upper && num.Finite(r.Lower) && num.Finite(r.Upper) {
			add(m.RowName(Row(i))+"_upper", r.Upper, ofUpper, r.Terms...)
		}
	}
	for j, v := range m.Vars {
		bound := func(suffix string, value float64, in Interval) {
			if value == 0 {
				d.Rows[j].Lower, d.Rows[j].Upper = v.Cost-in.Upper, v.Cost-in.Lower
			} else if num.Finite(value) {
				add(m.VarName(Var(j))+suffix, value, in, Term{Var(j), 1})
			}
		}
		if v.Lower, v.Upper = lp.Open(v.Lower, v.Upper); v.Lower == v.Upper {
			bound("_fixed", v.Lower, free)
			continue
		}
		bound("_lower", v.Lower, ofLower)
		bound("_upper", v.Upper, ofUpper)
	}
	return d, nil
}
