package grouped

import (
	"context"
	"math"

	"github.com/colgen/colgen/internal/dense"
	"github.com/colgen/colgen/internal/num"
)

// A Barrier is a primal-dual interior-point method. The groups' equations are eliminated, which leaves one dense
// Cholesky factorisation an iteration, as large as A has rows. With z the reduced costs, θ = x/z and
// Θ_k = Σ_{j∈k} θ_j, its matrix is
//
//	Σ_j θ_j a_j a_jᵀ − Σ_k v_k v_kᵀ / Θ_k,  where v_k = Σ_{j∈k} θ_j a_j
//
// Since the heaviest column of a group is empty, the subtraction loses few digits.
//
// The steps are Mehrotra's, with the centrality correctors of Gondzio, "Multiple centrality corrections in a
// primal-dual method for linear programming" (1996).
//
// The zero value is ready for use, and one solve leaves its memory to the next.
type Barrier struct {
	Threads int

	program *Program
	normal  normal

	// These have an entry for each column, and then for p and q of each row in turn.
	x, z   []float64
	share  []float64 // of the gap on the central path; they add up to 1
	theta  []float64
	target []float64 // for the change in x z

	y, residual []float64 // by row
	groupTheta  []float64
	step, trial direction
	stepRule    stepRule
}

// Solve moves the program's X and duals to a well-centred point that is at most goal from optimal, and returns
// how far it is. It fails, and leaves the program as it was, if ctx ends or rounding stops the method.
func (s *Barrier) Solve(ctx context.Context, p *Program, goal float64) (gap float64, iterations int, ok bool) {
	s.program = p
	s.allocate()
	s.normal.analyse(p)
	copy(s.x, p.X)
	for i, row := range p.Rows {
		s.y[i] = row.Dual
	}
	s.begin(goal)
	s.stepRule = aggressive
	for centring, begun := 0, 0; ; iterations++ {
		if iterations-begun >= settlingIterations && s.step.primal+s.step.dual < stuckStep {
			s.begin(goal)
			s.stepRule, begun = cautious, iterations
		}
		if gap = dense.Dot(s.x, s.z); gap <= goal {
			s.absorbResidual()
			s.stepRule, gap = cautious, dense.Dot(s.x, s.z)
		}
		if gap <= goal {
			if centring++; !p.KeepSides || centring > maxCentring || s.keepsSides() {
				break
			}
		}
		if iterations == maxIterations || math.IsNaN(gap) || ctx.Err() != nil {
			return gap, iterations, false
		}
		s.factorise()
		s.chooseStep(gap, goal/2)
		s.advance()
	}
	p.answer(s.x, s.y)
	return gap, iterations, true
}

// keepsSides reports whether the sum of each row is on its side of the right-hand side, where the central path has it so.
func (s *Barrier) keepsSides() bool {
	for i, row := range s.program.Rows {
		j := len(s.program.cost) + 2*i
		slack, central := s.x[j]-s.x[j+1]+s.residual[i], s.share[j]/s.z[j]-s.share[j+1]/s.z[j+1]
		if slack*row.Side > 0 && central*row.Side < 0 {
			return false
		}
	}
	return true
}

func (s *Barrier) allocate() {
	rows, columns := len(s.program.Rows), len(s.program.cost)
	for _, v := range []*[]float64{&s.x, &s.z, &s.share, &s.theta, &s.target, &s.step.x, &s.step.z, &s.trial.x, &s.trial.z} {
		*v = num.Zeros(*v, columns+2*rows)
	}
	for _, v := range []*[]float64{&s.y, &s.residual, &s.step.y, &s.trial.y} {
		*v = num.Zeros(*v, rows)
	}
	s.groupTheta = num.Zeros(s.groupTheta, len(s.program.groups))
}

func (s *Barrier) factorise() {
	for j, x := range s.x {
		s.theta[j] = x / s.z[j]
	}
	for k, g := range s.program.groups {
		s.groupTheta[k] = sum(s.theta[g.first:g.end])
	}
	s.normal.factorise(s.program, s.theta, s.groupTheta, s.Threads)
}

