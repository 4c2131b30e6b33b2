package ipm

import (
	"github.com/colgen/colgen/decomp/internal/grouped"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/master"
)

const (
	// boxMargin is the share of its box that a dual starts from either end: the barrier needs an interior point.
	boxMargin = 0.02

	// lean keeps an inequality while its dual is in all but the last twentieth of its box.
	lean = 0.9
)

// A placed column has an index in the program, which it shares with the like columns of other blocks.
type placed struct {
	column *rmp.Column
	index  int32
}

// build states the restricted master for package grouped. A block with one active column is only a load on the rows.
func (m *Method) build() {
	m.program.Reset(len(m.master.ActiveRows))
	m.columns = m.columns[:0]
	m.matrix.Index(m.master.ActiveRows, len(m.master.Pool.Problem.Elements))
	var entries []master.Entry
	for k := range m.master.Blocks {
		b := &m.master.Blocks[k]
		if b.Upper == 0 {
			continue
		}
		key, alone := heaviest(b)
		m.setKey(k, key)
		if alone {
			key.Value = b.Upper
			continue
		}
		m.program.StartGroup(b.Upper, key.Value)
		first := len(m.columns)
		m.columns = append(m.columns, placed{column: key})
		for _, c := range b.Columns {
			if c.Active && c != key {
				entries = m.matrix.Column(entries[:0], c, key)
				m.program.AddColumn(c.Def.Objective-key.Def.Objective, c.Value, entries)
				m.columns = append(m.columns, placed{column: c})
			}
		}
		index := m.program.EndGroup()
		for i := range m.columns[first:] {
			m.columns[first+i].index = index + int32(i)
		}
	}
	for i, r := range m.master.ActiveRows {
		m.buildRow(i, r)
	}
	for _, c := range m.master.Plain {
		entries = m.matrix.Column(entries[:0], c, nil)
		low, high := m.window(c)
		c.Value = min(max(c.Value, low), high)
		for _, e := range entries {
			m.program.Rows[e.Row].RHS -= low * e.Coef
		}
		if low < high {
			m.addInterval(c, high-low, c.Value-low, c.Def.Objective, entries)
		}
	}
}

func (m *Method) buildRow(i int, r *rmp.Row) {
	b := &m.boxes[r.Def.Index]
	row := grouped.Row{RHS: r.Lower, Low: b.low, High: b.high, Dual: b.centre, Give: b.penalty}
	if !m.stepping {
		margin := boxMargin * (b.high - b.low)
		row.Dual = min(max(b.centre, b.low+margin), b.high-margin)
	}
	switch {
	case r.Lower == r.Upper:
	case b.high <= 0:
		row.RHS, row.Lean = r.Upper, -lean
	case b.low >= 0:
		row.Lean = lean
	default: // either bound may be the tight one
		guess := min(max(b.sum, r.Lower), r.Upper) - r.Lower
		m.addInterval(nil, r.Upper-r.Lower, guess, 0, []master.Entry{{Row: master.Row(i), Coef: -1}})
	}
	for _, t := range r.Def.Terms {
		row.RHS -= t.Coef * m.keyLoad[t.Element]
	}
	m.program.Rows[i] = row
}

// addInterval adds a variable between 0 and size, as a group of two.
func (m *Method) addInterval(c *rmp.Column, size, guess, cost float64, entries []master.Entry) {
	m.program.StartGroup(size, size-guess)
	m.program.AddColumn(cost, guess, entries)
	index := m.program.EndGroup() + 1
	if c != nil {
		m.columns = append(m.columns, placed{c, index})
	}
}

// window is a plain variable's bounds, made finite. If that cuts off the optimum, the simplex will find out.
func (m *Method) window(c *rmp.Column) (low, high float64) {
	nearest := min(max(0, c.Lower), c.Upper)
	return max(c.Lower, nearest-m.reach), min(c.Upper, nearest+m.reach)
}

// heaviest returns the block's most used active column, and whether it is the only one.
func heaviest(b *rmp.Block) (key *rmp.Column, alone bool) {
	if len(b.Columns) == 1 {
		return b.Columns[0], true
	}
	active := 0
	for _, c := range b.Columns {
		if c.Active {
			active++
			if key == nil || c.Value > key.Value {
				key = c
			}
		}
	}
	return key, active == 1
}

func (m *Method) isKey(c *rmp.Column) bool { return c == m.keys[c.Block.Def.Position] }

func (m *Method) setKey(k int, key *rmp.Column) {
	old, use := m.keys[k], m.master.Blocks[k].Upper
	if old != key {
		if old != nil {
			old.Def.AddTo(m.keyLoad, -use)
		}
		key.Def.AddTo(m.keyLoad, use)
		m.keys[k] = key
	}
}
