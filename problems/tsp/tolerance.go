package tsp

// Sizes in the relaxation.
const (
	// startForests is how many spanning forests start in the LP, beside the tour. A third saves few rounds, and
	// makes each of them dearer.
	startForests = 2

	// A round of pricing returns keptPerCity edges at a city, and keptPerMoat that share their widest moat.
	keptPerCity = 2
	keptPerMoat = 20

	// A neck has fewer than narrowBorder starting edges across it. Its row is offered if it has neckSide cities on
	// either side, and is violated by neckViolation: the small and the slight are left to the minimum cuts.
	// With widenedSide cities on either side, every candidate edge across it starts in the LP.
	narrowBorder  = 12
	neckSide      = 8
	neckViolation = 0.25
	widenedSide   = 64

	// largestInner is the size of set above which a row counts the edges across its border, without a comparison.
	largestInner = 64

	// floodPerCity is the number of negative edges a city at which the duals are too poor to be worth their bound,
	// and pricing stops rather than take quadratic time.
	floodPerCity = 200
)

// priceRoundoff is the share of its terms below which a negative reduced cost is rounding. It counts in the bound,
// but makes no flood: with the cities on a line, every edge has one.
const priceRoundoff = 1e-12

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

// gapShare is the share of a loose gap within which the subtour LP stops for a tour's sake. The rest is room for the
// safe rounding of its bound.
const gapShare = 0.99
