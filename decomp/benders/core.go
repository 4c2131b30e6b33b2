package benders

import (
	"math"

	"github.com/colgen/colgen/internal/num"
)

// generousPoint leaves the subproblems as much room as it can: in facility location, it opens every site. A variable
// that only loosens their rows as it rises is at its upper bound, and one that only tightens them at its lower.
// Any other is half way. Where such a bound is infinite, the variable is as near to 0 as it can be.
func (d *decomposition) generousPoint() []float64 {
	loosens, tightens := make([]bool, len(d.master.Vars)), make([]bool, len(d.master.Vars))
	for _, f := range d.blocks() {
		for _, row := range f.Block.Rows {
			hasLower, hasUpper := !math.IsInf(row.Lower, 0), !math.IsInf(row.Upper, 0)
			for _, t := range row.Linked {
				loosens[t.Var] = loosens[t.Var] || t.Coef > 0 && hasLower || t.Coef < 0 && hasUpper
				tightens[t.Var] = tightens[t.Var] || t.Coef > 0 && hasUpper || t.Coef < 0 && hasLower
			}
		}
	}
	x := make([]float64, len(d.master.Vars))
	for j, v := range d.master.Vars {
		switch {
		case loosens[j] == tightens[j]:
			x[j] = (v.Lower + v.Upper) / 2
		case loosens[j]:
			x[j] = v.Upper
		default:
			x[j] = v.Lower
		}
		if !num.Finite(x[j]) {
			x[j] = min(max(0, v.Lower), v.Upper)
		}
	}
	return x
}

// corePoint is inside the bounds of every variable that is not fixed, on the side of the generous point.
func (d *decomposition) corePoint(generous []float64) []float64 {
	const inward = 0.25 // of the way to the other bound
	core := make([]float64, len(generous))
	for j, v := range d.master.Vars {
		lower, upper := v.Lower, v.Upper
		if math.IsInf(lower, 0) {
			lower = generous[j] - 1
		}
		if math.IsInf(upper, 0) {
			upper = generous[j] + 1
		}
		margin := inward * (upper - lower)
		core[j] = min(max(generous[j], lower+margin), upper-margin)
	}
	return core
}
