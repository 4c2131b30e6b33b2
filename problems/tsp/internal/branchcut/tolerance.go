package branchcut

const (
	// unused is the value up to which an edge counts as out of the LP's solution.
	unused = 1e-9

	// boundNoise is the rounding error allowed for in a bound, relative to the sum of the sizes of its terms.
	// It is some hundreds of units in the last place.
	boundNoise = 1e-13

	// pricedOut is the share of the remaining gap that edges outside the core may still be worth when the root
	// stage ends. The tree stage has them all, so this trades only time.
	pricedOut = 0.03

	// Cutting at the root stops when stallRounds rounds have closed less than stallShare of the remaining gap.
	stallRounds = 6
	stallShare  = 0.02
)
