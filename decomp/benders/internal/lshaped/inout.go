package lshaped

import (
	"math"
	"slices"
)

const (
	// The step starts at firstStep, grows by stepGrowth when it finds a better centre, and else shrinks by stepDecay,
	// to no less than minStep. These are the rates of Blanchot, Clautiaux, Detienne, Froger and Ruiz (2023).
	firstStep, minStep    = 0.3, 0.1
	stepGrowth, stepDecay = 1.2, 0.8

	// patience is how many rounds may leave the bound of a fractional root where it is, before the search branches.
	patience = 10
)

// inOut stabilises the root. The master's optimum jumps between far corners of its cuts, and cuts taken there say
// little about the optimum. So they are taken at
//
//	centre + step·(the master's point - centre),
//
// where the centre is the best point so far. Either that gives a better centre, or its cuts cut off the master's point.
// See Ben-Ameur and Neto (2007), and Fischetti, Ljubić and Sinnl (2017).
type inOut struct {
	centre []float64 // nil until the subproblems have been feasible somewhere
	cost   float64   // of the centre, with all integers relaxed; +Inf if it breaks the master's rows
	step   float64

	last    []float64 // the values of the master's elements in the round before
	bound   float64   // and their cost
	rounds  int
	stalled int // rounds in a row that have not raised it
}

func newInOut() inOut { return inOut{cost: math.Inf(1), step: firstStep, bound: math.Inf(-1)} }

// observe takes note of the master's solution, and reports whether it is a new one.
func (s *inOut) observe(values []float64, cost float64) (moved bool) {
	moved = !slices.Equal(values, s.last)
	s.rounds++
	s.stalled++
	if math.Abs(cost-s.bound) > fractionalGap/patience*max(1, math.Abs(cost)) {
		s.stalled = 0
	}
	s.last, s.bound = append(s.last[:0], values...), cost
	return moved
}

// converged reports whether the root's relaxation is solved well enough to branch on.
func (s *inOut) converged() bool {
	return closes(s.bound, s.cost, fractionalGap) || s.centre != nil && s.stalled >= patience
}

// roundingIsDue picks rounds ever further apart, so that a long root has a solution to show at little cost.
func (s *inOut) roundingIsDue() bool { return s.rounds&(s.rounds-1) == 0 }

// between is the point at which to separate x, or nil if that is x itself.
func (s *inOut) between(x []float64) []float64 {
	if s.centre == nil || s.step >= 1 || s.stalled >= patience/2 {
		return nil
	}
	return blend(s.centre, x, s.step)
}

// update moves the centre to a point if that is better, and adapts the step.
func (s *inOut) update(p *Point, satisfiesRows bool) {
	cost := p.bound
	if !satisfiesRows {
		cost = math.Inf(1)
	}
	if math.IsInf(p.bound, 1) || cost >= s.cost && !math.IsInf(s.cost, 1) {
		s.step = max(minStep, s.step*stepDecay)
		return
	}
	s.centre, s.cost, s.step = p.X, cost, min(1, s.step*stepGrowth)
}

// centreIsFeasible reports whether the centre keeps the master's rows, as all points between it and the master's then do.
func (s *inOut) centreIsFeasible() bool { return !math.IsInf(s.cost, 1) }
