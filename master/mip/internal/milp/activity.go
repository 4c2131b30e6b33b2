package milp

import "math"

// An Activity is the least value that a sum of terms takes within a box.
type Activity struct {
	Finite   float64 // the sum of the terms that have a least value
	Infinite int     // the number of those that have none
	Error    float64 // what rounding may have done to Finite
}

// LeastActivity measures sign·terms.
func (b Box) LeastActivity(terms []Term, sign float64) (a Activity) {
	for _, t := range terms {
		coef := sign * t.Value
		least := coef * b.Least(t.Index, coef)
		if least < -math.MaxFloat64 {
			a.Infinite++
			continue
		}
		a.Finite += least
		a.Error += math.Abs(least)
	}
	a.Error *= Rounding
	return a
}

// Value is the least value, which may be minus infinity.
func (a Activity) Value() float64 {
	if a.Infinite > 0 {
		return math.Inf(-1)
	}
	return a.Finite
}

// Without is the least value of the sum without a term whose own least value is given.
func (a Activity) Without(least float64) float64 {
	if least < -math.MaxFloat64 {
		a.Infinite--
	} else {
		a.Finite -= least
	}
	return a.Value()
}

// Implied is the bound that coef·x + rest ≤ rhs puts on x, where a is the activity of the whole left side in the box:
//
//	coef·x ≤ rhs − least(rest).
//
// It is loosened by the error of a, and its value is infinite if the rest has no least value.
func (b Box) Implied(j int32, coef float64, a Activity, rhs float64) Bound {
	rest := a.Without(coef * b.Least(j, coef))
	return Bound{Var: j, Upper: coef > 0, Value: (rhs - rest + a.Error) / coef}
}

// Rounded is the bound for an integer variable.
func (b Bound) Rounded() Bound {
	margin := Integrality + min(Rounding*math.Abs(b.Value), 0.5)
	if b.Upper {
		b.Value = math.Floor(b.Value + margin)
	} else {
		b.Value = math.Ceil(b.Value-margin) + 0
	}
	return b
}

// Gain is by how much the bound would narrow the box. It is not positive for a bound that holds already.
func (b Box) Gain(bound Bound) float64 {
	if bound.Upper {
		return b.Upper[bound.Var] - bound.Value
	}
	return bound.Value - b.Lower[bound.Var]
}

// Set replaces a bound.
func (b Box) Set(bound Bound) {
	if bound.Upper {
		b.Upper[bound.Var] = bound.Value
	} else {
		b.Lower[bound.Var] = bound.Value
	}
}

// minShrink is the share of a wide domain that a derived bound must cut off. Without it two rows could pass ever
// smaller gains back and forth.
const minShrink = 0.05

// wideDomain is the number of values from which an integer variable is held to minShrink too.
const wideDomain = 1000

// Worthwhile reports whether a derived bound gains enough to be passed on.
func (b Box) Worthwhile(bound Bound, integer bool) bool {
	gain := b.Gain(bound)
	if !(gain > 0) {
		return false
	}
	width := b.Upper[bound.Var] - b.Lower[bound.Var]
	switch {
	case integer && width <= wideDomain:
		return true
	case gain > math.MaxFloat64:
		return math.Abs(bound.Value) < Huge
	case width > math.MaxFloat64:
		width = math.Abs(bound.Value)
	}
	return gain > max(minShrink*width, 1000*Feasibility)
}
