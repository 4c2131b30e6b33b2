package interior

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/dense"
	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/answer"
)

// A walker holds what the primal methods share. They need a strictly feasible start, so they work on an enlarged
// problem: an artificial variable of large cost makes up what the starting point lacks in the rows, and each variable
// gets an upper bound, a large one if it had none. With those bounds any y is part of a dual solution.
type walker struct {
	*system
	point
	direction      point
	g, rows, boxes []float64
	trueBoxes      int     // the boxes that are the model's own come first
	allowed        float64 // the error that a step may have in the rows
	lack           float64 // what a unit of the artificial variable makes up in the rows, relative to b
}

// A primalMethod moves a walker.
type primalMethod interface {
	// measure describes the iterate, whose normal equations are factorised.
	measure() Step
	// step reports whether it could move.
	step() bool
}

// solvePrimal runs a primal method, and again on a further enlarged problem if the enlargement shows in the answer.
func (r *run) solvePrimal(ctx context.Context) (*master.Solution, error) {
	p := answer.Problem(r.model)
	p.Rescale()
	r.Gap = cmp.Or(r.Gap, defaultGap)
	var sol *master.Solution
	for attempt := range attempts {
		w, err := newWalker(ctx, newForm(p), math.Pow(firstReach, float64(attempt+1)), r.Threads)
		if err != nil {
			return nil, err
		}
		next, err := r.walk(ctx, w)
		if err != nil || next.Status == master.Optimal {
			return next, err
		}
		if sol == nil || next.Values != nil {
			sol = better(sol, next)
		}
	}
	return sol, nil
}

func gapOf(s *master.Solution) float64 { return relativeGap(s.Objective, s.Bound) }

// better returns the later solution, unless the earlier one has a smaller gap, or is alone in having values.
func better(earlier, later *master.Solution) *master.Solution {
	if earlier != nil && later.Status != master.Optimal && (gapOf(earlier) < gapOf(later) || earlier.Values != nil && later.Values == nil) {
		return earlier
	}
	return later
}

func newWalker(ctx context.Context, f *form, reach float64, threads int) (*walker, error) {
	size, trueBoxes := max(1, num.Largest(f.b)), len(f.boxed)
	x := slices.Repeat([]float64{size}, len(f.c))
	unboxed := slices.Repeat([]bool{true}, len(f.c))
	for k, j := range f.boxed {
		x[j], unboxed[j] = min(size, f.upper[k]/2), false
	}
	for j := range x {
		if unboxed[j] {
			f.boxed, f.upper = append(f.boxed, int32(j)), append(f.upper, reach*size)
		}
	}
	lack := slices.Clone(f.b)
	f.a.SubtractProduct(x, lack)
	unit := cmp.Or(num.Largest(lack), 1) // the artificial variable's first value, which gives its column entries up to 1
	for i, v := range lack {
		if v != 0 {
			f.a.Add(int32(i), v/unit)
		}
	}
	f.a.EndColumn()
	f.boxed, f.upper = append(f.boxed, int32(len(x))), append(f.upper, 2*unit)
	f.c, x = append(f.c, reach*size*math.Sqrt(float64(len(x)+1))*cmp.Or(num.Largest(f.c), 1)/unit), append(x, unit)

	s, err := newSystem(ctx, f, threads)
	if err != nil {
		return nil, err
	}
	w := &walker{system: s, point: f.newPoint(), direction: f.newPoint(), g: make([]float64, len(s.weight)),
		rows: make([]float64, len(f.b)), boxes: make([]float64, len(f.boxed)), trueBoxes: trueBoxes, allowed: primalAccuracy * size, lack: num.Largest(lack) / unit / size}
	copy(w.x, x)
	for k, j := range f.boxed {
		w.x[len(x)+k] = f.upper[k] - x[j]
	}
	return w, w.factorEven(ctx)
}

