package milp

// The tolerances of the search only ever let it keep a point that exact arithmetic would drop. Whether a point is a
// solution is decided on the user's model.
const (
	// Feasibility is by how much a row or a bound must be broken before anything is concluded from it.
	Feasibility = 1e-6

	// Integrality is how far from an integer a value must be to count as fractional.
	Integrality = 1e-6

	// Rounding is the share of a sum's terms that floating-point arithmetic may have lost: some fifty units in the
	// last place.
	Rounding = 1e-14

	// Huge is the size from which a derived bound is not worth having: beside it, a sum has no digits left for
	// Feasibility.
	Huge = 1e9
)

// A Meter counts work, in units of about one matrix entry visited. Effort is shared out and limited by it, never by
// the clock, so that a run can be repeated.
type Meter struct{ Work int64 }

// Add counts so many units.
func (m *Meter) Add(units int) { m.Work += int64(units) }
