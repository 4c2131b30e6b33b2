package cuts

import (
	"math"
	"slices"

	"github.com/colgen/colgen/master/internal/sparse"
	"github.com/colgen/colgen/master/mip/internal/milp"
)

// A point is the optimum of the relaxation as the separators see it. Variable n+i is the activity of row i, so that
// every row is an equation, a·x − r = 0.
type point struct {
	milp.Box // within which the cuts must hold
	x        []float64
	integer  []bool
	n        int32
	rows     []milp.Row

	// For each continuous variable, the bound below and the bound above that are nearest at x.
	below, above []variableBound
}

// A variableBound is slope·y + constant, for an integer variable y. A simple bound has no slope.
type variableBound struct {
	y               int32
	slope, constant float64
	distance        float64 // from the point
}

// variableBounds lists for each continuous variable the variable bounds below it and above it.
type variableBounds struct{ below, above [][]variableBound }

// findVariableBounds takes them from the rows of two terms, and from the implications.
func findVariableBounds(p *milp.Problem, implications []milp.Implication) variableBounds {
	v := variableBounds{make([][]variableBound, len(p.Cost)), make([][]variableBound, len(p.Cost))}
	for i := range p.Rows {
		row := &p.Rows[i]
		x, y, ok := asVariableBound(p.Integer, row)
		for _, sign := range milp.Signs {
			if ok && !math.IsInf(row.Side(sign), 0) {
				v.add(x.Index, sign*x.Value > 0, variableBound{y: y.Index, slope: -y.Value / x.Value, constant: sign * row.Side(sign) / x.Value})
			}
		}
	}
	for _, imp := range implications {
		x, otherwise := imp.Then.Var, p.Lower[imp.Then.Var]
		if imp.Then.Upper {
			otherwise = p.Upper[x]
		}
		if p.Integer[x] || math.IsInf(otherwise, 0) {
			continue
		}
		atZero, atOne := otherwise, imp.Then.Value
		if imp.If.Upper {
			atZero, atOne = atOne, atZero
		}
		v.add(x, imp.Then.Upper, variableBound{y: imp.If.Var, slope: atOne - atZero, constant: atZero})
	}
	return v
}

// asVariableBound recognises a row of a continuous variable x and an integer variable y.
func asVariableBound(integer []bool, row *milp.Row) (x, y milp.Term, ok bool) {
	if len(row.Terms) != 2 {
		return x, y, false
	}
	x, y = row.Terms[0], row.Terms[1]
	if integer[x.Index] {
		x, y = y, x
	}
	return x, y, !integer[x.Index] && integer[y.Index]
}

func (v variableBounds) add(x int32, upper bool, b variableBound) {
	if upper {
		v.above[x] = append(v.above[x], b)
	} else {
		v.below[x] = append(v.below[x], b)
	}
}

// set makes the point that of x.
func (at *point) set(p *milp.Problem, valid milp.Box, rows []milp.Row, x []float64, bounds variableBounds) {
	at.n, at.rows = int32(len(x)), rows
	at.x, at.integer = append(at.x[:0], x...), append(at.integer[:0], p.Integer...)
	at.Lower, at.Upper = append(at.Lower[:0], valid.Lower...), append(at.Upper[:0], valid.Upper...)
	fractional := func(t milp.Term) bool { return !p.Integer[t.Index] || t.Value != math.Floor(t.Value) }
	for _, row := range rows {
		integer := !slices.ContainsFunc(row.Terms, fractional) && row.Lower == math.Floor(row.Lower) && row.Upper == math.Floor(row.Upper)
		at.x, at.integer = append(at.x, sparse.Dot(row.Terms, x)), append(at.integer, integer)
		at.Lower, at.Upper = append(at.Lower, row.Lower), append(at.Upper, row.Upper)
	}
	at.below, at.above = sparse.Resize(at.below, len(at.x)), sparse.Resize(at.above, len(at.x))
	for j, value := range at.x {
		at.below[j] = variableBound{constant: at.Lower[j], distance: max(0, value-at.Lower[j])}
		at.above[j] = variableBound{constant: at.Upper[j], distance: max(0, at.Upper[j]-value)}
		if j < len(x) && !at.integer[j] {
			at.approach(&at.below[j], bounds.below[j], value, 1)
			at.approach(&at.above[j], bounds.above[j], value, -1)
		}
	}
}

// approach replaces the nearest bound by any variable bound that is as near, and of equals prefers that whose integer
// variable is the most fractional. Sign is 1 for bounds below.
func (at *point) approach(nearest *variableBound, bounds []variableBound, value, sign float64) {
	for _, b := range bounds {
		b.distance = max(0, sign*(value-b.slope*at.x[b.y]-b.constant))
		if at.Fixed(b.y) || b.distance > nearest.distance+atBound {
			continue
		}
		if nearest.slope == 0 || b.distance < nearest.distance-atBound || milp.Fraction(at.x[b.y]) > milp.Fraction(at.x[nearest.y]) {
			*nearest = b
		}
	}
}

// distance is how far a variable is from its nearest bound.
func (at *point) distance(j int32) float64 { return min(at.below[j].distance, at.above[j].distance) }

// addRow adds a multiple of the equation of row i.
func (at *point) addRow(sum *milp.Sum, weight float64, i int32) {
	sum.AddAll(weight, at.rows[i].Terms)
	sum.Add(at.n+i, -weight)
}
