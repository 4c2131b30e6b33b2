package presolve

import (
	"math"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

// differ reports whether two values are further apart than the tolerance.
func differ(a, b float64) bool { return math.Abs(a-b) > milp.Feasibility+milp.Rounding*math.Abs(a) }

// dropFixed moves the fixed variables of a row to its sides, and returns the error that this may have made.
func (r *reducer) dropFixed(row *milp.Row) (rounding float64) {
	kept, constant := row.Terms[:0], 0.0
	for _, t := range row.Terms {
		if !r.Fixed(t.Index) {
			kept = append(kept, t)
			continue
		}
		constant += t.Value * r.Lower[t.Index]
		rounding += milp.Rounding * math.Abs(t.Value*r.Lower[t.Index])
	}
	row.Terms, row.Lower, row.Upper = kept, cancel(row.Lower, -constant), cancel(row.Upper, -constant)
	return rounding
}

// reduceRows takes the steps that look at one row and the bounds of its variables.
func (r *reducer) reduceRows() {
	for i := range r.Rows {
		row := &r.Rows[i]
		r.makeIntegral(row)
		if len(row.Terms) == 1 {
			r.makeBounds(row)
			continue
		}
		for _, sign := range milp.Signs {
			r.reduceSide(row, sign)
		}
		switch noLower, noUpper := math.IsInf(row.Lower, 0), math.IsInf(row.Upper, 0); {
		case noLower && noUpper:
			r.drop(row)
		case noLower:
			r.tightenCoefficients(row, 1)
		case noUpper:
			r.tightenCoefficients(row, -1)
		}
	}
}

// makeBounds turns a row of one term into bounds.
func (r *reducer) makeBounds(row *milp.Row) {
	t := row.Terms[0]
	r.tighten(milp.Bound{Var: t.Index, Upper: t.Value > 0, Value: row.Upper / t.Value})
	r.tighten(milp.Bound{Var: t.Index, Upper: t.Value < 0, Value: row.Lower / t.Value})
	if !r.Integer[t.Index] || !doubtful(row, t.Value) {
		r.drop(row)
	}
}

// doubtful reports whether a side of the row, divided by the step, is nearly but not quite an integer. Only the check on
// the user's model can say whether that integer is within the side, so the row must stay as it is.
func doubtful(row *milp.Row, step float64) bool {
	nearly := func(side float64) bool {
		rounding := milp.Rounding * max(1, math.Abs(side))
		return milp.Fraction(side) > rounding && milp.Fraction(side) <= milp.Integrality+rounding
	}
	return nearly(row.Lower/step) || nearly(row.Upper/step)
}

// makeIntegral divides a row of integer variables by the greatest common divisor of its coefficients, and rounds its
// sides inwards.
func (r *reducer) makeIntegral(row *milp.Row) {
	if !r.AllInteger(row.Terms) {
		return
	}
	step := milp.Step(row.Terms)
	if step == 0 || doubtful(row, step) {
		return
	}
	for k, t := range row.Terms {
		row.Terms[k].Value = math.RoundToEven(t.Value / step)
	}
	row.Lower = milp.Bound{Value: row.Lower / step}.Rounded().Value
	row.Upper = milp.Bound{Upper: true, Value: row.Upper / step}.Rounded().Value
	if row.Lower > row.Upper {
		r.infeasible = true
	} else if row.Lower == row.Upper {
		r.tightenByCongruence(row)
	}
}

func setSide(row *milp.Row, sign, rhs float64) {
	if sign > 0 {
		row.Upper = rhs
	} else {
		row.Lower = -rhs
	}
}

// reduceSide drops a side that the bounds imply, and else tightens the bounds by it.
func (r *reducer) reduceSide(row *milp.Row, sign float64) {
	rhs := row.Side(sign)
	if math.IsInf(rhs, 0) {
		return
	}
	least, most := r.LeastActivity(row.Terms, sign), r.LeastActivity(row.Terms, -sign)
	switch {
	case least.Value() > rhs+milp.Feasibility+least.Error:
		r.infeasible = true
	case least.Value() >= rhs && least.Error < milp.Feasibility: // the row forces every variable to a bound
		for _, t := range row.Terms {
			r.fix(t.Index, r.Least(t.Index, sign*t.Value))
		}
	case -most.Value() <= rhs && row.Lower != row.Upper:
		setSide(row, sign, math.Inf(1))
		r.changes++
	case least.Infinite <= 1:
		r.tightenBounds(row.Terms, sign, least, rhs)
	}
}

func (r *reducer) tightenBounds(terms []milp.Term, sign float64, least milp.Activity, rhs float64) {
	slack := rhs - least.Value()
	for _, t := range terms {
		j := t.Index
		if math.Abs(t.Value)*(r.Upper[j]-r.Lower[j]) < slack || !r.Integer[j] && !r.boundsContinuous {
			continue
		}
		var b milp.Bound
		if r.Integer[j] {
			b = r.Implied(j, sign*t.Value, least, rhs+milp.Feasibility).Rounded()
		} else {
			b = r.Implied(j, sign*t.Value, exact(least), rhs)
		}
		if r.Worthwhile(b, r.Integer[j]) {
			r.tighten(b)
		}
	}
}

// negligible is an error in an activity that the simplex method does not notice.
const negligible = milp.Feasibility / 1e4

// exact drops a negligible error, so that round data give round bounds.
func exact(a milp.Activity) milp.Activity {
	if a.Error < negligible {
		a.Error = 0
	}
	return a
}

// tightenCoefficients works on an inequality a·x ≤ b whose greatest activity exceeds b by e. An integer variable with
// |a| > e makes it redundant as soon as it leaves its bound, and would do so with |a| = e too (Savelsbergh, 1994).
func (r *reducer) tightenCoefficients(row *milp.Row, sign float64) {
	most := exact(r.LeastActivity(row.Terms, -sign))
	rhs := row.Side(sign)
	excess := -most.Value() - rhs
	if r.AllInteger(row.Terms) && milp.Step(row.Terms) == 1 && most.Error < 1 {
		most.Error = 0 // sums of integers are exact
	}
	excess += most.Error
	if !(excess > 1000*milp.Feasibility) {
		return
	}
	for k, t := range row.Terms {
		coef := sign * t.Value
		if !r.Integer[t.Index] || math.Abs(coef) <= excess*(1+milp.Feasibility) {
			continue
		}
		tight := math.Copysign(excess, coef)
		bound := r.Least(t.Index, -coef)
		rhs = cancel(rhs, -coef*bound) + tight*bound
		row.Terms[k].Value = sign * tight
		r.changes++
	}
	setSide(row, sign, rhs)
}

// findIntegers marks a continuous variable as integer if an equation makes it a sum of integers.
func (r *reducer) findIntegers() {
	for i := range r.Rows {
		row := &r.Rows[i]
		if row.Lower != row.Upper {
			continue
		}
		for _, t := range row.Terms {
			if r.Integer[t.Index] {
				continue
			}
			if r.definesInteger(row, t) {
				r.Integer[t.Index] = true
				r.tighten(milp.Bound{Var: t.Index, Value: r.Lower[t.Index]})
				r.tighten(milp.Bound{Var: t.Index, Upper: true, Value: r.Upper[t.Index]})
				r.changes++
			}
			break
		}
	}
}

// definesInteger reports whether the equation, solved for the variable of the pivot, is integer in every part.
func (r *reducer) definesInteger(equation *milp.Row, pivot milp.Term) bool {
	multiple := func(a float64) bool { return milp.Fraction(a/pivot.Value) == 0 && math.Abs(a/pivot.Value) < milp.Huge }
	for _, t := range equation.Terms {
		if t.Index != pivot.Index && !(r.Integer[t.Index] && multiple(t.Value)) {
			return false
		}
	}
	return multiple(equation.Upper)
}
