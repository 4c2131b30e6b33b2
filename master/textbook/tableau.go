package textbook

import (
	"math"
	"math/big"
	"slices"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/sparse"
)

// tableau is the engine that keeps B⁻¹A and the reduced costs in full, in exact rationals.
type tableau struct {
	*form
	body    [][]big.Rat
	reduced [objectives][]big.Rat
	x       []big.Rat

	// stopping cuts a pivot short, as one on long fractions may take seconds. The values are then right, and the rest is not.
	stopping func() bool
}

func newTableau(f *form, stopping func() bool) *tableau {
	t := &tableau{form: f, stopping: stopping, body: make([][]big.Rat, len(f.rows)), x: make([]big.Rat, len(f.vars))}
	for o := range t.reduced {
		t.reduced[o] = make([]big.Rat, len(f.vars))
		for j, v := range f.vars {
			t.reduced[o][j].Set(decimal(v.cost[o]))
		}
	}
	for _, j := range f.nonbasic {
		t.x[j].Set(t.bound(j, f.vars[j].position))
	}
	var product big.Rat
	for i, e := range f.rows {
		row := make([]big.Rat, len(f.vars))
		for _, term := range f.model.Rows[i].Terms {
			row[term.Var].Add(&row[term.Var], decimal(term.Coef))
		}
		for _, j := range []int{e.slack, e.first} {
			if j >= 0 {
				row[j].Set(decimal(f.vars[j].entries[0].Value))
			}
		}
		if f.single != nil {
			row[f.artificials].Set(f.single.column[i])
		}
		shortfall := decimal(e.rhs)
		for j := range row {
			shortfall.Sub(shortfall, product.Mul(&row[j], &t.x[j]))
		}
		t.body[i] = row
		t.x[e.first].Quo(shortfall, &row[e.first])
	}
	for i, j := range f.basic {
		t.eliminate(i, j)
	}
	return t
}

// bound returns a finite bound of a variable, or zero for one that has none.
func (t *tableau) bound(j int, at master.Position) *big.Rat {
	v := t.vars[j]
	if j >= len(t.model.Vars) && j < t.artificials && at == master.AtUpper {
		row := t.model.Rows[v.entries[0].Index] // the slack's range was rounded
		return new(big.Rat).Sub(decimal(row.Upper), decimal(row.Lower))
	}
	v.position = at
	return decimal(v.rest())
}

// approximate rounds r, but never to zero.
func approximate(r *big.Rat) float64 {
	x, _ := r.Float64()
	if x == 0 {
		return float64(r.Sign()) * math.SmallestNonzeroFloat64
	}
	return x
}

func (t *tableau) value(j int) float64 { return approximate(&t.x[j]) }

func (t *tableau) beyond(j int, at master.Position) float64 {
	return approximate(new(big.Rat).Sub(&t.x[j], t.bound(j, at)))
}

func (t *tableau) excess(j int) (excess float64) {
	if !math.IsInf(t.vars[j].lower, -1) {
		excess += min(0, t.beyond(j, master.AtLower))
	}
	if !math.IsInf(t.vars[j].upper, 1) {
		excess += max(0, t.beyond(j, master.AtUpper))
	}
	return excess
}

func (t *tableau) reducedCost(o objective, j int) float64 { return approximate(&t.reduced[o][j]) }

// duals reads each row's dual under the variable that was first basic there.
func (t *tableau) duals(o objective) []float64 {
	y := make([]float64, len(t.rows))
	for i, e := range t.rows {
		v := &t.vars[e.first]
		y[i] = approximate(new(big.Rat).Sub(decimal(v.cost[o]), &t.reduced[o][e.first])) / v.entries[0].Value
	}
	return y
}

// entry returns the entry between two variables, of which one is basic.
func (t *tableau) entry(j, k int) *big.Rat {
	if t.vars[j].position != master.Basic {
		j, k = k, j
	}
	return &t.body[t.vars[j].place][k]
}

func (t *tableau) combine(into, weights []sparse.Entry) []sparse.Entry {
	others := t.basic
	if len(weights) > 0 && t.vars[weights[0].Index].position == master.Basic {
		others = t.nonbasic
	}
	for _, j := range others {
		sum := 0.0
		for _, w := range weights {
			if entry := t.entry(j, int(w.Index)); entry.Sign() != 0 {
				sum += w.Value * approximate(entry)
			}
		}
		if sum != 0 {
			into = append(into, sparse.Entry{Index: int32(j), Value: sum})
		}
	}
	return into
}

// ratio returns the length of a move that a blocker allows.
func (t *tableau) ratio(m *move, b blocker) *big.Rat {
	r := new(big.Rat)
	if m.dual {
		r.Set(&t.reduced[m.objective][b.variable])
	} else {
		r.Sub(&t.x[b.variable], t.bound(b.variable, b.bound))
	}
	if b.variable != m.variable {
		r.Quo(r, t.entry(b.variable, m.variable))
	}
	return r.Abs(r)
}

func (t *tableau) closest(m *move, blockers []blocker) []blocker {
	var least *big.Rat
	ties := blockers[:0]
	for _, b := range blockers {
		switch ratio := t.ratio(m, b); {
		case least == nil || ratio.Cmp(least) < 0:
			least, ties = ratio, append(ties[:0], b)
		case ratio.Cmp(least) == 0:
			ties = append(ties, b)
		}
	}
	return ties
}

func (t *tableau) exchange(entering, leaving int, to master.Position) bool {
	var step, product big.Rat
	if step.Sub(t.bound(leaving, to), &t.x[leaving]); entering != leaving {
		step.Neg(step.Quo(&step, t.entry(leaving, entering)))
	}
	t.x[entering].Add(&t.x[entering], &step)
	for i, j := range t.basic {
		t.x[j].Sub(&t.x[j], product.Mul(&step, &t.body[i][entering]))
	}
	if entering == leaving {
		t.vars[entering].position = to
		return true
	}
	t.eliminate(t.vars[leaving].place, entering)
	t.form.exchange(entering, leaving, to)
	return true
}

// eliminate turns column j into the unit vector of row i, by row operations.
func (t *tableau) eliminate(i, j int) {
	var factor, product big.Rat
	pivotRow, nonzeros := t.body[i], []int(nil)
	factor.Inv(&pivotRow[j])
	for k := range pivotRow {
		if pivotRow[k].Sign() != 0 {
			pivotRow[k].Mul(&pivotRow[k], &factor)
			nonzeros = append(nonzeros, k)
		}
	}
	for _, row := range slices.Concat(t.reduced[:], t.body[:i], t.body[i+1:]) {
		factor.Set(&row[j])
		if factor.Sign() != 0 && !t.stopping() {
			for _, k := range nonzeros {
				row[k].Sub(&row[k], product.Mul(&factor, &pivotRow[k]))
			}
		}
	}
}

func (t *tableau) refresh() bool { return false }
