package interior

import (
	"math"
	"slices"

	"github.com/colgen/colgen/internal/dense"
	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master/internal/answer"
	"github.com/colgen/colgen/master/internal/lp"
)

// An embedding turns a follower to the homogeneous self-dual problem of Xu, Hung and Ye ("A simplified homogeneous and
// self-dual linear programming algorithm and its implementation", 1996). That multiplies b, c and upper by a new
// variable τ, and has a slack κ for the duality gap. It always has a solution: with τ > 0 an optimum, else a ray.
//
// The iterate is divided by τ after each step. A direction is then an ordinary Newton direction plus a multiple of one
// more, and a ray shows as an iterate that grows without limit.
type embedding struct {
	kappa float64
	left  float64 // the share of the first residuals that is left, but for rounding
	stuck int     // steps that gained nothing
	unit  point   // the part of a direction that goes with dτ = 1
}

func (f *follower) embed() {
	f.embedding = &embedding{left: 1, unit: f.newPoint()}
}

// surplus is the dual objective less the primal one, which is linear in a point.
func (f *follower) surplus(p point) float64 { return f.dualObjective(p) - f.objective(p.x) }

func (f *follower) stepEmbedded() {
	e := f.embedding
	if e.kappa == 0 {
		e.kappa = f.mu
	}
	mu := (f.mu*float64(len(f.x)) + e.kappa) / float64(len(f.x)+1)
	// The two directions differ in their targets: -2 x z for the unit one, and -x z for the predictor.
	f.newton(f.allowed, f.direction)
	dense.Axpy(1, f.target, f.target)
	f.newton(f.allowed, e.unit)
	dTau, dKappa, length := f.closeGap(1, -e.kappa)

	share := max(minEmbeddedCentring, (1-length)*(1-length)*(1-length)) // of the residuals and the products that is to remain
	d := f.direction
	for j, x := range f.x {
		second := (d.x[j] + dTau*x) * (d.z[j] + dTau*f.z[j])
		f.target[j] = (share*mu - x*f.z[j] - second) / (1 - share)
	}
	f.newton(f.allowed, d)
	for _, part := range [][]float64{d.x, d.y, d.z} {
		dense.Axpy(-share, part, part)
	}
	dTau, dKappa, length = f.closeGap(1-share, share*mu-e.kappa-dTau*dKappa)

	if !(length*(1-share) >= stuckStep) {
		e.stuck++
	}
	length *= embeddedApproach
	e.left *= 1 - length*(1-share)
	tau := 1 + length*dTau
	f.advance(length/tau, length/tau)
	e.kappa = (e.kappa + length*dKappa) / tau
}

// closeGap completes the direction, which removes the given share of the residuals, so that it does the same for the
// gap and changes τκ by the target. It also returns the longest step.
func (f *follower) closeGap(share, target float64) (dTau, dKappa, length float64) {
	e, d, now := f.embedding, f.direction, f.surplus(f.point)
	dTau = (share*(e.kappa-now) + target - f.surplus(d)) / (now + f.surplus(e.unit) + e.kappa)
	dKappa = target - e.kappa*dTau
	dense.Axpy(dTau, e.unit.x, d.x)
	dense.Axpy(dTau, e.unit.y, d.y)
	dense.Axpy(dTau, e.unit.z, d.z)
	// Before the division by τ, an entry x moves by dx + dτ x.
	fastest := max(-dTau, -dKappa/e.kappa, 1/longestStep(f.x, d.x)-dTau, 1/longestStep(f.z, d.z)-dTau)
	return dTau, dKappa, 1 / max(1, fastest)
}

// findRay reports whether the iterate has grown so large that, beside it, c or b is nothing, and it passes for a ray.
//
// The usual check compares a ray's errors with its own terms. That is not enough here, as an iterate may also grow in
// a direction that proves nothing, and hide its errors behind it. So what it proves must dwarf those errors too.
func (f *follower) findRay() (outcome, bool) {
	p, n := f.problem, f.problem.Cols.Len()
	var judge lp.Absolute

	weights, rise, wrong := make([]float64, len(f.shift)), 0.0, 0.0
	copy(weights[n:], answer.RowWeights(p, f.y, 1))
	if judge.Infeasible(p, weights) {
		for j, w := range weights {
			if term := min(w*p.Lower[j], w*p.Upper[j]); !math.IsInf(term, 0) && w != 0 {
				rise += term
			} else {
				wrong = max(wrong, math.Abs(w))
			}
		}
		if rise > rayReach*f.bSize*(wrong+rounding*num.Largest(weights)) {
			return rayOfY, true
		}
	}

	ray := f.addMoves(make([]float64, len(f.shift)), f.x)
	answer.KeepFreeMoves(p, ray[:n])
	if !judge.Unbounded(p, ray) {
		return lost, false
	}
	kept := slices.Clone(ray)
	answer.KeepFreeMoves(p, kept)
	dense.Axpy(-1, ray, kept)
	return rayOfX, -p.Objective(ray) > rayReach*f.cSize*(num.Largest(kept)+rounding*num.Largest(ray))
}
