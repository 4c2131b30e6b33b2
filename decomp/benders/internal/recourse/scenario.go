package recourse

import (
	"slices"

	"github.com/colgen/colgen/master"
)

// A scenario is the one member of a family that a solver has in hand. Its right-hand side and its T are kept as
// differences from the block's, so that one dual solution gives a cut for every scenario.
type scenario struct {
	family  *Scenarios
	x       []float64
	weight  float64
	numbers []float64 // by slot
	core    []float64 // the block's own number in each slot that only shifts rows

	// At a point x, the bounds on a row's own terms are the block's, plus common, plus random.
	common     []float64 // -T x, with the block's T
	random     []float64 // what this scenario adds
	randomRows []int
}

func newScenario(family *Scenarios) *scenario {
	rows := family.Block.Rows
	s := &scenario{
		family:  family,
		numbers: make([]float64, len(family.Slots)), core: make([]float64, len(family.Slots)),
		common: make([]float64, len(rows)), random: make([]float64, len(rows)),
	}
	for at, slot := range family.Slots {
		switch slot.Kind {
		case RHS:
			s.core[at] = RightHandSide(rows[slot.Index].Lower, rows[slot.Index].Upper)
		case Linked:
			s.core[at] = rows[slot.Index].Linked[slot.Term].Coef
		default:
			continue
		}
		s.randomRows = append(s.randomRows, slot.Index)
	}
	slices.Sort(s.randomRows)
	s.randomRows = slices.Compact(s.randomRows)
	return s
}

// moveTo turns to another point of the master.
func (s *scenario) moveTo(x []float64) {
	s.x = x
	rows := s.family.Block.Rows
	for i := range rows {
		s.common[i] = -dot(rows[i].Linked, x)
	}
}

// load turns to scenario k, at the point of the last moveTo.
func (s *scenario) load(k int) {
	s.weight = s.family.Fill(k, s.numbers)
	for _, i := range s.randomRows {
		s.random[i] = 0
	}
	for at, slot := range s.family.Slots {
		switch slot.Kind {
		case RHS:
			s.random[slot.Index] += s.numbers[at] - s.core[at]
		case Linked:
			s.random[slot.Index] -= (s.numbers[at] - s.core[at]) * s.x[s.linkedVar(slot)]
		}
	}
}

func (s *scenario) linkedVar(slot Slot) master.Var {
	return s.family.Block.Rows[slot.Index].Linked[slot.Term].Var
}

// shift is how far the bounds on the own terms of row i have moved.
func (s *scenario) shift(i int) float64 { return s.common[i] + s.random[i] }

// cut writes this scenario's cut from a dual solution.
func (s *scenario) cut(y *dualSolution, into *Affine) {
	into.Constant = y.cut.Constant
	into.Slope = append(into.Slope[:0], y.cut.Slope...)
	for at, slot := range s.family.Slots {
		if !slot.onlyShiftsRows() {
			continue
		}
		change := y.rows[slot.Index] * (s.numbers[at] - s.core[at])
		if slot.Kind == RHS {
			into.Constant += change
		} else if change != 0 {
			into.Slope = append(into.Slope, s.linkedVar(slot).Times(-change))
		}
	}
}
