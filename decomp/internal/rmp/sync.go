package rmp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/master"
)

// sync makes the solver's LP that of the master's active columns and rows, with their bounds.
func (s *Simplex) sync(ctx context.Context) error {
	s.chooseConvexityRows()
	s.master.Compact()
	for _, step := range []func() error{s.deleteColumns, s.deleteRows, s.addRows, s.addColumns, s.setBounds, s.setPenaltyCosts} {
		if err := cmp.Or(step(), ctx.Err()); err != nil {
			return err
		}
	}
	if s.next == nil {
		return nil
	}
	basis := s.next()
	s.next = nil
	return s.solver.SetBasis(basis)
}

// chooseConvexityRows activates the rows that limit the blocks' use. A block with a key needs none while it has
// at most one other column, since that column's upper bound says the same.
func (s *Simplex) chooseConvexityRows() {
	for _, b := range s.master.Hulls {
		switch {
		case b.key != nil && len(b.Columns) < 3 && b.convexity == nil:
		case b.key != nil:
			others := -1
			for _, c := range b.Columns {
				if c.Active && !c.Def.Ray {
					others++
				}
			}
			r := b.convexityRow()
			if others > 1 {
				r.Interval = Interval{-inf, b.Upper}
				s.master.ActivateRow(r)
			} else if r.Active && r.Slack {
				r.Deactivate()
			}
		case b.Lower > 0 || b.Upper < inf || b.convexity != nil:
			r := b.convexityRow()
			r.Interval = b.Interval
			if b.Lower == 0 {
				r.Lower = -inf
			}
			s.master.ActivateRow(r)
		}
	}
}

func (s *Simplex) deleteColumns() error {
	gone := dropInactive[master.Var](&s.columns, &s.columnBounds, func(c *Column) (bool, *int32) { return c.Active, &c.slot })
	if gone == nil {
		return nil
	}
	s.batch = nil
	return s.solver.DeleteColumns(gone)
}

func (s *Simplex) deleteRows() error {
	gone := dropInactive[master.Row](&s.rows, &s.rowBounds, func(r *Row) (bool, *int32) { return r.Active, &r.slot })
	if gone == nil {
		return nil
	}
	s.indexed = false
	return s.solver.DeleteRows(gone)
}

// dropInactive removes the members that are not active, with their bounds, and gives each member its new slot or -1.
// It returns the slots that those had.
func dropInactive[Slot ~int32, T any](members *[]T, bounds *[]Interval, state func(T) (active bool, slot *int32)) (gone []Slot) {
	n := 0
	for i, member := range *members {
		active, slot := state(member)
		if !active {
			gone, *slot = append(gone, Slot(i)), -1
			continue
		}
		(*members)[n], (*bounds)[n], *slot = member, (*bounds)[i], int32(n)
		n++
	}
	*members, *bounds = (*members)[:n], (*bounds)[:n]
	return gone
}

func (s *Simplex) addRows() error {
	first := len(s.rows)
	for _, r := range s.master.ActiveRows {
		if r.slot < 0 {
			r.slot = int32(len(s.rows))
			s.rows, s.rowBounds = append(s.rows, r), append(s.rowBounds, s.boundsOfRow(r))
		}
	}
	rows := s.rows[first:]
	if len(rows) == 0 {
		return nil
	}
	s.indexed = false
	added := make([]master.Constraint, len(rows))
	put := func(i int, c *Column, coef float64) {
		added[i].Terms = append(added[i].Terms, master.Term{Var: master.Var(c.slot), Coef: coef})
	}
	if slices.ContainsFunc(rows, func(r *Row) bool { return len(r.Def.Terms) > 0 || r.Def.Uses }) {
		s.fresh.Index(rows, len(s.master.Pool.Problem.Elements))
		var entries []master.Entry
		for _, c := range s.columns {
			entries = s.fresh.Column(entries[:0], c, c.key())
			for _, e := range entries {
				put(int(e.Row), c, e.Coef)
			}
		}
	}
	for i, r := range rows {
		added[i].Lower, added[i].Upper = s.rowBounds[first+i].Lower, s.rowBounds[first+i].Upper
		switch {
		case r.Def.Kind == pool.Convexity:
			for _, c := range s.master.Blocks[r.Def.Block.Position].Columns {
				if c.slot >= 0 && !c.Def.Ray {
					put(i, c, 1)
				}
			}
		case r.Def.Rule != nil:
			if s.batch == nil {
				s.batched = generated(s.columns)
				s.batch = batchOf(s.batched)
			}
			r.Def.Rule.Coefficients(s.batch, func(j int, coef float64) { put(i, s.batched[j], coef) })
		}
	}
	return s.solver.AddRows(added)
}

