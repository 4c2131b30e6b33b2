package decomp

import (
	"cmp"
	"context"
	"math"

	"github.com/colgen/colgen/master"
)

const (
	// A row that is missed by its whole size moves its dual by the give, times the duals' scale plus dualGive times
	// the dual itself. The give starts at firstGive, or at warmGive from a guess at the duals.
	firstGive, warmGive, maxGive, dualGive = 0.2, 10.0, 200.0, 2.0

	// The give doubles while the rows hold the gap open growRatio times as much as the lacking columns do,
	// and halves below shrinkRatio.
	growRatio, shrinkRatio = 1.5, 0.3

	// Of what the lacking columns gained at the last pricing, a descent may leave descentGoal ungained, and the
	// oracles descentIgnored.
	descentGoal, descentIgnored = 0.05, 0.3

	// The descents end at the relative gap descentGap, from where they converge slowly, or after maxDescents.
	descentGap, maxDescents = 2e-4, 40

	// A lazy row enters with less than descentRoom of its size to spare, and leaves with twice as much.
	// Unlike the barrier, a descent pays little for a row.
	descentRoom = 0.12

	// descentMemory is for how many rounds a column is kept out of use.
	descentMemory = 3

	// A box starts at firstWidth times the last move of its dual, and at no less than boxShare of the duals' scale.
	firstWidth = 5.0
)

// begin takes each block's cheapest column as its key, and y as the duals to descend from.
func (m *interior) begin(y duals) {
	for _, d := range y {
		m.boxes[d.row.index].dual = d.value
	}
	for k := range m.blocks {
		if b := &m.blocks[k]; b.max > 0 {
			if m.setKey(k, b.cheapest); b.use() == 0 {
				b.cheapest.times = b.max
			}
			m.activate(b.cheapest)
		}
	}
	for _, c := range m.plain {
		c.times = min(max(c.times, c.lower), c.upper)
	}
	m.point = m.masterPoint()
	m.chooseScales()
	m.value, m.give = m.point.cost, firstGive
	if len(y) > 0 {
		m.give = warmGive
	}
}

// chooseScales takes the cost of a unit of the rows, at the first point, as the scale of the duals.
func (m *interior) chooseScales() {
	cost, activity := 0.0, 0.0
	for k, key := range m.keys {
		if key != nil {
			cost += m.blocks[k].max * math.Abs(key.cost)
		}
	}
	for _, c := range m.plain {
		cost += math.Abs(c.cost)
	}
	m.reach = m.totalUse
	for i := range m.rows {
		r, b := &m.rows[i], &m.boxes[i]
		b.measure(r, m.point)
		activity += b.size
		m.reach += b.size + max(0, -b.room(r))
	}
	m.scale, m.reach = cmp.Or(cost, 1)/cmp.Or(activity, m.totalUse), 100*m.reach
}

// descend is a round of the method of multipliers: each dual moves in proportion to what its row misses, and the
// blocks settle among their columns at those prices. It costs less than pricing, and so closes most of the gap.
func (m *interior) descend(ctx context.Context) (answer, error) {
	if m.rounds > 1 {
		// The duals should move about as far as the columns that are known can be trusted.
		if m.beyond > growRatio*m.lacking() {
			m.give = min(maxGive, 2*m.give)
		} else if m.beyond < shrinkRatio*m.lacking() {
			m.give /= 2
		}
	}
	m.placeGives()
	m.build()
	sweeps := m.descent.Solve(ctx, &m.program, descentGoal*math.Abs(m.lacking()))
	return answer{status: master.Optimal, duals: m.read(), pivots: sweeps}, ctx.Err()
}

// placeGives settles the rows of the next descent, and how freely each dual may move from where it is.
func (m *interior) placeGives() {
	oneUse := m.totalUse / float64(len(m.blocks))
	for i := range m.rows {
		r, b := &m.rows[i], &m.boxes[i]
		b.centre, b.low, b.high = b.dual, clampDual(r, -inf), clampDual(r, inf)
		room := b.room(r)
		if b.dual != 0 || room < descentRoom*b.size {
			m.activateRow(r)
		} else if b.low == b.high || r.lazy && room > 2*descentRoom*b.size {
			r.active = false
		}
		if b.placed = r.active; b.placed {
			size := b.size + max(0, room)
			for _, t := range r.terms {
				size = max(size, oneUse*math.Abs(t.Coef))
			}
			b.give = m.give * (m.scale + dualGive*math.Abs(b.dual)) / cmp.Or(size, 1)
		}
	}
	m.compact()
}

// reviewDescent values the point at its duals, and forgets the columns that have been out of use for some rounds,
// since there are very many.
func (m *interior) reviewDescent() {
	m.value, m.beyond, m.exact = m.point.cost, 0, true
	for i := range m.rows {
		r, b := &m.rows[i], &m.boxes[i]
		b.measure(r, m.point)
		m.exact = m.exact && b.room(r) >= -lazyTolerance*b.size
		gain := b.gain(r, b.dual)
		if m.value, m.beyond = m.value+gain, m.beyond+math.Abs(gain); b.dual == 0 {
			m.beyond += max(0, -b.room(r)) * firstGive * m.scale
		}
		r.slack, r.idle = b.dual == 0, 0
	}
	m.ignore(descentIgnored * min(m.gap(), math.Abs(m.lacking())))
	for _, c := range m.columns {
		if c.block == nil || c.null {
			continue
		}
		if c.idle++; c.times > 0 || c.column == m.keys[m.positionOf(c.block)] {
			c.idle = 0
		} else if c.idle >= descentMemory {
			m.forget(c.column)
		}
	}
}

// descended reports whether the descent has done what it can do quickly.
func (m *interior) descended(wanted float64) bool {
	return m.rounds > maxDescents || m.rounds > 1 && m.gap() <= max(wanted, descentGap*math.Abs(m.value))
}

// endDescent sizes each box by the last move of its dual, and leaves only the nearly tight lazy rows in the master.
func (m *interior) endDescent() {
	m.descending = false
	for i := range m.rows {
		r, b := &m.rows[i], &m.boxes[i]
		b.width, b.placed = max(firstWidth*math.Abs(b.dual-b.centre), boxShare*m.scale), false
		if b.dual != 0 || b.room(r) < nearRoom*b.size {
			m.activateRow(r)
		} else if r.lazy {
			r.active = false
		}
	}
	m.compact()
}
