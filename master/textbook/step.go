package textbook

import (
	"fmt"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

// An Event is what happens at a Step.
type Event int8

// The events.
const (
	Pivot     Event = iota // Entering takes the place of Leaving
	BoundFlip              // Entering goes to its other bound, and the basis stays
	DrivenOut              // a pivot that removes an artificial variable whose value is zero
	Redundant              // the artificial Leaving cannot leave: its row follows from the others
	Cycled                 // the basis has been seen before, and Bland's rule takes over
	Ended                  // the basis shows the model to be optimal, infeasible or unbounded
)

// A Step is a basis, and what is about to happen there. Its methods work only during the call that it came in.
type Step struct {
	Pivots            int // before this step
	Event             Event
	Entering, Leaving string // names, or empty

	run               *run
	entering, leaving int
}

func (r *run) trace(event Event, entering, leaving int) {
	if r.Trace == nil {
		return
	}
	s := Step{Pivots: r.result.Pivots, Event: event, run: r, entering: entering, leaving: leaving}
	if entering >= 0 {
		s.Entering = r.vars[entering].name
	}
	if leaving >= 0 {
		s.Leaving = r.vars[leaving].name
	}
	r.Trace(s)
}

// Values returns the basic solution, which before phase II need not be feasible.
func (s Step) Values() []float64 { return s.run.values() }

// Basis returns the basis. A row whose artificial variable is basic counts as basic.
func (s Step) Basis() master.Basis { return s.run.modelBasis() }

// String describes the step on one line.
func (s Step) String() string {
	r := s.run
	objective, infeasibility := r.model.Offset, 0.0
	for j, v := range r.model.Vars {
		objective += v.Cost * r.engine.value(j)
	}
	for _, j := range r.basic {
		if excess := r.engine.excess(j); j >= r.artificials && excess == 0 {
			infeasibility += max(0, r.engine.value(j))
		} else {
			infeasibility += max(excess, -excess)
		}
	}
	return fmt.Sprintf("%4d  %-12s  objective %-16.10g infeasibility %-9.3g %s",
		s.Pivots, r.phase.name, objective, infeasibility, s.action())
}

func (s Step) action() string {
	r := s.run
	entering, leaving := text.Printable(s.Entering), text.Printable(s.Leaving)
	switch s.Event {
	case Pivot:
		return entering + " enters, " + leaving + " leaves"
	case BoundFlip:
		return entering + " goes to its other bound"
	case DrivenOut:
		return entering + " enters to drive out " + leaving
	case Redundant:
		return leaving + " cannot leave, so its row is redundant"
	case Cycled:
		return fmt.Sprintf("the %v rule has cycled; going on with Bland's", r.Rule)
	}
	switch {
	case r.result.Status == master.Unbounded:
		return "unbounded: nothing stops " + text.Printable(r.vars[r.move.variable].name)
	case r.result.Status == master.Infeasible && r.phase.dual:
		return "infeasible: nothing can bring " + text.Printable(r.vars[r.move.variable].name) + " within its bounds"
	case r.result.Status == master.Infeasible:
		return "infeasible: the artificial variables cannot all be zero"
	}
	return "optimal"
}
