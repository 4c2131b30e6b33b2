package dw

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// packingRows lists the linking rows that limit each of their variables, since nothing in them is negative.
func (r *reformulation) packingRows() (rows []int) {
	for at, i := range r.linking {
		row := &r.model.Rows[i]
		negative := func(t master.Term) bool { return t.Coef < 0 || r.model.Vars[t.Var].Lower < 0 }
		if !math.IsInf(row.Upper, 0) && !slices.ContainsFunc(row.Terms, negative) {
			rows = append(rows, at)
		}
	}
	return rows
}

// limitKnapsacks gives p new knapsacks, which hold no more of an element than the packing rows of p allow.
// It returns those limits.
func (r *reformulation) limitKnapsacks(p *decomp.Problem) []float64 {
	most := slices.Repeat([]float64{math.Inf(1)}, len(p.Elements))
	for _, i := range r.packing {
		for _, t := range p.Rows[i].Terms {
			if t.Coef > 0 {
				most[t.Element] = min(most[t.Element], max(0, math.Floor(p.Rows[i].Upper/t.Coef+useTolerance)))
			}
		}
	}
	for k, c := range r.classes {
		if c.knapsack == nil {
			continue
		}
		items := slices.Clone(c.knapsack.items)
		for at, item := range items {
			items[at].Max = int(min(float64(item.Max), most[item.Element]))
		}
		p.Subproblems[k].Oracle = pricing.NewKnapsack(items, c.knapsack.capacity)
	}
	return most
}

// A diver is the heuristic for identical knapsacks, as in bin packing and cutting stock. It fixes columns and solves
// the relaxation of what is left, with knapsacks that hold no more than is left. The search's own dive cannot change
// the oracles, and where the linking rows are equations it runs into columns that overfill them.
type diver struct {
	*reformulation
	calls int
}

// Round implements decomp.Heuristic. It dives from the first node, the second, the fourth and so on.
func (d *diver) Round(ctx context.Context, x cutting.Point) (*decomp.Plan, error) {
	if d.calls++; d.calls&(d.calls-1) != 0 {
		return nil, nil
	}
	rest := *d.problem
	rest.Rows, rest.Subproblems = slices.Clone(rest.Rows), slices.Clone(rest.Subproblems)
	var fixed []pricing.Use
	for plan := (decomp.Plan{Uses: x.Uses, Values: x.Values}); ; {
		if !slices.ContainsFunc(plan.Uses, func(u pricing.Use) bool { return math.Abs(u.Times-math.Round(u.Times)) > useTolerance }) {
			return &decomp.Plan{Uses: append(fixed, plan.Uses...), Values: slices.Clone(plan.Values)}, nil
		}
		for _, u := range wholeUses(plan.Uses) {
			fixed = append(fixed, u)
			subtract(&rest, u)
		}
		most := d.limitKnapsacks(&rest)
		start := slices.DeleteFunc(slices.Clone(plan.Uses), func(u pricing.Use) bool {
			return slices.ContainsFunc(u.Column.Elements, func(e pricing.Element) bool { return u.Column.Amount(e) > most[e] })
		})
		s, err := decomp.Solve(ctx, &rest, &decomp.Settings{Relax: true, Threads: 1, Start: &decomp.Plan{Uses: start, Values: plan.Values}})
		if err != nil || s.Status != master.Optimal {
			return nil, err
		}
		plan = s.Plan
	}
}

// wholeUses is the whole part of the uses or, if that is nothing, one use of the most used column.
func wholeUses(uses []pricing.Use) (whole []pricing.Use) {
	for _, u := range uses {
		if u.Times = math.Floor(u.Times + useTolerance); u.Times > 0 {
			whole = append(whole, u)
		}
	}
	if whole == nil {
		most := slices.MaxFunc(uses, func(a, b pricing.Use) int { return cmp.Compare(a.Times, b.Times) })
		most.Times = 1
		whole = append(whole, most)
	}
	return whole
}

// subtract takes a use out of the problem's rows and of its block's limits.
func subtract(p *decomp.Problem, u pricing.Use) {
	values := make([]float64, len(p.Elements))
	u.Column.AddTo(values, u.Times)
	for i := range p.Rows {
		row := &p.Rows[i]
		for _, t := range row.Terms {
			row.Lower -= t.Coef * values[t.Element]
			row.Upper -= t.Coef * values[t.Element]
		}
	}
	b := p.Subproblems[u.Subproblem].Blocks[0]
	b.Min, b.Max = max(0, b.Min-u.Times), max(0, b.Max-u.Times)
	p.Subproblems[u.Subproblem].Blocks = []decomp.Block{b}
}
