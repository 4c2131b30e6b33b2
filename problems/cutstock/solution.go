package cutstock

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/internal/grace"
	"github.com/colgen/colgen/master"
)

// A Solution is a cutting plan with the proof of its bound. The objective is the number of rolls or, if the
// instance has Stocks, their cost.
type Solution struct {
	decomp.Summary `json:"-"`

	// Relaxed means that rolls may be fractional, and that more may be cut than is ordered.
	// Otherwise the plan cuts exactly what is ordered.
	Relaxed bool `json:"relaxed"`

	Patterns []Pattern `json:"patterns"`

	// Duals gives each length a worth, at which no pattern is worth more than its roll costs, unless that stock has a
	// count. The worth of all the orders, less that excess for each roll counted, is RootBound, the bound before any
	// rounding or branching. Where the stock does not suffice, the orders are worth more than all of it can hold.
	Duals     []Dual  `json:"duals"`
	RootBound float64 `json:"root_bound"`
}

// A Pattern is a way to cut a roll, and how many rolls are cut that way.
type Pattern struct {
	Rolls  float64 `json:"rolls"`
	Pieces []Order `json:"pieces"` // longest first
	Offcut float64 `json:"offcut"` // what is left of each roll once the last piece is cut free

	Stock    int    `json:"stock,omitempty"` // its place in the instance's Stocks, counted from 1; 0 if there are none
	Material string `json:"material,omitempty"`
}

// A Dual is the worth of one piece of a length.
type Dual struct {
	Length   float64 `json:"length"`
	Worth    float64 `json:"worth"`
	Material string  `json:"material,omitempty"`
}

func (w *workshop) solution(ctx context.Context) *Solution {
	if at := slices.IndexFunc(w.solvers, func(s *solver) bool { return math.IsInf(s.bound, 1) }); at >= 0 {
		s := w.solvers[at]
		solution := w.infeasible(s.job)
		if s.proof.impossible {
			solution.Duals = s.duals()
		}
		return solution
	}
	solution := &Solution{Summary: decomp.Summary{Status: master.Optimal, Stats: w.work.Stats}, Relaxed: w.settings.Relax, Patterns: []Pattern{}}
	for _, s := range w.solvers {
		solution.Objective, solution.Bound = solution.Objective+s.bestCost, solution.Bound+min(s.bound, s.bestCost)
		solution.RootBound += s.proof.fractional()
		solution.Patterns, solution.Duals = append(solution.Patterns, s.patterns(s.best)...), append(solution.Duals, s.duals()...)
		if !s.closed() {
			solution.Status, solution.Reason = master.Limit, cmp.Or(w.work.Reason, "rounding errors keep the gap open")
		}
	}
	if solution.Status == master.Limit && ctx.Err() != nil {
		solution.Reason = grace.Reason(ctx)
	}
	if math.IsInf(solution.Objective, 1) {
		solution.Patterns = nil
	} else if !solution.Relaxed {
		solution.Objective, solution.Bound = tidy(solution.Objective), tidy(solution.Bound)
	}
	return solution
}

// tidy drops the last digits of a sum of decimals, where its rounding errors are.
func tidy(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 13, 64), 64)
	return x
}

func (w *workshop) infeasible(j *job) *Solution {
	return &Solution{Relaxed: w.settings.Relax, Summary: decomp.Summary{
		Status: master.Infeasible, Reason: j.whyInfeasible(), Objective: math.Inf(1), Bound: math.Inf(-1), Stats: w.work.Stats,
	}}
}

func (s *solver) duals() (duals []Dual) {
	for item, worth := range s.proof.prices {
		duals = append(duals, Dual{s.lengths[item], worth, s.material})
	}
	return duals
}
