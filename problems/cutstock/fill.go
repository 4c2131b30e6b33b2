package cutstock

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/colgen/colgen/pricing"
)

// A filler prices by subset sums, where lengths are fine. The duals of such a job soon become nearly proportional to the
// lengths, which is the knapsack's hardest case, while a good pattern is simply one that fills the roll with pieces of
// a high price per length.
//
// It takes the pieces in that order, and keeps for each prefix the set of their sums as a row of bits. Then, for each
// item, it completes one piece of it from the prefix that earns most. So one pass of O(pieces × capacity / 64) gives a
// pattern for every item. It is a heuristic: where it finds none, the knapsack decides.
type filler struct {
	*job
	unit   int64 // divides every weight
	words  int   // in a row
	order  []int // the items that have a price, the best per length first
	pieces []int // the item that each row adds to the row before it
	rows   []uint64
}

const (
	// fineCapacity is the capacity, in units, from which the knapsack is slow enough to need help.
	fineCapacity = 20_000

	// mostWords limits the rows to 32 MB. A job with more pieces than that holds uses those of the best price.
	mostWords = 4 << 20
	leastRows = 64

	// prefixGrowth spaces the prefixes that are tried. Each has this many times the pieces of the one before.
	prefixGrowth = 1.25
)

// newFiller returns nil for a job that has no need of one, or is too fine for it.
func (j *job) newFiller() *filler {
	var unit int64
	for _, weight := range j.weights {
		for weight != 0 {
			unit, weight = weight, unit%weight
		}
	}
	if unit == 0 || j.capacity/unit < fineCapacity || j.capacity/unit/64 > mostWords/leastRows {
		return nil
	}
	return &filler{job: j, unit: unit, words: int(j.capacity/unit/64) + 1}
}

// price returns patterns that beat the target, and the bound of filling a whole roll at the best price per length.
func (f *filler) price(q pricing.Query) pricing.Result {
	f.sum(q.Prices)
	if len(f.order) == 0 {
		return pricing.Result{}
	}
	bestRate := q.Prices[f.order[0]] / float64(f.weights[f.order[0]])
	result := pricing.Empty()
	for k, s := range f.stocks {
		result.Bounds[0] = min(result.Bounds[0], f.stockPrice(q, k)+bestRate*float64(s.capacity))
	}
	for _, item := range f.order {
		var best pricing.Column
		cheapest := q.Targets[0] - fillMargin*f.dearest()
		for k, s := range f.stocks {
			if s.count == 0 || s.capacity < f.weights[item] {
				continue
			}
			items, price := f.complete(item, s.capacity, q.Prices)
			price += f.stockPrice(q, k)
			if price < cheapest {
				best, cheapest = f.column(patternOf(items), k), price
			}
		}
		if best.Elements != nil {
			result.Columns = append(result.Columns, best)
		}
	}
	return result
}

func (f *filler) row(i int) []uint64 { return f.rows[i*f.words : (i+1)*f.words] }

// sum fills the rows: row i has bit w set if some of the first i pieces weigh w units.
func (f *filler) sum(prices []float64) {
	f.order, f.pieces = f.order[:0], f.pieces[:0]
	for item := range f.weights {
		if prices[item] < 0 && f.most(item) > 0 {
			f.order = append(f.order, item)
		}
	}
	slices.SortStableFunc(f.order, func(a, b int) int {
		return cmp.Compare(prices[a]/float64(f.weights[a]), prices[b]/float64(f.weights[b]))
	})
	for _, item := range f.order {
		for n := f.most(item); n > 0 && (len(f.pieces)+2)*f.words <= mostWords; n-- {
			f.pieces = append(f.pieces, item)
		}
	}
	size := (len(f.pieces) + 1) * f.words
	f.rows = slices.Grow(f.rows[:0], size)[:size]
	clear(f.row(0))
	f.rows[0] = 1
	for i, item := range f.pieces {
		orShifted(f.row(i+1), f.row(i), int(f.weights[item]/f.unit))
	}
}

// orShifted sets to = from | from << shift.
func orShifted(to, from []uint64, shift int) {
	words, rest := shift/64, uint(shift%64)
	copy(to, from[:words])
	carry := uint64(0)
	for i, word := range from[:len(from)-words] {
		to[words+i] = from[words+i] | word<<rest | carry
		carry = word >> (64 - rest)
	}
}

// complete returns the cheapest pattern that it finds with a piece of the item, and its price, which is +Inf for none.
func (f *filler) complete(item int, capacity int64, prices []float64) (best []int, cheapest float64) {
	room := int((capacity - f.weights[item]) / f.unit)
	cheapest = math.Inf(1)
	var items []int
	for prefix, filled := 1, -1; filled < room; prefix = int(float64(prefix)*prefixGrowth) + 1 {
		prefix = min(prefix, len(f.pieces))
		if sum := highestBit(f.row(prefix), room); sum > filled {
			filled, items = sum, f.appendSubset(append(items[:0], item), prefix, sum)
			price, copies := 0.0, int64(0)
			for _, other := range items {
				price += prices[other]
				if other == item {
					copies++
				}
			}
			if price < cheapest && copies <= f.demands[item] {
				best, cheapest = append(best[:0], items...), price
			}
		}
		if prefix == len(f.pieces) {
			break
		}
	}
	return best, cheapest
}

// highestBit is the highest set bit up to a limit. Bit 0 must be set.
func highestBit(row []uint64, limit int) int {
	at := limit / 64
	word := row[at] & (2<<(limit%64) - 1)
	for word == 0 {
		at--
		word = row[at]
	}
	return 64*at + bits.Len64(word) - 1
}

// appendSubset appends the items of pieces among the first few that add up to sum, each as early in the order as can be.
func (f *filler) appendSubset(items []int, prefix, sum int) []int {
	for sum > 0 {
		first := sort.Search(prefix, func(i int) bool { return f.row(i + 1)[sum/64]>>(sum%64)&1 != 0 })
		items = append(items, f.pieces[first])
		prefix, sum = first, sum-int(f.weights[f.pieces[first]]/f.unit)
	}
	return items
}
