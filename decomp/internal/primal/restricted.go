package primal

import (
	"cmp"
	"context"
	"slices"

	"github.com/colgen/colgen/decomp/internal/cg"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// The integer program has at most restrictedColumns and restrictedNodes, so that it costs about as much as a dive.
const restrictedColumns, restrictedNodes = 1500, 60

// An IntegerSolver searches at most so many nodes of a problem of plain variables, for a solution that the incumbent
// wants. It returns their values, or nil, and adds its work to the stats.
type IntegerSolver func(ctx context.Context, p *pool.Problem, nodes int, wanted cg.Incumbent, stats *cg.Stats) ([]float64, error)

// restrictedMaster is the heuristic that solves the master as an integer program, over the known columns of least
// reduced cost. See Joncour, Michel, Sadykov, Sverdlov and Vanderbeck, "Column generation based primal heuristics" (2010).
type restrictedMaster struct{ solve IntegerSolver }

func (h restrictedMaster) Search(ctx context.Context, at Node) error {
	s := at.Run.Solver
	m := s.Master
	m.Reprice(m.PricesAt(at.Run.Duals), 1)
	var columns []*rmp.Column
	for _, b := range m.Hulls {
		columns = append(columns, b.Columns...)
	}
	slices.SortStableFunc(columns, func(a, b *rmp.Column) int { return cmp.Compare(a.ReducedCost(), b.ReducedCost()) })
	columns = append(columns[:min(len(columns), restrictedColumns)], m.Plain...)

	values, err := h.solve(ctx, explicit(m, columns), restrictedNodes, *s.Incumbent, s.Stats)
	if err != nil || values == nil {
		return err
	}
	var uses []pool.Use
	for j, c := range columns {
		if values[j] != 0 {
			uses = append(uses, pool.Use{Column: c.Def, Times: values[j] * cmp.Or(m.Pool.Step(c.Def), 1)})
		}
	}
	return s.Offer(ctx, m.Pool.NewPoint(uses), at.Run.Node.Depth)
}

// explicit writes the problem out over the columns, as a minimisation with a variable that counts the steps of each.
func explicit(m *rmp.Master, columns []*rmp.Column) *pool.Problem {
	p := &pool.Problem{Offset: m.Pool.Offset}
	rows := make([]*rmp.Row, len(m.Rows))
	for i := range rows {
		rows[i] = &m.Rows[i]
		p.Rows = append(p.Rows, pool.Constraint{Lower: rows[i].Lower, Upper: rows[i].Upper, Lazy: rows[i].Def.Lazy})
	}
	for k := range m.Blocks {
		p.Rows = append(p.Rows, pool.Constraint{Lower: m.Blocks[k].Lower, Upper: m.Blocks[k].Upper})
	}
	var (
		matrix  rmp.Matrix
		entries []master.Entry
	)
	matrix.Index(rows, len(m.Pool.Problem.Elements))
	for j, c := range columns {
		step := m.Pool.Step(c.Def)
		unit := cmp.Or(step, 1)
		variable := pool.Element{Cost: unit * c.Def.Objective, Plain: true, Lower: c.Lower, Upper: c.Upper, Integer: step > 0}
		entries = matrix.Column(entries[:0], c, nil)
		if b := c.Block; b != nil {
			variable.Lower, variable.Upper = 0, inf
			if !c.Def.Ray {
				variable.Upper, variable.Integer = b.Upper/unit, step > 0 || m.Pool.HoldsInteger(c.Def)
				entries = append(entries, master.Entry{Row: master.Row(len(rows) + int(b.Def.Position)), Coef: 1})
			}
		}
		p.Elements = append(p.Elements, variable)
		for _, entry := range entries {
			r := &p.Rows[entry.Row]
			r.Terms = append(r.Terms, pricing.Element(j).Times(unit*entry.Coef))
		}
	}
	return p
}
