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
	Base      float64   // is to be added to both; it is kept apart as the model's constant may cancel it

	// Ray has a Farkas ray in its logical part, or an unbounded ray in its structural part.
	Ray    []float64
	Pivots int
}

// A Judge decides which claims about a problem hold. All vectors cover all variables, in the problem's scaled units.
type Judge interface {
	// Vertex computes the activities in a.X, and sets the status, the objective and the bound to what X and D prove to
	// the given accuracy.
	Vertex(p *Problem, a *Answer, accuracy float64)

	// Infeasible reports whether the logical part of farkas proves that the rows cannot be met.
	Infeasible(p *Problem, farkas []float64) bool

	// Unbounded reports whether the cost falls without end along the structural part of ray.
	Unbounded(p *Problem, ray []float64) bool
}

// Absolute is the Judge for a problem whose numbers are known to be near one, such as the inner problem of another
// algorithm. It is cheap, and it forgives any error that is small beside one: generated data is full of those.
type Absolute struct{}

// Infeasible implements Judge.
func (Absolute) Infeasible(p *Problem, farkas []float64) bool {
	flaw, margin := p.farkasFlaw(farkas)
	return flaw.Size <= rayAccuracy && margin > 1
}

// Unbounded implements Judge.
func (Absolute) Unbounded(p *Problem, ray []float64) bool {
	flaw, margin := p.rayFlaw(ray)
	return flaw.Size <= rayAccuracy && margin > 1
}

// Vertex implements Judge.
func (Absolute) Vertex(p *Problem, a *Answer, accuracy float64) {
	p.Activate(a.X)
	a.Status, a.Objective, a.Bound, a.Feasible = Limit, p.Objective(a.X), math.Inf(-1), false
	if !(math.Abs(a.Objective) < overflow && p.largestValue(a.X) < overflow) {
		return
	}
	a.Feasible = p.primalFlaw(a.X).Size <= accuracy
	flaw, gap := p.dualFlaw(a.X, a.D)
	if !(flaw.Size <= accuracy && math.Abs(gap) < overflow && p.largestDual(a.D) < overflow) {
		return
	}
	a.Bound = a.Objective - gap
	if a.Feasible && p.relativeGap(a.X, a.D, gap) <= accuracy {
		a.Status, a.Bound = Optimal, min(a.Bound, a.Objective)
	}
}
