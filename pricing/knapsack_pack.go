package pricing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/num"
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
	lots     []lot
	taken    []bool
	keys     []uint64
	unsorted []lot
	core     coreSearch
	table    profitTable
	effort   int // the most states for one problem, if no proof is wanted, or else 0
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

// split lists the lots that could be of use. It divides their weights by their greatest common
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
	return capacity / unit
}

// sortLots puts the best rate first, and of equal rates the heavier lot. Comparing lots costs several times as much as
// comparing integers, so it first sorts by the leading bits of the rates, and then the runs in which those are equal.
func (p *packer) sortLots(lots []lot) {
	const indexBits = 24
	if len(lots) >= 1<<indexBits {
		slices.SortStableFunc(lots, compareLots)
		return
	}
	p.keys, p.unsorted = p.keys[:0], append(p.unsorted[:0], lots...)
	for i, l := range lots {
		p.keys = append(p.keys, ^math.Float64bits(l.rate)>>indexBits<<indexBits|uint64(i))
	}
	slices.Sort(p.keys)
	for i, key := range p.keys {
		lots[i] = p.unsorted[key&(1<<indexBits-1)]
	}
	for start, end := 0, 1; start < len(lots); start, end = end, end+1 {
		for end < len(lots) && p.keys[end]>>indexBits == p.keys[start]>>indexBits {
			end++
		}
		if end-start > 1 {
			slices.SortFunc(lots[start:end], compareLots)
		}
	}
}

func compareLots(a, b lot) int {
	return cmp.Or(cmp.Compare(b.rate, a.rate), cmp.Compare(b.weight, a.weight))
}

// choose marks in p.taken the lots of most profit, if that is above floor. It returns the most that a choice which
// it did not examine could earn: -Inf, unless it settled.
func (p *packer) choose(ctx context.Context, capacity int64, floor, enough float64) (open float64, err error) {
	p.taken = num.Zeros(p.taken, len(p.lots))
	// A lot that fills the knapsack, as closing a bin does, would make the linear relaxation weak. Try it apart.
	others, alone := len(p.lots), -1
	for i := len(p.lots) - 1; i >= 0; i-- {
		if p.lots[i].weight == capacity {
			others--
			p.lots[i], p.lots[others] = p.lots[others], p.lots[i]
			if p.lots[others].profit > floor {
				alone, floor = others, p.lots[others].profit
			}
		}
	}
	open, err = p.search(ctx, p.lots[:others], p.taken[:others], capacity, floor, enough)
	profit := 0.0
	for i, l := range p.lots[:others] {
		if p.taken[i] {
			profit += l.profit
		}
	}
	if alone >= 0 && profit <= floor {
		clear(p.taken)
		p.taken[alone] = true
	}
	return open, err
}

// search is choose for some of the lots.
func (p *packer) search(ctx context.Context, lots []lot, taken []bool, capacity int64, floor, enough float64) (open float64, err error) {
	total := 0.0
	for _, l := range lots {
		total += l.profit
	}
	if total <= floor {
		return math.Inf(-1), nil
	}
	p.sortLots(lots)
	limits := coreLimits{floor: floor, enough: enough, budget: math.MaxInt}
	if tableFits(len(lots), capacity) {
		limits.budget = len(lots) * int(capacity) / cellsPerState
	}
	hurried := p.effort > 0 && limits.budget > p.effort
	if hurried {
		limits.budget = p.effort
	}
	open, err = p.core.run(ctx, lots, taken, capacity, limits)
	if err != nil || math.IsInf(open, -1) || hurried || limits.budget > patience && p.core.content() {
		return open, err
	}
	return math.Inf(-1), p.table.run(ctx, lots, taken, int(capacity))
}
