package decomp

import (
	"github.com/colgen/colgen/decomp/internal/grouped"
	"github.com/colgen/colgen/master"
)

const (
	// boxMargin is the share of its box that a dual starts from either end.
	boxMargin = 0.02

	// lean keeps an inequality while its dual is in all but the last twentieth of its box.
	lean = 0.9
)

// A placed column has an index in the program, which it shares with the like columns of other blocks.
type placed struct {
	*column
	index int32
}

// build states the restricted master for package grouped. A block with one active column is only a load on the rows.
func (m *interior) build() {
	m.program.Reset(len(m.activeRows))
	m.columns = m.columns[:0]
	m.matrix.index(m.activeRows, len(m.problem.Elements))
	var entries []master.Entry
	for k := range m.blocks {
		b := &m.blocks[k]
		if b.max == 0 {
			continue
		}
		key, alone := b.heaviest()
		if m.setKey(k, key); alone {
			key.times = b.max
			continue
		}
		m.program.StartGroup(b.max, key.times)
		first := len(m.columns)
		m.columns = append(m.columns, placed{column: key})
		for _, c := range b.columns {
			if c.active && c != key {
				entries = m.matrix.column(entries[:0], c, key)
				m.program.AddColumn(c.cost-key.cost, c.times, entries)
				m.columns = append(m.columns, placed{column: c})
			}
		}
		index := m.program.EndGroup()
		for i := range m.columns[first:] {
			m.columns[first+i].index = index + int32(i)
		}
	}
	for i, r := range m.activeRows {
		m.buildRow(i, r)
	}
	for _, c := range m.plain {
		entries = m.matrix.column(entries[:0], c, nil)
		low, high := m.window(c)
		c.times = min(max(c.times, low), high)
		for _, e := range entries {
			m.program.Rows[e.Row].RHS -= low * e.Coef
		}
		if low < high {
			m.addInterval(c, high-low, c.times-low, c.cost, entries)
		}
	}
}

func (m *interior) buildRow(i int, r *row) {
	b := &m.boxes[r.index]
	row := grouped.Row{RHS: r.lower, Low: b.low, High: b.high, Dual: b.centre, Give: b.give}
	if !m.descending {
		margin := boxMargin * (b.high - b.low)
		row.Dual = min(max(b.centre, b.low+margin), b.high-margin)
	}
	switch {
	case r.lower == r.upper:
	case b.high <= 0:
		row.RHS, row.Lean = r.upper, -lean
	case b.low >= 0:
		row.Lean = lean
	default: // either bound may be the tight one
		guess := min(max(b.sum, r.lower), r.upper) - r.lower
		m.addInterval(nil, r.upper-r.lower, guess, 0, []master.Entry{{Row: master.Row(i), Coef: -1}})
	}
	for _, t := range r.terms {
		row.RHS -= t.Coef * m.keyLoad[t.Element]
	}
	m.program.Rows[i] = row
}

// addInterval adds a variable between 0 and size, as a group of two.
func (m *interior) addInterval(c *column, size, guess, cost float64, entries []master.Entry) {
	m.program.StartGroup(size, size-guess)
	m.program.AddColumn(cost, guess, entries)
	if index := m.program.EndGroup() + 1; c != nil {
		m.columns = append(m.columns, placed{c, index})
	}
}

// window is a plain variable's bounds, made finite. If that cuts off the optimum, the simplex will find out.
func (m *interior) window(c *column) (low, high float64) {
	nearest := min(max(0, c.lower), c.upper)
	return max(c.lower, nearest-m.reach), min(c.upper, nearest+m.reach)
}

// read takes the columns' times from the program, and returns its duals.
func (m *interior) read() duals {
	for _, c := range m.columns {
		if share := m.program.X[c.index]; c.block != nil {
			c.times = share * c.block.max
		} else {
			low, high := m.window(c.column)
			c.times = low + share*(high-low)
		}
	}
	var y duals
	for i, r := range m.activeRows {
		m.boxes[r.index].dual = m.program.Rows[i].Dual
		y = y.with(r, m.program.Rows[i].Dual)
	}
	return y
}

// heaviest returns the block's most used active column, and whether it is the only one.
func (b *block) heaviest() (key *column, alone bool) {
	if len(b.columns) == 1 {
		return b.columns[0], true
	}
	active := 0
	for _, c := range b.columns {
		if c.active {
			if active++; key == nil || c.times > key.times {
				key = c
			}
		}
	}
	return key, active == 1
}

func (m *interior) setKey(k int, key *column) {
	if old, use := m.keys[k], m.blocks[k].max; old != key {
		if old != nil {
			old.AddTo(m.keyLoad, -use)
		}
		key.AddTo(m.keyLoad, use)
		m.keys[k] = key
	}
}
