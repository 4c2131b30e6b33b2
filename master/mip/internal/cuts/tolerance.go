package cuts

const (
	// minEfficacy is the least distance by which a cut must cut off the point.
	minEfficacy = 1e-4

	// maxDynamism is the largest ratio between the coefficients of a cut. Wider ones make bases ill-conditioned.
	maxDynamism = 1e6

	// minFraction keeps the fractional part f of a rounded right-hand side from 0, where rounding errors would decide
	// the cut, and from 1, where 1/(1−f) would magnify them.
	minFraction = 0.01

	// safety is the share of its terms' size by which the right-hand side of a computed cut is loosened.
	safety = 1e-12

	// atBound is the distance within which a variable counts as at its bound.
	atBound = 1e-6

	// tie is the relative difference below which two weights of a cover count as equal.
	tie = 1e-9
)
