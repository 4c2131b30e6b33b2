package presolve

import (
	"math"

	"github.com/colgen/colgen/internal/num"
)

// A dualRange bounds a row's dual. Each end may come from a column with no other entry, which must then stay.
type dualRange struct {
	least, most         float64
	leastFrom, mostFrom int32
}

// reduceColumns fixes the variables whose bounds meet, or whose reduced cost has one sign under all feasible duals.
func (w *work) reduceColumns() {
	duals := w.dualRanges()
	for j := int32(0); j < w.n && w.goOn(j); j++ {
		if w.gone[j] {
			continue
		}
		if w.lower[j] == w.upper[j] {
			w.fix(j, false)
			continue
		}
		least, most := w.cost[j], w.cost[j]
		for _, e := range w.line(j) {
			y := &duals[e.Index-w.n]
			switch {
			case y.leastFrom == j || y.mostFrom == j:
				least, most = math.Inf(-1), math.Inf(1)
			case e.Value > 0:
				least, most = least-e.Value*y.most, most-e.Value*y.least
			default:
				least, most = least-e.Value*y.least, most-e.Value*y.most
			}
			if !num.Finite(least) && !num.Finite(most) {
				break
			}
		}
		switch {
		case least >= 0 && num.Finite(w.lower[j]), w.size[j] == 0 && w.cost[j] == 0 && !num.Finite(w.upper[j]):
			w.fix(j, false)
		case most <= 0 && num.Finite(w.upper[j]):
			w.fix(j, true)
		}
	}
}

func (w *work) dualRanges() []dualRange {
	w.duals = w.duals[:0]
	for i := int(w.n); i < len(w.gone); i++ {
		y := dualRange{leastFrom: -1, mostFrom: -1}
		if num.Finite(w.lower[i]) {
			y.most = math.Inf(1)
		}
		if num.Finite(w.upper[i]) {
			y.least = math.Inf(-1)
		}
		w.duals = append(w.duals, y)
	}
	for j := range w.n {
		if w.gone[j] || w.size[j] != 1 {
			continue
		}
		e := w.line(j)[0]
		y, bound := &w.duals[e.Index-w.n], w.cost[j]/e.Value
		least, most := w.termRange(j, e.Value)
		if !num.Finite(most) && bound < y.most && bound >= y.least {
			y.most, y.mostFrom = bound, j
		}
		if !num.Finite(least) && bound > y.least && bound <= y.most {
			y.least, y.leastFrom = bound, j
		}
	}
	return w.duals
}

// fix removes a variable at one of its bounds, or at zero if it has none.
func (w *work) fix(j int32, atUpper bool) {
	value := w.lower[j]
	if atUpper {
		value = w.upper[j]
	}
	if !num.Finite(value) {
		value = 0
	}
	column := w.line(j)
	w.history.add(step{kind: fixed, col: j, value: value, cost: w.cost[j], atUpper: atUpper, fixed: w.lower[j] == w.upper[j]}, nil, column)
	if value != 0 {
		w.offset += w.cost[j] * value
		for _, e := range column {
			w.shiftRow(e.Index, e.Value*value)
		}
	}
	w.remove(j)
}
