package pool

const (
	// FeasibleTolerance is the violation of a row or a limit that a solution may have, relative to the larger of 1
	// and the terms involved.
	FeasibleTolerance = 1e-7

	// Roundoff is the relative error that a sum of a few hundred terms may carry, and Cancellation what is left,
	// relative to its terms, of a short sum that is truly zero.
	Roundoff, Cancellation = 1e-12, 1e-14

	// IntegralTolerance is the distance from an integer within which the search first tries to round a value.
	// If the rounded point fails, it branches on distances down to ExactTolerance.
	IntegralTolerance = 1e-6
	ExactTolerance    = 1e-11
)
