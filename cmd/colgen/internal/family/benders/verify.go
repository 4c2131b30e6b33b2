package benders

import (
	"errors"
	"math"
	"strings"

	"github.com/colgen/colgen/cmd/colgen/internal/family/explicit"
	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/decomp/benders"
	"github.com/colgen/colgen/master"
)

// statedTolerance is the relative error allowed in a number that follows from the values or the duals.
const statedTolerance = 1e-6

// Verify checks the answer on the whole model, which it builds.
func (*command) Verify(j *job.Job, in *instance, a *answer) (*master.Report, error) {
	m, err := in.whole()
	if err != nil {
		return nil, err
	}
	claim := a.Answer
	if len(claim.Variables)+len(claim.Rows) == 0 { // an answer with nothing to show has no names either
		claim.Complete(m)
	}
	var unproved []string
	linear := j.Relax || !explicit.HasIntegers(m)
	if linear && len(claim.Duals) == 0 && len(m.Rows) > 0 && claim.Status == master.Limit && !math.IsInf(claim.Bound, 0) {
		claim.Bound = m.Sense.Sign() * math.Inf(-1)
		unproved = append(unproved, "the stated bound, whose duals the run had no time to find")
	}
	checked, err := explicit.Family{}.Verify(j, m, &claim)
	if err != nil {
		return nil, err
	}
	if a.RootBound != nil && !math.IsInf(checked.Bound, 0) {
		off := math.Abs(*a.RootBound-checked.Bound) / max(1, math.Abs(checked.Bound))
		checked.Residuals = append(checked.Residuals, master.Residual{Name: "root bound misstated", Value: off, Tolerance: statedTolerance})
	}
	if in.Program != nil && len(a.Values) > 0 {
		misstated, err := checkScenarios(in.Program, m, a)
		if err != nil {
			return nil, err
		}
		checked.Residuals = append(checked.Residuals, misstated)
	}
	if a.StochasticSolution != nil || a.PerfectInformation != nil {
		unproved = append(unproved, "the values of --information, which take further solves")
	}
	if checked.Unproved != "" {
		unproved = append(unproved, checked.Unproved)
	}
	checked.Unproved = strings.Join(unproved, "; ")
	return checked, nil
}

// checkScenarios compares the list of scenarios with the values of the equivalent. That has no costs for a scenario of
// probability 0, whose objective therefore goes unchecked.
func checkScenarios(p *benders.Program, m *master.Model, a *answer) (master.Residual, error) {
	r := master.Residual{Name: "scenario misstated", Tolerance: statedTolerance}
	if len(a.Scenarios) != int(p.Scenarios()) {
		return r, errors.New("it does not list each scenario once")
	}
	costs, second := make([]float64, len(a.Scenarios)), len(p.Core.Vars)-p.FirstVars
	for j := p.FirstVars; j < len(m.Vars); j++ {
		if k := (j - p.FirstVars) / second; a.Scenarios[k].Probability != 0 {
			costs[k] += m.Vars[j].Cost * a.Values[j] / a.Scenarios[k].Probability
		}
	}
	want, err := scenariosOf(p, a.Values[:p.FirstVars], costs)
	for k, s := range want {
		stated := a.Scenarios[k]
		off := math.Abs(stated.Probability - s.Probability)
		if s.Probability != 0 {
			off = max(off/s.Probability, math.Abs(stated.Objective-s.Objective)/max(1, math.Abs(s.Objective), math.Abs(costs[k])))
		}
		if stated.Name != s.Name {
			off = math.Inf(1)
		}
		if off > r.Value {
			r.Value, r.Where = off, s.Name
		}
	}
	return r, err
}
