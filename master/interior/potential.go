package interior

import (
	"math"

	"github.com/colgen/colgen/internal/dense"
)

// potential is Ye's potential reduction method ("An O(n³L) potential reduction algorithm for linear programming",
// 1991). It keeps x and (y, z) strictly feasible, and lowers
//
//	G(x, z) = q log(x·z) - Σ log x[j] - Σ log z[j].
//
// Let u be the gradient of G in x, scaled by X and projected on the rows. If u is long, x moves against it. If it is
// short, x is near the central path, and u yields a better dual solution. The analysis needs q ≥ n + √n. Here q is 2n,
// and a primal step goes on past its guaranteed length for as long as G falls; both save many iterations.
type potential struct {
	*walker
	q float64
}

// newPotential starts from y = 0, with the dual slacks of each box set so that its two products are about equal.
func newPotential(w *walker) *potential {
	n, mu := len(w.c), 0.0
	for k, j := range w.boxed {
		mu = max(mu, math.Abs(w.c[j])*min(w.x[j], w.x[n+k]))
	}
	for k, j := range w.boxed {
		both := mu / min(w.x[j], w.x[n+k])
		w.z[j], w.z[n+k] = both+max(0, w.c[j]), both+max(0, -w.c[j])
	}
	return &potential{w, 2 * float64(len(w.x))}
}

func (p *potential) measure() Step {
	gap := dense.Dot(p.x, p.z)
	value := p.q * math.Log(gap)
	for j, x := range p.x {
		value -= math.Log(x * p.z[j])
	}
	objective := p.objective(p.x)
	return Step{Objective: objective, DualObjective: objective - gap, Potential: value}
}

func (p *potential) step() bool {
	gap := dense.Dot(p.x, p.z)
	// The z of each variable is taken afresh from c and y, so that rounding errors in it do not add up.
	n := len(p.c)
	p.reducedCosts(p.y, p.g)
	copy(p.g[n:], p.z[n:])
	for k, j := range p.boxed {
		p.g[j] += p.z[n+k]
	}
	for j, x := range p.x {
		p.g[j] = p.q/gap*p.g[j] - 1/x
	}
	p.solve(p.g, nil, nil, p.allowed, p.direction) // the direction is -X u
	if p.stopping() {                              // it may then be too rough to follow
		return true
	}
	if length := p.length(); !(length < potentialThreshold) {
		return p.primalStep(gap, potentialRadius/length)
	}
	for j, x := range p.x {
		p.z[j] = gap / p.q * (1/x - p.weight[j]*p.direction.x[j])
	}
	dense.Axpy(gap/p.q, p.direction.y, p.y)
	return true
}

// primalStep doubles the guaranteed step while the potential falls.
func (p *potential) primalStep(gap, step float64) bool {
	dx := p.direction.x
	slope := dense.Dot(p.z, dx) / gap
	change := func(step float64) float64 {
		sum := p.q * math.Log1p(step*slope)
		for j, x := range p.x {
			sum -= math.Log1p(step * dx[j] / x)
		}
		return sum // NaN outside the interior
	}
	fall := change(step)
	if !(fall < 0) {
		return false
	}
	for next := change(2 * step); next < fall; next = change(2 * step) {
		step, fall = 2*step, next
	}
	dense.Axpy(step, dx, p.x)
	return true
}
