package mcf

const (
	// maxMagnitude limits costs and demands, so that no sum of their products overflows.
	maxMagnitude = 1e100

	// flowTolerance is the share of a capacity or a demand by which Verify lets a flow miss it.
	// The solver works to about a hundredth of that.
	flowTolerance = 1e-7

	// noiseShare is the share of the largest demand that counts as rounding on any arc, even a closed one.
	noiseShare = 1e-9

	// valueTolerance is the relative error that Verify allows in a stated objective or bound. It covers the order of
	// summation over a million commodities, and the margin for safe rounding.
	valueTolerance = 1e-9

	// clearExcess is the share by which demand must exceed a cut's capacity for the cut to count as a proof.
	// Closer cases are left to the linear program.
	clearExcess = 1e-9
)
