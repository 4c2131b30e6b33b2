package check

import (
	"math"
	"slices"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master/internal/sparse"
)

// A Bound is what duals prove. With reduced costs d = c − Aᵀy, every feasible point costs at least
//
//	Σ y_i side_i + Σ d_j bound_j,
//
// where each side and bound is the lower one for a positive multiplier, and the upper one for a negative.
type Bound struct {
	// Duals are those that were checked: the given ones without dust, and without any that calls for an infinite side.
	Duals []float64

	// Flaw is the largest reduced cost that calls for an infinite bound. Unless it passes, nothing is proved.
	Flaw Flaw

	// Value is the bound, without the offset, and Tolerance is how far it may be off.
	Value, Tolerance float64
}

// Bound checks the duals of the rows, which it leaves as they are. The values x tell dust from the duals that matter.
// If the duals as given do not reach the target, and removing dust gives a better bound, that one is returned.
// The result is valid until the next call.
func (c *Checker) Bound(duals, x []float64, target float64) Bound {
	c.duals = append(c.duals[:0], duals...)
	y := c.duals
	if !(num.Largest(y) < overflow) {
		return Bound{Duals: y, Flaw: Flaw{math.Inf(1), -1}}
	}
	c.dropOpenSides(y)
	best := c.bound(y, x)
	for _, share := range [...]float64{fineDust, coarseDust} {
		if best.Flaw.Passes() && best.Value+best.Tolerance >= target {
			break
		}
		swept := slices.Clone(y)
		c.sweepDuals(swept, x, share)
		next := c.bound(swept, x)
		if next.Flaw.Passes() && (!best.Flaw.Passes() || next.Value > best.Value) {
			best = next
		}
	}
	return best
}

// called is the bound of variable j that a multiplier of this sign calls for.
func (c *Checker) called(j int, multiplier float64) float64 {
	if multiplier < 0 {
		return c.problem.Upper[j]
	}
	return c.problem.Lower[j]
}

// dropOpenSides zeroes the weights of rows that call for an infinite side.
func (c *Checker) dropOpenSides(y []float64) {
	for i := range y {
		if !num.Finite(c.called(len(c.anchor)+i, y[i])) {
			y[i] = 0
		}
	}
}

// reducedCost is the cost less the weighted sum of column j.
func (c *Checker) reducedCost(j int, cost float64, y []float64) (d, terms float64) {
	sum := Dot(c.problem.Cols.At(int32(j)), y)
	return -sum.Less(cost), sum.Terms + math.Abs(cost)
}

// A roughPrice is a reduced cost in plain floating point, with the sum of the sizes of its terms.
type roughPrice struct{ d, terms float64 }

// priceRoughly prices every variable, by rows, which skips those without a dual. The result is valid until the next call.
func (c *Checker) priceRoughly(y []float64) []roughPrice {
	p := c.problem
	c.prices = sparse.Resize(c.prices, p.Cols.Len())
	for j := range c.prices {
		c.prices[j] = roughPrice{p.Cost[j], math.Abs(p.Cost[j])}
	}
	for i, dual := range y {
		if dual == 0 {
			continue
		}
		for _, e := range p.Rows.At(int32(i)) {
			price, term := &c.prices[e.Index], dual*e.Value
			price.d -= term
			price.terms += math.Abs(term)
		}
	}
	return c.prices
}

func (c *Checker) bound(y, x []float64) Bound {
	p := c.problem
	n := p.Cols.Len()
	b := Bound{Duals: y}
	var sum Sum
	for j, rough := range c.priceRoughly(y) {
		if math.Abs(rough.d) > Accuracy*rough.terms && c.called(j, rough.d) == 0 && x[j] == 0 {
			continue // most variables rest at zero, with a sign that is beyond doubt, and add nothing
		}
		d, terms := c.reducedCost(j, p.Cost[j], y)
		at := c.called(j, d)
		switch {
		case math.Abs(d) <= solved*terms:
			at = c.anchor[j]
		case !num.Finite(at):
			b.Flaw.note(math.Abs(d), c.columnTolerance(j, y), j)
			at = c.anchor[j] + math.Copysign(c.move(j, x[j]), x[j]-c.anchor[j])
		case math.Abs(d) <= noise*terms && at != x[j]:
			at = c.anchor[j]
		}
		sum.Add(d, at)
		b.Tolerance += rounding * terms * math.Abs(c.anchor[j])
		b.Tolerance += solved * terms * c.move(j, x[j])
	}
	for i, dual := range y {
		if dual == 0 {
			continue
		}
		side, row := c.called(n+i, dual), p.Rows.At(int32(i))
		sum.Add(dual, side)
		moves := 0.0
		for _, e := range row {
			moves += math.Abs(e.Value) * c.move(int(e.Index), x[e.Index])
		}
		b.Tolerance += math.Abs(dual) * (noise*moves + c.rowDoubt(i, side))
	}
	b.Value = sum.Value()
	b.Tolerance += rounding * sum.Terms
	if !num.Finite(b.Value + b.Tolerance) {
		b.Flaw = Flaw{math.Inf(1), -1}
	}
	return b
}

// columnTolerance is how far the reduced cost of variable j may be on the wrong side of zero.
func (c *Checker) columnTolerance(j int, y []float64) float64 {
	counted, terms := math.Abs(c.problem.Cost[j]), 0.0
	for _, e := range c.problem.Cols.At(int32(j)) {
		a, dual := math.Abs(e.Value), math.Abs(y[e.Index])
		terms += a * dual
		counted += a * min(dual, reach*c.dualGrain(int(e.Index)))
	}
	return c.accuracy*counted + solved*terms
}

// dualDust is the size of a dual that is the given share of the largest dual or cost.
func (c *Checker) dualDust(y []float64, share float64) float64 {
	return share * max(num.Largest(y), num.Largest(c.problem.Cost))
}

// sweepDuals zeroes the dust that breaks complementary slackness with x: on a slack row, or in a column whose variable
// is not at the bound that its reduced cost calls for.
func (c *Checker) sweepDuals(y, x []float64, share float64) {
	p := c.problem
	clean := zeroBelow(y, c.dualDust(y, share))
	for i, dual := range y {
		activity := Dot(p.Rows.At(int32(i)), x)
		if math.Abs(activity.Less(c.called(len(x)+i, dual))) > c.accuracy*activity.Terms {
			clean(i)
		}
	}
	sweep(&p.Cols, func(j int) bool {
		d, terms := c.reducedCost(j, p.Cost[j], y)
		return math.Abs(d) > noise*terms && x[j] != c.called(j, d)
	}, clean)
}

// DualDistance measures how far stated duals are from those that Bound checked in their place. They may differ by dust.
func (c *Checker) DualDistance(stated, checked []float64) (flaw Flaw) {
	dust := c.dualDust(checked, c.accuracy)
	for i, y := range checked {
		flaw.note(math.Abs(stated[i]-y), dust, len(c.anchor)+i)
	}
	return flaw
}

// Cancellation is what rounding can hide in the reduced costs at x, as a multiple of what is allowed. It is large only
// for duals that are huge and cancel, which would make any reduced cost pass for zero.
func (c *Checker) Cancellation(y, x []float64) float64 {
	p := c.problem
	var hidden, size float64
	for j, price := range c.priceRoughly(y) {
		move, grain := c.move(j, x[j]), c.valueGrain(j)
		if num.Finite(grain) {
			move = max(move, grain)
		}
		hidden += move * price.terms
		size += move * math.Abs(p.Cost[j])
	}
	if size == 0 {
		return 0
	}
	return Ratio(solved*hidden, reach*Accuracy*size)
}
