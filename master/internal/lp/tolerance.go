package lp

// These are the tolerances of the Absolute judge.
const (
	// Accuracy is the relative error that a checked answer may have in a bound, a reduced cost or the gap.
	Accuracy = 1e-7

	// rayAccuracy is the same for the sums along a ray, or under a Farkas ray's weights. It is tighter, as an error
	// there is multiplied by a distance without limit.
	rayAccuracy = 1e-9

	// noise is the share of a sum's terms that rounding can leave of a sum that should be zero, solves included.
	noise = 1e-12

	// hugeValue is the size past which the largest number of an answer sets the floor under its errors: rounding alone
	// leaves an absolute error of 1e-16 of it, and a solve makes that a thousand times more.
	hugeValue = 1e6

	// Infinity is the size from which a bound is no bound, as in model files and in other solvers.
	Infinity = 1e20

	// overflow is the size past which the numbers of an answer cannot be checked, as their products may not be finite.
	overflow = 1e100

	// rayFloor is the share of a ray's largest entry that counts as a term of every sum along it.
	rayFloor = 1e-3

	// far is how many times the model's typical bound, or cost, a value, or a dual, must be to slip through those errors.
	far = 1e3
)
