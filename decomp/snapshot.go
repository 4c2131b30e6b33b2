package decomp

import (
	"slices"

	"github.com/colgen/colgen/master"
)

// maxSnapshots is how many pointers the bases of all open nodes may hold, 8 bytes each.
// Nodes beyond that start from whatever basis the search has.
const maxSnapshots = 24 << 20

// A snapshot is a basis that outlives changes to the LP. It lists only what differs from the slack basis.
type snapshot struct {
	basic, atUpper []*column
	tightLower     []*row
	tightUpper     []*row
	holders        int // open nodes
}

func (b *snapshot) size() int {
	return len(b.basic) + len(b.atUpper) + len(b.tightLower) + len(b.tightUpper)
}

// snapshot is the basis of the last solve, which must have been optimal.
func (m *simplex) snapshot() *snapshot {
	return &snapshot{
		basic:      standing(m.columns, m.basis.Vars, master.Basic),
		atUpper:    standing(m.columns, m.basis.Vars, master.AtUpper),
		tightLower: standing(m.rows, m.basis.Rows, master.AtLower),
		tightUpper: standing(m.rows, m.basis.Rows, master.AtUpper),
	}
}

// standing lists the items that have the position.
func standing[T *column | *row](items []T, positions []master.Position, at master.Position) []T {
	n := 0
	for _, p := range positions {
		if p == at {
			n++
		}
	}
	found := make([]T, 0, n)
	for i, p := range positions {
		if p == at {
			found = append(found, items[i])
		}
	}
	return found
}

// hold gives a node the basis to start from, if there is room.
func (s *search) hold(n *node, b *snapshot) {
	if b.holders == 0 {
		if s.snapshots+b.size() > maxSnapshots {
			return
		}
		s.snapshots += b.size()
	}
	b.holders++
	n.basis = b
}

func (s *search) release(n *node) {
	if b := n.basis; b != nil {
		if b.holders--; b.holders == 0 {
			s.snapshots -= b.size()
		}
	}
	n.basis = nil
}

// restore brings the columns and rows of a basis, which may be nil, back into the master, for its next solve.
func (s *search) restore(b *snapshot) {
	if b == nil {
		return
	}
	for _, c := range b.basic {
		s.activate(c)
	}
	for _, c := range b.atUpper {
		if c.upper > 0 {
			s.activate(c)
		}
	}
	for _, rows := range [][]*row{b.tightLower, b.tightUpper} {
		for i, r := range rows {
			switch {
			case r.lazy:
				s.activateRow(r)
			case r.cut == nil:
			case r.cutter.pool.Activate(r.cut):
				rows[i] = s.activateCut(r.cutter, r.cut)
			case r.cut.Active():
				rows[i] = r.cutter.rows[r.cut]
			}
		}
	}
	s.lp.next = func() master.Basis { return s.lp.basisOf(b) }
}

func (m *simplex) slackBasis() master.Basis {
	return master.Basis{Vars: make([]master.Position, len(m.columns)), Rows: slices.Repeat([]master.Position{master.Basic}, len(m.rows))}
}

func (m *simplex) basisOf(b *snapshot) master.Basis {
	basis := m.slackBasis()
	setColumns := func(columns []*column, at master.Position) {
		for _, c := range columns {
			if c.slot >= 0 {
				basis.Vars[c.slot] = at
			}
		}
	}
	setRows := func(rows []*row, at master.Position) {
		for _, r := range rows {
			if r.slot >= 0 {
				basis.Rows[r.slot] = at
			}
		}
	}
	setColumns(b.basic, master.Basic)
	setColumns(b.atUpper, master.AtUpper)
	setRows(b.tightLower, master.AtLower)
	setRows(b.tightUpper, master.AtUpper)
	return basis
}