func (s *Simplex) addColumns() error {
	first := len(s.columns)
	for _, c := range s.master.ActiveColumns {
		if c.slot < 0 && c.key() != c {
			c.slot = int32(len(s.columns))
			s.columns, s.columnBounds = append(s.columns, c), append(s.columnBounds, boundsOfColumn(c))
		}
	}
	columns := s.columns[first:]
	if len(columns) == 0 {
		return nil
	}
	s.batch = nil
	if !s.indexed {
		s.all.Index(s.rows, len(s.master.Pool.Problem.Elements))
		s.indexed = true
	}
	added := make([]master.Column, len(columns))
	var entries []master.Entry
	for j, c := range columns {
		key, bounds := c.key(), s.columnBounds[first+j]
		entries = s.all.Column(entries[:0], c, key)
		if b := c.Block; b != nil && !c.Def.Ray && b.convexity != nil && b.convexity.slot >= 0 {
			entries = append(entries, master.Entry{Row: master.Row(b.convexity.slot), Coef: 1})
		}
		if p := c.penalty; p != nil {
			entries = append(entries, master.Entry{Row: master.Row(p.Row.slot), Coef: p.Coef})
		}
		added[j] = master.Column{Cost: c.Def.Objective, Lower: bounds.Lower, Upper: bounds.Upper, Entries: slices.Clone(entries)}
		if key != nil {
			added[j].Cost -= key.Def.Objective
		}
	}
	if s.master.Pool.AllRules {
		s.addRuleEntries(columns, added)
	}
	return s.solver.AddColumns(added)
}

// generated lists the columns that came from an oracle, which are the only ones that a rule may see.
func generated(columns []*Column) []*Column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *Column) bool { return c.Block == nil })
}

// addRuleEntries gives new columns their entries in the rules. The solver adds up two entries in one row.
func (s *Simplex) addRuleEntries(columns []*Column, added []master.Column) {
	first := columns[0].slot
	columns = generated(columns)
	batch, row := batchOf(columns), master.Row(0)
	set := func(j int, coef float64) {
		c := &added[columns[j].slot-first]
		c.Entries = append(c.Entries, master.Entry{Row: row, Coef: coef})
	}
	for _, r := range s.rows {
		if r.Def.Rule != nil {
			row = master.Row(r.slot)
			r.Def.Rule.Coefficients(batch, set)
		}
	}
}

func boundsOfColumn(c *Column) Interval {
	if c.key() != nil {
		return Interval{0, c.Block.Upper}
	}
	return c.Interval
}

// boundsOfRow are the row's, less what the keys put in it. A bound that the keys meet but for rounding becomes zero:
// the simplex sees only the difference, and could take it for a true shortfall in very small units.
func (s *Simplex) boundsOfRow(r *Row) Interval {
	if s.keyLoad == nil {
		return r.Interval
	}
	load, size := pool.Activity(r.Def.Terms, s.keyLoad)
	left := func(bound float64) float64 {
		if math.Abs(bound-load) <= pool.Roundoff*size {
			return 0
		}
		return bound - load
	}
	return Interval{left(r.Lower), left(r.Upper)}
}

func (s *Simplex) setBounds() error {
	if s.keyLoad != nil {
		return nil // only the search changes bounds, and it has no keys
	}
	for j, c := range s.columns {
		if c.Interval != s.columnBounds[j] {
			s.columnBounds[j] = c.Interval
			if err := s.solver.SetBounds(master.Var(j), c.Lower, c.Upper); err != nil {
				return err
			}
		}
	}
	for i, r := range s.rows {
		if r.Interval != s.rowBounds[i] {
			s.rowBounds[i] = r.Interval
			if err := s.solver.SetRowBounds(master.Row(i), r.Lower, r.Upper); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Simplex) setPenaltyCosts() error {
	for _, c := range s.master.penalties {
		if c.Price != c.Def.Objective { // a penalty has no price, so that holds its cost as the solver has it
			c.Price = c.Def.Objective
			if err := s.solver.SetCost(master.Var(c.slot), c.Price); err != nil {
				return err
			}
		}
	}
	return nil
}
