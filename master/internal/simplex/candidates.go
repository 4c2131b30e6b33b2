package simplex

import (
	"math"
	"slices"

	"github.com/colgen/colgen/master/internal/sparse"
)

// candidates finds the index of greatest merit while merits change. It lists about the square root of their number,
// such that none off the list exceeds a cutoff, so a choice seldom looks at them all.
type candidates struct {
	merit  []float64
	listed []bool
	list   []int32
	cutoff float64
	size   int

	changes float64 // a running average of the merits that change between choices
}

// reset makes n merits, all zero.
func (c *candidates) reset(n int) {
	c.merit, c.listed = sparse.Zeroed(c.merit, n), sparse.Zeroed(c.listed, n)
	c.list, c.cutoff, c.size = c.list[:0], 0, 32+int(math.Sqrt(float64(n)))
}

func (c *candidates) set(i int32, merit float64) {
	c.merit[i] = merit
	if merit > c.cutoff && !c.listed[i] {
		c.listed[i] = true
		c.list = append(c.list, i)
	}
}

// expect announces how many merits are about to change. While that is a good share of them, no list is kept.
func (c *candidates) expect(changes int) {
	if c.changes += 0.1 * (float64(changes) - c.changes); c.busy() {
		for _, i := range c.list {
			c.listed[i] = false
		}
		c.list, c.cutoff = c.list[:0], math.Inf(1)
	}
}

func (c *candidates) busy() bool { return 8*c.changes > float64(len(c.merit)) }

// best is the index of greatest merit, or -1 if none is positive.
func (c *candidates) best() int32 {
	if c.busy() {
		best, most := -1, 0.0
		for i, merit := range c.merit {
			if merit > most {
				best, most = i, merit
			}
		}
		return int32(best)
	}
	best := c.scan()
	if best < 0 && c.cutoff > 0 {
		c.cutoff = 0
		for i, merit := range c.merit {
			if merit > 0 {
				c.listed[i] = true
				c.list = append(c.list, int32(i))
			}
		}
		best = c.scan()
	}
	if len(c.list) > 4*c.size {
		c.shorten()
	}
	return best
}

// scan drops from the list what has fallen below the cutoff, and returns the best of the rest.
func (c *candidates) scan() int32 {
	best, most, least := int32(-1), 0.0, max(c.cutoff, math.SmallestNonzeroFloat64)
	kept := c.list[:0]
	for _, i := range c.list {
		merit := c.merit[i]
		if !(merit >= least) {
			c.listed[i] = false
			continue
		}
		kept = append(kept, i)
		if merit > most {
			best, most = i, merit
		}
	}
	c.list = kept
	return best
}

// shorten raises the cutoff to a quantile of a sample. Of the merits that equal it, only some stay listed.
func (c *candidates) shorten() {
	var sample [32]float64
	for k := range sample {
		sample[k] = c.merit[c.list[k*len(c.list)/len(sample)]]
	}
	slices.Sort(sample[:])
	c.cutoff = sample[len(sample)-1-len(sample)*c.size/len(c.list)]
	kept, ties := c.list[:0], 0
	for _, i := range c.list {
		if c.merit[i] == c.cutoff {
			ties++
		}
		if c.merit[i] > c.cutoff || c.merit[i] == c.cutoff && ties <= c.size {
			kept = append(kept, i)
		} else {
			c.listed[i] = false
		}
	}
	c.list = kept
}
