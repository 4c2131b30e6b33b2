package master

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master/internal/check"
	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/normal"
)

// wholeTolerance is how far from a whole number the stated value of an integer variable may be, as in other solvers.
// The rows are checked at the whole number.
const wholeTolerance = 1e-6

// Verify checks a solution against its model with a few passes over the matrix, and no simplex method. It uses only
// Values, Duals, Farkas and Ray, and compares Objective and Bound with what those give. Errors are relative to the terms
// of the sum that has them, so the verdict does not depend on the model's units. A wrong answer gives a Report whose
// Err is not nil; an error means that the model is invalid, or that the solution lacks what its status needs.
//
// There is one exception. In a model whose numbers are near one, a row may be off by about 1e-7 more than its terms
// allow. The Report then has no error, but says in Unproved that the rows hold only so far.
func Verify(m *Model, s *Solution) (*Report, error) {
	v, err := newVerifier(m, s)
	if err != nil {
		return nil, err
	}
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

// VerifyPoint checks that values are feasible as the model is written, integrality included. Integer variables are
// rounded first. Their terms then count as exact, so a row of whole or two-decimal coefficients on them gets no
// tolerance at all. The other terms get that of [Verify].
func VerifyPoint(m *Model, values []float64) (*Report, error) {
	v, err := newVerifier(m, &Solution{Values: values})
	if err != nil {
		return nil, err
	}
	if len(values) != len(m.Vars) {
		return nil, fmt.Errorf("there are no values, but the model needs %d", len(m.Vars))
	}
	var fraction check.Flaw
	rounded := slices.Clone(values)
	v.checker.Integer = make([]bool, len(values))
	for j, x := range values {
		if !m.Vars[j].Integer {
			continue
		}
		v.checker.Integer[j], rounded[j] = true, math.Round(x)
		size := num.Fraction(x) / wholeTolerance
		if size > fraction.Size {
			fraction = check.Flaw{Size: size, Variable: j}
		}
	}
	v.add("integer variable not whole", wholeTolerance, fraction)
	objective, _ := v.checker.Objective(v.feasibility(rounded, v.checker.Point(rounded)))
	v.report.Objective = m.objective().of(objective)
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
	checker *check.Checker
	report  Report
}

func newVerifier(m *Model, s *Solution) (*verifier, error) {
	p, err := m.problem()
	if err != nil {
		return nil, err
	}
	if err := s.checkShape(m); err != nil {
		return nil, err
	}
	o := m.objective()
	v := &verifier{model: m, problem: p, checker: check.New(p, check.Accuracy)}
	v.checker.Offset = o.sign * o.offset
	v.report = Report{Objective: o.of(math.Inf(1)), Bound: o.of(math.Inf(-1))}
	return v, nil
}

// add reports the largest of some flaws, on a scale where the tolerance is just allowed.
func (v *verifier) add(name string, tolerance float64, flaws ...check.Flaw) {
	flaw := slices.MaxFunc(flaws, func(a, b check.Flaw) int { return cmp.Compare(a.Size, b.Size) })
	r := Residual{Name: name, Value: flaw.Size * tolerance, Tolerance: tolerance}
	switch n := len(v.model.Vars); {
	case flaw.Size == 0 || flaw.Variable < 0:
	case flaw.Variable < n:
		r.Where = v.model.VarName(Var(flaw.Variable))
	default:
		r.Where = v.model.RowName(Row(flaw.Variable - n))
	}
	v.report.Residuals = append(v.report.Residuals, r)
}

// overall is a flaw of the answer as a whole.
func overall(excess, allowed float64) check.Flaw {
	return check.Flaw{Size: check.Ratio(excess, allowed), Variable: -1}
}

// lenientPoint checks the rows. It also passes a point whose rows hold only beside the size of the whole answer, and says
// so. The solvers do not return such points, but stored answers of the primal interior methods have them.
func (v *verifier) lenientPoint(values []float64) check.Point {
	strict := v.checker.Point(values)
	holds := strict.Flaw.Passes() && v.checker.Distance(values, strict.Values).Passes()
	overflows := strict.Flaw.Variable < 0
	if holds || overflows || !normal.Ordinary(v.problem) {
		return strict
	}
	lenient := v.checker.Normwise(values)
	if !lenient.Flaw.Passes() || !v.checker.Distance(values, lenient.Values).Passes() {
		return strict
	}
	v.report.Unproved = "that every row holds to seven digits of its own terms; some hold only beside the size of the whole answer"
	return lenient
}

// feasibility reports on the bounds and on the rows, which gave point, and returns the values without their dust.
func (v *verifier) feasibility(values []float64, point check.Point) []float64 {
	crossed := check.Flaw{Variable: v.problem.Crossed()}
	if crossed.Variable >= 0 {
		crossed.Size = math.Inf(1)
	}
	v.add("bound violated", check.Accuracy, point.Flaw, v.checker.Distance(values, point.Values), crossed)
	row := v.checker.Unresolved(point.Values)
	if row >= 0 && point.Flaw.Passes() {
		v.report.Unproved = fmt.Sprintf("that row %s holds: its terms are so large that their rounding hides its right-hand side", v.model.RowName(Row(row)))
	}
	return point.Values
}

// point checks the values and their objective. With no values it returns some point within the variables' bounds.
func (v *verifier) point(s *Solution) []float64 {
	if len(s.Values) < len(v.model.Vars) || s.Status == Limit && math.IsInf(s.Objective, 0) {
		return check.AppendAnchors(nil, v.problem)
	}
	x := v.feasibility(s.Values, v.lenientPoint(s.Values))
	objective, tolerance := v.checker.Objective(s.Values)
	v.report.Objective = v.model.objective().of(objective)
	v.add("objective misstated", check.Accuracy, overall(math.Abs(s.Objective-v.report.Objective), tolerance))
	return x
}

func (v *verifier) duals(s *Solution, x []float64) {
	if s.Status == Limit && math.IsInf(s.Bound, 0) && s.Bound == v.report.Bound {
		return
	}
	c, o := v.checker, v.model.objective()
	y := make([]float64, len(v.model.Rows))
	for i, dual := range s.Duals {
		y[i] = o.sign * dual
	}
	objective, tolerance := c.Objective(x)
	bound := c.Bound(y, x, objective-tolerance)
	v.add("reduced cost of the wrong sign", check.Accuracy, bound.Flaw, c.DualDistance(y, bound.Duals))
	v.add("rounding in duals that cancel", check.Accuracy, overall(c.Cancellation(bound.Duals, x), 1))
	if bound.Flaw.Passes() {
		v.report.Bound = o.of(bound.Value)
	}
	tolerance += bound.Tolerance
	overstated := o.sign * (s.Bound - o.of(bound.Value))
	v.add("bound overstated", check.Accuracy, overall(overstated, max(tolerance, check.Accuracy*math.Abs(o.of(bound.Value)))))
	if math.IsInf(v.report.Objective, 0) {
		return
	}
	gap := objective - bound.Value
	v.add("objective better than the bound", check.Accuracy, overall(-gap, tolerance))
	if s.Status == Optimal {
		allowed := min(max(s.AllowedGap, 0), 1) * max(1, math.Abs(v.report.Objective))
		v.add("duality gap", check.Accuracy, overall(gap-allowed, tolerance))
	}
}

func (v *verifier) farkas(weights []float64) {
	if v.problem.Crossed() >= 0 {
		v.report.Rigorous = true
		return
	}
	r := v.checker.Farkas(weights)
	v.add("Farkas ray needs an infinite bound", check.RayAccuracy, r.Flaw, check.RayDistance(weights, r.Entries, len(v.model.Vars)))
	v.add("rounding as a share of the contradiction", 1, errorShare(r))
}

func (v *verifier) ray(direction []float64) {
	r := v.checker.Direction(direction)
	v.add("ray meets a bound", check.RayAccuracy, r.Flaw, check.RayDistance(direction, r.Entries, 0))
	v.add("rounding as a share of the ray's gain", 1, errorShare(r))
}

// errorShare is the share of a ray's gain that rounding could explain.
func errorShare(r check.Ray) check.Flaw {
	if !(r.Gain > 0) {
		return overall(1, 0)
	}
	return overall(r.Error, r.Gain)
}
