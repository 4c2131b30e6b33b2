package stabilise

import "github.com/colgen/colgen/decomp/internal/rmp"

// A Method chooses the duals to price at, within one node.
type Method interface {
	// Trial gives the duals to price at, after that many mis-pricings in a row: trials that found no column for the
	// master. It reports false for the master's own duals, and must come to that after a few.
	// Those may include cuts and branching rows. A trial must have the signs that its rows allow, as Combine and Sparse
	// see to. The loop may ignore a trial, where the oracles prove nothing or the duals are steady without it.
	Trial(own rmp.Duals, misprices int) (rmp.Duals, bool)

	// Observe is told what pricing found at a trial, at the master's own duals, or at those that a node starts from.
	// No duals ever change, so a method may keep them.
	Observe(o Observation)

	// Mispriced says that the trial last observed found no column for the master.
	Mispriced()

	// Recentre starts again from duals with that Lagrangian value. It takes the place of Observe while the master's
	// own method keeps the duals steady.
	Recentre(y rmp.Duals, value float64)
}

// An Observation is the Lagrangian at some duals, as far as the columns seen there tell.
type Observation struct {
	Duals     rmp.Duals
	Value     float64 // -Inf if unknown
	Trial     bool    // the duals came from Trial
	Misprices int     // before this pricing

	// Rising says that the subgradient here points towards the master's own duals.
	Rising bool

	// Subgradient computes that subgradient, by linking row. It is nil where it would not repay its cost, and valid
	// only during the call.
	Subgradient func() []float64
}

// New makes the method for one node of a master with those linking rows.
func New(rows []rmp.Row, enabled bool) Method {
	if !enabled {
		return none{}
	}
	return &smoothing{rows: rows, alpha: firstAlpha}
}

// none always prices at the master's own duals.
type none struct{}

func (none) Trial(rmp.Duals, int) (rmp.Duals, bool) { return nil, false }
func (none) Observe(Observation)                    {}
func (none) Mispriced()                             {}
func (none) Recentre(rmp.Duals, float64)            {}
