package check

import (
	"math"
	"slices"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/sparse"
)

// A Checker checks answers to one problem, in that problem's scaled units. Its verdicts do not depend on the scaling.
// The problem must not change while the Checker is in use.
type Checker struct {
	// Offset is the constant of the objective.
	Offset float64

	// Integer, if not nil, marks the variables whose values are exact.
	Integer []bool

	problem  *lp.Problem
	accuracy float64
	anchor   []float64 // of each structural variable

	valueGrains, dualGrains []float64 // empty until they are needed
	values, duals           []float64 // the latest that were checked
	prices                  []roughPrice
}

// New returns a Checker that allows the given relative error, which is Accuracy unless a solver wants to do better.
func New(p *lp.Problem, accuracy float64) *Checker {
	c := &Checker{}
	c.reset(p, accuracy)
	return c
}

// reset turns to another problem, or to one that has changed, and keeps the memory.
func (c *Checker) reset(p *lp.Problem, accuracy float64) {
	c.problem, c.accuracy, c.anchor = p, accuracy, AppendAnchors(c.anchor[:0], p)
	c.valueGrains, c.dualGrains = c.valueGrains[:0], c.dualGrains[:0]
}

// AppendAnchors appends for each structural variable the point of its bounds that is nearest to zero.
func AppendAnchors(anchors []float64, p *lp.Problem) []float64 {
	anchors = slices.Grow(anchors, p.Cols.Len())
	for j := range p.Cols.Len() {
		anchors = append(anchors, min(max(0, p.Lower[j]), p.Upper[j]))
	}
	return anchors
}

// A Flaw is the largest error of one kind, as a multiple of what is allowed there, and the variable that has it.
type Flaw struct {
	Size     float64
	Variable int
}

// Passes reports whether every error is within what is allowed.
func (f Flaw) Passes() bool { return f.Size <= 1 }

// note records an error at variable j.
func (f *Flaw) note(excess, allowed float64, j int) {
	size := Ratio(excess, allowed)
	if size > f.Size {
		f.Size, f.Variable = size, j
	}
}

// Ratio is an error as a multiple of what is allowed. It is zero if there is no error, and never NaN.
func Ratio(excess, allowed float64) float64 {
	if excess <= 0 {
		return 0
	}
	ratio := excess / allowed
	if math.IsNaN(ratio) {
		return math.Inf(1)
	}
	return ratio
}

// isExact reports whether a number, in original units, is a whole number of hundredths: a count, or a sum of money.
// Any other may have been rounded when it was written.
func isExact(x float64) bool { return x == math.Trunc(x) || math.Round(100*x)/100 == x }

// exactEntry is isExact for the coefficient a of variable j in row i.
func (c *Checker) exactEntry(i, j int, a float64) bool {
	p := c.problem
	return isExact(a * p.Scale[p.Cols.Len()+i] / p.Scale[j])
}

// doubt is how far a bound of variable j may be from the number that its author meant.
func (c *Checker) doubt(j int, bound float64) float64 {
	if isExact(bound * c.problem.Scale[j]) {
		return 0
	}
	return printed * math.Abs(bound)
}

// rowDoubt is how far the distance between a side of row i and the row's value at the anchors may be from what its
// author meant.
func (c *Checker) rowDoubt(i int, side float64) float64 {
	doubt := c.doubt(c.problem.Cols.Len()+i, side)
	for _, e := range c.problem.Rows.At(int32(i)) {
		j := int(e.Index)
		anchor := c.anchor[j]
		if anchor != 0 && (c.doubt(j, anchor) > 0 || !c.exactEntry(i, j, e.Value)) {
			doubt += printed * math.Abs(e.Value*anchor)
		}
	}
	return doubt
}

// Doubt is how far a bound of variable j, which may be a logical one, can move within what the check allows for data that
// was printed with twelve digits.
func (c *Checker) Doubt(j int, bound float64) float64 {
	switch {
	case !num.Finite(bound):
		return 0
	case j >= len(c.anchor):
		return c.rowDoubt(j-len(c.anchor), bound)
	case bound == c.anchor[j]:
		return 0 // it counts in the variable's rows
	}
	return c.doubt(j, bound)
}

// valueGrain is the least move of variable j from its anchor that would span the distance to a side of one of its rows.
// It is infinite if all of those pass through the anchors.
func (c *Checker) valueGrain(j int) float64 {
	if len(c.valueGrains) > 0 {
		return c.valueGrains[j]
	}
	p := c.problem
	m, n := p.Size()
	c.valueGrains = sparse.Filled(c.valueGrains, n, math.Inf(1))
	for i := range m {
		row := p.Rows.At(int32(i))
		start, nearest := Dot(row, c.anchor), math.Inf(1)
		for _, side := range [...]float64{p.Lower[n+i], p.Upper[n+i]} {
			distance := math.Abs(start.Less(side))
			if distance > rounding*start.Terms && distance < nearest {
				nearest = distance
			}
		}
		lowerGrains(c.valueGrains, row, nearest)
	}
	return c.valueGrains[j]
}

// dualGrain is the least dual of row i that would match the cost of one of its variables. It is infinite if none of
// those has a cost.
func (c *Checker) dualGrain(i int) float64 {
	if len(c.dualGrains) > 0 {
		return c.dualGrains[i]
	}
	p := c.problem
	m, n := p.Size()
	c.dualGrains = sparse.Filled(c.dualGrains, m, math.Inf(1))
	for j, cost := range p.Cost[:n] {
		if cost != 0 {
			lowerGrains(c.dualGrains, p.Cols.At(int32(j)), math.Abs(cost))
		}
	}
	return c.dualGrains[i]
}

func lowerGrains(grains []float64, line []sparse.Entry, size float64) {
	if !num.Finite(size) {
		return
	}
	for _, e := range line {
		if size < grains[e.Index]*math.Abs(e.Value) {
			grains[e.Index] = size / math.Abs(e.Value)
		}
	}
}

// move is how far x lies from the anchor of variable j, counted up to the reach of its grain.
func (c *Checker) move(j int, x float64) float64 {
	if x == c.anchor[j] {
		return 0
	}
	return min(math.Abs(x-c.anchor[j]), reach*c.valueGrain(j))
}

// sweep removes dust from v. For each line that fails, it calls clean on the line's entries, which reports whether it
// changed that entry of v. It reports whether anything changed.
func sweep(lines *sparse.Matrix, fails func(line int) bool, clean func(entry int) bool) (changed bool) {
	for range maxSweeps {
		again := false
		for k := range lines.Len() {
			if !fails(k) {
				continue
			}
			for _, e := range lines.At(int32(k)) {
				again = clean(int(e.Index)) || again
			}
		}
		if !again {
			break
		}
		changed = true
	}
	return changed
}

// zeroBelow returns a clean function for sweep, which zeroes the entries of v that are at most dust in size.
func zeroBelow(v []float64, dust float64) func(int) bool {
	return func(k int) bool {
		if v[k] == 0 || math.Abs(v[k]) > dust {
			return false
		}
		v[k] = 0
		return true
	}
}
