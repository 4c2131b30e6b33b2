package benders

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/benders/internal/recourse"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// maxBlockGroups is the default number of groups for subproblems that are not scenarios. Each of those depends on few
// of the master's variables as a rule, so its cuts are sparse, and a sum of them would be dense as well as weaker.
const maxBlockGroups = 1000

// SolveModel solves m with the given variables in the master; nil means those that [Detect] finds. The subproblems are
// the parts into which the rest of the model falls; see [Split]. The solution's Decisions are in the order of m's
// variables. When ctx ends, SolveModel returns the best solution and bound so far, with the status Limit and no error.
func SolveModel(ctx context.Context, m *master.Model, masterVars []master.Var, settings *Settings) (*Solution, error) {
	d, s, err := decomposeModel(m, masterVars, settings)
	if err != nil {
		return nil, err
	}
	sol, err := d.solve(ctx, s)
	if err != nil || sol.Values == nil {
		return sol, err
	}
	report, err := verifyPoint(m, sol)
	if err != nil {
		return nil, err
	}
	if flaw := report.Err(); flaw != nil {
		sol.Status, sol.Reason = master.Limit, fmt.Sprintf("the solution is not accurate enough: %v", flaw)
		sol.Objective, sol.Decisions, sol.Costs, sol.Values, sol.Ray = d.sign*math.Inf(1), nil, nil, nil, nil
	}
	return sol, nil
}

func verifyPoint(m *master.Model, sol *Solution) (*master.Report, error) {
	if !sol.Relaxed {
		return master.VerifyPoint(m, sol.Values)
	}
	report, err := master.Verify(m, &master.Solution{Values: sol.Values, Objective: sol.Objective, Bound: m.Sense.Sign() * math.Inf(-1)})
	if err != nil || report.Err() != nil || report.Unproved == "" {
		return report, err
	}
	relaxed := *m // Verify may have forgiven a row, and VerifyPoint does not
	relaxed.Vars = slices.Clone(m.Vars)
	for j := range relaxed.Vars {
		relaxed.Vars[j].Integer = false
	}
	return master.VerifyPoint(&relaxed, sol.Values)
}

// ModelOracles makes what a remote worker serves for a SolveModel with the same arguments and Settings.Groups.
func ModelOracles(m *master.Model, masterVars []master.Var, settings *Settings) ([]pricing.Oracle, error) {
	d, s, err := decomposeModel(m, masterVars, settings)
	if err != nil {
		return nil, err
	}
	return d.evaluator(s).Oracles(), nil
}

func decomposeModel(m *master.Model, masterVars []master.Var, settings *Settings) (*decomposition, Settings, error) {
	structure, err := Split(m, masterVars)
	if err != nil {
		return nil, Settings{}, err
	}
	whole := minimised(m)
	d := &decomposition{
		sign: m.Sense.Sign(), layout: modelLayout{structure, len(m.Vars), len(m.Rows)}, alwaysValues: true,
		groups: maxBlockGroups, weight: float64(len(structure.Subproblems)),
	}
	stages := newStages(whole, structure.Master.Vars)
	d.master = stages.master(structure.Master)
	for _, part := range structure.Subproblems {
		d.families = append(d.families, recourse.Single(stages.block(part)))
	}
	s, err := settings.checked(len(d.master.Vars))
	return d, s, err
}

type modelLayout struct {
	*Structure
	vars, rows int
}

func (l modelLayout) size() (vars, rows int) { return l.vars, l.rows }

func (l modelLayout) variable(part, j int) int { return int(l.part(part).Vars[j]) }

func (l modelLayout) row(part, i int) int { return int(l.part(part).Rows[i]) }

func (l modelLayout) part(index int) *Part {
	if index == theMaster {
		return &l.Master
	}
	return &l.Subproblems[index]
}
