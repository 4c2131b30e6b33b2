package pool

const (
	// FeasibleTolerance is the violation of a row or a limit that a solution may have, relative to the larger of 1
	// and the terms involved.
	FeasibleTolerance = 1e-7

	// Roundoff is the relative error that a sum of a few hundred terms may carry.
	Roundoff = 1e-12

	// Cancellation is what is left, relative to its terms, of a short sum that is truly zero.
	Cancellation = 1e-14

	// IntegralTolerance is the distance from an integer within which the search first tries to round a value.
	IntegralTolerance = 1e-6

	// ExactTolerance is the least distance that it branches on, if the rounded point fails.
	ExactTolerance = 1e-11
)
