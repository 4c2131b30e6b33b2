package grouped

const (
	// maxSweeps limits a descent, whose first sweeps gain the most.
	maxSweeps = 60

	// regularisation is the share by which the diagonal grows, so that rounding cannot make the matrix indefinite.
	regularisation = 1e-13

	// noisyBits is how many of a cost's last bits are ignored when groups are compared. It leaves eleven digits.
	noisyBits = 15

	// maxIterations is several times what a solve takes. After maxCentring more than its goal needs, a solve gives up
	// on making the rows lean.
	maxIterations, maxCentring = 60, 6

	// Aggressive steps can lose the central path. If, after settlingIterations, the primal and dual steps add up to less than
	// stuckStep, the method begins again from where it is, with cautious steps.
	settlingIterations, stuckStep = 4, 0.02

	// startMargin is the share of its range that a dual starts from either limit, at least.
	startMargin = 1e-3

	// A column that a step would take past the boundary keeps keptShare of its value instead.
	keptShare = 0.2

	// A step shorter than longStep gets a corrector, which moves the products x z into the range from leastProduct
	// to mostProduct times their target.
	longStep, leastProduct, mostProduct = 0.7, 0.1, 10.0

	// The start is pulled by startPull towards the central path, where that has startGap of the guess's gap.
	startPull, startGap = 0.1, 0.3

	// elasticWeight is the rows' share of the gap beside the groups', so that a few rows are not lost among them.
	elasticWeight = 0.2

	// maxTotalRatio limits the weight of a group whose total is far above the typical one.
	maxTotalRatio = 1e4
)
