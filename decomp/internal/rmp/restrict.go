package rmp

import (
	"slices"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/pricing"
)

// A Restriction narrows the bounds of a column, of a row or of a block's use, or else decides a pair.
// It is in the pool's terms, so it holds in any master.
type Restriction struct {
	Column *pool.Column
	Row    *pool.Row
	Block  *pool.Block
	Pair   pricing.Pair
	Interval
}

// A change is an entry of the trail: bounds that were narrowed and what they were, or with no bounds, a pair.
type change struct {
	bounds *Interval
	old    Interval
	row    *Row
}

// Restrict puts a restriction in force and on the trail. It reports false if the bounds then cross.
func (m *Master) Restrict(r Restriction) bool {
	switch {
	case r.Column != nil:
		return m.RestrictColumn(m.Adopt(r.Column), r.Interval)
	case r.Block != nil:
		return m.narrow(&m.Blocks[r.Block.Position].Interval, r.Interval, nil)
	case r.Row != nil:
		row := m.RowOf(r.Row)
		m.ActivateRow(row)
		return m.narrow(&row.Interval, r.Interval, row)
	}
	m.trail, m.Pairs = append(m.trail, change{}), append(m.Pairs, r.Pair)
	for k := range m.Blocks {
		for _, c := range m.Blocks[k].Columns {
			if c.Upper > 0 && !r.Pair.Allows(c.Def.Column) {
				m.RestrictColumn(c, Interval{})
			}
		}
	}
	return true
}

// RestrictColumn is Restrict for one of this master's columns.
func (m *Master) RestrictColumn(c *Column, to Interval) bool {
	consistent := m.narrow(&c.Interval, to, nil)
	if c.Lower > 0 {
		m.Activate(c)
	}
	return consistent
}

func (m *Master) narrow(bounds *Interval, to Interval, row *Row) bool {
	m.trail = append(m.trail, change{bounds, *bounds, row})
	*bounds = bounds.meet(to)
	return bounds.Lower <= bounds.Upper
}

func (a Interval) meet(b Interval) Interval {
	return Interval{max(a.Lower, b.Lower), min(a.Upper, b.Upper)}
}

// Mark is the length of the trail, for Undo. It is 0 at the root.
func (m *Master) Mark() int { return len(m.trail) }

// Undo takes back the restrictions made since the mark.
func (m *Master) Undo(mark int) {
	for _, c := range slices.Backward(m.trail[mark:]) {
		if c.bounds == nil {
			m.Pairs = m.Pairs[:len(m.Pairs)-1]
			continue
		}
		*c.bounds = c.old
		if c.row != nil && c.old == (Interval{-inf, inf}) {
			c.row.Deactivate()
		}
	}
	m.trail = m.trail[:mark]
}

// Commit makes the restrictions in force permanent.
func (m *Master) Commit() { m.trail = m.trail[:0] }

// Permanent lists the bounds that the plain variables and the fixed distinct columns have with the trail undone.
func (m *Master) Permanent() []Restriction {
	original := map[*Interval]Interval{}
	for _, c := range slices.Backward(m.trail) {
		original[c.bounds] = c.old
	}
	var permanent []Restriction
	for c := range m.Variables {
		bounds, changed := original[&c.Interval]
		if !changed {
			bounds = c.Interval
		}
		if c.Block == nil || bounds.Lower == bounds.Upper {
			permanent = append(permanent, Restriction{Column: c.Def, Interval: bounds})
		}
	}
	return permanent
}

// Variables yields the columns that have bounds of their own: the plain variables, and those of distinct blocks.
func (m *Master) Variables(yield func(*Column) bool) {
	lists := [][]*Column{m.Plain}
	for _, b := range m.Distinct {
		lists = append(lists, b.Columns)
	}
	for _, list := range lists {
		for _, c := range list {
			if !yield(c) {
				return
			}
		}
	}
}
