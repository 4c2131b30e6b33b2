package decomp

import "math"

// A quote is what one call to every oracle gave, at one set of prices.
type quote struct {
	prices *prices

	// proved holds, for each block, a price that none of its columns is below.
	proved []float64

	// found holds the columns outside the master that beat their block's target.
	found []*column

	bound float64 // the Lagrangian bound, from what was proved alone
	size  float64 // the sum of its absolute terms
	empty *block  // one that must be used and has no column
}

// A proof is a bound with the prices that gave it.
type proof struct {
	bound  float64
	prices *prices
	proved []float64
}

// provesInfeasible reports whether no point satisfies the rows.
func (q *quote) provesInfeasible() bool {
	return q.empty != nil || q.prices.farkas && q.bound > farkasTolerance*q.size
}

// lagrangian sets the quote's bound.
func (s *store) lagrangian(q *quote) {
	p := q.prices
	q.bound, q.size = p.constant, p.size
	add := func(term float64) { q.bound, q.size = q.bound+term, q.size+math.Abs(term) }
	for _, c := range s.plain {
		if price := p.elements[c.Elements[0]]; price != 0 {
			add(price * p.cheapestValue(c))
		}
	}
	for k := range s.blocks {
		b := &s.blocks[k]
		switch {
		case b.Distinct:
			add(min(q.proved[k], 0) + p.branched(b))
		case b.max == 0:
		default:
			term := p.cheapestUse(b, q.proved[k])
			if term == inf {
				q.empty, q.bound = b, inf
				return
			}
			add(term)
		}
	}
}

// cheapestValue is the value of a plain variable that costs least at these prices.
func (p *prices) cheapestValue(c *column) float64 {
	e := c.Elements[0]
	price, bound := p.elements[e], c.lower
	if price < 0 {
		bound = c.upper
	}
	tolerance := roundoff * p.sizes[e]
	if math.IsInf(bound, 0) {
		tolerance = dualTolerance * max(p.sizes[e], min(1, p.largest))
		if c.cost == 0 && !p.farkas { // the price is all duals, which may be nothing but noise
			tolerance = max(tolerance, roundoff)
		}
	}
	if math.Abs(price) <= tolerance {
		return min(max(c.times, c.lower), c.upper)
	}
	return bound
}

// cheapestUse is the least that a block can cost, when none of its columns has a price below least.
func (p *prices) cheapestUse(b *block, least float64) float64 {
	cost, low, high := 0.0, b.min, b.max
	for _, c := range b.columns {
		if c.lower > 0 {
			cost, low, high = cost+c.lower*c.price, low-c.lower, high-c.lower
		}
	}
	slack := exactTolerance * b.min
	switch {
	case high <= slack:
		return cost
	case least >= 0 && low <= slack:
		return cost
	case least >= 0:
		return cost + low*least
	case high == inf && least >= -p.unboundedTolerance():
		return cost + b.use()*least
	}
	return cost + high*least
}

// unboundedTolerance is the negative price that counts as zero for a column which can be used without limit.
func (p *prices) unboundedTolerance() float64 { return dualTolerance * max(1, p.largest) }

// branched corrects the oracle's bound for a distinct block, which takes every column to lie between 0 and 1.
func (p *prices) branched(b *block) float64 {
	var fixed []*column
	for _, c := range b.columns {
		if c.lower == c.upper {
			fixed = append(fixed, c)
		}
	}
	p.evaluate(fixed)
	sum := 0.0
	for _, c := range fixed {
		sum += c.lower*c.price - min(c.price, 0)
	}
	return sum
}
