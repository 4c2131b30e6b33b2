package recourse

import (
	"math"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master"
)

// maxGreedySteps is the most variables that the greedy method moves. Each takes a pass over the row, so beyond
// about this many a warm simplex is quicker.
const maxGreedySteps = 32

// maxStart is the largest bound that a variable may start at. Coming back from a farther one would lose the digits
// that primalTolerance asks for.
const maxStart = 1e6

// A greedy solves a relaxation of one row, which is a continuous knapsack, by the method of Dantzig (1957). That is the
// subproblem of simple recourse and of uncapacitated location, and the simplex would spend its time on setting up.
//
// Each variable starts at its cheaper bound. While the row is broken, the variable that mends it at the least cost
// for a unit moves. That cost, for the last to move, is the row's dual.
type greedy struct {
	solution master.Solution
	movable  []move
}

// A move takes a variable towards its other bound.
type move struct {
	term  master.Term
	price float64 // for a unit of the row
}

// solve returns the optimum of the loaded scenario, or nil to leave it to the simplex method.
func (g *greedy) solve(r *relaxation, s *scenario) *master.Solution {
	if len(r.rows) != 1 || !g.start(r) {
		return nil
	}
	sol, terms := &g.solution, r.block.Rows[r.rows[0]].Own
	lower, upper := r.rowInterval(s, r.rows[0])
	activity := dot(terms, sol.Values)
	switch {
	case lower > upper:
		return nil
	case activity < lower:
		sol.Basis.Rows[0], sol.Duals[0] = master.AtLower, g.mend(r, terms, 1, lower-activity)
	case activity > upper:
		sol.Basis.Rows[0], sol.Duals[0] = master.AtUpper, -g.mend(r, terms, -1, activity-upper)
	}
	if math.IsNaN(sol.Duals[0]) {
		return nil
	}
	for j := range r.block.Vars {
		sol.ReducedCosts[j] = r.block.Vars[j].Cost
		sol.Objective += r.block.Vars[j].Cost * sol.Values[j]
	}
	for _, t := range terms {
		sol.ReducedCosts[t.Var] -= sol.Duals[0] * t.Coef
		if sol.Basis.Vars[t.Var] == master.Basic {
			sol.ReducedCosts[t.Var] = 0
		}
	}
	return sol
}

// start puts each variable at its cheaper bound, and reports whether all of those are near enough.
func (g *greedy) start(r *relaxation) bool {
	sol, n := &g.solution, len(r.block.Vars)
	sol.Status, sol.Objective = master.Optimal, 0
	sol.Values, sol.ReducedCosts, sol.Duals = num.Zeros(sol.Values, n), num.Zeros(sol.ReducedCosts, n), append(sol.Duals[:0], 0)
	sol.Basis.Vars, sol.Basis.Rows = num.Zeros(sol.Basis.Vars, n), append(sol.Basis.Rows[:0], master.Basic)
	for j := range n {
		lower, upper := r.interval(j)
		sol.Values[j] = lower
		if r.block.Vars[j].Cost < 0 {
			sol.Values[j], sol.Basis.Vars[j] = upper, master.AtUpper
		}
		if math.Abs(sol.Values[j]) > maxStart {
			return false
		}
	}
	return true
}

// mend moves the row by an amount, up or down as the sign says, and returns the price of the last unit. That is NaN
// if it cannot, or takes too many steps.
func (g *greedy) mend(r *relaxation, terms []master.Term, sign, amount float64) float64 {
	sol := &g.solution
	g.movable = g.movable[:0]
	for _, t := range terms {
		lower, upper := r.interval(int(t.Var))
		rises := sol.Basis.Vars[t.Var] == master.AtLower
		if lower < upper && t.Coef != 0 && rises == (sign*t.Coef > 0) {
			g.movable = append(g.movable, move{t, math.Abs(r.block.Vars[t.Var].Cost / t.Coef)})
		}
	}
	for range min(len(g.movable), maxGreedySteps) {
		m := g.takeCheapest()
		j := m.term.Var
		lower, upper := r.interval(int(j))
		room := (upper - lower) * math.Abs(m.term.Coef)
		if amount <= room {
			sol.Values[j] = min(max(sol.Values[j]+sign*amount/m.term.Coef, lower), upper)
			sol.Basis.Vars[j] = master.Basic
			return m.price
		}
		amount -= room
		if sol.Basis.Vars[j] == master.AtLower {
			sol.Values[j], sol.Basis.Vars[j] = upper, master.AtUpper
		} else {
			sol.Values[j], sol.Basis.Vars[j] = lower, master.AtLower
		}
	}
	return math.NaN()
}

func (g *greedy) takeCheapest() move {
	best, last := 0, len(g.movable)-1
	for i := range g.movable {
		if g.movable[i].price < g.movable[best].price {
			best = i
		}
	}
	cheapest := g.movable[best]
	g.movable[best], g.movable = g.movable[last], g.movable[:last]
	return cheapest
}
