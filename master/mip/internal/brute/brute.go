package brute

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/colgen/colgen/master/internal/sparse"
	"github.com/colgen/colgen/master/mip/internal/milp"
)

// Tolerance is by how much a solution may break a row. The data are small fractions, so a real violation is far larger.
const Tolerance = 1e-7

// Problem makes a bounded problem of up to so many integer variables and three continuous ones. Its rows are of the
// kinds that presolve and cuts look for, and most are made to fit one hidden point.
func Problem(seed uint64, integers int) *milp.Problem {
	g := generator{Rand: rand.New(rand.NewPCG(seed, 17)), Problem: &milp.Problem{}}
	g.integers = 2 + g.IntN(integers-1)
	for j := range g.integers + g.IntN(2)*g.IntN(4) {
		g.addVariable(j < g.integers)
	}
	for range 1 + g.IntN(7) {
		g.addRow(g.terms())
	}
	return g.Problem
}

type generator struct {
	*rand.Rand
	*milp.Problem
	integers int
	hidden   []float64
}

func (g *generator) between(low, high int) float64 { return float64(low + g.IntN(high-low+1)) }

func (g *generator) addVariable(integer bool) {
	lower, width := 0.0, 1.0
	if !integer {
		width = g.between(1, 12)
	}
	if g.IntN(5) == 0 {
		lower, width = g.between(-3, 2), g.between(1, 3)
	}
	g.Lower, g.Upper, g.Integer = append(g.Lower, lower), append(g.Upper, lower+width), append(g.Integer, integer)
	g.Cost = append(g.Cost, g.between(-9, 9)/g.between(1, 2))
	g.hidden = append(g.hidden, lower+g.between(0, int(width)))
}

func (g *generator) terms() (terms []milp.Term) {
	n := len(g.Cost)
	coef := func() float64 { return g.between(1, 12) * (1 - 2*float64(g.IntN(4)/3)) }
	some := func(among, count int, value func() float64) {
		for _, j := range g.Perm(among)[:min(among, count)] {
			terms = append(terms, milp.Term{Index: int32(j), Value: value()})
		}
	}
	switch kind := g.IntN(8); {
	case kind < 2: // a clique
		some(g.integers, 2+g.IntN(2), func() float64 { return 1 })
	case kind < 4 && n > g.integers: // a variable bound
		some(g.integers, 1, func() float64 { return -g.between(2, 15) })
		terms = append(terms, milp.Term{Index: int32(g.integers + g.IntN(n-g.integers)), Value: 1})
	case kind == 4 && len(g.Rows) > 0: // a parallel row
		for _, t := range g.Rows[g.IntN(len(g.Rows))].Terms {
			terms = append(terms, milp.Term{Index: t.Index, Value: -1.5 * t.Value})
		}
	case kind == 5: // a balance
		some(n, 2+g.IntN(3), func() float64 { return math.Copysign(1, g.Float64()-0.5) })
	default: // a knapsack
		unit := []float64{1, 1, 0.1, 0.25}[g.IntN(4)]
		some(n, 2+g.IntN(n), func() float64 { return unit * coef() })
	}
	return terms
}

func (g *generator) addRow(terms []milp.Term) {
	activity := sparse.Dot(terms, g.hidden)
	if g.IntN(25) == 0 {
		activity += g.between(-3, 3)
	}
	slack := func() float64 { return g.between(0, 1) * g.between(0, 7) / 2 }
	row := milp.Row{Terms: terms, Lower: activity - slack(), Upper: activity + slack()}
	switch g.IntN(8) {
	case 0:
		row.Lower, row.Upper = activity, activity
	case 1:
	case 2, 3:
		row.Upper = math.Inf(1)
	default:
		row.Lower = math.Inf(-1)
	}
	g.Rows = append(g.Rows, row)
}

// Feasible reports whether x is a solution.
func Feasible(p *milp.Problem, x []float64) bool {
	for j, value := range x {
		if value < p.Lower[j]-Tolerance || value > p.Upper[j]+Tolerance || p.Integer[j] && milp.Fraction(value) > Tolerance {
			return false
		}
	}
	return !slices.ContainsFunc(p.Rows, func(r milp.Row) bool { return Breaks(r, x) })
}

