package benders

import (
	"math/rand/v2"
	"sort"
)

// A scenarioTree makes any scenario from its index, so that none need be stored.
type scenarioTree struct {
	core    []float64 // by slot
	factors []factor  // the first varies fastest
	samples int
	seed    uint64
}

// fill writes the numbers of scenario k, and returns its probability.
func (t *scenarioTree) fill(k int, numbers []float64) float64 {
	copy(numbers, t.core)
	if t.samples > 0 {
		t.draw(k, numbers)
		return 1 / float64(t.samples)
	}
	probability := 1.0
	for i := range t.factors {
		f := &t.factors[i]
		at := k % len(f.outcomes)
		k /= len(f.outcomes)
		probability *= f.outcomes[at].probability
		f.apply(at, numbers)
	}
	return probability
}

// draw takes an outcome of each factor, from random numbers that are the scenario's own.
func (t *scenarioTree) draw(k int, numbers []float64) {
	const spread = 0x9e3779b97f4a7c15 // odd, and far from any pattern: neighbouring scenarios get distant states
	var random rand.PCG
	random.Seed(t.seed, uint64(k)*spread)
	for i := range t.factors {
		f := &t.factors[i]
		uniform := float64(random.Uint64()>>11) / (1 << 53)
		target := uniform * f.cumulative[len(f.cumulative)-1]
		f.apply(sort.Search(len(f.outcomes)-1, func(at int) bool { return f.cumulative[at] > target }), numbers)
	}
}

func (f *factor) apply(at int, numbers []float64) {
	o := &f.outcomes[at]
	if o.parent > 0 {
		f.apply(o.parent-1, numbers)
	}
	for _, n := range o.numbers {
		numbers[n.slot] = n.value
	}
}
