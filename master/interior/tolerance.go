package interior

// Path following.
const (
	// pathAccuracy is the relative gap and residuals at which the crossover takes over. By then it is nearly always
	// clear which variables belong at a bound.
	pathAccuracy = 1e-9

	// crossoverReach is the accuracy from which iterates that have stalled are still worth crossing over from.
	crossoverReach = 1e-4

	// The iterates have stalled after so many steps without progress.
	patience, patienceWhenNear = 12, 3
	maxPathIterations          = 200

	// nearestApproach is the most of its way to the boundary that a step may go.
	nearestApproach = 0.9995

	// minStart is the least shift of the starting point into the interior, relative to the data.
	minStart = 1e-6

	// maxCorrectors and maxRefinements limit the solves that one factorisation is used for.
	maxCorrectors, maxRefinements = 3, 10

	// maxConjugateStep is the longest step of conjugate gradients that is believed. An exact factor gives steps of 1,
	// and far longer ones come from dependent rows, along which the miss is rounding error.
	maxConjugateStep = 1e6

	// maxSetback is the factor by which one of those steps may worsen the miss before they are given up.
	maxSetback = 2

	// regularisation is added to the weights, relative to the data. It keeps variables that can grow at no cost from
	// swamping the normal equations, and it shortens only their steps.
	regularisation = 1e-12

	// Steps on the embedding are more careful, as it is for the models that have given trouble.
	embeddedApproach, minEmbeddedCentring = 0.99, 1e-4

	// stuckStep is the length below which a step on the embedding gains nothing.
	stuckStep = 1e-2

	// finestEmbedded is the share of the first residuals from which on a ray only gathers rounding error.
	finestEmbedded = 1e-24

	// rayReach is how many times larger than the data a solution would have to be to slip through a ray's errors,
	// and rounding is the share of the ray's largest entry that counts as error in any case.
	rayReach, rounding = 1e8, 1e-16
)

// Crossover.
const (
	// pushTolerance is how far a push may take a value past its bound, or a reduced cost past zero.
	pushTolerance = 1e-9

	// minPivot is the smallest entry that stops a push. The simplex method repairs what smaller ones do.
	minPivot = 1e-6

	// A pivot that is chosen freely, not by a ratio test, must be this share of its column's largest entry.
	crashShare, freePivotShare = 0.5, 0.01
)

// The primal methods.
const (
	defaultGap = 1e-9

	// firstCheck is the gap from which on iterates are checked now and then, to keep the best if rounding wins later.
	firstCheck = 1e-3

	// firstReach is how far beyond the size of the data the artificial bounds and the artificial cost lie at first.
	// They grow by that factor again for each further attempt.
	firstReach = 1e3
	attempts   = 3

	// affineRadius is β, the size of the ellipsoid over which affine scaling optimises. Below 1, it lies in the interior.
	affineRadius = 0.95

	// Potential reduction takes a primal step, of at least this radius β, if the projected gradient has length γ.
	// With these values every step lowers the potential by 0.079 or more.
	potentialRadius, potentialThreshold = 0.285, 0.479

	// maxRepair is the longest move, in units of that ellipsoid, that is made to undo the drift from the rows.
	// A longer one would be made of rounding error itself.
	maxRepair = 1e-3

	// primalAccuracy is by how much a direction may miss the rows, relative to the data and to its own length.
	primalAccuracy = 1e-13

	// negligible is the size of a value, a dual or a residual that may be taken for zero.
	negligible = 1e-8

	// finestGap is the relative gap below which further steps are lost in rounding.
	finestGap = 1e-13

	maxPrimalIterations = 20_000

	// maxPrimalSize limits the variables and rows, together, of a model for the primal methods.
	maxPrimalSize = 50_000
)
