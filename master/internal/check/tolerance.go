package check

const (
	// Accuracy is the share of its terms by which a row or a reduced cost may be wrong, and the relative duality gap.
	Accuracy = 1e-7

	// RayAccuracy is the same for the sums along a ray, or under a Farkas ray's weights. It is tighter, as an error
	// there is multiplied by a distance without limit.
	RayAccuracy = 1e-9

	// statedGap is the most that a solver may state between an optimum and its bound, over the larger of the objective
	// and one. It is the default gap of every search, which the command holds a stored answer to.
	statedGap = 1e-9

	// rounding is the share of its terms that a sum is off by because its data and its values are doubles: four units
	// in the last place.
	rounding = 0x1p-50

	// solved is the share of its terms that a sum is off by after a linear solve with iterative refinement.
	solved = 1e-14

	// noise is the share of its terms below which a reduced cost is taken for zero, even on a variable with a bound.
	// Times a huge bound it would otherwise ruin every proof.
	noise = 1e-12

	// printed is the relative error of a number that was written with twelve digits, as many programs do.
	printed = 1e-11

	// printedCoefficient is the relative error allowed in the coefficient of an integer variable. Fixed MPS has room
	// for ten digits.
	printedCoefficient = 1e-9

	// cancelling is the share of its terms by which an objective may be off where these cancel.
	cancelling = 1e-9

	// reach is the multiple of its grain up to which a value, or a dual, adds to the tolerance of a sum. With Accuracy
	// it holds the error of a row to a thousandth of the smallest right-hand side nearby.
	reach = 1e4

	// leverage is how many times its largest relative error a ray's gain must be. A variable would have to be this
	// much larger than the ray's own numbers suggest to slip through that error.
	leverage = 1e3

	// fineDust and coarseDust are the shares of a vector's largest entry below which an entry may be set to zero. The
	// first is what rounding leaves, and the second what a solver's tolerance does.
	fineDust, coarseDust = 1e-14, 1e-9

	// maxSweeps bounds the passes that remove dust. Each pass follows it through at least one more row.
	maxSweeps = 30

	// overflow is the size past which the numbers of an answer cannot be checked, as their products may not be finite.
	overflow = 1e100
)
