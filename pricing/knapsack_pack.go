package pricing

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A good is an item, or several that stay together, at its present price.
type good struct {
	weight, most int64
	price        float64
}

// A packing is an amount of each good, or none (nil), and a price that no packing is below.
type packing struct {
	amounts      []int64
	price, bound float64
}

// A lot is a number of units of one good, taken or left as a whole. A good splits into lots of 1, 2, 4, ... units.
// The units are negative for a good that adds room: it starts in the knapsack, and its lots take it out.
type lot struct {
	good          int
	units, weight int64
	profit, rate  float64 // both positive; the rate is the profit per unit of weight
}

// A packer solves bounded knapsack problems, as 0-1 problems over lots. It keeps its memory between calls.
type packer struct {
	lots   []lot
	taken  []bool
	core   coreSearch
	table  profitTable
	effort int // the most states for one problem, if no proof is wanted, or else 0
}

const (
	// cellsPerState is how many cells of the table take as long as one state. The core search gets as much time
	// as the table would need, so that neither is more than twice as slow as the better.
	cellsPerState = 8

	// After patience states a search may settle for beating the target, and prove less.
	patience = 1 << 17
	veryLong = 32 * patience

	// The efforts for a further column, and for the first of a query that needs no proof.
	extraEffort = 4 * patience
	quickEffort = veryLong
)

// pack finds the cheapest packing if it is below the cutoff. On a hard problem it may stop at one below enough.
func (p *packer) pack(ctx context.Context, goods []good, capacity int64, cutoff, enough float64) (packing, error) {
	amounts := make([]int64, len(goods))
	base := 0.0
	for i, g := range goods {
		if g.weight < 0 || g.weight == 0 && g.price < 0 {
			amounts[i] = g.most
			capacity -= g.weight * g.most
			base += g.price * float64(g.most)
		}
	}
	if capacity < 0 {
		return packing{bound: math.Inf(1)}, nil
	}
	capacity = p.split(goods, capacity)
	open, err := p.choose(ctx, capacity, base-cutoff, base-min(enough, cutoff))
	if err != nil {
		return packing{}, err
	}
	for i, l := range p.lots {
		if p.taken[i] {
			amounts[l.good] += l.units
		}
	}
	price := 0.0
	for i, g := range goods {
		price += g.price * float64(amounts[i])
	}
	bound := min(price, cutoff, base-open)
	if price >= cutoff {
		return packing{bound: bound}, nil
	}
	return packing{amounts: amounts, price: price, bound: bound}, nil
}

// split lists the lots that could be of use, best rate first. It divides their weights by their greatest common
// divisor, and returns the capacity in that unit.
func (p *packer) split(goods []good, capacity int64) int64 {
	p.lots = p.lots[:0]
	var unit int64
	for i, g := range goods {
		weight, profit, sign := g.weight, -g.price, int64(1)
		if weight < 0 {
			weight, profit, sign = -weight, -profit, -1
		}
		if weight == 0 || profit <= 0 || g.most == 0 || weight > capacity {
			continue
		}
		for rest := weight; rest != 0 && unit != 1; {
			unit, rest = rest, unit%rest
		}
		left := min(g.most, capacity/weight)
		for units := int64(1); left > 0; units *= 2 {
			n := min(units, left)
			p.lots = append(p.lots, lot{good: i, units: sign * n, weight: n * weight, profit: float64(n) * profit})
			left -= n
		}
	}
	unit = max(unit, 1)
	for i := range p.lots {
		l := &p.lots[i]
		l.weight /= unit
		l.rate = l.profit / float64(l.weight)
	}
	slices.SortFunc(p.lots, func(a, b lot) int {
		switch {
		case a.rate > b.rate:
			return -1
		case a.rate < b.rate:
			return 1
		}
		return cmp.Compare(b.weight, a.weight)
	})
	return capacity / unit
}

// choose marks in p.taken the lots of most profit, if that is above floor. It returns the most that a choice which
// it did not examine could earn: -Inf, unless it settled.
func (p *packer) choose(ctx context.Context, capacity int64, floor, enough float64) (open float64, err error) {
	p.taken = slices.Grow(p.taken[:0], len(p.lots))[:len(p.lots)]
	limits := coreLimits{floor: floor, enough: enough, budget: math.MaxInt}
	if tableFits(len(p.lots), capacity) {
		limits.budget = len(p.lots) * int(capacity) / cellsPerState
	}
	hurried := p.effort > 0 && limits.budget > p.effort
	if hurried {
		limits.budget = p.effort
	}
	open, err = p.core.run(ctx, p.lots, p.taken, capacity, limits)
	if err != nil || math.IsInf(open, -1) || hurried || limits.budget > patience && p.core.content() {
		return open, err
	}
	return math.Inf(-1), p.table.run(ctx, p.lots, p.taken, int(capacity))
}