// walk iterates until the model's own check accepts the iterate, or no more can be gained.
func (r *run) walk(ctx context.Context, w *walker) (*master.Solution, error) {
	var method primalMethod = &affine{walker: w}
	if r.Method == Potential {
		method = newPotential(w)
	}
	var best *master.Solution
	goal, constant := max(r.Gap, firstCheck), r.model.Sense.Sign()*r.model.Offset
	for iteration := 0; ; iteration++ {
		if err := w.prepare(ctx); err != nil {
			r.last = r.claimOf(w)
			return nil, err
		}
		step := method.measure()
		step.Iteration, step.PrimalResidual, step.DualResidual = iteration, w.primalResidual(), w.dualResidual()
		r.report(step, w.form, w.point)
		gap := relativeGap(step.Objective+constant, step.DualObjective+constant)
		if gap <= goal {
			if best, goal = better(best, r.judge(w)), max(gap/10, min(r.Gap, gap/2)); best.Status == master.Optimal {
				return best, nil
			}
		}
		if iteration == maxPrimalIterations || !(gap > finestGap) || !method.step() {
			if best = better(best, r.judge(w)); best.Status != master.Optimal {
				best.Reason = w.diagnose(iteration)
			}
			return best, nil
		}
	}
}

// primalResidual is what the artificial variable makes up in the rows, or their drift if that is more.
func (w *walker) primalResidual() float64 {
	return max(w.lack*w.x[len(w.c)-1], num.Largest(w.rows)/max(1, num.Largest(w.b)))
}

// dualResidual is the largest price of an artificial bound, or the rounding error of the reduced costs if that is
// more, relative to the costs.
func (w *walker) dualResidual() float64 {
	n := len(w.c)
	return max(num.Largest(w.z[n+w.trueBoxes:len(w.z)-1]), rounding*num.Largest(w.y)) / cmp.Or(num.Largest(w.c[:n-1]), 1)
}

func (r *run) claimOf(w *walker) master.Solution {
	return r.safeClaim(w.form, w.point, Step{PrimalResidual: w.primalResidual(), DualResidual: w.dualResidual()})
}

// judge returns what the iterate proves about the model. Where the true values or duals are all zero, their errors are
// all that there is to compare those errors with, so it also tries with the small ones rounded off.
func (r *run) judge(w *walker) *master.Solution {
	claim := r.claimOf(w)
	claim.Status, claim.AllowedGap = master.Optimal, r.Gap
	var best *master.Solution
	for _, small := range [][]float64{nil, claim.Values, claim.Duals} {
		for j, v := range small {
			if math.Abs(v) <= negligible {
				small[j] = 0
			}
		}
		sol := answer.Check(r.model, claim)
		if sol.Status == master.Optimal && gapOf(sol) <= r.Gap {
			return sol
		}
		sol.Status, sol.AllowedGap = master.Limit, 0
		best = better(best, sol)
	}
	return best
}

// prepare factorises the normal equations for the ellipsoid around x, and removes the drift that rounding has caused.
func (w *walker) prepare(ctx context.Context) error {
	for j, x := range w.x {
		w.weight[j], w.g[j] = 1/(x*x), 0
	}
	if err := w.factor(ctx); err != nil {
		return err
	}
	w.primalResiduals(w.x, w.rows, w.boxes)
	w.solve(w.g, w.rows, w.boxes, math.Inf(1), w.direction)
	if length := w.length(); length < maxRepair {
		dense.Axpy(1, w.direction.x, w.x)
	}
	return nil
}

// length is the direction's length in the norm whose unit ball is the largest ellipsoid around x.
func (w *walker) length() float64 {
	sum := 0.0
	for j, dx := range w.direction.x {
		sum += dx * dx * w.weight[j]
	}
	return math.Sqrt(sum)
}

func (w *walker) diagnose(iterations int) string {
	const suspect = 1e-6
	if iterations == maxPrimalIterations {
		return "iteration limit"
	}
	if w.lack*w.x[len(w.c)-1] > suspect {
		return "the artificial variable stays positive: the model may be infeasible, which the path method can prove"
	}
	for k := w.trueBoxes; k < len(w.boxed); k++ {
		if w.x[len(w.c)+k] < suspect*w.upper[k] {
			return "a variable reaches its artificial bound: the model may be unbounded, which the path method can prove"
		}
	}
	return "numerical difficulties: rounding keeps the gap from closing further"
}
