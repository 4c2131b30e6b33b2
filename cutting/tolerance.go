package cutting

// Tolerance is the violation, relative to the bound where that exceeds 1, from which a cut counts as violated.
const Tolerance = 1e-8

const (
	// loadRounding, in vehicles, keeps the rounding of a sum of demands from asking for one vehicle too many.
	loadRounding = 1e-7

	// ellipsoidThickness is the width, relative to a row's bound, at which the ellipsoid counts as flat across that
	// row. A smaller violation is then accepted, or a feasible set with no volume would never be hit.
	ellipsoidThickness = 1e-10

	// ellipsoidRank is the share of an equation that must lie outside the span of the others for it to count.
	ellipsoidRank = 1e-12

	// ellipsoidFinest is the logarithm of the factor by which the mean axis may shrink before rounding has won.
	ellipsoidFinest = -70

	// ellipsoidGap is the default gap, which is that of the other methods.
	ellipsoidGap = 1e-9
)
