package pricing

import (
	"context"
	"math"
	"slices"
)

// A profitTable is Bellman's dynamic program over every capacity. Profits are scaled to 60-bit integers, which are
// finer than their own rounding and let the inner loop run without a branch.
type profitTable struct {
	best []int64  // the most profit within each capacity
	took []uint64 // for each lot and each capacity left after it, whether taking the lot was better
}

// tableFits reports whether the table takes at most 128 MB for each of its two parts.
func tableFits(lots int, capacity int64) bool {
	return capacity < 1<<24 && int64(lots)*capacity < 1<<30
}

// run marks the best choice in taken.
func (t *profitTable) run(ctx context.Context, lots []lot, taken []bool, capacity int) error {
	total := 0.0
	for _, l := range lots {
		total += l.profit
	}
	_, exponent := math.Frexp(total)
	words := capacity/64 + 1
	t.best = slices.Grow(t.best[:0], capacity+1)[:capacity+1]
	t.took = slices.Grow(t.took[:0], len(lots)*words)[:len(lots)*words]
	clear(t.best)
	for i, l := range lots {
		if capacity > 1<<14 && ctx.Err() != nil {
			return ctx.Err()
		}
		offer(t.best, t.took[i*words:], int(l.weight), int64(math.Ldexp(l.profit, 60-exponent)))
	}
	for i, l := range slices.Backward(lots) {
		rest := capacity - int(l.weight)
		if taken[i] = rest >= 0 && t.took[i*words+rest/64]>>(rest%64)&1 != 0; taken[i] {
			capacity = rest
		}
	}
	return nil
}

// offer updates best with one more lot, from the largest capacity down, and notes in took where it helped.
func offer(best []int64, took []uint64, weight int, profit int64) {
	for end := len(best) - weight; end > 0; {
		start := (end - 1) &^ 63
		without := best[start:end]
		with := best[start+weight:][:len(without)]
		var bits uint64
		for c := len(without) - 1; c >= 0; c-- {
			old, offered := with[c], without[c]+profit
			with[c] = max(old, offered)
			bits = bits<<1 | uint64(old-offered)>>63
		}
		took[start/64] = bits
		end = start
	}
}
