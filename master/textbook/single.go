package textbook

import (
	"context"
	"math"
	"math/big"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/sparse"
)

// A singleArtificial is the one variable a0 with which phase I can make up what all rows lack (Chvátal, "Linear
// Programming", chapter 3):
//
//	minimise a0  subject to  A x − a0 ≤ b,  a0 ≥ 0.
//
// One pivot, in the row that is violated most, makes the basis of slacks feasible. A row with two sides cannot be
// relaxed that way. If it is violated, a0 gets the coefficient under which that same pivot makes it hold exactly.
type singleArtificial struct {
	column []*big.Rat // by row
	worst  int        // the row of the first pivot
}

// startFromSlack makes the slack of a row that has no feasible basic variable basic all the same. An equation gets a
// slack for that, which is fixed at zero.
func (f *form) startFromSlack(i int) {
	e := &f.rows[i]
	if e.first >= 0 {
		return
	}
	if e.slack < 0 {
		e.slack = f.addLogical("s", i, 1, 0, 0)
	}
	e.first = e.slack
}

// addSingleArtificial adds a0, unless the first basis is feasible as it is.
func (f *form) addSingleArtificial(shortfall []*big.Rat) {
	violation := make([]*big.Rat, len(f.rows))
	worst, most := -1, new(big.Rat)
	for i := range f.rows {
		violation[i] = f.violation(i, shortfall[i])
		if violation[i].Cmp(most) > 0 {
			worst, most = i, violation[i]
		}
	}
	if worst < 0 {
		return
	}
	f.single = &singleArtificial{worst: worst}
	a0 := variable{name: "a0", upper: math.Inf(1)}
	a0.cost[artificialSum] = 1
	for i, e := range f.rows {
		coef := new(big.Rat)
		switch {
		case e.slack >= 0 && f.vars[e.slack].lower == 0 && math.IsInf(f.vars[e.slack].upper, 1):
			coef = decimal(-f.vars[e.slack].entries[0].Value)
		case violation[i].Sign() > 0:
			coef.Quo(shortfall[i], most)
		}
		f.single.column = append(f.single.column, coef)
		if coef.Sign() != 0 {
			a0.entries = append(a0.entries, sparse.Entry{Index: int32(i), Value: approximate(coef)})
		}
	}
	f.vars = append(f.vars, a0)
}

// violation is how far the slack of row i is outside its bounds in the first basis.
func (f *form) violation(i int, shortfall *big.Rat) *big.Rat {
	if f.rows[i].slack < 0 {
		return new(big.Rat)
	}
	row, slack := f.model.Rows[i], f.vars[f.rows[i].slack]
	value := new(big.Rat).Mul(shortfall, decimal(slack.entries[0].Value))
	if row.Lower == row.Upper || value.Sign() < 0 && slack.lower == 0 {
		return value.Abs(value)
	}
	return new(big.Rat)
}

// startSingle makes the pivot that brings a0 into the basis, and then minimises it.
func (r *run) startSingle(ctx context.Context) ending {
	r.phase = phase{name: "phase I", objective: artificialSum}
	if r.interrupted(ctx) || !r.pivot(Pivot, r.artificials, r.rows[r.single.worst].first, master.AtLower) {
		return stopped
	}
	return r.iterate(ctx, r.phase)
}
