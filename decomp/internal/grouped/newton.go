package grouped

import "github.com/colgen/colgen/internal/dense"

type direction struct {
	x, y, z      []float64
	primal, dual float64 // how far to follow it, up to 1
}

// A stepRule says how far steps go: that share of the way to the boundary. Among thousands of groups some column always
// blocks early, so a step may be overshoot times as long as the groups allow.
type stepRule struct{ share, overshoot float64 }

var aggressive, cautious = stepRule{0.97, 2}, stepRule{0.92, 1}

// newton finds the direction that keeps the equations and changes each product x z by its target:
//
//	dx_j = target_j/z_j − θ_j dz_j,  dz_j = −a_j·dy − dσ_k,  where dσ_k makes the dx of group k add up to zero
func (s *Barrier) newton(d *direction) {
	p, x := s.program, s.x
	z, theta, dx, dz := s.z[:len(x)], s.theta[:len(x)], d.x[:len(x)], d.z[:len(x)]
	for j, target := range s.target[:len(x)] {
		dx[j] = target / z[j]
	}
	for i := range d.y {
		elastic := dx[len(p.cost)+2*i:]
		d.y[i] = s.residual[i] - elastic[0] + elastic[1]
	}
	for k, g := range p.groups {
		excess := sum(dx[g.first:g.end]) / s.groupTheta[k]
		for j := g.first + 1; j < g.end; j++ {
			p.addTo(d.y, j, theta[j]*excess-dx[j])
		}
	}
	dense.Solve(s.normal.factor, d.y)

	for i, dy := range d.y {
		elastic := dz[len(p.cost)+2*i:]
		elastic[0], elastic[1] = -dy, dy
	}
	for k, g := range p.groups {
		excess := dx[g.first]
		for j := g.first + 1; j < g.end; j++ {
			dz[j] = -p.dot(j, d.y)
			excess += dx[j] - theta[j]*dz[j]
		}
		excess /= s.groupTheta[k]
		dz[g.first] = excess
		for j := g.first + 1; j < g.end; j++ {
			dz[j] += excess
		}
	}
	for j := range x {
		dx[j] -= theta[j] * dz[j]
	}
	d.primal, d.dual = s.stepLength(x, dx), s.stepLength(z, dz)
}

func (s *Barrier) stepLength(v, change []float64) float64 {
	columns := len(s.program.cost)
	inGroups := boundary(v[:columns], change[:columns], 1/s.stepRule.share)
	return s.stepRule.share * boundary(v[columns:], change[columns:], min(1/s.stepRule.share, s.stepRule.overshoot*inGroups))
}

// boundary is the step, up to limit, at which some entry of v reaches zero.
func boundary(v, change []float64, limit float64) float64 {
	change = change[:len(v)]
	for j := range v {
		if v[j]+limit*change[j] < 0 {
			limit = -v[j] / change[j]
		}
	}
	return limit
}
