package lu

const (
	// tiny is the size below which a computed entry counts as cancelled. The matrix is scaled to entries near one.
	tiny = 1e-14

	// minPivot is the smallest pivot of a factorisation. A column with nothing larger left depends on the others.
	minPivot = 1e-11

	// looseThreshold and strictThreshold are the least share of its column's largest entry that a pivot may have.
	// The first leaves room to choose for sparsity; the second is for bases on which the first has lost accuracy.
	looseThreshold  = 0.1
	strictThreshold = 0.6
)
