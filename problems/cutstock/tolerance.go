package cutstock

const (
	// wholeTolerance is how far a number of rolls in the master may lie from a whole number and count as one.
	wholeTolerance = 1e-6

	// countTolerance is how far the rolls of a fractional plan may exceed the stock, through rounding in the master.
	countTolerance = 1e-8

	// fillMargin is the share of a roll's cost by which a heuristic pattern must beat its target, so that the master surely
	// takes it. Finer gains are the knapsack's to find.
	fillMargin = 1e-6

	// gapShare is the part of the gap allowed that goes to the loop. The rest covers the rounding of the proof.
	gapShare = 0.5

	// rollGap is the gap, in rolls, for the relaxations on the way to a whole plan. The last digits can be very dear
	// where lengths are fine, and if they ever matter the search finds them.
	rollGap = 1e-4

	// slackShare is the part of its slack that one relaxation may give away. A dive solves some dozens, and most end far
	// within their gap. Slack counts up to mostSlack rolls, since beyond that the total length says little about the optimum.
	slackShare = 0.1
	mostSlack  = 0.25

	// eliminationMargin covers the rounding of a pattern's sum of duals, relative to a roll's worth, many times over.
	eliminationMargin = 1e-9

	// planTolerance is the relative error that Verify allows in the sums of a fractional plan. It allows none in a whole one.
	planTolerance = 1e-7

	// sumTolerance covers the rounding in a sum of decimal costs. It is too small to hide one roll in the most that can be ordered.
	sumTolerance = 2e-13

	// boundTolerance is how far, relatively, the claimed bound may lie above the rigorous one, which loses a little
	// to rounding the duals.
	boundTolerance = 1e-8

	// dualBits is the size of the whole numbers that stand for duals in a rigorous bound. The rounding errors of
	// the knapsack's own bounds stay far below one unit, so that its optimum is exact.
	dualBits = 42
)
