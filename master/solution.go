package master

import "fmt"

// Status says how a solve ended. The zero value, Limit, claims nothing.
type Status int8

// Every status but Limit has been checked on the original, unscaled problem.
const (
	Limit Status = iota
	Optimal
	Infeasible
	Unbounded
)

var statusNames = [...]string{"limit", "optimal", "infeasible", "unbounded"}

func (s Status) String() string {
	if s < 0 || int(s) >= len(statusNames) {
		return fmt.Sprintf("Status(%d)", int(s))
	}
	return statusNames[s]
}

// MarshalText gives the status's name.
func (s Status) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads a status's name.
func (s *Status) UnmarshalText(text []byte) error {
	for i, name := range statusNames {
		if name == string(text) {
			*s = Status(i)
			return nil
		}
	}
	return fmt.Errorf("unknown status %q", text)
}

// Position says where a variable, or a row's activity, stands in a basis.
type Position int8

// A nonbasic variable with no finite bound is AtLower, and stands at zero.
const (
	AtLower Position = iota
	AtUpper
	Basic
)

// A Basis gives the position of every variable and row.
type Basis struct {
	Vars, Rows []Position
}

// A Solution is the answer to a linear program, with its proof.
type Solution struct {
	Status Status
	Reason string // why the status is Limit

	// Objective is the value of Values, and Bound is what Duals prove. Where there is none they are infinite:
	// +Inf and -Inf when minimising, and the reverse when maximising.
	Objective, Bound float64

	// AllowedGap is the relative gap within which an Optimal claims to be, for a method that was asked to stop early.
	// It is zero for the simplex method.
	AllowedGap float64

	// Values is the best feasible point, or nil. Activities holds each row's sum there.
	Values, Activities []float64

	// Duals holds the change in the objective per unit increase of each row's bound, and
	// ReducedCosts holds cost minus the dual-weighted column of each variable.
	Duals, ReducedCosts []float64

	// Farkas proves infeasibility, in either sense. Weight each row's lower bound where its entry is positive, and
	// its upper bound where negative: the total exceeds the most that the same sum of rows can reach within the
	// variables' bounds. It is all zero when the bounds of one variable or row cross.
	Farkas []float64

	// Ray proves unboundedness: Values plus any positive multiple of it is feasible, and better.
	Ray []float64

	Basis  Basis // empty if the method ends without one
	Pivots int   // or iterations, for a method that does not pivot
}
