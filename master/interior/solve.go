package interior

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/colgen/colgen/internal/grace"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/answer"
	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/presolve"
)

// Method is an interior-point method.
type Method int8

// The methods. Only Path ends at a basis, and only Path proves a model infeasible or unbounded; the others then stop
// with the status Limit and say what they suspect.
const (
	Path Method = iota
	Affine
	Potential
)

// Settings steer a solve. The zero value, and nil, choose path following on all cores.
type Settings struct {
	Method Method

	// Gap is the relative gap at which Affine and Potential stop. The default is 1e-9. Path closes the gap.
	Gap float64

	// Threads limits the threads of the factorisation; below 1 it means all cores. It does not change the answer.
	Threads int

	// NoPresolve makes Path work on the model as it is, as the other methods do.
	NoPresolve bool

	// Trace, if set, is called for each iterate.
	Trace func(Step)
}

// A Step describes an iterate.
type Step struct {
	// Iteration counts from zero each time that a method starts afresh.
	Iteration int

	// Objective and DualObjective are those of the iterate, and prove nothing while it is infeasible.
	// For the primal methods they include the cost of the artificial variable.
	Objective, DualObjective float64

	// PrimalResidual and DualResidual say how far the iterate is from feasible, relative to the scaled data.
	PrimalResidual, DualResidual float64

	// Potential is the value of the potential function, for that method.
	Potential float64

	// Values is the iterate, in the model's variables.
	Values []float64

	complementarity float64
}

// String describes the step on one line.
func (s Step) String() string {
	line := fmt.Sprintf("%4d  primal %-17.10g dual %-17.10g residuals %.1e %.1e",
		s.Iteration, s.Objective, s.DualObjective, s.PrimalResidual, s.DualResidual)
	if s.Potential != 0 {
		line += fmt.Sprintf("  potential %.3f", s.Potential)
	}
	return line
}

// Solve solves the relaxation of a model. Pivots in the Solution counts the interior iterations.
//
// The end of the context is no error: the status is then Limit. The error is for an invalid model, invalid settings,
// or a model too large: one whose Cholesky factor would pass 400 million numbers or, for Affine and Potential,
// one with more than 50,000 variables and rows.
func Solve(ctx context.Context, m *master.Model, s *Settings) (*master.Solution, error) {
	r := &run{model: m}
	if s != nil {
		r.Settings = *s
	}
	if err := r.check(); err != nil {
		return nil, err
	}
	if sol := answer.Crossed(m); sol != nil {
		return sol, nil
	}
	solve := r.solvePrimal
	if r.Method == Path {
		solve = r.solvePath
	}
	sol, err := solve(ctx)
	switch {
	case err == nil:
	case errors.Is(err, ctx.Err()):
		r.last.Reason = grace.Reason(ctx)
		sol = answer.Check(m, r.last)
	default:
		return nil, fmt.Errorf("%w; use the simplex method", err)
	}
	sol.Pivots = r.iterations
	return sol, nil
}

// A run is one solve.
type run struct {
	Settings
	model      *master.Model
	reduced    *presolve.Reduction // nil while the work is on the model itself
	iterations int
	last       master.Solution // the values and duals to offer if the context ends
}

func (r *run) check() error {
	if r.model == nil {
		return errors.New("the model is nil")
	}
	switch size := len(r.model.Vars) + len(r.model.Rows); {
	case r.Method < Path || r.Method > Potential:
		return fmt.Errorf("unknown interior-point method %d", r.Method)
	case !(r.Gap >= 0 && r.Gap < 1):
		return fmt.Errorf("the gap %v is not at least 0 and below 1", r.Gap)
	case r.Method != Path && size > maxPrimalSize:
		return fmt.Errorf("the model has %d variables and rows, and affine scaling and potential reduction take at most %d; "+
			"use the path method", size, maxPrimalSize)
	}
	return r.model.Validate()
}

// report counts an iterate, and passes it to the trace in the model's terms.
func (r *run) report(s Step, f *form, p point) {
	if s.Iteration > 0 {
		r.iterations++
	}
	if r.Trace == nil {
		return
	}
	constant := 0.0
	if r.reduced != nil {
		constant = r.reduced.Offset
	}
	for _, cost := range []*float64{&s.Objective, &s.DualObjective} {
		*cost = r.model.Offset + r.model.Sense.Sign()*(*cost+constant)
	}
	s.Values = r.claim(f, p).Values
	r.Trace(s)
}

// safeClaim is claim without the values or the duals whose residual is not small. A check compares errors with the
// answer's own numbers, and those of an infeasible iterate can be large enough to hide any.
func (r *run) safeClaim(f *form, p point, s Step) master.Solution {
	claim := r.claim(f, p)
	if !(s.PrimalResidual <= negligible) {
		claim.Values = nil
	}
	if !(s.DualResidual <= negligible) {
		claim.Duals = nil
	}
	return claim
}

// claim returns a point as values and duals of the model.
func (r *run) claim(f *form, p point) master.Solution {
	sign := r.model.Sense.Sign()
	if r.reduced == nil {
		return master.Solution{Values: f.unscale(f.values(p.x)), Duals: f.unscaleDuals(p.y, sign)}
	}
	d := f.allReducedCosts(p.y)
	a, _ := r.reduced.Restore(f.values(p.x), d, func(j int) lp.Position {
		if d[j] < 0 {
			return lp.AtUpper
		}
		return lp.AtLower
	})
	n := len(r.model.Vars)
	for i := range a.D {
		a.D[i] *= sign
	}
	return master.Solution{Values: a.X[:n], Duals: a.D[n:]}
}

// unscale returns the structural part of the problem's values, in the model's units. It works in place.
func (f *form) unscale(values []float64) []float64 {
	values = values[:f.problem.Cols.Len()]
	for j := range values {
		values[j] *= f.problem.Scale[j]
	}
	return values
}

func (f *form) unscaleDuals(y []float64, factor float64) []float64 {
	duals := make([]float64, len(y))
	for i, scale := range f.problem.Scale[f.problem.Cols.Len():] {
		duals[i] = factor * y[i] / scale
	}
	return duals
}

func relativeGap(objective, bound float64) float64 {
	return math.Abs(objective-bound) / max(1, math.Abs(objective))
}
