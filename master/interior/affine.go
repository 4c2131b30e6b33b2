package interior

import "github.com/colgen/colgen/internal/dense"

// affine is Dikin's affine scaling method (1967). With X = diag(x), it finds the dual estimate y = (A X² Aᵀ)⁻¹ A X² c
// and the reduced costs r = c - Aᵀ y, and moves to x - β X² r / ‖X r‖: the best point of an ellipsoid around x.
type affine struct {
	*walker
	scale float64 // the length of the last direction, before it was cut to β
}

func (a *affine) measure() Step {
	// Solving for the change in y keeps the large part of c, which cancels, out of the normal equations.
	n := len(a.c)
	clear(a.g[n:])
	a.reducedCosts(a.y, a.g)
	a.solve(a.g, nil, nil, a.allowed*a.scale, a.direction)
	dense.Axpy(1, a.direction.y, a.y)

	// A negative reduced cost is put down to the variable's upper bound.
	a.reducedCosts(a.y, a.z)
	for k, j := range a.boxed {
		a.z[n+k] = max(0, -a.z[j])
	}
	return Step{Objective: a.objective(a.x), DualObjective: a.dualObjective(a.point)}
}

func (a *affine) step() bool {
	if a.stopping() { // the direction may then be too rough to follow
		return true
	}
	length := a.length()
	a.scale = length
	if !(length > finestGap*max(1, a.objective(a.x), -a.objective(a.x))/float64(len(a.x))) {
		return false
	}
	dense.Axpy(min(affineRadius/length, affineRadius*longestStep(a.x, a.direction.x)), a.direction.x, a.x)
	return true
}
