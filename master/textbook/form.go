package textbook

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/sparse"
)

// An objective is one of the cost rows that a run may use. All are minimised.
type objective int8

const (
	modelCost     objective = iota
	artificialSum           // phase I of the primal method, and the part of the cost that M multiplies
	easedCost               // phase I of the dual method: the model's cost, less what makes the first basis dual infeasible
	objectives
)

// A variable is a column of the form, and its place in the current basis.
type variable struct {
	name         string
	entries      []sparse.Entry
	cost         [objectives]float64
	lower, upper float64

	position master.Position
	place    int // in basic or in nonbasic
}

// rest is the value of a nonbasic variable.
func (v *variable) rest() float64 {
	switch {
	case v.position == master.AtUpper:
		return v.upper
	case math.IsInf(v.lower, -1):
		return 0
	}
	return v.lower
}

// canMove reports whether a nonbasic variable has room in a direction, given by its sign.
func (v *variable) canMove(direction float64) bool {
	return direction > 0 && v.rest() < v.upper || direction < 0 && v.rest() > v.lower
}

// An equation is a row of the form.
type equation struct {
	rhs   float64
	slack int // or -1
	first int // its variable in the first basis, which is in no other row
}

// A form is a model in equations, with a basis.
type form struct {
	model       *master.Model
	vars        []variable
	rows        []equation
	artificials int               // the first of them
	single      *singleArtificial // nil unless there is just that one

	// These are the borders of the short tableau: a pivot exchanges one entry of each.
	basic, nonbasic []int
}

// decimal returns the shortest decimal that rounds to a finite x.
func decimal(x float64) *big.Rat {
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return big.NewRat(int64(x), 1)
	}
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return r
}

// within reports whether x lies between bounds that may be infinite.
func within(x *big.Rat, lower, upper float64) bool {
	return (math.IsInf(lower, -1) || x.Cmp(decimal(lower)) >= 0) && (math.IsInf(upper, 1) || x.Cmp(decimal(upper)) <= 0)
}

// newForm adds the slacks and the artificials, and chooses the first basis. For the dual method that basis need not be
// feasible, so only equations get artificials, which are fixed at zero.
func newForm(m *master.Model, s *Settings) *form {
	dual := s.Dual
	f := &form{model: m, rows: make([]equation, len(m.Rows))}
	f.addModelVariables()
	shortfall := make([]*big.Rat, len(m.Rows))
	for i := range f.rows {
		shortfall[i] = f.addEquation(i, dual)
		if s.Start == SingleArtificial {
			f.startFromSlack(i)
		}
	}
	f.artificials = len(f.vars)
	if s.Start == SingleArtificial {
		f.addSingleArtificial(shortfall)
	}
	for i := range f.rows {
		if f.rows[i].first < 0 {
			f.rows[i].first = f.addLogical("a", i, math.Copysign(1, float64(shortfall[i].Sign())), 0, math.Inf(1))
			f.vars[f.rows[i].first].cost[artificialSum] = 1
		}
		v := &f.vars[f.rows[i].first]
		v.position, v.place, f.basic = master.Basic, i, append(f.basic, f.rows[i].first)
	}
	for j := range f.vars {
		if f.vars[j].position != master.Basic {
			f.vars[j].place, f.nonbasic = len(f.nonbasic), append(f.nonbasic, j)
		}
	}
	if dual {
		f.fixArtificials()
		f.easeCosts()
	}
	return f
}

func (f *form) addModelVariables() {
	m := f.model
	for j, v := range m.Vars {
		added := variable{name: m.VarName(master.Var(j)), lower: v.Lower, upper: v.Upper}
		added.cost[modelCost] = m.Sense.Sign() * v.Cost
		if math.IsInf(v.Lower, -1) && !math.IsInf(v.Upper, 1) {
			added.position = master.AtUpper
		}
		f.vars = append(f.vars, added)
	}
	for i, row := range m.Rows {
		for _, t := range row.Terms {
			v := &f.vars[t.Var]
			if last := len(v.entries) - 1; last >= 0 && int(v.entries[last].Index) == i {
				v.entries[last].Value += t.Coef
			} else if t.Coef != 0 {
				v.entries = append(v.entries, sparse.Entry{Index: int32(i), Value: t.Coef})
			}
		}
	}
}

