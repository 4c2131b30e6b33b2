package check

import (
	"math"

	"github.com/colgen/colgen/master/internal/lp"
)

// A Judge is the [lp.Judge] that holds a solver to what master.Verify accepts. It removes the dust from what it passes.
//
// It is stricter in two ways. It wants a smaller gap, and it refuses a ray whose gain may be an artefact of data that was printed with twelve
// digits. The solver then goes on to an optimum that is within the tolerance.
type Judge struct {
	// Doubted is set when a Farkas ray has been refused for that reason alone.
	Doubted bool

	literal bool
	reused  Checker
}

// NewJudge returns the Judge for an objective with the given constant.
func NewJudge(offset float64) *Judge { return &Judge{reused: Checker{Offset: offset}} }

// Literal returns a Judge like g that takes the data as they are written, and so accepts every ray that Verify does.
func (g *Judge) Literal() *Judge {
	return &Judge{literal: true, reused: Checker{Offset: g.reused.Offset}}
}

func (g *Judge) checker(p *lp.Problem, accuracy float64) *Checker {
	g.reused.reset(p, min(accuracy, Accuracy))
	return &g.reused
}

// Vertex implements lp.Judge.
func (g *Judge) Vertex(p *lp.Problem, a *lp.Answer, accuracy float64) {
	c, n := g.checker(p, accuracy), p.Cols.Len()
	point := c.Point(a.X)
	copy(a.X, point.Values)
	p.Activate(a.X)
	objective, tolerance := c.Objective(a.X)
	a.Status, a.Objective, a.Bound = lp.Limit, objective, math.Inf(-1)
	a.Feasible = point.Flaw.Passes() && math.Abs(objective) < overflow

	bound := c.Bound(a.D[n:], point.Values, objective-tolerance)
	if !bound.Flaw.Passes() || c.Cancellation(bound.Duals, point.Values) > 1 {
		return
	}
	copy(a.D[n:], bound.Duals)
	p.Price(a.D, p.Cost)
	a.Bound = bound.Value
	gap := objective - bound.Value
	switch {
	case !a.Feasible || math.Abs(gap) > tolerance+bound.Tolerance:
	case gap <= bound.Tolerance+c.Rounding(point.Values):
		a.Status, a.Bound = lp.Optimal, objective
	case gap < statedGap*max(1, math.Abs(objective+c.Offset)):
		a.Status = lp.Optimal
	}
}

// Infeasible implements lp.Judge.
func (g *Judge) Infeasible(p *lp.Problem, farkas []float64) bool {
	weights := farkas[p.Cols.Len():]
	r := g.checker(p, Accuracy).Farkas(weights)
	proved := g.adopt(weights, r)
	g.Doubted = g.Doubted || r.Passes() && !proved
	return proved
}

// Unbounded implements lp.Judge.
func (g *Judge) Unbounded(p *lp.Problem, ray []float64) bool {
	return g.adopt(ray, g.checker(p, Accuracy).Direction(ray))
}

// adopt copies a ray to dst, if it is a proof beyond doubt.
func (g *Judge) adopt(dst []float64, r Ray) bool {
	if !r.Passes() || !g.literal && r.Gain <= r.Error+r.Doubt {
		return false
	}
	copy(dst, r.Entries)
	return true
}
