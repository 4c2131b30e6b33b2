package recourse

import (
	"math"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master"
)

// A dualSolution has a multiplier for each row of a block, those that are only bounds included.
//
// Its cut is added up from the bounds that the multipliers price, and not taken as cost minus slope times x.
// That difference would lose its digits at the distant points which an unbounded master asks about.
type dualSolution struct {
	rows []float64
	cut  Affine // for the block's own right-hand side and T

	reduced []float64 // scratch
}

func (y *dualSolution) reset(b *Block) {
	y.rows = num.Zeros(y.rows, len(b.Rows))
	y.cut = Affine{Slope: y.cut.Slope[:0]}
}

// setOptimal takes the duals of an optimal solution.
func (y *dualSolution) setOptimal(r *relaxation, s *master.Solution) {
	y.reset(r.block)
	for at, i := range r.rows {
		row, dual := &r.block.Rows[i], s.Duals[at]
		wrongSign := (dual < 0) != (s.Basis.Rows[at] == master.AtUpper) // and so only noise
		if row.Lower == row.Upper || !wrongSign {
			y.priceRow(row, i, dual)
		}
	}
	for j, reduced := range s.ReducedCosts {
		if reduced == 0 {
			continue
		}
		lower, upper := r.interval(j)
		wrongSign := (reduced < 0) != (s.Basis.Vars[j] == master.AtUpper) || math.IsInf(lower, 0) && reduced > 0
		if lower < upper && wrongSign {
			y.cut.Constant += reduced * s.Values[j]
		} else {
			y.priceLimit(r, j, reduced)
		}
	}
}

// setFarkas takes the ray of an infeasible program.
func (y *dualSolution) setFarkas(r *relaxation, ray []float64) {
	y.reset(r.block)
	y.reduced = num.Zeros(y.reduced, len(r.block.Vars))
	for at, i := range r.rows {
		row := &r.block.Rows[i]
		y.priceRow(row, i, ray[at])
		for _, t := range row.Own {
			y.reduced[t.Var] -= y.rows[i] * t.Coef
		}
	}
	noise := cancelled * max(num.Largest(ray), num.Largest(y.reduced))
	for j, reduced := range y.reduced {
		if math.Abs(reduced) > noise {
			y.priceLimit(r, j, reduced)
		}
	}
}

// setCrossed makes the ray that proves the limits of a variable to cross.
func (y *dualSolution) setCrossed(r *relaxation, j int) {
	y.reset(r.block)
	y.priceLimit(r, j, 1)
	y.priceLimit(r, j, -1)
}

// priceRow adds a multiplier on the lower bound of a row, or on the upper if it is negative.
func (y *dualSolution) priceRow(row *Row, i int, dual float64) {
	bound := row.Lower
	if dual < 0 {
		bound = row.Upper
	}
	if dual == 0 || math.IsInf(bound, 0) {
		return
	}
	y.rows[i] += dual
	y.cut.Constant += dual * bound
	for _, t := range row.Linked {
		y.cut.Slope = append(y.cut.Slope, t.Var.Times(-dual*t.Coef))
	}
}

// priceLimit adds a multiplier on the lower limit of a variable, or on the upper if it is negative.
func (y *dualSolution) priceLimit(r *relaxation, j int, reduced float64) {
	l := r.lower[j]
	if reduced < 0 {
		l = r.upper[j]
	}
	switch {
	case math.IsInf(l.value, 0):
	case l.row == noRow:
		y.cut.Constant += reduced * l.value
	default:
		row := &r.block.Rows[l.row]
		y.priceRow(row, l.row, reduced/row.Own[0].Coef)
	}
}
