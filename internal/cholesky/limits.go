package cholesky

import "errors"

// ErrTooDense says that the factor would not fit in a reasonable memory.
var ErrTooDense = errors.New("the Cholesky factor would hold more than 400 million numbers")

const (
	// maxEntries is the limit behind ErrTooDense: 3.2 GB, and within an int32.
	maxEntries = 400_000_000

	// A row is crowded when it has more neighbours than minCrowded, and than crowdedFactor times the square root
	// of the number of rows. Few rows can be so in a matrix whose factor is sparse.
	minCrowded, crowdedFactor = 200, 10

	// dependentShare is the share of its diagonal entry below which a pivot is rounding error, if D is even.
	dependentShare = 1e-12

	// pollEvery is the number of cheap steps between looks at the context.
	pollEvery = 256

	// maxWidth is the most columns in a supernode. The dense work on one cannot be interrupted, and at this width it takes
	// a fraction of a second in the largest factor, while the kernels still run at nearly full speed.
	maxWidth = 384

	// minBlocked is the width from which a supernode's update pays for being packed and sent to the dense kernels.
	minBlocked = 4

	// kernelSpeedup is roughly how much faster the dense kernels multiply than a scalar loop.
	kernelSpeedup = 16
)
