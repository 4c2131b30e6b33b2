package simplex

const (
	// DefaultTolerance is the infeasibility, primal or dual, that an optimal vertex may have in scaled units.
	DefaultTolerance = 1e-9

	// looseTolerance is what the first run of a solve works to. The room lets Harris's test choose large pivots, and
	// what it leaves takes a few pivots to clean up.
	looseTolerance = 1e-7

	// rounding is the share of the largest value, or dual, below which no tolerance goes: some ten units in the last place.
	rounding = 2e-15

	// refineAbove is the share of a tolerance above which a residual is worth a step of iterative refinement.
	refineAbove = 1e-3

	// negligible is the size below which an entry of the pivot row is taken for cancellation.
	negligible = 1e-13

	// minPivot is the least entry that blocks in a ratio test, and lastPivot the least that is tried when ignoring
	// entries has led to a ray that fails its check.
	minPivot  = 1e-9
	lastPivot = 1e-12

	// safePivot is the least pivot that is taken on the word of updated factors. Below it we refactorise and look again.
	safePivot = 1e-6

	// pivotMismatch is the relative difference between the pivot as found in its row and in its column that shows the
	// factors to have lost accuracy.
	pivotMismatch = 1e-8

	// perturbation is the relative size of the random changes that break ties. It is well above the tolerance, or ties
	// would remain, and small enough that the optimal basis seldom changes.
	perturbation = 5e-7

	// minWeight keeps a steepest-edge weight positive when its recurrence cancels.
	minWeight = 1e-4
)
