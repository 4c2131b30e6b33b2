package vrp

const (
	// maxCustomers, maxKinds and maxKindNodes, the kinds of vehicle times the nodes, keep a run within a few gigabytes.
	maxCustomers = 1_000_000
	maxKinds     = 10_000
	maxKindNodes = 20_000_000

	// maxExact limits the customers of the exact method, which has an arc for each pair of them and each kind of vehicle.
	maxExact = 2000

	// maxTabulated limits the nodes for which a reader makes a table of distances, and those among which a shortest path
	// is sought.
	maxTabulated = 5000

	// maxValue limits every number, so that sums over a route stay exact when the data are whole.
	maxValue = 1e12

	// maxDecimals is the most decimal places for which data are scaled to whole numbers, and so added exactly.
	maxDecimals = 4

	// decimalTolerance is the relative distance from a decimal that reading it in binary can explain.
	decimalTolerance = 1e-14

	// windowSlack, relative to the capacity or the horizon, is allowed on data that cannot be added exactly,
	// so that the order of a sum does not decide whether a route fits.
	windowSlack = 1e-11

	// checkTolerance is the relative error that Verify allows in a load, a time or a cost.
	checkTolerance = 1e-9

	// proofTolerance is what Verify allows in figures that come out of an LP: fractional visits and bounds.
	proofTolerance = 1e-7

	// farkasMargin, times the largest dual, is the bound that a proof of infeasibility claims. It is far above rounding.
	farkasMargin = 1e-10

	// fractional is the distance from a whole number at which a sum is worth branching on.
	fractional = 1e-3
)
