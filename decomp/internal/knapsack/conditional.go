package knapsack

import (
	"math"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/pricing"
)

// maxCells limits the table to 8 MB and about two milliseconds, beyond which fixing costs more than a node.
const maxCells = 1 << 20

// A Conditional runs Bellman's recursion forwards and backwards over the items. With F(i, c) the most profit of the
// items before i within the capacity c, and B(i, c) that of the items after i, the most profit without item i is
// max over c of F(i, c) + B(i, C - c). See Karabakal, Bean and Lohmann, "A steepest descent multiplier adjustment
// method for the generalized assignment problem" (1992). The zero value is ready to use.
type Conditional struct {
	forward, backward []float64
	without, with     []float64
}

// A good is an item whose weight is not negative. One that adds room starts in the knapsack, and its good takes it out.
type good struct {
	item, weight int
	profit       float64
}

// Solve gives, for each item, prices that no packing without it and no packing with it are below, and the number of
// cells that it filled. They are exact if no item may be taken twice and the table fits, and otherwise -Inf.
// They are valid until the next call.
func (t *Conditional) Solve(items []pricing.Item, capacity int64, prices []float64) (without, with []float64, cells int) {
	t.without, t.with = num.Zeros(t.without, len(items)), num.Zeros(t.with, len(items))
	var gainful, others []good
	base, total, simple := 0.0, int64(0), true
	for i, item := range items {
		g := good{i, int(item.Weight), -prices[item.Element]}
		if item.Weight < 0 {
			capacity, base, g.weight, g.profit = capacity-item.Weight, base-g.profit, -g.weight, -g.profit
		}
		if g.profit > 0 {
			gainful = append(gainful, g)
		} else {
			others = append(others, g)
		}
		total, simple = min(total+int64(g.weight), math.MaxInt32), simple && item.Max == 1
	}
	capacity = min(capacity, total)
	if !simple || capacity < 0 || capacity >= maxCells/int64(len(gainful)+1) {
		for i := range items {
			t.without[i], t.with[i] = math.Inf(-1), math.Inf(-1)
		}
		return t.without, t.with, 0
	}
	t.fill(gainful, others, int(capacity))
	for i, item := range items {
		t.without[i], t.with[i] = base-t.without[i], base-t.with[i]
		if item.Weight < 0 {
			t.without[i], t.with[i] = t.with[i], t.without[i]
		}
	}
	return t.without, t.with, 4 * len(gainful) * int(capacity)
}

// fill sets the most profit without each good, and with it. Only the gainful goods enter the tables.
func (t *Conditional) fill(gainful, others []good, capacity int) {
	width := capacity + 1
	t.forward, t.backward = num.Zeros(t.forward, (len(gainful)+1)*width), num.Zeros(t.backward, width)
	for i, g := range gainful {
		row := t.forward[(i+1)*width:][:width]
		copy(row, t.forward[i*width:])
		offer(row, g)
	}
	all := t.forward[len(gainful)*width:]
	for _, g := range others {
		t.without[g.item], t.with[g.item] = all[capacity], math.Inf(-1)
		if g.weight <= capacity {
			t.with[g.item] = g.profit + all[capacity-g.weight]
		}
	}
	for i := len(gainful) - 1; i >= 0; i-- {
		g, before := gainful[i], t.forward[i*width:][:width]
		t.without[g.item], t.with[g.item] = join(before, t.backward, capacity), g.profit+join(before, t.backward, capacity-g.weight)
		offer(t.backward, g)
	}
}

// offer updates the most profit within each capacity with one more good.
func offer(best []float64, g good) {
	for c := len(best) - 1; c >= g.weight; c-- {
		if profit := best[c-g.weight] + g.profit; profit > best[c] {
			best[c] = profit
		}
	}
}

// join is the most profit of two sets of goods that share a capacity, and -Inf if that is negative.
func join(a, b []float64, capacity int) float64 {
	most := math.Inf(-1)
	for c := 0; c <= capacity; c++ {
		if profit := a[c] + b[capacity-c]; profit > most {
			most = profit
		}
	}
	return most
}
