package cuts

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// A coverer finds cuts from a cover: a set C of binary items whose weights together exceed the right-hand side, by λ.
type coverer struct {
	cover   []int // of items
	excess  float64
	weights []float64 // of the cover, the largest first
	sums    []float64
}

// separate sets the cut, and returns its efficacy, or 0. It takes only knapsacks of binary items, and complements
// them until every weight is positive.
func (c *coverer) separate(k *knapsack, cut *knapsackCut) float64 {
	if slices.ContainsFunc(k.items, func(it item) bool { return it.width != 1 }) {
		return 0
	}
	for j := range k.items {
		if k.items[j].coef < 0 {
			k.complement(&k.items[j])
		}
	}
	if !c.choose(k) {
		return 0
	}
	if len(k.slacks) == 0 && k.rhs > 0 {
		c.liftCover(k, cut)
	} else if !c.liftFlowCover(k, cut) {
		return 0
	}
	return k.efficacy(cut)
}

// choose takes items by their value at the point, the heavy ones first among equals, until they form a cover.
func (c *coverer) choose(k *knapsack) bool {
	c.cover = c.cover[:0]
	for j := range k.items {
		if k.items[j].value > atBound {
			c.cover = append(c.cover, j)
		}
	}
	slices.SortFunc(c.cover, func(i, j int) int {
		a, b := &k.items[i], &k.items[j]
		if math.Abs(a.value-b.value) > atBound {
			return cmp.Compare(b.value, a.value)
		}
		return cmp.Or(cmp.Compare(b.coef, a.coef), cmp.Compare(i, j))
	})
	margin := 10*atBound + tie*(k.size+math.Abs(k.rhs))
	c.excess, c.weights = -k.rhs, c.weights[:0]
	for size, j := range c.cover {
		c.excess += k.items[j].coef
		c.weights = append(c.weights, k.items[j].coef)
		if c.excess > margin {
			c.cover = c.cover[:size+1]
			slices.Sort(c.weights)
			slices.Reverse(c.weights)
			return true
		}
	}
	return false
}

// liftCover is for a knapsack with no continuous part. It lifts Σ_C z ≤ |C| − 1 as Letchford and Souli do, "On lifted
// cover inequalities" (2019): with ā such that Σ_C min(a, ā) = rhs, and S(h) the sum of the h largest of those terms, an
// item with S(h) < a ≤ S(h+1) gets the coefficient h, and one of the cover at least 1.
func (c *coverer) liftCover(k *knapsack, cut *knapsackCut) {
	level, heavy := 0.0, -c.excess
	for h, w := range c.weights {
		heavy += w
		level = heavy / float64(h+1)
		if h+1 == len(c.weights) || level >= c.weights[h+1] {
			break
		}
	}
	c.sums = c.sums[:0]
	sum := tie * (k.size + k.rhs)
	for _, w := range c.weights {
		sum += min(w, level)
		c.sums = append(c.sums, sum)
	}
	*cut = knapsackCut{coefs: cut.coefs[:0], rhs: float64(len(c.cover) - 1)}
	for j := range k.items {
		cut.coefs = append(cut.coefs, float64(sort.SearchFloat64s(c.sums, k.items[j].coef)))
	}
	for _, j := range c.cover {
		cut.coefs[j] = max(cut.coefs[j], 1)
	}
}

// liftFlowCover is for Σ a·z ≤ rhs + s, with s ≥ 0 continuous. The cut is that of Marchand and Wolsey, "The 0-1
// knapsack problem with a single continuous variable" (1999), here divided by λ:
//
//	Σ_C min(a, λ)·(z − 1) + Σ_rest φ(a)·z ≤ s − λ.
//
// With A(i) the sum of the i largest weights above λ, the function φ rises by λ over each interval [A(i) − λ, A(i)], is
// flat between them, and goes on rising after the last. Where s holds the distances of flows from their variable
// bounds, this is a lifted flow cover inequality.
func (c *coverer) liftFlowCover(k *knapsack, cut *knapsackCut) bool {
	lambda, sum := c.excess, 0.0
	c.sums = c.sums[:0]
	for _, w := range c.weights {
		if w > lambda {
			sum += w
			c.sums = append(c.sums, sum)
		}
	}
	if len(c.sums) == 0 {
		return false
	}
	*cut = knapsackCut{coefs: cut.coefs[:0], slackFactor: 1 / lambda, rhs: -1}
	for j := range k.items {
		a := k.items[j].coef
		i := min(sort.SearchFloat64s(c.sums, a), len(c.sums)-1)
		cut.coefs = append(cut.coefs, float64(i)+max(0, a-c.sums[i]+lambda)/lambda)
	}
	for _, j := range c.cover {
		cut.coefs[j] = min(k.items[j].coef/lambda, 1)
		cut.rhs += cut.coefs[j]
	}
	return true
}