// Breaks reports whether x violates the row.
func Breaks(r milp.Row, x []float64) bool {
	activity := sparse.Dot(r.Terms, x)
	return !(activity >= r.Lower-Tolerance && activity <= r.Upper+Tolerance)
}

// Solutions lists, for all values of the integer variables, the vertices of what is left. Every solution of a bounded
// problem is a convex combination of them.
func Solutions(p *milp.Problem) (all [][]float64) {
	var continuous []int32
	var planes []milp.Row // whose Upper is the right-hand side
	for j := range int32(len(p.Cost)) {
		if !p.Integer[j] {
			unit := []milp.Term{{Index: j, Value: 1}}
			continuous, planes = append(continuous, j), append(planes, milp.AtMost(unit, p.Lower[j]), milp.AtMost(unit, p.Upper[j]))
		}
	}
	for _, r := range p.Rows {
		for _, side := range slices.Compact([]float64{r.Lower, r.Upper}) {
			if !math.IsInf(side, 0) && !p.AllInteger(r.Terms) {
				planes = append(planes, milp.AtMost(r.Terms, side))
			}
		}
	}
	x := make([]float64, len(p.Cost))
	eachAssignment(p, p.Integers(), x, func() {
		if slices.ContainsFunc(p.Rows, func(r milp.Row) bool { return p.AllInteger(r.Terms) && Breaks(r, x) }) {
			return
		}
		eachChoice(planes, make([]milp.Row, 0, len(continuous)), func(chosen []milp.Row) {
			if intersect(chosen, continuous, x) && Feasible(p, x) {
				all = append(all, slices.Clone(x))
			}
		})
	})
	return all
}

func eachAssignment(p *milp.Problem, integers []int32, x []float64, visit func()) {
	if len(integers) == 0 {
		visit()
		return
	}
	j := integers[0]
	for x[j] = p.Lower[j]; x[j] <= p.Upper[j]; x[j]++ {
		eachAssignment(p, integers[1:], x, visit)
	}
}

// eachChoice fills chosen to its capacity in every way.
func eachChoice(planes, chosen []milp.Row, visit func([]milp.Row)) {
	if len(chosen) == cap(chosen) {
		visit(chosen)
		return
	}
	for k, plane := range planes {
		eachChoice(planes[k+1:], append(chosen, plane), visit)
	}
}

// intersect sets the continuous variables of x, at most three, to where the planes meet, by Gauss-Jordan elimination.
func intersect(planes []milp.Row, continuous []int32, x []float64) bool {
	var system [3][4]float64
	for _, j := range continuous {
		x[j] = 0
	}
	for i, plane := range planes {
		system[i][3] = plane.Upper - sparse.Dot(plane.Terms, x)
		for k, j := range continuous {
			system[i][k] = sparse.At(plane.Terms, j)
		}
	}
	for k := range planes {
		for i := k + 1; i < len(planes); i++ {
			if math.Abs(system[i][k]) > math.Abs(system[k][k]) {
				system[i], system[k] = system[k], system[i]
			}
		}
		if math.Abs(system[k][k]) < Tolerance {
			return false
		}
		for i := range planes {
			factor := system[i][k] / system[k][k]
			for c := 0; c < 4 && i != k; c++ {
				system[i][c] -= factor * system[k][c]
			}
		}
	}
	for k, j := range continuous {
		x[j] = system[k][3] / system[k][k]
	}
	return true
}

// Optimum is the least value of the solutions under the problem's objective, or +Inf.
func Optimum(p *milp.Problem, solutions [][]float64) float64 {
	best := math.Inf(1)
	for _, x := range solutions {
		best = min(best, p.Objective(x))
	}
	return best
}

// Near reports whether two optima agree.
func Near(a, b float64) bool { return a == b || math.Abs(a-b) <= 10*Tolerance }
