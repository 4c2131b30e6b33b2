package interior

import (
	"context"
	"math"

	"github.com/colgen/colgen/internal/dense"
	"github.com/colgen/colgen/internal/num"
)

// A follower follows the central path, by Mehrotra's predictor-corrector method ("On the implementation of a
// primal-dual interior point method", 1992) with Gondzio's further correctors ("Multiple centrality corrections in a
// primal-dual method for linear programming", 1996). Its iterates are positive, and feasible only in the limit.
type follower struct {
	*system
	point
	best, direction, trial point

	rows, boxes, costs []float64 // the residuals
	target, g          []float64 // the wanted change of each product x z, and the system's gradient
	mu                 float64   // the mean product
	allowed            float64   // the error that a direction may have in the rows
	correctors         int
	bSize, cSize       float64

	embedding *embedding // nil unless the model is suspected of having no optimum
}

// An outcome says how following the path ended.
type outcome int8

const (
	converged outcome = iota
	lost              // the iterates stalled or ran off, far from an optimum
	rayOfY            // y proves the problem infeasible
	rayOfX            // x proves its dual infeasible
)

func newFollower(s *system) *follower {
	f := &follower{system: s, point: s.newPoint(), best: s.newPoint(), direction: s.newPoint(), trial: s.newPoint(),
		rows: make([]float64, len(s.b)), boxes: make([]float64, len(s.boxed)), costs: make([]float64, len(s.c)),
		target: make([]float64, len(s.weight)), g: make([]float64, len(s.weight)),
		bSize: 1 + num.Largest(s.b), cSize: 1 + num.Largest(s.c)}
	// A corrector costs a solve and saves part of a factorisation.
	f.correctors = min(maxCorrectors, int(math.Log2(1+s.normal.Effort()/2)))
	return f
}

// follow iterates from a fresh start, and reports each iterate. Unless it finds a ray, it ends at the best one.
// The error is the context's.
func (f *follower) follow(ctx context.Context, report func(Step)) (outcome, error) {
	if err := f.start(ctx); err != nil {
		return lost, err
	}
	f.best.set(f.point)
	var progress progress
	for iteration := range maxPathIterations {
		step := f.measure()
		step.Iteration = iteration
		report(step)
		distance := max(step.PrimalResidual, step.DualResidual, relativeGap(step.Objective, step.DualObjective))
		if progress.note(step, distance) {
			f.best.set(f.point)
		}
		if f.embedding != nil || step.DualObjective > step.Objective && distance > crossoverReach {
			if ray, found := f.findRay(); found {
				return ray, nil
			}
		}
		if distance <= pathAccuracy || distance != distance || f.stalled(progress) {
			break
		}
		if err := f.step(ctx); err != nil {
			f.set(f.best)
			return lost, err
		}
	}
	if f.set(f.best); progress.distance <= crossoverReach {
		return converged, nil
	}
	return lost, nil
}

// progress watches for iterates that have stopped getting better.
type progress struct {
	idle                int
	distance, lastMerit float64
}

// note reports whether an iterate is the nearest to an optimum so far.
func (p *progress) note(s Step, distance float64) bool {
	// The relative gap stays near 1 until late, so the absolute one counts as progress too.
	merit := max(s.PrimalResidual, pathAccuracy) * max(s.DualResidual, pathAccuracy) * s.complementarity
	if p.idle++; s.Iteration == 0 || merit < 0.9*p.lastMerit && (p.distance > crossoverReach || distance < p.distance) {
		p.idle, p.lastMerit = 0, merit
	}
	if s.Iteration > 0 && !(distance < p.distance) {
		return false
	}
	p.distance = distance
	return true
}

func (f *follower) stalled(p progress) bool {
	if f.embedding != nil {
		return f.embedding.stuck >= patience || f.embedding.left < finestEmbedded
	}
	return p.idle >= patience || p.idle >= patienceWhenNear && p.distance <= crossoverReach
}

// start takes the least-squares solutions of the primal and the dual equations, and shifts them well into the interior.
func (f *follower) start(ctx context.Context) error {
	clear(f.g)
	if err := f.factorEven(ctx); err != nil {
		return err
	}
	f.solve(f.g, f.b, f.upper, math.Inf(1), f.point)
	copy(f.g, f.c)
	f.solve(f.g, nil, nil, math.Inf(1), f.direction)
	copy(f.y, f.direction.y)
	var shiftX, shiftZ float64
	for j, dx := range f.direction.x {
		f.z[j] = -dx
		shiftX, shiftZ = max(shiftX, -1.5*f.x[j]), max(shiftZ, 1.5*dx)
	}
	shiftX, shiftZ = max(shiftX, minStart*f.bSize), max(shiftZ, minStart*f.cSize)
	var product, sumX, sumZ float64
	for j := range f.x {
		x, z := f.x[j]+shiftX, f.z[j]+shiftZ
		product, sumX, sumZ = product+x*z, sumX+x, sumZ+z
	}
	for j := range f.x {
		f.x[j] += shiftX + product/sumZ/2
		f.z[j] += shiftZ + product/sumX/2
	}
	return nil
}

