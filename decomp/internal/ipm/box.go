package ipm

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
)

// The boxstep method of Marsten, Hogan and Blankenship (1975): each dual stays within a width of the stability centre.
// In the primal, a row may then be violated, at the price of the end of its box.

const (
	// A box grows by boxGrowth when its dual comes within boxEdge of its width from an end. Otherwise it halves,
	// but stays boxShare of its centre, and wide enough that the rows together are worth boxWorth times the gap:
	// a narrower box would hold the gap open itself.
	boxGrowth, boxEdge = 3.0, 0.25
	boxShare, boxWorth = 0.01, 100.0

	// All boxes grow once they hold the gap open crampedRatio times as much as the missing columns do.
	// Along a ridge of the Lagrangian they would otherwise bind in turn, and each shrink again.
	crampedRatio = 3.0

	// Once the gap is closed, a box is closedGrowth times as wide, and at least closedWidth of the duals' scale,
	// so that violating a row no longer pays.
	closedGrowth, closedWidth = 10.0, 0.3

	// A lazy row enters with less than nearSlack of its size to spare, since the next point may well violate it,
	// and leaves with more than farSlack.
	// With less than tightSlack, the simplex starts with it tight.
	nearSlack, farSlack, tightSlack = 0.02, 0.05, 1e-6

	// minEntering lazy rows may enter in a round, or as many as there are already: the barrier's time is cubic
	// in them, and most that the first points violate never bind.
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
	spare     float64 // the most slack that a repair aims for
	weight    float64 // its share of the penalty in a multiplier step, which has no limit but the dual's sign
}

func (b *box) measure(r *rmp.Row, x *pool.Point) {
	b.sum, b.size = pool.Activity(r.Def.Terms, x.Values)
	b.size = max(b.size, math.Abs(b.sum))
}

// slack is the distance from the row's value to the nearer of its bounds, and is negative outside them.
func (b *box) slack(r *rmp.Row) float64 { return min(r.Upper-b.sum, b.sum-r.Lower) }

// gain is what the dual y adds to the Lagrangian at the latest point.
func (b *box) gain(r *rmp.Row, y float64) float64 {
	switch {
	case y > 0:
		return y * (r.Lower - b.sum)
	case y < 0:
		return y * (r.Upper - b.sum)
	}
	return 0
}

// clampDual gives y a sign that the row allows.
func clampDual(r *rmp.Row, y float64) float64 {
	if y > 0 && r.Lower == -inf || y < 0 && r.Upper == inf {
		return 0
	}
	return y
}

// placeBoxes settles the rows of the next master, and centres their boxes on the duals of the best bound.
// Once the gap is closed, they are far wider, so that the point keeps the rows and leaves no slack that has a price.
// Such wide boxes let the duals wander, and would seldom raise the bound.
func (m *Method) placeBoxes(closed bool) {
	for i := range m.boxes {
		m.boxes[i].centre = 0
	}
	for _, d := range m.known.Centre {
		m.boxes[d.Row.Def.Index].centre = d.Value
	}
	m.limitEntering()
	leastWorth := boxWorth * m.gap() / float64(1+len(m.master.ActiveRows))
	cramped := m.rowGap > crampedRatio*m.pricingGap()
	for i := range m.master.Rows {
		r, b := &m.master.Rows[i], &m.boxes[i]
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
			m.master.ActivateRow(r)
		} else if b.low == b.high {
			r.Active = false // it has no bounds
		}
		b.placed = r.Active
	}
	m.master.Compact()
}

// limitEntering keeps out all but the most violated of the lazy rows that have just entered, if they are many.
func (m *Method) limitEntering() {
	var entering []*rmp.Row
	for _, r := range m.master.ActiveRows {
		b := &m.boxes[r.Def.Index]
		if r.Active && r.Def.Lazy && !b.placed && b.centre == 0 {
			entering = append(entering, r)
		}
	}
	limit := max(minEntering, len(m.master.ActiveRows)-len(entering))
	if len(entering) <= limit {
		return
	}
	slack := func(r *rmp.Row) float64 { return m.boxes[r.Def.Index].slack(r) / m.boxes[r.Def.Index].size }
	slices.SortStableFunc(entering, func(a, b *rmp.Row) int { return cmp.Compare(slack(a), slack(b)) })
	for _, r := range entering[limit:] {
		r.Active = false
	}
}

// adjustBoxes values the master's point, marks the boxes that bind, and exchanges slack rows for nearly tight ones.
func (m *Method) adjustBoxes() {
	for i := range m.master.Rows {
		r, b := &m.master.Rows[i], &m.boxes[i]
		slack := b.slack(r)
		if !b.placed {
			b.dual = 0
			if slack < nearSlack*b.size {
				m.master.ActivateRow(r)
				m.rowGap += max(0, -slack) * b.width
			}
			continue
		}
		m.value += max(b.gain(r, b.low), b.gain(r, b.high), b.gain(r, min(max(0, b.low), b.high)))
		edge := boxEdge * b.width
		if b.low != 0 && b.dual < b.low+edge || b.high != 0 && b.dual > b.high-edge {
			m.rowGap += math.Abs(slack) * b.width
			b.binds = true
		}
		r.Slack, r.Idle = slack > tightSlack*b.size, 0
		if r.Def.Lazy && slack > farSlack*b.size*float64(1+r.Exits) && b.low <= 0 && b.high >= 0 {
			r.Deactivate()
		}
	}
}
