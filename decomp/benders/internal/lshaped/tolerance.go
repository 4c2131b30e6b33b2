package lshaped

const (
	// A point is accepted when its estimates together fall short by at most cutShare of the gap.
	// The search gets searchShare of the gap, so that the two errors together stay within it.
	cutShare, searchShare = 0.1, 0.8

	// fractionalGap takes the place of the gap at a fractional point, whose cost is only a bound.
	fractionalGap = 1e-5

	// roundoff is the error, relative to its terms, with which a cut can be evaluated.
	roundoff = 1e-14

	// feasibilityTolerance is the violation from which a feasibility cut counts, whose largest coefficient is 1.
	feasibilityTolerance = 1e-10

	// rowTolerance is the violation of one of the master's rows, relative to its terms, that a solution may have.
	rowTolerance = 1e-8

	// wholeTolerance is the distance from a whole number within which package decomp takes a value for whole.
	wholeTolerance = 1e-6
)
