package comb

const (
	// integral is the distance from 0 or 1 within which an edge counts as not fractional, and the least change that
	// counts as an improvement. It is well above the error in an LP solution.
	integral = 1e-6

	// minViolation is the least violation worth a row. Below it a comb hardly moves the bound.
	minViolation = 1e-3

	// promising is the slack up to which a comb is worth tightening. Moving a node seldom gains more than 1.
	promising = 0.75

	// uphill is how far the tightening of a set may climb in search of a lower valley. It stays below 1, the
	// price of taking in a node by an edge of value ½, as nearly every node would then qualify.
	uphill = 0.7
)

// margins are the distances from 0 and 1 within which an edge is left out when handles are sought. A wider one breaks
// a large fractional component where it is nearly integral.
var margins = [...]float64{integral, 0.15, 0.3}