// chooseStep predicts, corrects, and corrects again if that lengthens the step. It aims at no gap below floor.
func (s *Barrier) chooseStep(gap, floor float64) {
	x, d := s.x, &s.step
	z, share, target := s.z[:len(x)], s.share[:len(x)], s.target[:len(x)]
	for j := range x {
		target[j] = floor*share[j] - x[j]*z[j]
	}
	s.newton(d)
	predicted := 0.0
	for j := range x {
		predicted += (x[j] + d.primal*d.x[j]) * (z[j] + d.dual*d.z[j])
	}
	// A predictor that is blocked early says little about the curvature of the path.
	fall := min(1, predicted/gap)
	mu, damping := max(floor, gap*fall*fall), max(d.primal, d.dual)
	for j := range x {
		target[j] = mu*share[j] - x[j]*z[j] - damping*d.x[j]*d.z[j]
	}
	s.newton(d)
	if min(d.primal, d.dual) > longStep {
		return
	}
	primal, dual := min(1, 1.5*d.primal+0.2), min(1, 1.5*d.dual+0.2)
	for j := range x {
		product, want := (x[j]+primal*d.x[j])*(z[j]+dual*d.z[j]), mu*share[j]
		if product < leastProduct*want {
			target[j] += leastProduct*want - product
		} else if product > mostProduct*want {
			target[j] -= min(product-mostProduct*want, mostProduct*want)
		}
	}
	if s.newton(&s.trial); s.trial.primal+s.trial.dual > d.primal+d.dual {
		s.step, s.trial = s.trial, s.step
	}
}

// advance takes the step. A group whose reduced costs it would take past zero has its dual lowered instead.
func (s *Barrier) advance() {
	d := &s.step
	dense.Axpy(d.dual, d.y, s.y)
	columns := len(s.program.cost)
	dense.Axpy(d.primal, d.x[columns:], s.x[columns:])
	dense.Axpy(d.dual, d.z[columns:], s.z[columns:])
	for _, g := range s.program.groups {
		shift := 0.0
		for j := g.first; j < g.end; j++ {
			x, z := s.x[j]+d.primal*d.x[j], s.z[j]+d.dual*d.z[j]
			if x < (1-s.stepRule.share)*s.x[j] {
				x = keptShare * s.x[j]
			}
			if z < (1-s.stepRule.share)*s.z[j] && keptShare*s.z[j]-z > shift {
				shift = keptShare*s.z[j] - z
			}
			s.x[j], s.z[j] = x, z
		}
		for j := g.first; shift > 0 && j < g.end; j++ {
			s.z[j] += shift
		}
	}
	s.updateResidual()
}

// absorbResidual moves what the rows miss after aggressive steps into their elastic columns.
func (s *Barrier) absorbResidual() {
	for i, miss := range s.residual {
		elastic := s.x[len(s.program.cost)+2*i:]
		grows, falls := &elastic[0], &elastic[1]
		if miss < 0 {
			grows, falls, miss = falls, grows, -miss
		}
		taken := min(miss, *falls/2)
		*grows, *falls, s.residual[i] = *grows+miss-taken, *falls-taken, 0
	}
}

// updateResidual scales each group to its total, and computes what the rows miss.
func (s *Barrier) updateResidual() {
	p := s.program
	for i, row := range p.Rows {
		elastic := s.x[len(p.cost)+2*i:]
		s.residual[i] = row.RHS - elastic[0] + elastic[1]
	}
	for _, g := range p.groups {
		scale := g.total / sum(s.x[g.first:g.end])
		s.x[g.first] *= scale
		for j := g.first + 1; j < g.end; j++ {
			s.x[j] *= scale
			p.addTo(s.residual, j, -s.x[j])
		}
	}
}

func sum(values []float64) float64 {
	total := 0.0
	for _, v := range values {
		total += v
	}
	return total
}
