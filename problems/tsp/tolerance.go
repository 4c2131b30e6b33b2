package tsp

// Sizes in the relaxation.
var (
	// startPerCity is how many of each city's edges start in the LP, beside the tour.
	startPerCity = 5

	// keptPerCity is how many of each city's edges a round of pricing returns. At most two of them can be in the LP
	// already, at their upper bound.
	keptPerCity = 4

	// largestInner is the size of set above which a row counts the edges across its border, without a comparison.
	largestInner = 64
)

// floodPerCity is the number of negative edges a city at which the duals are too poor to be worth their bound,
// and pricing stops rather than take quadratic time.
const floodPerCity = 500

// What Verify allows.
const (
	// rowTolerance is the error allowed in a degree, a cut or an edge's value: ten times what the solver leaves.
	rowTolerance = 2e-7

	// costTolerance is the error allowed in a cost or a bound, relative to the sum of the sizes of its terms.
	costTolerance = 1e-9

	// maxDual is the largest dual in a proof. It is far above the length of any tour, and no sum overflows below it.
	maxDual = 1e100

	// exactBits spans the smallest float64 and the largest sum of duals, so that additions do not round.
	exactBits = 1536
)
