package cutstock

import (
	"cmp"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
)

// A Solution is a cutting plan with the proof of its bound. The objective is the number of rolls.
type Solution struct {
	decomp.Summary `json:"-"`

	// Relaxed means that rolls may be fractional, and that more may be cut than is ordered.
	// Otherwise the plan cuts exactly what is ordered.
	Relaxed bool `json:"relaxed"`

	Patterns []Pattern `json:"patterns"`

	// Duals gives each length a worth, in rolls, at which no pattern is worth more than one.
	// The worth of all the orders is RootBound, the bound before any rounding or branching.
	Duals     []Dual  `json:"duals"`
	RootBound float64 `json:"root_bound"`
}

// A Pattern is a way to cut a roll, and how many rolls are cut that way.
type Pattern struct {
	Rolls  float64 `json:"rolls"`
	Pieces []Order `json:"pieces"` // longest first
	Offcut float64 `json:"offcut"` // what is left of each roll once the last piece is cut free
}

// A Dual is the worth of one piece of a length.
type Dual struct {
	Length float64 `json:"length"`
	Worth  float64 `json:"worth"`
}

func (s *solver) solution() *Solution {
	rolls := s.best.rolls()
	solution := &Solution{
		Summary:   decomp.Summary{Status: master.Optimal, Objective: rolls, Bound: min(s.bound, rolls), Stats: s.work.Stats},
		Relaxed:   s.settings.Relax,
		Patterns:  s.patterns(s.best),
		RootBound: s.proof.fractional(),
	}
	if !s.closed() {
		solution.Status, solution.Reason = master.Limit, cmp.Or(s.work.Reason, "rounding errors keep the gap open")
	}
	for item, worth := range s.proof.prices {
		solution.Duals = append(solution.Duals, Dual{s.lengths[item], worth})
	}
	return solution
}
