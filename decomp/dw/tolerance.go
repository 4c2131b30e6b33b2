package dw

const (
	// useTolerance is how far the master's use of a column, or what a row has left, may fall short of a whole number.
	useTolerance = 1e-6

	// priceNoise is what is left of a price whose terms cancel, beside the block's largest or 1. On a variable with
	// no bound, it would leave the search without a bound too.
	priceNoise = 1e-13

	// pricingGap is the gap to which integer blocks are solved. The gaps of all blocks add up in the bound,
	// so it lies well below decomp.DefaultGap.
	pricingGap = 1e-12
)
