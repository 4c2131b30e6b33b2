package search

import (
	"math"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

// objectiveSteps says that every solution's value is origin plus a multiple of size. A size of 0 says nothing.
type objectiveSteps struct{ origin, size float64 }

// boundError is the relative error that a bound from the relaxation is taken to have at most.
const boundError = 1e-9

// margin is by how much a bound must exceed a step before the step is ruled out.
func (s objectiveSteps) margin(value float64) float64 {
	return 100*milp.Feasibility*s.size + boundError*(math.Abs(value)+math.Abs(s.origin))
}

// roundUp is the first step that a bound does not rule out, if that is higher.
func (s objectiveSteps) roundUp(bound float64) float64 {
	if s.size == 0 || math.IsInf(bound, 0) {
		return bound
	}
	return max(bound, s.origin+s.size*math.Ceil((bound-s.origin-s.margin(bound))/s.size))
}

// below is the bound that rules out the last step below a value.
func (s objectiveSteps) below(value float64) float64 {
	if s.size == 0 {
		return value
	}
	rounding := 100 * milp.Rounding * (math.Abs(value) + math.Abs(s.origin))
	return s.origin + s.size*(math.Ceil((value-s.origin-rounding)/s.size)-1) + s.margin(value)
}
