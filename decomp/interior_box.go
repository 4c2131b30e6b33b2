package decomp

import (
	"cmp"
	"math"
	"slices"
)

const (
	// A box grows by boxGrowth when its dual comes within boxEdge of its width from an end. Otherwise it halves,
	// but stays boxShare of its centre, and wide enough that the rows together are worth boxWorth times the gap.
	boxGrowth, boxEdge = 3.0, 0.25
	boxShare, boxWorth = 0.01, 100.0

	// All boxes grow once they hold the gap open crampedRatio times as much as the lacking columns do.
	// Along a ridge of the Lagrangian they would otherwise bind in turn, and each shrink again.
	crampedRatio = 3.0

	// Once the gap is closed, a box is closedGrowth times as wide, and at least closedWidth of the duals' scale.
	closedGrowth, closedWidth = 10.0, 0.3

	// A lazy row enters with less than nearRoom of its size to spare, and leaves with more than farRoom.
	// With less than tightRoom, the simplex starts with it tight.
	nearRoom, farRoom, tightRoom = 0.02, 0.05, 1e-6

	// minEntering lazy rows may enter in a round, or as many as there are already.
	minEntering = 300
)

// A box limits the dual of one row, and holds what the interior rounds know of that row.
type box struct {
	centre, width float64
	low, high     float64

	dual      float64 // the latest
	sum, size float64 // the row's value at the latest point, and the size of its numbers
	placed    bool    // the row was in the last master
	binds     bool    // its dual was near an end of the box there
	give      float64 // in a descent, which has no limit but the dual's sign
}

func (b *box) measure(r *row, x *point) {
	b.sum, b.size = x.sum(r.terms)
	b.size = max(b.size, math.Abs(b.sum))
}

// room is the distance from the row's value to the nearer of its bounds, and is negative outside them.
func (b *box) room(r *row) float64 { return min(r.upper-b.sum, b.sum-r.lower) }

// gain is what the dual y adds to the Lagrangian at the latest point.
func (b *box) gain(r *row, y float64) float64 {
	switch {
	case y > 0:
		return y * (r.lower - b.sum)
	case y < 0:
		return y * (r.upper - b.sum)
	}
	return 0
}

// clampDual gives y a sign that the row allows.
func clampDual(r *row, y float64) float64 {
	if y > 0 && r.lower == -inf || y < 0 && r.upper == inf {
		return 0
	}
	return y
}

// placeBoxes settles the rows of the next master, and centres their boxes on the duals of the best bound.
// Once the gap is closed, they are far wider, so that the point keeps the rows and leaves no room that has a price.
// Such wide boxes let the duals wander, and would seldom raise the bound.
func (m *interior) placeBoxes(closed bool) {
	for i := range m.boxes {
		m.boxes[i].centre = 0
	}
	for _, d := range m.best.prices.duals {
		m.boxes[d.row.index].centre = d.value
	}
	m.limitEntering()
	leastWorth := boxWorth * m.gap() / float64(1+len(m.activeRows))
	cramped := m.beyond > crampedRatio*m.lacking()
	for i := range m.rows {
		r, b := &m.rows[i], &m.boxes[i]
		if b.binds || b.placed && cramped && b.dual != 0 {
			b.width *= boxGrowth
		} else if b.placed {
			b.width = min(b.width, max(b.width/2, leastWorth/b.size, boxGrowth*math.Abs(b.dual-b.centre)))
		}
		b.binds = false
		b.width = max(b.width, boxShare*math.Abs(b.centre))
		width := b.width
		if closed {
			width = max(closedGrowth*width, 2*math.Abs(b.centre), closedWidth*m.scale)
		}
		b.low, b.high = clampDual(r, b.centre-width), clampDual(r, b.centre+width)
		if b.low > 0 || b.high < 0 {
			m.activateRow(r)
		} else if b.low == b.high {
			r.active = false // it has no bounds
		}
		b.placed = r.active
	}
	m.compact()
}

// limitEntering keeps out all but the most violated of the lazy rows that have just entered, if they are many.
func (m *interior) limitEntering() {
	var entering []*row
	for _, r := range m.activeRows {
		if b := &m.boxes[r.index]; r.active && r.lazy && !b.placed && b.centre == 0 {
			entering = append(entering, r)
		}
	}
	limit := max(minEntering, len(m.activeRows)-len(entering))
	if len(entering) <= limit {
		return
	}
	room := func(r *row) float64 { return m.boxes[r.index].room(r) / m.boxes[r.index].size }
	slices.SortStableFunc(entering, func(a, b *row) int { return cmp.Compare(room(a), room(b)) })
	for _, r := range entering[limit:] {
		r.active = false
	}
}

// adjustBoxes values the master's point, marks the boxes that bind, and exchanges slack rows for nearly tight ones.
func (m *interior) adjustBoxes() {
	m.value, m.beyond, m.exact = m.point.cost, 0, true
	for i := range m.rows {
		r, b := &m.rows[i], &m.boxes[i]
		b.measure(r, m.point)
		room := b.room(r)
		m.exact = m.exact && room >= -lazyTolerance*b.size
		if !b.placed {
			if b.dual = 0; room < nearRoom*b.size {
				m.activateRow(r)
				m.beyond += max(0, -room) * b.width
			}
			continue
		}
		m.value += max(b.gain(r, b.low), b.gain(r, b.high), b.gain(r, min(max(0, b.low), b.high)))
		if edge := boxEdge * b.width; b.low != 0 && b.dual < b.low+edge || b.high != 0 && b.dual > b.high-edge {
			m.beyond += math.Abs(room) * b.width
			b.binds = true
		}
		r.slack, r.idle = room > tightRoom*b.size, 0
		if r.lazy && room > farRoom*b.size*float64(1+r.exits) && b.low <= 0 && b.high >= 0 {
			r.deactivate()
		}
	}
}
