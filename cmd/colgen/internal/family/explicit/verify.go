package explicit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/master"
)

const (
	// wholeTolerance is how far from a whole number an integer variable may be, as in other solvers.
	wholeTolerance = 1e-6

	// copyTolerance is the relative error allowed in a number that only repeats others, as after a program has
	// rewritten the file with fewer digits.
	copyTolerance = 1e-12

	// cancellation is the share of its terms below which a reduced cost is only rounding, and is written as 0.
	cancellation = 1e-13
)

// Verify checks an answer against the model alone, however it was found.
func (Family) Verify(j *job.Job, m *master.Model, a *Answer) (*master.Report, error) {
	integer := !j.Relax && HasIntegers(m)
	if err := a.checkShape(m); err != nil {
		return nil, err
	}
	recomputed := *a
	recomputed.Complete(m)
	if !slices.Equal(a.Variables, recomputed.Variables) || !slices.Equal(a.Rows, recomputed.Rows) {
		return nil, errors.New("its names are not those of the model")
	}
	if integer && a.Status == master.Infeasible && len(a.Farkas) == 0 {
		return &master.Report{Objective: a.Objective, Bound: a.Bound, Unproved: "that no integer solution exists, which rests on the search"}, nil
	}
	claim := &master.Solution{
		Status: a.Status, Objective: a.Objective, Bound: a.Bound, Values: a.Values, Duals: a.Duals, Farkas: a.Farkas, Ray: a.Ray,
	}
	if a.Status == master.Optimal {
		claim.Status = master.Limit // the gap is checked against the run's own limit
	}
	if integer && claim.Status == master.Limit {
		claim.Bound = m.Sense.Sign() * math.Inf(-1)
		if a.RootBound != nil {
			claim.Bound = *a.RootBound
		}
	}
	checked, err := master.Verify(m, claim)
	if err != nil {
		return nil, err
	}
	checked.Residuals = append(checked.Residuals,
		misstated("activity misstated", a.Activities, recomputed.Activities, a.Rows),
		misstated("reduced cost misstated", a.ReducedCosts, recomputed.ReducedCosts, a.Variables))
	if integer {
		if err := a.checkIntegers(m, checked); err != nil {
			return nil, err
		}
		a.checkSearch(m, claim.Bound, checked)
	} else if len(a.CostRanges)+len(a.RowRanges) > 0 {
		checked.Unproved = "the ranges, which take a basis to compute"
	}
	return checked, nil
}

// checkShape makes sure that the answer holds what its summary speaks of, and no proof of another status.
func (a *Answer) checkShape(m *master.Model) error {
	switch {
	case a.Status == master.Infeasible && len(a.Values) > 0:
		return errors.New("it calls the model infeasible, yet gives a solution")
	case !math.IsInf(a.Objective, 0) && len(a.Values) != len(m.Vars):
		return fmt.Errorf("it states an objective, but has %d values for %d variables", len(a.Values), len(m.Vars))
	case a.Status != master.Infeasible && len(a.Farkas) > 0, a.Status != master.Unbounded && len(a.Ray) > 0:
		return fmt.Errorf("it has a ray that does not go with the status %q", a.Status)
	}
	for _, list := range []struct {
		name       string
		have, want int
	}{{"values", len(a.Values), len(m.Vars)}, {"duals", len(a.Duals), len(m.Rows)}} {
		if list.have != 0 && list.have != list.want {
			return fmt.Errorf("it has %d %s, but the model needs %d", list.have, list.name, list.want)
		}
	}
	return nil
}

// checkIntegers adds the checks of the point with its integer variables at whole numbers. They are stricter than those
// of the relaxation, whose place they take.
func (a *Answer) checkIntegers(m *master.Model, checked *master.Report) error {
	if len(a.Values) == 0 {
		return nil
	}
	point, err := master.VerifyPoint(m, a.Values)
	if err != nil {
		return err
	}
	for _, strict := range point.Residuals {
		at := slices.IndexFunc(checked.Residuals, func(r master.Residual) bool { return r.Name == strict.Name })
		if at < 0 {
			checked.Residuals = append(checked.Residuals, strict)
		} else {
			checked.Residuals[at] = strict
		}
	}
	return nil
}

// checkSearch adds what an integer answer claims beyond the relaxation's bound.
func (a *Answer) checkSearch(m *master.Model, rootBound float64, checked *master.Report) {
	if a.Status == master.Infeasible || math.IsInf(a.Bound, 0) {
		return
	}
	size := max(1, math.Abs(a.Bound))
	checked.Residuals = append(checked.Residuals, master.Residual{
		Name: "bound beyond the objective", Value: max(0, m.Sense.Sign()*(a.Bound-a.Objective)/size), Tolerance: wholeTolerance,
	})
	if m.Sense.Sign()*(a.Bound-rootBound) > copyTolerance*size {
		checked.Unproved = "the stated bound " + report.Num(a.Bound) + ", which rests on the search; the duals prove only the relaxation's"
	}
}

// LargestFraction measures how far the integer variables are from whole numbers.
func LargestFraction(m *master.Model, values []float64) master.Residual {
	r := master.Residual{Name: "integer variable not whole", Tolerance: wholeTolerance}
	for j, x := range values {
		if off := math.Abs(x - math.Round(x)); m.Vars[j].Integer && off > r.Value {
			r.Value, r.Where = off, m.VarName(master.Var(j))
		}
	}
	return r
}

// misstated is the largest relative difference between a list and what it should be.
func misstated(name string, stated, want []float64, names []string) master.Residual {
	r := master.Residual{Name: name, Tolerance: copyTolerance}
	if len(stated) != len(want) {
		r.Value = math.Inf(1)
		return r
	}
	for i, x := range want {
		if off := math.Abs(stated[i]-x) / max(1, math.Abs(x)); off > r.Value {
			r.Value, r.Where = off, names[i]
		}
	}
	return r
}
