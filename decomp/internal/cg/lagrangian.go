package cg

import (
	"math"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/internal/num"
)

// The Lagrangian bound (Lasdon, 1970). For any duals y, if no column of block k has a price below m(k),
//
//	L(y) = Σ y·(lower or upper) + Σ m(k)·(least or most use of k) + the plain variables at their cheaper bounds
//
// is at most the optimum. With the costs left out, L(y) > 0 is a Farkas proof of infeasibility.

// A Proof is a Lagrangian bound with the prices that gave it.
type Proof struct {
	Bound  float64
	Prices *rmp.Prices // nil if nothing is proved
	Least  []float64   // for each block, a price that none of its columns is below
	Empty  *pool.Block // one that must be used and has no column, or nil
}

// NoProof proves nothing.
var NoProof = Proof{Bound: math.Inf(-1)}

// Duals are those of the proof, if there is one.
func (p Proof) Duals() rmp.Duals {
	if p.Prices == nil {
		return nil
	}
	return p.Prices.Duals
}

// A lagrangian is what one call to every oracle gave, at one set of prices.
type lagrangian struct {
	Proof
	size  float64       // the sum of the bound's absolute terms
	found []*rmp.Column // those outside the master that beat their block's threshold
}

func (l *lagrangian) provesInfeasible() bool {
	return l.Empty != nil || l.Prices.Farkas && l.Bound > farkasTolerance*l.size
}

// sum sets the bound, from what was proved alone.
func (l *lagrangian) sum(m *rmp.Master) {
	p := l.Prices
	l.Bound, l.size = p.Constant, p.Size
	add := func(term float64) { l.Bound, l.size = l.Bound+term, l.size+math.Abs(term) }
	for _, c := range m.Plain {
		if price := p.Elements[c.Def.Elements[0]]; price != 0 {
			add(price * cheapestValue(p, c))
		}
	}
	for _, b := range m.Distinct {
		add(min(l.Least[b.Def.Position], 0) + fixedCorrection(p, b))
	}
	for _, b := range m.Hulls {
		term := cheapestUse(p, b, l.Least[b.Def.Position], m.Pool.Form.Integer)
		if term == inf {
			l.Empty, l.Bound = b.Def, inf
			return
		}
		add(term)
	}
}

// cheapestValue is the value of a plain variable that costs least at these prices.
func cheapestValue(p *rmp.Prices, c *rmp.Column) float64 {
	e := c.Def.Elements[0]
	price, bound := p.Elements[e], c.Lower
	if price < 0 {
		bound = c.Upper
	}
	tolerance := pool.Roundoff * p.Sizes[e]
	if math.IsInf(bound, 0) {
		tolerance = dualTolerance * max(p.Sizes[e], min(1, p.Largest))
		if c.Def.Objective == 0 && !p.Farkas { // the price is all duals, which may be nothing but noise
			tolerance = max(tolerance, pool.Roundoff)
		}
	}
	if math.Abs(price) <= tolerance {
		return min(max(c.Value, c.Lower), c.Upper)
	}
	return bound
}

// cheapestUse is the least that a hull can cost, when none of its columns has a price below least.
// Only in an integer problem can a dive have fixed some of its use.
func cheapestUse(p *rmp.Prices, b *rmp.Block, least float64, integer bool) float64 {
	cost, low, high := 0.0, b.Lower, b.Upper
	if integer {
		for _, c := range b.Columns {
			if c.Lower > 0 {
				cost, low, high = cost+c.Lower*c.Price, low-c.Lower, high-c.Lower
			}
		}
	}
	noise := pool.ExactTolerance * b.Lower
	switch {
	case high <= noise, least >= 0 && low <= noise:
		return cost
	case least >= 0:
		return cost + low*least
	case high == inf && least >= -unboundedTolerance(p):
		return cost + b.Use()*least
	}
	return cost + high*least
}

// unboundedTolerance is the negative price that counts as zero for a column which can be used without limit.
func unboundedTolerance(p *rmp.Prices) float64 { return dualTolerance * max(1, p.Largest) }

// fixedCorrection corrects the oracle's bound for a distinct block, which takes every column to lie between 0 and 1.
func fixedCorrection(p *rmp.Prices, b *rmp.Block) float64 {
	var fixed []*rmp.Column
	for _, c := range b.Columns {
		if c.Lower == c.Upper {
			fixed = append(fixed, c)
		}
	}
	p.Evaluate(fixed)
	sum := 0.0
	for _, c := range fixed {
		sum += c.Lower*c.Price - min(c.Price, 0)
	}
	return sum
}

// estimate takes the cheapest column seen in each block at the prices that were just asked, and values that choice
// at those prices and at others. It needs no proof from the oracles, and a block without a limit counts as used as
// often as the master uses it.
func estimate(m *rmp.Master, asked, other *rmp.Prices) (atAsked, atOther float64) {
	atAsked, atOther = asked.Constant, other.Constant
	for _, c := range m.Plain {
		value := cheapestValue(asked, c)
		if !num.Finite(value) {
			return -inf, -inf
		}
		atAsked += value * asked.Elements[c.Def.Elements[0]]
		atOther += value * other.Elements[c.Def.Elements[0]]
	}
	var (
		chosen []*rmp.Column
		times  []float64
	)
	for _, b := range m.Hulls {
		if use := likelyUse(b); use > 0 {
			atAsked += use * b.Cheapest.Price
			chosen, times = append(chosen, b.Cheapest), append(times, use)
		}
	}
	if asked == other {
		return atAsked, atAsked
	}
	other.Evaluate(chosen)
	for i, c := range chosen {
		atOther += times[i] * c.Price
	}
	return atAsked, atOther
}

func likelyUse(b *rmp.Block) float64 {
	switch {
	case b.Cheapest == nil:
		return 0
	case b.Cheapest.Price >= 0:
		return b.Lower
	case b.Lower < b.Upper && b.Upper > 1:
		return min(b.Upper, max(1, b.Use()))
	}
	return b.Upper
}
