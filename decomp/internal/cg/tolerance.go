package cg

const (
	// dualTolerance is the wrong-signed reduced cost, relative to its terms, that counts as zero on something with
	// no bound. Without it no bound would be finite in floating point.
	dualTolerance = 1e-8

	// farkasTolerance is the share of its terms by which a proof of infeasibility must be positive.
	farkasTolerance = 1e-11

	// marginShare is the share of the gap that all the columns which are too little cheaper to take may cost together.
	// A gap above marginGap counts as marginGap, so that a loose one does not make the pricing coarse.
	marginShare, marginGap = 0.01, 1e-6

	// stepTolerance, in steps of the objective, is taken off a bound before it is rounded up.
	stepTolerance = 1e-6

	// auditTolerance is the relative difference between two prices that an audit takes for a mistake.
	auditTolerance = 1e-6
)
