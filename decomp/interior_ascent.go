package decomp

import (
	"cmp"
	"context"
	"math"
	"slices"
)

const (
	// The ascent ends after ascentPasses, or once few rows promise a rise below settledRise of the bound.
	ascentPasses, settledRise = 12, 1e-3

	// A step starts at firstStep of the duals' scale, and a box at no less than leastWidth of it.
	firstStep, leastWidth = 0.1, 0.03

	stepGrowth, stepShrink = 1.3, 0.5

	// averageShare is the weight of the latest pass in the running average.
	averageShare = 0.3

	// ascentMemory is for how many passes a column is kept after it was last the cheapest.
	ascentMemory = 4
)

// ascend raises the bound from the duals y before there is a master, which tells the rows that matter from those that
// the first columns merely happen to violate. Each dual moves up the Lagrangian's slope by a step of its own, which
// grows while the slope keeps its sign and shrinks when that changes. The columns' times follow a running average.
func (m *interior) ascend(ctx context.Context, y duals) error {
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
	m.chooseScales()
	x, average := &point{values: m.keyLoad}, &point{values: slices.Clone(m.keyLoad)}
	passes := ascentPasses
	if len(y) > 0 || len(m.plain) > 0 {
		passes = 0 // a guess is better than these passes, and a plain variable's slope only jumps to and fro
		average = m.masterPoint()
	}
	for pass := 1; pass <= passes; pass++ {
		y, rise := m.step(x)
		if m.beyond = rise; rise == 0 || pass > 1 && rise < settledRise*math.Abs(m.best.bound) && len(y) < minEntering {
			break
		}
		m.margin = ignoredShare * rise / m.totalUse
		if _, _, err := m.priceAt(ctx, m.pricesAt(y), false); err != nil {
			return err
		}
		share := max(averageShare, 1/float64(pass+1))
		m.takeCheapest(share)
		for e, load := range m.keyLoad {
			average.values[e] += share * (load - average.values[e])
		}
	}
	for _, c := range m.plain {
		c.times = min(max(c.times, c.lower), c.upper)
		average.values[c.Elements[0]] = c.times
	}
	m.value = m.best.bound
	for i := range m.rows {
		r, b := &m.rows[i], &m.boxes[i]
		b.measure(r, average)
		b.width = max(2*b.width, leastWidth*m.scale)
		if b.dual != 0 || b.room(r) < nearRoom*b.size {
			m.activateRow(r)
			m.value += max(0, -b.room(r)) * b.width / 3
		}
	}
	return nil
}

// chooseScales takes the cost of a unit of the rows, at the keys, as the scale of the duals.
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
		b.measure(r, &point{values: m.keyLoad})
		activity += b.size
		m.reach += b.size + max(0, -b.room(r))
	}
	m.scale, m.reach = cmp.Or(cost, 1)/cmp.Or(activity, m.totalUse), 100*m.reach
	for i := range m.boxes {
		m.boxes[i].width = firstStep * m.scale
	}
}

// step moves the duals, and returns them with the rise that the slopes at x promise.
func (m *interior) step(x *point) (y duals, rise float64) {
	for i := range m.rows {
		r, b := &m.rows[i], &m.boxes[i]
		b.measure(r, x)
		slope := min(max(b.sum, r.lower), r.upper) - b.sum
		if b.dual != 0 {
			slope = b.gain(r, b.dual) / b.dual
		}
		if slope*b.slope > 0 {
			b.width *= stepGrowth
		} else if b.slope != 0 && b.slope*slope <= 0 && (b.dual != 0 || slope != 0) {
			b.width *= stepShrink
		}
		if b.slope = slope; slope != 0 {
			next := b.dual + math.Copysign(b.width, slope)
			if next*b.dual < 0 && r.lower != r.upper {
				next = 0
			}
			rise, b.dual = rise+slope*(next-b.dual), next
		}
		y = y.with(r, b.dual)
	}
	return y, rise
}

// takeCheapest makes each block's cheapest column its key, and moves that share of the block's use to it.
// Columns that have not been the cheapest for some passes are forgotten, since there are very many.
func (m *interior) takeCheapest(share float64) {
	for k := range m.blocks {
		b := &m.blocks[k]
		if b.max == 0 {
			continue
		}
		key := b.cheapest
		if m.setKey(k, key); len(b.columns) == 1 {
			continue
		}
		m.activate(key)
		key.times, key.idle = key.times*(1-share)+share*b.max, 0
		n := 0
		for _, c := range b.columns {
			if c != key {
				c.times, c.idle = c.times*(1-share), c.idle+1
			}
			if c.idle > ascentMemory && !c.null {
				key.times += c.times
				c.deactivate()
				c.dropped = true
				m.known--
				continue
			}
			b.columns[n] = c
			n++
		}
		if clear(b.columns[n:]); n < len(b.columns) {
			if b.columns = b.columns[:n]; b.byHash != nil {
				b.rehash()
			}
		}
	}
	m.compact()
}
