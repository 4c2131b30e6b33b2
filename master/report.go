package master

import "fmt"

// A Residual is the largest error of one kind that a check found, beside what the check allows.
type Residual struct {
	Name             string // the kind of error, such as "capacity exceeded"
	Where            string // the row, variable or arc that has it
	Value, Tolerance float64
}

// A Report is the outcome of checking an answer against its input, without a solver.
type Report struct {
	Residuals []Residual

	// Objective and Bound are recomputed from the input; they are infinite where the answer has none.
	Objective, Bound float64

	// Rigorous is set when Bound, or the proof of infeasibility, was computed with safe rounding.
	Rigorous bool

	// Unproved says what the answer claims and the check could not establish.
	Unproved string
}

// Err describes the first residual above its tolerance, and is nil when there is none.
func (r *Report) Err() error {
	for _, res := range r.Residuals {
		if res.Value <= res.Tolerance { // false for NaN
			continue
		}
		where := ""
		if res.Where != "" {
			where = " at " + res.Where
		}
		return fmt.Errorf("%s%s: %.3g, where %.3g is allowed", res.Name, where, res.Value, res.Tolerance)
	}
	return nil
}
