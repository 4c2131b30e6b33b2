package textbook

// These are for the revised method. The exact tableau needs none but the last.
const (
	// feasibility is how far a variable may pass a bound, relative to the bound where that exceeds 1.
	feasibility = 1e-9

	// optimality is the largest reduced cost that counts as zero, relative to the largest cost where that is below 1.
	optimality = 1e-9

	// cancellation is the share of a sum's terms that rounding can leave of a sum that should be zero.
	cancellation = 1e-13

	// minPivot is the smallest entry that a ratio test heeds. Smaller ones are mostly rounding error.
	minPivot = 1e-7

	// tieShare is the least share of the largest pivot among tied ones that another must have to count as tied.
	// The model is not scaled, and a rule that is blind to size would otherwise soon make the basis singular.
	tieShare = 1e-3

	// refactorEvery is the number of updates after which the basis is factorised afresh, and the values with it.
	refactorEvery = 30

	// lexicalTie is the relative difference below which the lexicographic rule goes on to the next column.
	lexicalTie = 1e-9
)
