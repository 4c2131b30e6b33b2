package primal

import (
	"cmp"
	"context"
	"slices"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/mip"
)

const (
	// The integer program has at most restrictedColumns, beyond which its root alone takes the budget of a turn.
	restrictedColumns = 1500

	// mipWork is how much of package mip's work takes about as long as one unit of ours.
	mipWork = 40
)

// restrictedMaster is the heuristic that solves the master as an integer program, over the known columns of least
// reduced cost. See Joncour, Michel, Sadykov, Sverdlov and Vanderbeck, "Column generation based primal heuristics" (2010).
type restrictedMaster struct{}

func (restrictedMaster) Search(ctx context.Context, at Node) error {
	s := at.Run.Solver
	m, in := s.Master, s.Incumbent
	m.Reprice(m.PricesAt(at.Run.Duals), 1)
	var columns []*rmp.Column
	for _, b := range m.Hulls {
		columns = append(columns, b.Columns...)
	}
	slack := in.Slack(at.Bound)
	columns = slices.DeleteFunc(columns, func(c *rmp.Column) bool {
		return c.Upper == 0 || c.ReducedCost()*c.Block.Def.Step > slack && !c.Block.Def.Convex
	})
	slices.SortStableFunc(columns, func(a, b *rmp.Column) int { return cmp.Compare(a.ReducedCost(), b.ReducedCost()) })
	columns = append(columns[:min(len(columns), restrictedColumns)], m.Plain...)

	settings := &mip.Settings{Gap: in.Gap, WorkLimit: mipWork * int64(at.Budget)}
	if in.Cutoff < inf {
		settings.Cutoff = new(in.Cutoff)
	}
	sol, err := mip.Solve(ctx, explicit(m, columns), settings)
	if err != nil {
		return nil // the model has numbers that an explicit one may not have, so this heuristic does not apply
	}
	s.Work += int(sol.Work / mipWork)
	s.Stats.Pivots += sol.Pivots
	if sol.Values == nil {
		return ctx.Err()
	}
	var uses []pool.Use
	for j, c := range columns {
		if sol.Values[j] != 0 {
			uses = append(uses, pool.Use{Column: c.Def, Times: max(sol.Values[j]*cmp.Or(m.Pool.Step(c.Def), 1), min(0, c.Lower))})
		}
	}
	return s.Offer(ctx, m.Pool.NewPoint(uses), at.Run.Node.Depth)
}

// explicit writes the problem out over the columns, as a minimisation with a variable that counts the steps of each.
// The columns of a Convex block may be combined, so that there it is the integer elements that get integer variables.
func explicit(m *rmp.Master, columns []*rmp.Column) *master.Model {
	model := &master.Model{Offset: m.Pool.Offset}
	rows := make([]*rmp.Row, len(m.Rows))
	for i := range rows {
		rows[i] = &m.Rows[i]
		model.AddRow("", rows[i].Lower, rows[i].Upper)
	}
	for k := range m.Blocks {
		model.AddRow("", m.Blocks[k].Lower, m.Blocks[k].Upper)
	}
	var (
		matrix  rmp.Matrix
		entries []master.Entry
	)
	matrix.Index(rows, len(m.Pool.Problem.Elements))
	totals := make([][]master.Term, len(m.Pool.Problem.Elements))
	for _, c := range columns {
		step, b := m.Pool.Step(c.Def), c.Block
		unit := cmp.Or(step, 1)
		v := model.AddVar("", unit*c.Def.Objective, c.Lower, c.Upper)
		model.Vars[v].Integer = step > 0
		entries = matrix.Column(entries[:0], c, nil)
		if b != nil && !c.Def.Ray {
			model.Vars[v].Upper = b.Upper / unit
			entries = append(entries, master.Entry{Row: master.Row(len(rows) + int(b.Def.Position)), Coef: 1})
		}
		for _, entry := range entries {
			model.Rows[entry.Row].Terms = append(model.Rows[entry.Row].Terms, v.Times(unit*entry.Coef))
		}
		if b != nil && (step == 0 || b.Def.Convex && b.Upper <= step && m.Pool.IntegralTotals) {
			model.Vars[v].Integer = false
			for i, e := range c.Def.Elements {
				totals[e] = append(totals[e], v.Times(unit*c.Def.At(i)))
			}
		}
	}
	for e, terms := range totals {
		if terms != nil && m.Pool.Problem.Elements[e].Integer {
			total := model.AddVar("", 0, -inf, inf)
			model.Vars[total].Integer = true
			model.AddRow("", 0, 0, append(terms, total.Times(-1))...)
		}
	}
	return model
}
