package decomp

import (
	"time"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/pricing"
)

// DefaultGap is the relative gap at which a solve stops unless told otherwise.
const DefaultGap = 1e-9

// Settings adjust a solve. The zero value, like nil, gives good settings. A time limit goes in the context.
type Settings struct {
	// Gap is the relative gap at which a solution counts as optimal; 0 means DefaultGap.
	Gap float64

	// Relax solves the linear relaxation: it ignores Element.Integer and Block.Step.
	Relax bool

	// NodeLimit, if not zero, stops the search after that many nodes.
	NodeLimit int

	// Threads is how many threads may work at once; 0 means all cores. The answer does not depend on it.
	Threads int

	// Start gives the first columns, and its Times hint at the first basis. If it is feasible as it stands, it is
	// also the first solution. A column with Times 0 is only a candidate.
	Start *Plan

	// Duals is a guess at the dual of each row, as from the solution of a similar problem.
	Duals []float64

	// Cuts are valid rows to start with, as from the solution of the relaxation. They may leave the master again.
	Cuts []cutting.Cut

	// NoSmoothing prices at the master's own duals, instead of a blend with those of the best bound.
	NoSmoothing bool

	// Audit checks the oracles as they run, at some cost in time, and stops with an error that explains a mistake.
	Audit bool

	// Runner, if set, makes the calls to the oracles; see package pricing/remote.
	Runner pricing.Runner

	// Checkpoint, if set, is where the solve saves its state, and resumes from.
	Checkpoint *Checkpoint

	// Progress, if set, is called after each round, on the goroutine that called Solve.
	Progress func(Progress)
}

// Progress is the state of a solve that is under way.
type Progress struct {
	// Objective and Bound are as in a Summary.
	Objective, Bound float64

	// Master is the value of the restricted master, which need not be feasible or a bound.
	Master float64

	// Improved is the best solution if the last Progress had another, and else nil.
	Improved *Plan

	OpenNodes int
	Stats
}

// Stats counts the work of a solve.
type Stats struct {
	Rounds, Pivots, Columns, Cuts, Nodes int

	MasterTime, PricingTime, SeparationTime time.Duration
}

// Add adds the work of another solve.
func (s *Stats) Add(t Stats) {
	s.Rounds += t.Rounds
	s.Pivots += t.Pivots
	s.Columns += t.Columns
	s.Cuts += t.Cuts
	s.Nodes += t.Nodes
	s.MasterTime += t.MasterTime
	s.PricingTime += t.PricingTime
	s.SeparationTime += t.SeparationTime
}
