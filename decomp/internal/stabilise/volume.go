package stabilise

import (
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/internal/num"
)

const (
	// The step grows after a trial that gains and whose subgradient agrees with the direction, and shrinks after
	// patience trials in a row that do not gain. These are the values of Barahona and Anbil, but for the patience,
	// which is less since the master finishes the work. Until the first trial fails, the step doubles.
	stepGrowth, stepShrink, patience = 1.1, 0.66, 8

	// A subgradient has a weight in the average from a tenth of maxWeight up to maxWeight, so that the average is over
	// some dozens of them.
	maxWeight = 0.1

	// The ascent ends when its step is finalStep of the duals' length: the master needs no better a start.
	finalStep = 1e-4
)

// Volume is the volume algorithm, a subgradient method whose direction is a moving average of the subgradients, so that
// the same average of the subproblems' solutions nearly satisfies the rows:
//
//	v ← w·(b - A·x) + (1-w)·v,   trial = centre + step·v/‖v‖.
//
// See Barahona and Anbil, "The volume algorithm: producing primal solutions with a subgradient method" (2000).
type Volume struct {
	rows  []rmp.Row
	scale []float64 // of each row's violation

	centre, trial []float64
	value         float64   // the Lagrangian at the centre
	activity      []float64 // averaged
	step          float64
	failures      int  // in a row
	settled       bool // some trial has failed
}

// NewVolume starts at zero duals, with a first step of that length.
func NewVolume(rows []rmp.Row, step float64) *Volume {
	v := &Volume{rows: rows, centre: make([]float64, len(rows)), trial: make([]float64, len(rows)), value: math.Inf(-1), step: step}
	for i := range rows {
		bound := min(math.Abs(rows[i].Lower), math.Abs(rows[i].Upper))
		for _, t := range rows[i].Def.Terms {
			bound = max(bound, math.Abs(t.Coef))
		}
		v.scale = append(v.scale, 1/max(bound, math.SmallestNonzeroFloat32))
	}
	return v
}

// violation is the scaled subgradient of a row with that activity, at the centre.
func (v *Volume) violation(i int, activity float64) float64 {
	return v.scale[i] * Violation(&v.rows[i], v.centre[i], activity)
}

// Violation is the subgradient of the Lagrangian in the dual y of a row with that activity, projected on the signs that
// the row allows.
func Violation(r *rmp.Row, y, activity float64) float64 {
	switch {
	case y > 0:
		return r.Lower - activity
	case y < 0:
		return r.Upper - activity
	}
	return min(max(activity, r.Lower), r.Upper) - activity
}

// Observe is told the Lagrangian and the rows' activities at the last trial. It returns the weight of that trial's
// solution in the average.
func (v *Volume) Observe(value float64, activity []float64) (weight float64) {
	if v.activity == nil {
		v.activity, v.value = slices.Clone(activity), value
		return 1
	}
	var gg, gv, vv float64
	for i := range activity {
		g, direction := v.violation(i, activity[i]), v.violation(i, v.activity[i])
		gg, gv, vv = gg+g*g, gv+g*direction, vv+direction*direction
	}
	weight = maxWeight
	if shortest := (vv - gv) / (gg - 2*gv + vv); num.Finite(shortest) {
		weight = min(max(shortest, maxWeight/10), maxWeight)
	}
	if !v.settled {
		weight = 0.5 // the first solutions are far from the last
	}
	for i := range activity {
		v.activity[i] += weight * (activity[i] - v.activity[i])
	}
	v.adjustStep(value > v.value, gv >= 0)
	if value > v.value {
		v.value = value
		copy(v.centre, v.trial)
	}
	return weight
}

func (v *Volume) adjustStep(gained, agrees bool) {
	v.failures++
	switch {
	case gained && !v.settled:
		v.step *= 2
	case gained && agrees:
		v.step *= stepGrowth
	case !v.settled:
		v.settled, v.step = true, v.step/4
	case !gained && v.failures%patience == 0:
		v.step *= stepShrink
	}
	if gained {
		v.failures = 0
	}
}

// Trial gives the next duals to price at, and reports false once the ascent has converged.
func (v *Volume) Trial() (rmp.Duals, bool) {
	var length, size float64
	for i := range v.trial {
		v.trial[i] = v.violation(i, v.activity[i])
		length, size = length+v.trial[i]*v.trial[i], size+v.centre[i]*v.centre[i]
	}
	if length == 0 || v.step <= finalStep*math.Sqrt(size) || !num.Finite(v.step*v.step) {
		return nil, false
	}
	for i := range v.trial {
		v.trial[i] = v.centre[i] + v.step*v.trial[i]/math.Sqrt(length)
	}
	y := Sparse(v.trial, v.rows)
	v.trial = Dense(y, len(v.rows))
	return y, true
}

// Centre is the best duals so far.
func (v *Volume) Centre() []float64 { return v.centre }