// measure computes the residuals of the iterate.
func (f *follower) measure() Step {
	f.primalResiduals(f.x, f.rows, f.boxes)
	f.reducedCosts(f.y, f.costs)
	dense.Axpy(-1, f.z[:len(f.c)], f.costs)
	boxMiss := 0.0
	for k, j := range f.boxed {
		f.costs[j] += f.z[len(f.c)+k]
		if miss := math.Abs(f.boxes[k]) / (f.bSize + f.upper[k]); miss > boxMiss {
			boxMiss = miss
		}
	}
	rowMiss, products := num.Largest(f.rows), dense.Dot(f.x, f.z)
	f.mu, f.allowed = products/float64(len(f.x)), max(rowMiss, pathAccuracy*f.bSize)/100
	return Step{Objective: f.objective(f.x), DualObjective: f.dualObjective(f.point),
		PrimalResidual: max(rowMiss/f.bSize, boxMiss), DualResidual: num.Largest(f.costs) / f.cSize, complementarity: products}
}

func (f *follower) step(ctx context.Context) error {
	for j, x := range f.x {
		f.weight[j], f.target[j] = f.z[j]/x+regularisation*f.cSize/f.bSize, -x*f.z[j]
	}
	if err := f.factor(ctx); err != nil {
		return err
	}
	if f.embedding != nil {
		f.stepEmbedded()
		return nil
	}
	// The predictor aims at an optimum. How far it gets says which point of the path the corrector should aim at.
	f.newton(math.Inf(1), f.direction)
	primal, dual := f.stepLengths(f.direction)
	goal := f.correct(primal, dual)
	f.newton(f.allowed, f.direction)
	primal, dual = f.stepLengths(f.direction)
	for k := 0; k < f.correctors && min(primal, dual) < 0.9 && !f.stopping(); k++ {
		f.recentre(goal, min(1, 1.5*primal+0.1), min(1, 1.5*dual+0.1))
		f.newton(f.allowed, f.trial)
		p, d := f.stepLengths(f.trial)
		if p+d < 1.01*(primal+dual) {
			break
		}
		f.direction, f.trial, primal, dual = f.trial, f.direction, p, d
	}
	f.advance(f.holdBack(primal, dual))
	f.shrinkSplits()
	return nil
}

// newton finds the direction that removes the residuals and changes the products by the target.
func (f *follower) newton(allowed float64, into point) {
	clear(f.g[copy(f.g, f.costs):])
	for j, x := range f.x {
		f.g[j] -= f.target[j] / x
	}
	f.solve(f.g, f.rows, f.boxes, allowed, into)
	for j, x := range f.x {
		into.z[j] = (f.target[j] - f.z[j]*into.x[j]) / x
	}
}

// stepLengths returns how far the primal and the dual part of a direction can be followed, up to a little over 1.
func (f *follower) stepLengths(d point) (primal, dual float64) {
	return min(1/nearestApproach, longestStep(f.x, d.x)), min(1/nearestApproach, longestStep(f.z, d.z))
}

// correct adds to the target a step back towards the path, and the second-order term that the predictor left out.
// It returns the product that it aims at.
func (f *follower) correct(primal, dual float64) (goal float64) {
	d, reached := f.direction, 0.0
	for j, x := range f.x {
		reached += (x + min(1, primal)*d.x[j]) * (f.z[j] + min(1, dual)*d.z[j])
	}
	goal = f.mu * min(1, math.Pow(reached/float64(len(f.x))/f.mu, 3))
	for j := range f.target {
		f.target[j] += goal - d.x[j]*d.z[j]
	}
	return goal
}

// recentre changes the target so that, after steps of the given lengths, no product is far from the goal.
func (f *follower) recentre(goal, primal, dual float64) {
	low, high := goal/10, goal*10
	for j, x := range f.x {
		if product := (x + primal*f.direction.x[j]) * (f.z[j] + dual*f.direction.z[j]); product < low {
			f.target[j] += low - product
		} else if product > high {
			f.target[j] += max(high-product, -high)
		}
	}
}

// holdBack shortens steps that would reach the boundary: by a tenth if they are short, and by little if they are full.
func (f *follower) holdBack(primal, dual float64) (float64, float64) {
	share := 0.9 + (nearestApproach-0.9)*min(1, primal, dual)
	return share * primal, share * dual
}

func (f *follower) advance(primal, dual float64) {
	dense.Axpy(primal, f.direction.x, f.x)
	dense.Axpy(dual, f.direction.y, f.y)
	dense.Axpy(dual, f.direction.z, f.z)
}

// shrinkSplits keeps the two halves of a free variable from growing together, which would swamp the normal equations.
func (f *follower) shrinkSplits() {
	for _, j := range f.split {
		both := min(f.x[j], f.x[j+1])
		if excess := both - max(1, math.Abs(f.x[j]-f.x[j+1])); excess > 0 {
			for k := j; k <= j+1; k++ {
				f.z[k] *= f.x[k] / (f.x[k] - excess)
				f.x[k] -= excess
			}
		}
	}
}
