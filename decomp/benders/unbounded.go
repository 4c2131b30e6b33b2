package benders

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/decomp/benders/internal/lshaped"
	"github.com/colgen/colgen/decomp/benders/internal/recourse"
	"github.com/colgen/colgen/master"
)

// minDescent is by how much the objective must fall along a direction in the unit box for that to count as a ray.
// It is well above the error of the solve that finds the direction.
const minDescent = 1e-7

// settleUnbounded decides a problem for which no bound was found, or returns nil if it cannot.
//
// A problem is unbounded if it has a solution, and a direction in which its relaxation improves without end.
// Finding either is a problem with the same subproblems, and with a bound.
func (d *decomposition) settleUnbounded(ctx context.Context, s Settings, stats decomp.Stats) (*Solution, error) {
	quiet := Settings{Relax: s.Relax, Threads: s.Threads, Groups: s.Groups, Proof: s.Proof}
	sol, err := d.feasibility().solve(ctx, quiet)
	if err != nil {
		return nil, err
	}
	sol.Add(stats)
	if sol.Status == master.Infeasible {
		return sol, nil
	}
	if sol.Status != master.Optimal {
		return nil, nil
	}
	cone := d.transformed(recession, (*recourse.Scenarios).Recession)
	ray, err := lshaped.Solve(ctx, cone.problem(quiet), decomp.Settings{Threads: s.Threads}, d.request(s))
	if err != nil || ray.Objective > -minDescent {
		return nil, err
	}
	sol.Add(ray.Stats)
	sol.Status, sol.Objective, sol.Bound, sol.Duals = master.Unbounded, d.objective(sol), d.sign*math.Inf(-1), nil
	if sol.Values != nil {
		sol.Ray = d.wholeValues(ray.Best)
	}
	return sol, nil
}

// objective adds up a solution from its decisions and its costs.
func (d *decomposition) objective(sol *Solution) float64 {
	own := d.master.Offset
	for j, v := range d.master.Vars {
		own += v.Cost * sol.Decisions[j]
	}
	total, costs := d.sign*own, sol.Costs
	for _, f := range d.blocks() {
		numbers := make([]float64, len(f.Slots))
		for k := range f.Count {
			total += f.Fill(k, numbers) * costs[k]
		}
		costs = costs[f.Count:]
	}
	return total
}

// feasibility is the same decomposition with no objective.
func (d *decomposition) feasibility() *decomposition {
	return d.transformed(withoutCosts, (*recourse.Scenarios).Weightless)
}

// transformed is a decomposition of the same shape, with other numbers that give it a bound.
func (d *decomposition) transformed(ofMaster func(*master.Model), ofFamily func(*recourse.Scenarios) *recourse.Scenarios) *decomposition {
	other := *d
	other.master = &master.Model{Vars: slices.Clone(d.master.Vars), Rows: slices.Clone(d.master.Rows)}
	ofMaster(other.master)
	other.families, other.starts, other.bounded = nil, nil, true
	for _, f := range d.blocks() {
		other.families = append(other.families, ofFamily(f))
	}
	return &other
}

func withoutCosts(m *master.Model) {
	for j := range m.Vars {
		m.Vars[j].Cost = 0
	}
}

func recession(m *master.Model) {
	for j := range m.Vars {
		v := &m.Vars[j]
		v.Lower, v.Upper, v.Integer = recourse.BoxedRecession(v.Lower), recourse.BoxedRecession(v.Upper), false
	}
	for i := range m.Rows {
		r := &m.Rows[i]
		r.Lower, r.Upper = recourse.Recession(r.Lower), recourse.Recession(r.Upper)
	}
}
