package recourse

// The master's point may miss a feasibility cut by the master's tolerance. So a subproblem that is infeasible by less than
// slightViolation, relative to the terms of its cut, is solved again with its rows widened, by as little as will do.
const slightViolation = 1e-8

var widenings = [...]float64{1e-13, 1e-11, 1e-9, slightViolation}

const (
	// A subproblem is solved to primalTolerance, or to looseTolerance if the simplex method cannot reach that.
	primalTolerance, looseTolerance = 1e-9, 1e-7

	// cancelled is the share of its terms below which a sum is nothing but rounding.
	cancelled = 1e-13

	// wholeTolerance is the distance from a whole number within which the value of an integer variable counts as whole.
	wholeTolerance = 1e-9

	// integerGap is the gap of an integer subproblem. It is well below the default gap of the whole problem.
	integerGap = 1e-11

	// maxCondition is the largest condition number of a basis that scenarios may share. The inverse then keeps
	// the digits that primalTolerance asks for.
	maxCondition = 1e6
)
