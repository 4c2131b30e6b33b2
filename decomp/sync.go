package decomp

import (
	"errors"
	"math"
	"slices"

	"github.com/colgen/colgen/master"
)

// sync makes the solver's LP that of the store's active columns and rows, with their bounds.
func (m *simplex) sync() error {
	m.chooseConvexityRows()
	m.compact()
	if err := errors.Join(m.deleteColumns(), m.deleteRows()); err != nil {
		return err
	}
	if err := m.addRows(); err != nil {
		return err
	}
	if err := m.addColumns(); err != nil {
		return err
	}
	return m.setBounds()
}

// chooseConvexityRows activates the rows that limit the blocks' use. A block with a key needs none while it has
// at most one other column, since that column's upper bound says the same.
func (m *simplex) chooseConvexityRows() {
	for k := range m.blocks {
		b := &m.blocks[k]
		switch {
		case b.Distinct || b.key != nil && len(b.columns) < 3 && b.convexity == nil:
		case b.key != nil:
			others := -1
			for _, c := range b.columns {
				if c.active && !c.Ray {
					others++
				}
			}
			if r := b.convexityRow(); others > 1 {
				r.lower, r.upper = -inf, b.max
				m.activateRow(r)
			} else if r.active && r.slack {
				r.deactivate()
			}
		case b.min > 0 || b.max < inf || b.convexity != nil:
			r := b.convexityRow()
			if r.lower, r.upper = b.min, b.max; b.min == 0 {
				r.lower = -inf
			}
			m.activateRow(r)
		}
	}
}

func (m *simplex) deleteColumns() error {
	gone := dropInactive[master.Var](&m.columns, &m.bounds.columns, func(c *column) (bool, *int32) { return c.active, &c.slot })
	if gone == nil {
		return nil
	}
	m.batch = nil
	return m.solver.DeleteColumns(gone)
}

func (m *simplex) deleteRows() error {
	gone := dropInactive[master.Row](&m.rows, &m.bounds.rows, func(r *row) (bool, *int32) { return r.active, &r.slot })
	if gone == nil {
		return nil
	}
	m.indexed = false
	return m.solver.DeleteRows(gone)
}

// dropInactive removes the members that are not active, with their bounds, and gives each member its new slot or -1.
// It returns the slots that those had.
func dropInactive[Slot ~int32, T any](members *[]T, bounds *[]interval, state func(T) (active bool, slot *int32)) (gone []Slot) {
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

func (m *simplex) addRows() error {
	first := len(m.rows)
	for _, r := range m.activeRows {
		if r.slot < 0 {
			r.slot = int32(len(m.rows))
			m.rows, m.bounds.rows = append(m.rows, r), append(m.bounds.rows, m.rowBounds(r))
		}
	}
	rows := m.rows[first:]
	if len(rows) == 0 {
		return nil
	}
	m.indexed = false
	added := make([]master.Constraint, len(rows))
	put := func(i int, slot int32, coef float64) {
		added[i].Terms = append(added[i].Terms, master.Term{Var: master.Var(slot), Coef: coef})
	}
	if slices.ContainsFunc(rows, func(r *row) bool { return len(r.terms) > 0 }) {
		m.fresh.index(rows, len(m.problem.Elements))
		var entries []master.Entry
		for _, c := range m.columns {
			entries = m.fresh.column(entries[:0], c, keyOf(c))
			for _, e := range entries {
				put(int(e.Row), c.slot, e.Coef)
			}
		}
	}
	for i, r := range rows {
		added[i].Lower, added[i].Upper = m.bounds.rows[first+i].lower, m.bounds.rows[first+i].upper
		switch {
		case r.convexity:
			for _, c := range r.block.columns {
				if c.slot >= 0 && !c.Ray {
					put(i, c.slot, 1)
				}
			}
		case r.rule != nil:
			if m.batch == nil {
				m.batched = generated(m.columns)
				m.batch = batchOf(m.batched)
			}
			r.rule.Coefficients(m.batch, func(j int, coef float64) { put(i, m.batched[j].slot, coef) })
		}
	}
	return m.solver.AddRows(added)
}

func (m *simplex) addColumns() error {
	first := len(m.columns)
	for _, c := range m.activeColumns {
		if c.slot < 0 && keyOf(c) != c {
			c.slot = int32(len(m.columns))
			m.columns, m.bounds.columns = append(m.columns, c), append(m.bounds.columns, columnBounds(c))
		}
	}
	columns := m.columns[first:]
	if len(columns) == 0 {
		return nil
	}
	if m.batch = nil; !m.indexed {
		m.all.index(m.rows, len(m.problem.Elements))
		m.indexed = true
	}
	added := make([]master.Column, len(columns))
	var entries []master.Entry
	for j, c := range columns {
		key := keyOf(c)
		entries = m.all.column(entries[:0], c, key)
		if b := c.block; b != nil && !c.Ray && b.convexity != nil && b.convexity.slot >= 0 {
			entries = append(entries, master.Entry{Row: master.Row(b.convexity.slot), Coef: 1})
		}
		if s := c.spring; s != nil {
			entries = append(entries, master.Entry{Row: master.Row(s.row.slot), Coef: s.coef})
		}
		bounds := m.bounds.columns[first+j]
		added[j] = master.Column{Cost: c.cost, Lower: bounds.lower, Upper: bounds.upper, Entries: slices.Clone(entries)}
		if key != nil {
			added[j].Cost -= key.cost
		}
	}
	m.addRuleEntries(columns, added)
	return m.solver.AddColumns(added)
}

// generated lists the columns that came from an oracle, which are the only ones that a rule may see.
func generated(columns []*column) []*column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return c.block == nil })
}