// addLogical appends a slack or an artificial variable.
func (f *form) addLogical(letter string, i int, coef, lower, upper float64) int {
	f.vars = append(f.vars, variable{name: letter + "(" + f.model.RowName(master.Row(i)) + ")",
		entries: []sparse.Entry{{Index: int32(i), Value: coef}}, lower: lower, upper: upper})
	return len(f.vars) - 1
}

// addEquation gives row i its slack and, if it can, its first basic variable. It returns what the row's sum lacks
// while all variables are at rest. That is exact, so that the exact tableau starts feasible.
func (f *form) addEquation(i int, dual bool) (shortfall *big.Rat) {
	row, e := f.model.Rows[i], &f.rows[i]
	activity := new(big.Rat)
	for _, t := range row.Terms {
		if value := f.vars[t.Var].rest(); value != 0 {
			activity.Add(activity, new(big.Rat).Mul(decimal(t.Coef), decimal(value)))
		}
	}
	e.slack, e.first = -1, -1
	switch noLower, noUpper := math.IsInf(row.Lower, -1), math.IsInf(row.Upper, 1); {
	case row.Lower == row.Upper:
		e.rhs = row.Lower
	case noLower && noUpper:
		e.slack = f.addLogical("s", i, 1, row.Lower, row.Upper)
	case noUpper || !within(activity, row.Lower, math.Inf(1)):
		e.rhs, e.slack = row.Lower, f.addLogical("s", i, -1, 0, row.Upper-row.Lower)
	default:
		e.rhs, e.slack = row.Upper, f.addLogical("s", i, 1, 0, row.Upper-row.Lower)
	}
	shortfall = new(big.Rat).Sub(decimal(e.rhs), activity)
	if dual || within(activity, row.Lower, row.Upper) {
		e.first = e.slack
	}
	if e.slack < 0 {
		e.first = f.unitColumn(row, shortfall, dual)
	}
	return shortfall
}

// unitColumn returns a variable that can make up an equation's shortfall and touches no other row, or -1.
func (f *form) unitColumn(row master.Constraint, shortfall *big.Rat, dual bool) int {
	for _, t := range row.Terms {
		v := &f.vars[t.Var]
		if t.Coef == 0 || len(v.entries) != 1 || math.Abs(v.entries[0].Value) != 1 || v.lower == v.upper {
			continue
		}
		value := new(big.Rat).Mul(shortfall, decimal(v.entries[0].Value))
		if dual || within(value.Add(value, decimal(v.rest())), v.lower, v.upper) {
			return int(t.Var)
		}
	}
	return -1
}

func (f *form) fixArtificials() {
	for j := f.artificials; j < len(f.vars); j++ {
		f.vars[j].upper = 0
	}
}

// easeCosts sets a cost under which the first basis is dual feasible: the model's, where its sign allows.
func (f *form) easeCosts() {
	for _, j := range f.nonbasic {
		if v := &f.vars[j]; !v.canMove(-v.cost[modelCost]) {
			v.cost[easedCost] = v.cost[modelCost]
		}
	}
}

// exchange swaps two variables between the borders. The leaving one goes to the given bound.
func (f *form) exchange(entering, leaving int, to master.Position) {
	in, out := &f.vars[entering], &f.vars[leaving]
	f.basic[out.place], f.nonbasic[in.place] = entering, leaving
	in.place, out.place = out.place, in.place
	if in.position, out.position = master.Basic, to; out.lower == out.upper {
		out.position = master.AtLower
	}
}

// modelBasis returns the basis in the model's terms.
func (f *form) modelBasis() master.Basis {
	b := master.Basis{Vars: make([]master.Position, len(f.model.Vars)), Rows: make([]master.Position, len(f.rows))}
	for j := range b.Vars {
		b.Vars[j] = f.vars[j].position
	}
	for i, e := range f.rows {
		if e.slack >= 0 {
			s := f.vars[e.slack]
			if b.Rows[i] = s.position; s.position != master.Basic && s.entries[0].Value > 0 {
				b.Rows[i] = master.AtUpper - s.position // a x + s = upper
			}
		}
		if e.first >= f.artificials && f.vars[e.first].position == master.Basic {
			b.Rows[i] = master.Basic
		}
	}
	if f.single != nil && f.vars[f.artificials].position == master.Basic {
		b.Rows[slices.IndexFunc(b.Rows, func(p master.Position) bool { return p != master.Basic })] = master.Basic
	}
	return b
}
