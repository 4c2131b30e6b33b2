package presolve

const (
	// cancelled is the share of its terms below which a difference is taken to be zero.
	cancelled = 1e-13

	// closeTo is the relative distance within which two bounds are the same. It is far below what an answer's check allows.
	closeTo = 1e-11

	// pivotShare is the least share of the largest entry in its row, or in its column, that a substitution divides by.
	pivotShare = 1e-2

	// leastShare is the least share of both.
	leastShare = 1e-4
)