func (m *simplex) addRuleEntries(columns []*column, added []master.Column) {
	if !m.ruled {
		return
	}
	first := columns[0].slot
	columns = generated(columns)
	batch, slot := batchOf(columns), master.Row(0)
	set := func(j int, coef float64) {
		j = int(columns[j].slot - first)
		entries := added[j].Entries
		if i := m.linearEntry(entries, slot); i >= 0 {
			entries[i].Coef += coef
		} else {
			added[j].Entries = append(entries, master.Entry{Row: slot, Coef: coef})
		}
	}
	for i, r := range m.rows {
		if slot = master.Row(i); r.rule != nil {
			r.rule.Coefficients(batch, set)
		}
	}
}

// linearEntry finds the entry that a row with both terms and a rule already has, or returns -1.
func (m *simplex) linearEntry(entries []master.Entry, slot master.Row) int {
	if len(m.rows[slot].terms) == 0 {
		return -1
	}
	return slices.IndexFunc(entries, func(e master.Entry) bool { return e.Row == slot })
}

func columnBounds(c *column) interval {
	if keyOf(c) != nil {
		return interval{0, c.block.max}
	}
	return interval{c.lower, c.upper}
}

// rowBounds are the row's, less what the keys put in it. A bound that the keys meet but for rounding becomes zero:
// the simplex sees only the difference, and could take it for a true shortfall in very small units.
func (m *simplex) rowBounds(r *row) interval {
	if m.keyLoad == nil {
		return interval{r.lower, r.upper}
	}
	load, size := (&point{values: m.keyLoad}).sum(r.terms)
	left := func(bound float64) float64 {
		if math.Abs(bound-load) <= roundoff*size {
			return 0
		}
		return bound - load
	}
	return interval{left(r.lower), left(r.upper)}
}

func (m *simplex) setBounds() error {
	if m.keyLoad != nil {
		return nil // only the search changes bounds, and it has no keys
	}
	for j, c := range m.columns {
		if want := columnBounds(c); want != m.bounds.columns[j] {
			m.bounds.columns[j] = want
			if err := m.solver.SetBounds(master.Var(j), want.lower, want.upper); err != nil {
				return err
			}
		}
	}
	for i, r := range m.rows {
		if want := m.rowBounds(r); want != m.bounds.rows[i] {
			m.bounds.rows[i] = want
			if err := m.solver.SetRowBounds(master.Row(i), want.lower, want.upper); err != nil {
				return err
			}
		}
	}
	return nil
}
