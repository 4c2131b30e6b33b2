package decomp

import (
	"cmp"
	"context"
	"slices"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// The restricted master is solved as an integer program over at most restrictedColumns, for restrictedNodes.
const (
	restrictedColumns = 1500
	restrictedNodes   = 60
)

// solveRestricted looks for a solution among the columns that are known, by plain branch and bound.
func (s *search) solveRestricted(ctx context.Context) error {
	if s.nested || slices.ContainsFunc(s.blocks, func(b block) bool { return b.Distinct }) {
		return nil
	}
	columns := s.promising()
	inner := newSearch(s.explicit(columns), &Settings{Gap: s.settings.Gap, NodeLimit: restrictedNodes, Threads: 1}, 1, unsplit)
	inner.nested, inner.ceiling, inner.step = true, s.ceiling, s.step
	err := inner.solve(ctx, nil)
	s.stats.Add(Stats{Rounds: inner.stats.Rounds, Pivots: inner.stats.Pivots, MasterTime: inner.stats.MasterTime})
	if err != nil || inner.incumbent == nil {
		return err
	}
	var uses []use
	for j, c := range columns {
		if times := inner.incumbent.values[j] * s.unitOf(c); times != 0 {
			uses = append(uses, use{c, times})
		}
	}
	return s.offer(ctx, s.newPoint(uses))
}

// promising lists the plain variables, and the known columns of least reduced cost.
func (s *search) promising() []*column {
	s.reprice(s.pricesAt(s.duals))
	var columns []*column
	for k := range s.blocks {
		columns = append(columns, s.blocks[k].columns...)
	}
	slices.SortStableFunc(columns, func(a, b *column) int { return cmp.Compare(a.price-a.block.target, b.price-b.block.target) })
	return append(columns[:min(len(columns), restrictedColumns)], s.plain...)
}

// unitOf is the use of a column for which its variable in the explicit problem counts 1.
func (s *search) unitOf(c *column) float64 { return cmp.Or(s.stepOf(c), 1) }

// explicit writes the problem out over the columns, as a minimisation with a variable for each.
func (s *search) explicit(columns []*column) *Problem {
	p := &Problem{Offset: s.offset}
	rows := make([]*row, len(s.rows))
	for i := range s.rows {
		rows[i] = &s.rows[i]
		p.Rows = append(p.Rows, Row{Lower: rows[i].lower, Upper: rows[i].upper, Lazy: rows[i].lazy})
	}
	for k := range s.blocks {
		p.AddRow(s.blocks[k].min, s.blocks[k].max)
	}
	var (
		m       matrix
		entries []master.Entry
	)
	m.index(rows, len(s.problem.Elements))
	for _, c := range columns {
		unit := s.unitOf(c)
		variable := Element{Cost: unit * c.cost, Plain: true, Lower: c.lower, Upper: c.upper, Integer: s.stepOf(c) > 0}
		entries = m.column(entries[:0], c, nil)
		if b := c.block; b != nil {
			variable.Lower, variable.Upper = 0, inf
			if !c.Ray {
				variable.Upper, variable.Integer = b.max/unit, variable.Integer || slices.ContainsFunc(c.Elements, s.isInteger)
				entries = append(entries, master.Entry{Row: master.Row(len(rows) + s.positionOf(b)), Coef: 1})
			}
		}
		e := p.add(variable)
		for _, entry := range entries {
			r := &p.Rows[entry.Row]
			r.Terms = append(r.Terms, pricing.Term{Element: e, Coef: unit * entry.Coef})
		}
	}
	return p
}
