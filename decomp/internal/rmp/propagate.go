package rmp

import (
	"math"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/pricing"
)

// Propagate carries the fixed elements and columns through the linking rows, by the rows' least and greatest
// activities (Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems", 1994).
// It then bans the columns that disagree, and takes the rows that are settled out of the LP. All of that goes on the
// trail. It reports false if the fixings contradict a row.
func (m *Master) Propagate() bool {
	if !m.domains.active {
		return true
	}
	m.takeFixedColumns()
	for changed := true; changed; {
		before := m.Mark()
		for i := range m.Rows {
			if !m.Rows[i].settled && !m.propagateRow(&m.Rows[i]) {
				return false
			}
		}
		changed = m.Mark() > before
	}
	return m.listFixings() && m.banColumns()
}

// takeFixedColumns counts what the fixed columns hold, and fixes the elements of the blocks that have no use left.
func (m *Master) takeFixedColumns() {
	of, left := m.domains.of, make([]float64, len(m.Blocks))
	for e := range of {
		of[e].taken = 0
	}
	for k := range left {
		left[k] = m.Blocks[k].Upper
	}
	for _, c := range m.ActiveColumns {
		if c.Block != nil && c.Lower > 0 {
			left[c.Def.Owner.Position] -= c.Lower
			for i, e := range c.Def.Elements {
				of[e].taken += c.Lower * c.Def.At(i)
			}
		}
	}
	for e := range of {
		d := &of[e]
		to := Interval{d.taken, inf}
		if d.owner >= 0 && left[d.owner] <= pool.IntegralTolerance && d.most < inf {
			to.Upper = d.taken
		}
		if m.domains.knows(pricing.Element(e)) && d.meet(to) != d.Interval {
			m.narrow(&d.Interval, to)
		}
	}
}

// rangeOf gives the bounds on an element's total.
func (m *Master) rangeOf(e pricing.Element) Interval {
	d := &m.domains.of[e]
	switch {
	case d.Lower == d.Upper:
	case m.Pool.Problem.Elements[e].Plain:
		return m.Plain[m.Pool.PlainIndex(e)].Interval
	case !m.domains.knows(e):
		return Interval{-inf, inf}
	case m.IsBinary(e):
		return Interval{d.Lower, min(1, d.Upper)}
	}
	return d.Interval
}

// propagateRow tightens the elements of one row, or settles it. It reports false if nothing satisfies the row.
func (m *Master) propagateRow(r *Row) bool {
	var least, most, size float64
	fixed, rising := true, true // every element is fixed; no term can fall below its part in least
	for _, t := range r.Def.Terms {
		bounds := m.rangeOf(t.Element)
		low, high := t.Coef*bounds.Lower, t.Coef*bounds.Upper
		if t.Coef == 0 {
			continue
		} else if t.Coef < 0 {
			low, high = high, low
		}
		least, most = least+low, most+high
		fixed, rising = fixed && low == high, rising && (t.Coef > 0 || low == high)
		if low == high {
			size += math.Abs(low)
		}
	}
	tolerance := pool.FeasibleTolerance * max(1, size)
	if least > r.Upper+tolerance || most < r.Lower-tolerance {
		return false
	}
	if least >= r.Lower-pool.Roundoff*size && (fixed && most <= r.Upper+pool.Roundoff*size || rising && r.Upper == inf) {
		m.settle(r)
		return true
	}
	for _, t := range r.Def.Terms {
		rise, fall := r.Upper-least, most-r.Lower // how far the activity may be from its least, and from its most
		if t.Coef < 0 {
			rise, fall = fall, rise
		}
		m.tighten(t.Element, (rise+tolerance)/math.Abs(t.Coef), (fall+tolerance)/math.Abs(t.Coef))
	}
	return true
}

// tighten is told how far an integer element may be above its lower bound, and below its upper.
func (m *Master) tighten(e pricing.Element, rise, fall float64) {
	d := &m.domains.of[e]
	if d.Lower >= d.Upper || !m.domains.knows(e) || !m.Pool.IsInteger(e) || !m.Pool.IntegralTotals || m.Pool.Problem.Elements[e].Plain {
		return
	}
	upper := math.Floor(d.Lower + rise)
	switch {
	case fall < 1 && m.IsBinary(e):
		m.FixElement(e, 1)
	case upper == d.Lower, m.domains.assumed && upper < d.Upper && !m.IsBinary(e): // an oracle cannot be told of the latter
		m.narrow(&d.Interval, Interval{d.Lower, upper})
	}
}

// settle takes a row that every allowed solution keeps out of the LP, until the trail is undone.
func (m *Master) settle(r *Row) {
	active := r.Active
	r.settled, r.Active = true, false
	m.onUndo(func() {
		r.settled = false
		if active {
			m.ActivateRow(r)
		}
	})
}

// listFixings reports false if the bounds of an element cross.
func (m *Master) listFixings() bool {
	f := &Fixings{inBlock: make([]int32, len(m.Blocks))}
	for i := range m.domains.of {
		d, e := &m.domains.of[i], pricing.Element(i)
		left, needed := m.Left(e)
		switch {
		case d.Lower > d.Upper+pool.IntegralTolerance || needed && d.owner < 0:
			return false
		case needed:
			f.In, f.Owners = append(f.In, e), append(f.Owners, d.owner)
			f.inBlock[d.owner]++
		case left <= pool.IntegralTolerance:
			f.Out = append(f.Out, e)
		}
	}
	m.domains.fixings = f
	return true
}

// banColumns reports false if the limits of a block cross.
func (m *Master) banColumns() bool {
	for _, b := range m.Hulls {
		if b.Lower > b.Upper {
			return false
		}
		for _, c := range b.Columns {
			if c.Upper > c.Lower && !m.Allows(&c.Def.Column, b.Def) {
				m.narrow(&c.Interval, Interval{c.Lower, c.Lower})
			}
		}
	}
	return true
}
