package pricing

const (
	// profitNoise is the relative rounding error of a knapsack's profits. A state must promise more than that.
	profitNoise = 1e-14

	// closeEnough is a knapsack's relative gap, too small to hold a solve open. Closing it can take exponential time.
	closeEnough = 1e-10

	// levelRay is the negative price, beside an LPBlock's largest or 1, up to which a ray counts as level.
	// The master's duals are no more exact than that.
	levelRay = 1e-9

	// priceNoise is what is left, likewise, of a price whose terms cancel.
	priceNoise = 1e-13
)
