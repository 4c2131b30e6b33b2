package master

import (
	"errors"
	"fmt"
	"math"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master/internal/lp"
)

// Verify checks a solution against its model with a few passes over the matrix, and no simplex method. It uses only
// Values, Duals, Farkas and Ray, and compares Objective and Bound with what those give. Errors are relative to the terms
// of the sum that has them. A wrong answer gives a Report whose Err is not nil; an error means that the model is invalid,
// or that the solution lacks what its status needs.
func Verify(m *Model, s *Solution) (*Report, error) {
	p, err := m.problem()
	if err != nil {
		return nil, err
	}
	if err := s.checkShape(m); err != nil {
		return nil, err
	}
	o := m.objective()
	v := verifier{model: m, problem: p, report: Report{Objective: o.of(math.Inf(1)), Bound: o.of(math.Inf(-1))}}
	switch s.Status {
	case Infeasible:
		v.farkas(s.Farkas)
	case Unbounded:
		v.point(s)
		v.ray(s.Ray)
	default:
		v.duals(s, v.point(s))
	}
	return &v.report, nil
}

func (s *Solution) checkShape(m *Model) error {
	if s == nil {
		return errors.New("the solution is nil")
	}
	if s.Status < Limit || s.Status > Unbounded {
		return fmt.Errorf("the solution has the unknown status %d", s.Status)
	}
	for _, part := range []struct {
		name   string
		values []float64
		size   int
		needed bool
	}{
		{"values", s.Values, len(m.Vars), s.Status == Optimal || s.Status == Unbounded},
		{"duals", s.Duals, len(m.Rows), s.Status == Optimal},
		{"Farkas weights", s.Farkas, len(m.Rows), s.Status == Infeasible},
		{"ray entries", s.Ray, len(m.Vars), s.Status == Unbounded},
	} {
		if len(part.values) != part.size && (part.needed || len(part.values) > 0) {
			return fmt.Errorf("the solution has %d %s, but the model needs %d", len(part.values), part.name, part.size)
		}
		for _, x := range part.values {
			if !num.Finite(x) {
				return fmt.Errorf("the solution has %v among its %s", x, part.name)
			}
		}
	}
	return nil
}

type verifier struct {
	model   *Model
	problem *lp.Problem
	report  Report
}

func (v *verifier) add(name string, flaw lp.Flaw, tolerance float64) {
	r := Residual{Name: name, Value: flaw.Size, Tolerance: tolerance}
	if n := len(v.model.Vars); flaw.Size != 0 && flaw.Variable >= n {
		r.Where = v.model.RowName(Row(flaw.Variable - n))
	} else if flaw.Size != 0 && flaw.Variable >= 0 {
		r.Where = v.model.VarName(Var(flaw.Variable))
	}
	v.report.Residuals = append(v.report.Residuals, r)
}

func (v *verifier) addOverall(name string, size, tolerance float64) {
	v.add(name, lp.Flaw{Size: size, Variable: -1}, tolerance)
}

// spread copies values into a vector over all of the problem's variables.
func (v *verifier) spread(at int, values []float64, sign float64) []float64 {
	all := make([]float64, len(v.problem.Cost))
	for k, x := range values {
		all[at+k] = sign * x
	}
	return all
}

// point checks the values, and returns them with their activities. With no values it returns a point within the
// variables' bounds, as the duals' bound is computed from any such point.
func (v *verifier) point(s *Solution) []float64 {
	p, x := v.problem, v.spread(0, s.Values, 1)
	if len(s.Values) < len(v.model.Vars) || s.Status == Limit && math.IsInf(s.Objective, 0) {
		for j := range v.model.Vars {
			x[j] = min(max(0, p.Lower[j]), p.Upper[j])
		}
		p.Activate(x)
		return x
	}
	p.Activate(x)
	v.add("bound violated", p.PrimalFlaw(x), lp.Accuracy)
	v.report.Objective = v.model.objective().of(p.Objective(x))
	v.addOverall("objective misstated", math.Abs(s.Objective-v.report.Objective)/v.size(x), lp.Accuracy)
	return x
}

// size is what a stated objective or bound is compared with.
func (v *verifier) size(x []float64) float64 {
	size := math.Abs(v.model.Offset)
	for j, c := range v.problem.Cost {
		size += math.Abs(c * x[j])
	}
	return max(size, 1)
}

func (v *verifier) duals(s *Solution, x []float64) {
	if s.Status == Limit && math.IsInf(s.Bound, 0) && s.Bound == v.report.Bound {
		return
	}
	p, o := v.problem, v.model.objective()
	d := v.spread(len(v.model.Vars), s.Duals, o.sign)
	p.Price(d, p.Cost)
	flaw, gap := p.DualFlaw(x, d)
	v.add("reduced cost of the wrong sign", flaw, lp.Accuracy)
	v.addOverall("rounding in duals that cancel", p.Cancellation(x, d), lp.Accuracy)
	bound := o.of(p.Objective(x) - gap)
	if flaw.Size <= lp.Accuracy {
		v.report.Bound = bound
	}
	v.addOverall("bound overstated", max(0, o.sign*(s.Bound-bound))/max(v.size(x), math.Abs(bound)), lp.Accuracy)
	if s.Status == Optimal {
		allowed := min(max(s.AllowedGap, 0), 1) * max(1, math.Abs(v.report.Objective))
		v.addOverall("duality gap", p.RelativeGap(x, d, gap-min(max(gap, 0), allowed)), lp.Accuracy)
	}
}

func (v *verifier) farkas(weights []float64) {
	if v.problem.Crossed() >= 0 {
		v.report.Rigorous = true
		return
	}
	flaw, margin := v.problem.FarkasFlaw(v.spread(len(v.model.Vars), weights, 1))
	v.add("Farkas ray needs an infinite bound", flaw, lp.RayAccuracy)
	v.addOverall("rounding as a share of the contradiction", 1/max(margin, 0), 1)
}

func (v *verifier) ray(direction []float64) {
	flaw, margin := v.problem.RayFlaw(v.spread(0, direction, 1))
	v.add("ray meets a bound", flaw, lp.RayAccuracy)
	v.addOverall("rounding as a share of the ray's gain", 1/max(margin, 0), 1)
}
