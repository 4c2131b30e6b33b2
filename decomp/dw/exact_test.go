package dw_test

import (
	"math"
	"math/big"
	"slices"

	"github.com/colgen/colgen/master"
)

// An exactModel is a minimisation in rational numbers. It shares no code with the solvers.
type exactModel struct {
	vars []exactVar
	rows []exactRow
}

// A span has nil for an end that is open.
type span struct{ lower, upper *big.Rat }

type exactVar struct {
	span
	cost    *big.Rat
	integer bool
}

type exactRow struct {
	span
	coefs []*big.Rat
}

type exactAnswer struct {
	status    master.Status
	objective *big.Rat
	values    []*big.Rat
}

func whole(n int) *big.Rat           { return big.NewRat(int64(n), 1) }
func plus(a, b *big.Rat) *big.Rat    { return new(big.Rat).Add(a, b) }
func minus(a, b *big.Rat) *big.Rat   { return new(big.Rat).Sub(a, b) }
func product(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
func over(a, b *big.Rat) *big.Rat    { return new(big.Rat).Quo(a, b) }

func powerOfTen(n int) *big.Rat {
	if n < 0 {
		return over(whole(1), powerOfTen(-n))
	}
	return new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil))
}

func nearest(x *big.Rat) float64 {
	f, _ := x.Float64()
	return f
}

func (s span) floats() (lower, upper float64) {
	lower, upper = math.Inf(-1), math.Inf(1)
	if s.lower != nil {
		lower = nearest(s.lower)
	}
	if s.upper != nil {
		upper = nearest(s.upper)
	}
	return lower, upper
}

func (s span) mapped(f func(*big.Rat) *big.Rat) span {
	if s.lower != nil {
		s.lower = f(s.lower)
	}
	if s.upper != nil {
		s.upper = f(s.upper)
	}
	return s
}

// solve is branch and bound. It ends only if the integer variables are bounded.
func (m exactModel) solve() exactAnswer {
	root := m.solveRelaxation()
	if root.status == master.Infeasible {
		return root
	}
	for j, v := range m.vars {
		if !v.integer || root.values[j].IsInt() {
			continue
		}
		floor := new(big.Rat).SetInt(new(big.Int).Div(root.values[j].Num(), root.values[j].Denom()))
		down, up := exactModel{slices.Clone(m.vars), m.rows}, exactModel{slices.Clone(m.vars), m.rows}
		down.vars[j].upper, up.vars[j].lower = floor, plus(floor, whole(1))
		a, b := down.solve(), up.solve()
		if a.status == master.Infeasible || b.status == master.Unbounded ||
			a.status == master.Optimal && b.status == master.Optimal && b.objective.Cmp(a.objective) < 0 {
			return b
		}
		return a
	}
	return root
}

// solveRelaxation is the simplex method with Bland's rule. Each variable is the difference of two that are not
// negative, and each finite bound is a row of the dictionary.
func (m exactModel) solveRelaxation() exactAnswer {
	n := len(m.vars)
	d := dictionary{}
	for k := range 2*n + 1 { // the last is the artificial variable
		d.nonbasic = append(d.nonbasic, k)
	}
	line := func(coefs []*big.Rat, sign int, artificial int, constant *big.Rat) (cells []*big.Rat) {
		for _, a := range coefs {
			cells = append(cells, product(a, whole(sign)), product(a, whole(-sign)))
		}
		return append(cells, whole(artificial), product(constant, whole(-sign)))
	}
	costs, rows := make([]*big.Rat, n), slices.Clone(m.rows)
	for j, v := range m.vars {
		unit := slices.Repeat([]*big.Rat{whole(0)}, n)
		costs[j], unit[j] = v.cost, whole(1)
		rows = append(rows, exactRow{v.span, unit})
	}
	d.rows = [][]*big.Rat{line(costs, 1, 0, whole(0)), line(costs, 0, 1, whole(0))}
	for _, row := range rows {
		if row.lower != nil {
			d.rows = append(d.rows, line(row.coefs, 1, 1, row.lower))
		}
		if row.upper != nil {
			d.rows = append(d.rows, line(row.coefs, -1, 1, row.upper))
		}
	}
	for i := range d.rows {
		d.basic = append(d.basic, 2*n+1+i)
	}
	if !d.findFeasible(2 * n) {
		return exactAnswer{status: master.Infeasible}
	}
	answer := exactAnswer{status: master.Unbounded}
	if d.minimise(0, 2*n) {
		answer = exactAnswer{status: master.Optimal, objective: d.constant(0)}
	}
	for j := range n {
		answer.values = append(answer.values, minus(d.value(2*j), d.value(2*j+1)))
	}
	return answer
}

// A dictionary gives each basic variable in the nonbasic ones and a constant. Rows 0 and 1 are the two objectives.
type dictionary struct {
	rows            [][]*big.Rat
	basic, nonbasic []int
}

const objectives = 2

func (d *dictionary) constant(i int) *big.Rat { return d.rows[i][len(d.nonbasic)] }

func (d *dictionary) value(variable int) *big.Rat {
	if i := slices.Index(d.basic, variable); i >= 0 {
		return d.constant(i)
	}
	return whole(0)
}

func (d *dictionary) findFeasible(artificial int) bool {
	worst := 1
	for i := objectives; i < len(d.rows); i++ {
		if d.constant(i).Cmp(d.constant(worst)) < 0 {
			worst = i
		}
	}
	if worst == 1 {
		return true
	}
	d.pivot(worst, artificial)
	d.minimise(1, -1)
	if d.constant(1).Sign() > 0 {
		return false
	}
	if i := slices.Index(d.basic, artificial); i >= 0 {
		d.pivot(i, slices.IndexFunc(d.rows[i], func(a *big.Rat) bool { return a.Sign() != 0 }))
	}
	return true
}

// minimise reports whether the objective has a minimum. The barred variable never enters.
func (d *dictionary) minimise(objective, barred int) bool {
	for {
		entering, leaving := -1, -1
		for k, variable := range d.nonbasic {
			if variable != barred && d.rows[objective][k].Sign() < 0 && (entering < 0 || variable < d.nonbasic[entering]) {
				entering = k
			}
		}
		if entering < 0 {
			return true
		}
		var tightest *big.Rat // minus the step
		for i := objectives; i < len(d.rows); i++ {
			if d.rows[i][entering].Sign() >= 0 {
				continue
			}
			ratio := over(d.constant(i), d.rows[i][entering])
			if leaving < 0 || ratio.Cmp(tightest) > 0 || ratio.Cmp(tightest) == 0 && d.basic[i] < d.basic[leaving] {
				leaving, tightest = i, ratio
			}
		}
		if leaving < 0 {
			return false
		}
		d.pivot(leaving, entering)
	}
}

func (d *dictionary) pivot(leaving, entering int) {
	solved := d.rows[leaving]
	factor := over(whole(-1), solved[entering])
	solved[entering] = whole(-1)
	for k := range solved {
		solved[k] = product(solved[k], factor)
	}
	for i, row := range d.rows {
		a := row[entering]
		if i == leaving || a.Sign() == 0 {
			continue
		}
		row[entering] = whole(0)
		for k := range row {
			if solved[k].Sign() != 0 {
				row[k] = plus(row[k], product(a, solved[k]))
			}
		}
	}
	d.basic[leaving], d.nonbasic[entering] = d.nonbasic[entering], d.basic[leaving]
}
