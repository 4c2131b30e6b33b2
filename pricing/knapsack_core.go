package pricing

import (
	"context"
	"math"
	"slices"
)

// A coreSearch is dynamic programming over an expanding core (Pisinger, "A minimal algorithm for the 0-1 knapsack
// problem", 1997). It starts from the greedy choice and decides on the lots nearest the first that did not fit,
// adding and removing by turns. It keeps only the states that are not dominated and could still beat the best.
type coreSearch struct {
	lots     []lot
	taken    []bool
	capacity int64
	coreLimits

	greedy  int     // the lots before this one make the greedy choice
	best    float64 // the profit to beat
	bound   float64 // of the linear relaxation
	slack   float64
	work    int
	changes []change
	lists   [2][]state
}

// coreLimits make a search ignore profits up to floor, settle for one above enough, and stop after budget states.
type coreLimits struct {
	floor, enough float64
	budget        int
}

// A state is a choice of lots, which may be too heavy as yet.
type state struct {
	weight int64
	profit float64
	last   int32 // in changes, or -1 for the greedy choice
}

// A change is one lot on which a state differs from the greedy choice.
type change struct{ lot, previous int32 }

const (
	// maxStates is the length at which a list of states is searched in two halves, which bounds the memory.
	maxStates = 1 << 16
)

// run marks the best choice in taken. It returns -Inf if it finished, and otherwise a bound on the profit.
func (c *coreSearch) run(ctx context.Context, lots []lot, taken []bool, capacity int64, limits coreLimits) (float64, error) {
	c.lots, c.taken, c.capacity, c.coreLimits = lots, taken, capacity, limits
	c.changes, c.work, c.greedy = c.changes[:0], 0, 0
	start := state{last: -1}
	for ; c.greedy < len(lots) && start.weight+lots[c.greedy].weight <= capacity; c.greedy++ {
		start.weight += lots[c.greedy].weight
		start.profit += lots[c.greedy].profit
	}
	c.record(start)
	if c.greedy == len(lots) {
		return math.Inf(-1), nil
	}
	c.bound = start.profit + float64(capacity-start.weight)*lots[c.greedy].rate
	c.slack = profitNoise * c.bound
	c.lists[0] = append(c.lists[0][:0], start)
	if c.expand(ctx, c.greedy-1, c.greedy) {
		return math.Inf(-1), nil
	}
	return c.bound, ctx.Err()
}

// content reports whether the best choice is good enough to end a long search: it gains half of what any could,
// or none can gain. A very long search asks only that it gain something.
func (c *coreSearch) content() bool {
	return max(c.best, c.enough) >= (1-closeEnough)*c.bound && c.enough < math.Inf(1) ||
		c.best > (c.enough+c.bound)/2 || c.best > c.enough && c.work > veryLong
}

// record makes s the best choice.
func (c *coreSearch) record(s state) {
	c.best = max(s.profit, c.floor)
	for i := range c.taken {
		c.taken[i] = i < c.greedy
	}
	for at := s.last; at >= 0; at = c.changes[at].previous {
		c.taken[c.changes[at].lot] = int(c.changes[at].lot) >= c.greedy
	}
}

// expand takes the states in lists[0] through the lots from out downwards and from in upwards.
// It reports whether it finished.
func (c *coreSearch) expand(ctx context.Context, out, in int) bool {
	for len(c.lists[0]) > 0 && (out >= 0 || in < len(c.lots)) {
		n := len(c.lists[0])
		if c.work > c.budget || c.work > patience && c.content() || n > maxStates/16 && ctx.Err() != nil {
			return false
		}
		if n > maxStates {
			rest, mark := slices.Clone(c.lists[0][n/2:]), len(c.changes)
			c.lists[0] = c.lists[0][:n/2]
			if !c.expand(ctx, out, in) {
				return false
			}
			c.lists[0], c.changes = append(c.lists[0][:0], rest...), c.changes[:mark]
			continue
		}
		next := in
		if in == len(c.lots) || out >= 0 && c.greedy-out <= in-c.greedy {
			next = out
			out--
		} else {
			in++
		}
		// Changing a lot lowers the linear bound by at least this (Dembo and Hammer).
		l := &c.lots[next]
		if c.bound-math.Abs(l.profit-float64(l.weight)*c.lots[c.greedy].rate) > c.best+c.slack {
			c.decide(next, out, in)
		}
	}
	return true
}

// decide merges the states with their copies in which one lot is changed. Both are in order of weight.
func (c *coreSearch) decide(index, out, in int) {
	weight, profit := c.lots[index].weight, c.lots[index].profit
	if index < c.greedy {
		weight, profit = -weight, -profit
	}
	gain, loss := 0.0, math.Inf(1) // the best rates at which room can yet be filled and freed
	if in < len(c.lots) {
		gain = c.lots[in].rate
	}
	if out >= 0 {
		loss = c.lots[out].rate
	}
	old, kept := c.lists[0], c.lists[1][:0]
	top := math.Inf(-1)
	for i, j := 0, 0; i < len(old) || j < len(old); {
		var s state
		changed := i == len(old) || j < len(old) && old[j].weight+weight < old[i].weight
		if changed {
			s = state{old[j].weight + weight, old[j].profit + profit, old[j].last}
			j++
		} else {
			s = old[i]
			i++
		}
		if s.profit <= top || s.weight > 2*c.capacity {
			continue
		}
		top = s.profit
		room, rate := float64(c.capacity-s.weight), gain
		if room < 0 {
			rate = loss
		}
		if s.profit+room*rate <= c.best+c.slack {
			continue
		}
		if changed {
			c.changes = append(c.changes, change{int32(index), s.last})
			s.last = int32(len(c.changes) - 1)
		}
		if room >= 0 && s.profit > c.best {
			c.record(s)
		}
		if n := len(kept); n > 0 && kept[n-1].weight == s.weight {
			kept = kept[:n-1]
		}
		kept = append(kept, s)
	}
	c.work += len(old)
	c.lists[0], c.lists[1] = kept, old
}
