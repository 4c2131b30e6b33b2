package check

import (
	"math"
	"slices"

	"github.com/colgen/colgen/internal/num"
)

// A Ray is the outcome of checking a proof of infeasibility or of unboundedness.
type Ray struct {
	// Entries are those that were checked: the given ones without dust, and without any that a bound forbids.
	Entries []float64

	// Flaw is the largest sum that should be zero, or of the other sign.
	Flaw Flaw

	// Gain is what the ray proves: by how much the rows cannot be met, or the fall in cost. Error is how much of it
	// rounding and the Flaw could explain, and Doubt how much data that was printed with twelve digits could.
	Gain, Error, Doubt float64
}

// Passes reports whether the ray is a proof for the problem as written.
func (r Ray) Passes() bool { return r.Flaw.Passes() && r.Gain > r.Error }

// Farkas checks weights on the rows as a proof of infeasibility: with no costs, they must prove a positive Bound.
func (c *Checker) Farkas(weights []float64) Ray {
	y := slices.Clone(weights)
	c.dropOpenSides(y)
	return withoutDust(y, c.farkas, func(y []float64, clean func(int) bool) {
		sweep(&c.problem.Cols, func(j int) bool {
			d, terms := c.reducedCost(j, 0, y)
			return math.Abs(d) > noise*terms && c.called(j, d) != c.anchor[j]
		}, clean)
	})
}

func (c *Checker) farkas(y []float64) Ray {
	p := c.problem
	n := p.Cols.Len()
	r := Ray{Entries: y}
	var gain Sum
	var size, worst float64 // of the gain's terms as measured from the anchors; of the sums that are taken for zero
	for j := range n {
		d, terms := c.reducedCost(j, 0, y)
		if terms == 0 {
			continue
		}
		at := c.called(j, d)
		if !num.Finite(at) || math.Abs(d) <= noise*terms && at != c.anchor[j] {
			r.Flaw.note(math.Abs(d), RayAccuracy*terms, j)
			worst, at = max(worst, math.Abs(d)/terms), c.anchor[j]
		}
		gain.Add(d, at)
		size += terms * math.Abs(at-c.anchor[j])
		r.Error += rounding * terms * math.Abs(at)
		r.Doubt += math.Abs(d) * c.doubt(j, at)
	}
	for i, weight := range y {
		if weight == 0 {
			continue
		}
		side, start := c.called(n+i, weight), Dot(p.Rows.At(int32(i)), c.anchor)
		gain.Add(weight, side)
		size += math.Abs(weight * start.Less(side))
		r.Error += rounding * math.Abs(weight*side)
		r.Doubt += math.Abs(weight) * c.rowDoubt(i, side)
	}
	r.Gain = gain.Value()
	r.Error += leverage * worst * size
	return r
}

// Direction checks a direction of the structural variables as one in which the cost falls without end.
func (c *Checker) Direction(direction []float64) Ray {
	ray := slices.Clone(direction[:len(c.anchor)])
	for j, move := range ray {
		if c.blocks(j, move) {
			ray[j] = 0
		}
	}
	return withoutDust(ray, c.direction, func(ray []float64, clean func(int) bool) {
		sweep(&c.problem.Rows, func(i int) bool {
			move := Dot(c.problem.Rows.At(int32(i)), ray)
			return c.blocks(len(ray)+i, move.Value()) && math.Abs(move.Value()) > noise*move.Terms
		}, clean)
	})
}

// blocks reports whether variable j meets a bound when it keeps moving at this rate.
func (c *Checker) blocks(j int, move float64) bool {
	return move != 0 && num.Finite(c.called(j, -move))
}

func (c *Checker) direction(ray []float64) Ray {
	p := c.problem
	m, n := p.Size()
	r := Ray{Entries: ray}
	for i := range m {
		move := Dot(p.Rows.At(int32(i)), ray)
		if c.blocks(n+i, move.Value()) {
			r.Flaw.note(math.Abs(move.Value()), RayAccuracy*move.Terms, n+i)
		}
	}
	var gain Sum
	for j, move := range ray {
		gain.Add(-p.Cost[j], move)
		r.Doubt += c.costDoubt(j) * math.Abs(move)
	}
	r.Gain = gain.Value()
	r.Error = (leverage*RayAccuracy*r.Flaw.Size + solved) * gain.Terms
	return r
}

// costDoubt is how far the cost of variable j may be from the number that its author meant.
func (c *Checker) costDoubt(j int) float64 {
	cost := c.problem.Cost[j]
	if isExact(cost / c.problem.Scale[j]) {
		return 0
	}
	return printed * math.Abs(cost)
}

// withoutDust checks a ray as it is and, if that fails, after sweeps.
func withoutDust(entries []float64, check func([]float64) Ray, sweep func(entries []float64, clean func(int) bool)) Ray {
	largest := num.Largest(entries)
	if !(largest < overflow) {
		return Ray{Entries: entries, Flaw: Flaw{math.Inf(1), -1}}
	}
	given := check(entries)
	if given.Passes() {
		return given
	}
	for _, share := range [...]float64{fineDust, coarseDust} {
		swept := slices.Clone(entries)
		sweep(swept, zeroBelow(swept, share*largest))
		r := check(swept)
		if r.Passes() {
			return r
		}
	}
	return given
}

// RayDistance measures how far a stated ray is from the one that was checked in its place. They may differ by dust.
// First is the variable of the first entry.
func RayDistance(stated, checked []float64, first int) (flaw Flaw) {
	dust := coarseDust * num.Largest(stated)
	for k, entry := range checked {
		flaw.note(math.Abs(stated[k]-entry), dust, first+k)
	}
	return flaw
}
