package lp

import "math"

// Status says how a solve ended.
type Status int8

// Limit claims nothing.
const (
	Limit Status = iota
	Optimal
	Infeasible
	Unbounded
)

// An Answer is what a solve found, in the problem's scaled units. Its slices cover all variables.
type Answer struct {
	Status   Status
	Troubled bool // rounding, not a limit, ended the solve

	X, D      []float64 // values and reduced costs
	Feasible  bool      // X is
	Objective float64   // of X
	Bound     float64   // that D proves; may be minus infinity

	// Ray has a Farkas ray in its logical part, or an unbounded ray in its structural part.
	Ray    []float64
	Pivots int
}

// Judge computes the activities in a.X, and sets the status, the objective and the bound to what X and D prove to the
// given accuracy.
func (p *Problem) Judge(a *Answer, accuracy float64) {
	p.Activate(a.X)
	a.Status, a.Objective, a.Bound, a.Feasible = Limit, p.Objective(a.X), math.Inf(-1), false
	if !(math.Abs(a.Objective) < overflow && p.largestValue(a.X) < overflow) {
		return
	}
	a.Feasible = p.PrimalFlaw(a.X).Size <= accuracy
	flaw, gap := p.DualFlaw(a.X, a.D)
	if !(flaw.Size <= accuracy && math.Abs(gap) < overflow && p.largestDual(a.D) < overflow) {
		return
	}
	a.Bound = a.Objective - gap
	if a.Feasible && p.RelativeGap(a.X, a.D, gap) <= accuracy {
		a.Status, a.Bound = Optimal, min(a.Bound, a.Objective)
	}
}
