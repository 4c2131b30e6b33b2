package ipm

import (
	"cmp"
	"context"
	"math"

	"github.com/colgen/colgen/decomp/internal/rmp"
)

// The method of multipliers (Hestenes, 1969; Powell, 1969). A step minimises the augmented Lagrangian over the known
// columns, and then moves each dual by y ← y + ρ·(b - a·x), where ρ is its row's penalty.

const (
	// A row that is missed by its whole size moves its dual by the penalty, times the duals' scale plus dualPenalty
	// times the dual itself. The penalty starts small, since the first columns are poor guides, or at warmPenalty
	// from a guess at the duals. Above maxPenalty the steps are too ill-conditioned to solve cheaply.
	firstPenalty, warmPenalty, maxPenalty, dualPenalty = 0.2, 10.0, 200.0, 2.0

	// The penalty balances the two parts of the gap. It doubles while the rows hold the gap open growRatio times as
	// much as the missing columns do, and halves below shrinkRatio.
	growRatio, shrinkRatio = 1.5, 0.3

	// Of the last pricing gap, a step may leave stepGoal ungained, and the oracles stepNegligible: the next duals
	// will differ by more than that.
	stepGoal, stepNegligible = 0.05, 0.3

	// The steps end at the relative gap stepGap, from where they converge slowly, or after maxSteps.
	stepGap, maxSteps = 2e-4, 40

	// A lazy row enters with less than stepSlack of its size to spare, and leaves with twice as much.
	// Unlike the barrier, a step pays little for a row.
	stepSlack = 0.12

	// stepMemory is for how many rounds a column is kept out of use. The early rounds make very many.
	stepMemory = 3

	// A box starts at firstWidth times the last move of its dual, which is about what the moves to come add up to.
	firstWidth = 5.0
)

// begin takes each block's cheapest column as its key, and the first duals as the multipliers.
func (m *Method) begin() {
	for _, d := range m.duals {
		m.boxes[d.Row.Def.Index].dual = d.Value
	}
	for k := range m.master.Blocks {
		if b := &m.master.Blocks[k]; b.Upper > 0 {
			m.setKey(k, b.Cheapest)
			if b.Use() == 0 {
				b.Cheapest.Value = b.Upper
			}
			m.master.Activate(b.Cheapest)
		}
	}
	for _, c := range m.master.Plain {
		c.Value = min(max(c.Value, c.Lower), c.Upper)
	}
	m.point = m.master.Point()
	m.chooseScales()
	m.value, m.penalty = m.point.Cost, firstPenalty
	if len(m.duals) > 0 {
		m.penalty = warmPenalty
	}
}

// chooseScales takes the cost of a unit of the rows, at the first point, as the scale of the duals.
func (m *Method) chooseScales() {
	cost, activity := 0.0, 0.0
	for k, key := range m.keys {
		if key != nil {
			cost += m.master.Blocks[k].Upper * math.Abs(key.Def.Objective)
		}
	}
	for _, c := range m.master.Plain {
		cost += math.Abs(c.Def.Objective)
	}
	m.reach = m.totalUse
	for i := range m.master.Rows {
		r, b := &m.master.Rows[i], &m.boxes[i]
		b.measure(r, m.point)
		activity += b.size
		m.reach += b.size + max(0, -b.slack(r))
	}
	m.scale, m.reach = cmp.Or(cost, 1)/cmp.Or(activity, m.totalUse), 100*m.reach
}

// step is a round of the method of multipliers: each dual moves in proportion to what its row misses, and the
// blocks settle among their columns at those prices. It costs less than pricing, and so closes most of the gap.
func (m *Method) step(ctx context.Context) (rmp.Answer, error) {
	if m.rounds > 1 {
		// The duals should move about as far as the columns that are known can be trusted.
		if m.rowGap > growRatio*m.pricingGap() {
			m.penalty = min(maxPenalty, 2*m.penalty)
		} else if m.rowGap < shrinkRatio*m.pricingGap() {
			m.penalty /= 2
		}
	}
	m.placePenalties()
	m.build()
	sweeps := m.multiplier.Solve(ctx, &m.program, stepGoal*math.Abs(m.pricingGap()))
	return m.read(sweeps), ctx.Err()
}

// placePenalties settles the rows of the next step, and how freely each dual may move from where it is.
func (m *Method) placePenalties() {
	oneUse := m.totalUse / float64(len(m.master.Blocks))
	for i := range m.master.Rows {
		r, b := &m.master.Rows[i], &m.boxes[i]
		b.centre, b.low, b.high = b.dual, clampDual(r, -inf), clampDual(r, inf)
		slack := b.slack(r)
		if b.dual != 0 || slack < stepSlack*b.size {
			m.master.ActivateRow(r)
		} else if b.low == b.high || r.Def.Lazy && slack > 2*stepSlack*b.size {
			r.Active = false
		}
		b.placed = r.Active
		if b.placed {
			size := b.size + max(0, slack)
			for _, t := range r.Def.Terms {
				size = max(size, oneUse*math.Abs(t.Coef))
			}
			b.penalty = m.penalty * (m.scale + dualPenalty*math.Abs(b.dual)) / cmp.Or(size, 1)
		}
	}
	m.master.Compact()
}

// reviewStep values the point at its duals, and forgets the columns that have been out of use for some rounds.
// It returns the gain that pricing may neglect.
func (m *Method) reviewStep() float64 {
	for i := range m.master.Rows {
		r, b := &m.master.Rows[i], &m.boxes[i]
		gain := b.gain(r, b.dual)
		m.value, m.rowGap = m.value+gain, m.rowGap+math.Abs(gain)
		if b.dual == 0 {
			m.rowGap += max(0, -b.slack(r)) * firstPenalty * m.scale
		}
		r.Slack, r.Idle = b.dual == 0, 0
	}
	for _, p := range m.columns {
		c := p.column
		if c.Block == nil || c.Null {
			continue
		}
		c.Idle++
		if c.Value > 0 || m.isKey(c) {
			c.Idle = 0
		} else if c.Idle >= stepMemory {
			m.master.Forget(c)
		}
	}
	return stepNegligible * min(m.gap(), math.Abs(m.pricingGap()))
}

// stepsDone reports whether the steps have done what they can do quickly.
func (m *Method) stepsDone(wanted float64) bool {
	return m.rounds > maxSteps || m.rounds > 1 && m.gap() <= max(wanted, stepGap*math.Abs(m.value))
}

// endSteps sizes each box by the last move of its dual, and leaves only the nearly tight lazy rows in the master.
func (m *Method) endSteps() {
	m.stepping = false
	for i := range m.master.Rows {
		r, b := &m.master.Rows[i], &m.boxes[i]
		b.width, b.placed = max(firstWidth*math.Abs(b.dual-b.centre), boxShare*m.scale), false
		if b.dual != 0 || b.slack(r) < nearSlack*b.size {
			m.master.ActivateRow(r)
		} else if r.Def.Lazy {
			r.Active = false
		}
	}
	m.master.Compact()
}
