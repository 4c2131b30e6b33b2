package decomp

const (
	// masterTolerance is what the simplex is asked for. Its default would leave reduced costs that, times the use
	// of every block, exceed DefaultGap. If the loop stalls short of the gap, it asks for fineTolerance.
	masterTolerance = 1e-9
	fineTolerance   = 1e-11

	// feasibleTolerance is the violation of a row or a limit that a solution may have, relative to the larger of 1
	// and the terms involved.
	feasibleTolerance = 1e-7

	// lazyTolerance is the violation, relative to the terms involved, at which a lazy row enters the master.
	// Letting one in costs little, so it is strict.
	lazyTolerance = 1e-10

	// roundoff is the relative error that a sum of a few hundred terms may carry.
	roundoff = 1e-12

	// dualTolerance is the wrong-signed reduced cost, relative to its terms, that counts as zero on something with
	// no bound. Without it no bound would be finite in floating point.
	dualTolerance = 1e-8

	// farkasTolerance is the share of its terms by which a proof of infeasibility must be positive.
	farkasTolerance = 1e-11

	// marginShare is the share of the gap that all the columns which are too little cheaper to take may cost together.
	// A gap above marginGap counts as marginGap, so that a loose one does not make the pricing coarse.
	marginShare, marginGap = 0.01, 1e-6

	// wholeTolerance is the distance from a whole number within which the search first tries to round a value.
	// If the rounded point fails, it branches on distances down to exactTolerance.
	wholeTolerance = 1e-6
	exactTolerance = 1e-11

	// stepTolerance, in steps of the objective, is taken off a bound before it is rounded up.
	stepTolerance = 1e-6

	// auditTolerance is the relative difference between two prices that an audit takes for a mistake.
	auditTolerance = 1e-6
)
