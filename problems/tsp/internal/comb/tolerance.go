package comb

const (
	// whole is the distance from 0 or 1 within which an edge counts as not fractional, and the least change that
	// counts as an improvement. It is well above the error in an LP solution.
	whole = 1e-6

	// minViolation is the least violation worth a row. Below it a comb hardly moves the bound.
	minViolation = 1e-3

	// promising is the slack up to which a comb is worth tightening.
	promising = 0.75

	// uphill is how far the tightening of a set may climb in search of a lower valley.
	uphill = 0.7
)
