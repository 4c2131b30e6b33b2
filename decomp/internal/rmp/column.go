package rmp

import (
	"cmp"
	"slices"

	"github.com/colgen/colgen/decomp/internal/pool"
)

const (
	// A master keeps minWaiting columns outside the LP, or waitingShare times as many as are in it. Every round
	// prices them all, so beyond that an oracle finds them again more cheaply.
	minWaiting   = 4000
	waitingShare = 3

	// Where rounds are cheap, as with no rules, a small master keeps only waitingPerRow for each of its rows.
	waitingPerRow = 20

	// maxExits limits the doubling of a patience, so that it cannot overflow.
	maxExits = 20
)

// A Column is the state of one of the pool's columns in a master.
type Column struct {
	Def   *pool.Column
	Block *Block // nil for a plain variable
	Interval
	Value float64 // in the master's solution
	Price float64 // at the prices last given to Reprice or Evaluate

	Idle   int32 // rounds in a row that it was of no use
	Exits  uint8 // times that it left the master at this node
	Active bool
	Null   bool // it is no part of a solution: it stands for not using its block, or is a penalty variable

	listed, dropped bool
	slot            int32 // its variable in the LP, or -1
	penalty         *Penalty
}

// Wrap gives a column a state, so that it can be priced. The master does not know of it until it is admitted.
func (m *Master) Wrap(def *pool.Column) *Column {
	c := &Column{Def: def, slot: -1}
	c.Lower, c.Upper = m.Pool.Bounds(def)
	if def.Owner != nil {
		c.Block = &m.Blocks[def.Owner.Position]
	}
	return c
}

// Lookup is this master's state for a column that the pool holds. It is nil if there is none, or if def is nil.
func (m *Master) Lookup(def *pool.Column) *Column {
	if def == nil || def.ID < 0 || def.ID >= len(m.columns) {
		return nil
	}
	return m.columns[def.ID]
}

// Admit returns the known column that equals c, first letting c wait outside the LP if there is none.
func (m *Master) Admit(c *Column) *Column {
	if c.Block == nil {
		return m.Lookup(c.Def)
	}
	def := m.Pool.Hold(c.Def)
	if old := m.Lookup(def); old != nil {
		m.Pool.Release(def)
		return old
	}
	for len(m.columns) <= def.ID {
		m.columns = append(m.columns, nil)
	}
	c.Def, m.columns[def.ID] = def, c
	c.Block.Columns = append(c.Block.Columns, c)
	m.known++
	if m.domains.of != nil {
		m.domains.observe(def)
	}
	if def.Ray {
		m.Rays++
	}
	if m.Pool.AllRules && !def.IsVariable() {
		m.rules.add(c)
	}
	return c
}

// Adopt is this master's state for a column that may have come from another master, or from the user.
func (m *Master) Adopt(def *pool.Column) *Column {
	if c := m.Lookup(def); c != nil {
		return c
	}
	return m.Admit(m.Wrap(def))
}

// AdoptPoint admits the columns of a point that is not yet shared, and returns it in terms of those that are known.
func (m *Master) AdoptPoint(x *pool.Point) *pool.Point {
	for i, u := range x.Uses {
		x.Uses[i].Column = m.Adopt(u.Column).Def
	}
	return x
}

// Activate puts a column in the restricted master, and reports whether it was outside.
func (m *Master) Activate(c *Column) bool {
	if c.Active || c.dropped {
		return false
	}
	c.Active, c.Idle = true, 0
	if !c.listed {
		c.listed = true
		m.ActiveColumns = append(m.ActiveColumns, c)
	}
	return true
}

// Deactivate lets a column wait outside the LP.
func (c *Column) Deactivate() {
	c.Active, c.Value, c.Idle = false, 0, 0
	c.Exits = min(c.Exits+1, maxExits)
}

// Remove takes a variable that is fixed at zero out of the LP for good.
func (c *Column) Remove() {
	c.Deactivate()
	c.dropped = true
}

// Forget drops a generated column, in a master whose rows have no rules.
func (m *Master) Forget(c *Column) {
	m.drop(c)
	c.Block.Columns = slices.DeleteFunc(c.Block.Columns, isDropped)
}

func (m *Master) drop(c *Column) {
	c.Remove()
	m.columns[c.Def.ID] = nil
	m.known--
	m.Pool.Release(c.Def)
}

func isDropped(c *Column) bool { return c.dropped }

// ReducedCost is the column's price less its block's convexity dual, at the prices last given to Reprice.
func (c *Column) ReducedCost() float64 { return c.Price - c.Block.ConvexityDual }

// Evict forgets the columns that have waited longest, once far too many are waiting.
// Those of distinct blocks stay, since branching decisions refer to them.
func (m *Master) Evict() {
	keep := minWaiting
	if !m.Pool.AnyRules {
		keep = min(keep, waitingPerRow*len(m.Rows))
	}
	keep = max(keep, waitingShare*len(m.ActiveColumns))
	if m.known-len(m.ActiveColumns) <= keep+keep/2 {
		return
	}
	var waiting []*Column
	for _, b := range m.Hulls {
		for _, c := range b.Columns {
			if !c.Active {
				waiting = append(waiting, c)
			}
		}
	}
	if len(waiting) <= keep {
		return
	}
	slices.SortStableFunc(waiting, func(a, b *Column) int {
		return cmp.Or(cmp.Compare(a.Idle, b.Idle), cmp.Compare(a.ReducedCost(), b.ReducedCost()))
	})
	for _, c := range waiting[keep:] {
		m.drop(c)
	}
	for _, b := range m.Hulls {
		b.Columns = slices.DeleteFunc(b.Columns, isDropped)
	}
	m.rules.prune(m.ActiveRows)
}
