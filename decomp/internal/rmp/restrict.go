package rmp

import (
	"slices"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/pricing"
)

// A Restriction narrows the bounds of a column, of a row or of a block's use, fixes an element, or else decides a pair.
// It is in the pool's terms, so it holds in any master.
type Restriction struct {
	Column  *pool.Column
	Row     *pool.Row
	Block   *pool.Block
	Element *pricing.Element // only for a heuristic, which assumes
	Pair    pricing.Pair
	Interval
}

// A change is an entry of the trail: bounds that were narrowed and what they were, or else how to undo something.
type change struct {
	bounds *Interval
	old    Interval
	undo   func()
}

// Restrict puts a restriction in force and on the trail. It reports false if the bounds then cross.
func (m *Master) Restrict(r Restriction) bool {
	switch {
	case r.Column != nil:
		return m.RestrictColumn(m.Adopt(r.Column), r.Interval)
	case r.Block != nil:
		return m.narrow(&m.Blocks[r.Block.Position].Interval, r.Interval)
	case r.Element != nil:
		return m.FixElement(*r.Element, r.Lower)
	case r.Row != nil:
		return m.restrictSum(r.Row, r.Interval)
	}
	m.Pairs = append(m.Pairs, r.Pair)
	m.onUndo(func() { m.Pairs = m.Pairs[:len(m.Pairs)-1] })
	for k := range m.Blocks {
		for _, c := range m.Blocks[k].Columns {
			if c.Upper > 0 && !r.Pair.Allows(c.Def.Column) {
				m.RestrictColumn(c, Interval{})
			}
		}
	}
	return true
}

// TryRestrict is Restrict, except that it does nothing if the bounds would cross.
func (m *Master) TryRestrict(r Restriction) {
	mark := m.Mark()
	if !m.Restrict(r) {
		m.Undo(mark)
	}
}

// restrictSum fixes an element if the sum is no more than that, and otherwise bounds the sum's row.
func (m *Master) restrictSum(sum *pool.Row, to Interval) bool {
	if len(sum.Terms) == 1 && sum.Terms[0].Coef == 1 && sum.Rule == nil && m.canFix(sum.Terms[0].Element, sum.Block, to) {
		return m.FixElement(sum.Terms[0].Element, max(0, to.Lower))
	}
	row := m.RowOf(sum)
	if m.ActivateRow(row) {
		m.onUndo(row.Deactivate)
	}
	return m.narrow(&row.Interval, to)
}

func (m *Master) onUndo(undo func()) { m.trail = append(m.trail, change{undo: undo}) }

// RestrictColumn is Restrict for one of this master's columns.
func (m *Master) RestrictColumn(c *Column, to Interval) bool {
	consistent := m.narrow(&c.Interval, to)
	if c.Lower > 0 {
		m.Activate(c)
	}
	return consistent
}

func (m *Master) narrow(bounds *Interval, to Interval) bool {
	m.trail = append(m.trail, change{bounds: bounds, old: *bounds})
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
		if c.undo != nil {
			c.undo()
		} else {
			*c.bounds = c.old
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
