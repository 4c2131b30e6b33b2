package decomp

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/colgen/colgen/pricing"
)

// maxRevived is how many columns of one block may come back from the pool in a round.
const maxRevived = 100

// price looks for columns that improve the master, first in the pool and then from the oracles, and raises the bound.
// It returns how many entered.
func (l *loop) price(ctx context.Context) (int, error) {
	own := l.pricesAt(l.duals)
	entered := l.revive(own)
	if entered > 0 && !l.keyed {
		return entered, nil // among many blocks, a few revived columns are not worth a round of their own
	}
	smoothing := l.smoothing
	for misses := 0; ; misses++ {
		trial := own
		if y, ok := l.smoother.trial(l.duals, misses); ok && smoothing {
			trial = l.pricesAt(y)
		}
		if trial != own || misses > 0 {
			l.reprice(trial)
		}
		q, err := l.ask(ctx, trial, l.quick || trial != own)
		if err != nil {
			return 0, err
		}
		l.prove(q)
		if l.smoothing {
			l.smoother.update(l.store, q, own, misses)
		}
		if trial != own {
			own.evaluate(q.found)
		}
		for _, c := range q.found {
			goal := c.block.goal
			if c.Ray {
				goal = rayThreshold(own)
			}
			if c.price < goal && l.activate(c) {
				entered++
			}
		}
		if entered > 0 || trial == own || l.finished() {
			return entered, nil
		}
		l.smoother.missed(q)
		if q.bound == -inf {
			smoothing = false // a miss that proves nothing gains nothing
		}
	}
}

// priceAt asks the pool and the oracles at the given prices, and activates all that beat the active columns there.
func (l *loop) priceAt(ctx context.Context, p *prices, quick bool) (*quote, int, error) {
	entered := l.revive(p)
	if entered > 0 && p.farkas && !l.keyed {
		return nil, entered, nil // these prices are the hardest for an oracle, and the pool is often enough
	}
	q, err := l.ask(ctx, p, quick)
	if err != nil {
		return nil, 0, err
	}
	for _, c := range q.found {
		if l.activate(c) {
			entered++
		}
	}
	l.prove(q)
	return q, entered, nil
}

func (l *loop) reprice(p *prices) {
	defer clock(&l.stats.PricingTime, time.Now())
	l.priceKnown(p, l.settings.Threads)
}

// revive prices the known columns, sets each block's goal, and activates the best of the pool's that beat it.
func (l *loop) revive(p *prices) int {
	l.reprice(p)
	entered := 0
	var better []*column
	for k := range l.blocks {
		b := &l.blocks[k]
		if b.goal = l.lessMargin(b, b.target, p); b.Distinct {
			continue
		}
		better = better[:0]
		for _, c := range b.columns {
			if c.active {
				continue
			}
			if c.idle++; c.upper > 0 && c.price < l.threshold(c, p) {
				better = append(better, c)
			}
		}
		if len(better) > maxRevived {
			slices.SortStableFunc(better, func(a, b *column) int { return cmp.Compare(a.price, b.price) })
			better = better[:maxRevived]
		}
		for _, c := range better {
			l.activate(c)
		}
		entered += len(better)
	}
	return entered
}

// prove keeps the quote if it proves more than is known. Of two equal bounds it keeps the later, whose duals are
// the more likely to be those of the final vertex.
func (l *loop) prove(q *quote) {
	if !q.prices.farkas && q.bound > -inf {
		l.latest = q.bound
	}
	switch {
	case q.provesInfeasible():
		l.refutation = q
	case !q.prices.farkas && q.bound > -inf && q.bound >= l.best.bound-roundoff*q.size:
		l.best = proof{q.bound, q.prices, q.proved}
	}
}

// widest returns a Farkas ray of the master. The simplex's often names a single row, and would have the rows covered
// one a round, so where several rows need something that no column holds, it is their sum instead.
func (l *loop) widest(ray duals) duals {
	if l.depth > 0 || len(l.blocks) == 0 {
		return ray
	}
	held := make([]bool, len(l.problem.Elements))
	for _, c := range l.activeColumns {
		for _, e := range c.Elements {
			held[e] = held[e] || c.active
		}
	}
	var uncovered duals
	for _, r := range l.activeRows {
		if r.index < 0 || slices.ContainsFunc(r.terms, func(t pricing.Term) bool { return held[t.Element] }) {
			continue
		}
		if r.lower > feasibleTolerance {
			uncovered = uncovered.with(r, 1)
		} else if r.upper < -feasibleTolerance {
			uncovered = uncovered.with(r, -1)
		}
	}
	if len(uncovered) > 1 {
		return uncovered
	}
	return ray
}
