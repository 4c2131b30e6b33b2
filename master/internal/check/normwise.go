package check

import "math"

// hugeMove is the size past which a solver's absolute errors grow with the largest value of its answer.
const hugeMove = 1e6

// Normwise is like Point, but removes no dust, and lets each row be off by a little more: the accuracy times its largest
// coefficient times the largest move of any variable. That forgives what an interior point leaves in a row whose terms
// should all be zero. The addition is at most the accuracy itself in the row's original unit, or in proportion more
// beside a huge move, so it is only for problems whose numbers are near one.
func (c *Checker) Normwise(values []float64) Point {
	p := c.problem
	m, n := p.Size()
	point := Point{Values: make([]float64, n)}
	largestMove, unit := 0.0, 1.0
	for j := range n {
		point.Values[j] = min(max(values[j], p.Lower[j]), p.Upper[j])
		move := c.move(j, point.Values[j])
		largestMove = max(largestMove, move)
		unit = max(unit, move*p.Scale[j]/hugeMove)
	}
	for i := range m {
		excess, side := c.violation(i, point.Values)
		if excess == 0 {
			continue
		}
		largestEntry := 0.0
		for _, e := range p.Rows.At(int32(i)) {
			largestEntry = max(largestEntry, math.Abs(e.Value))
		}
		floor := min(largestEntry*largestMove, unit/p.Scale[n+i])
		point.Flaw.note(excess, c.rowTolerance(i, side, point.Values)+c.accuracy*floor, n+i)
	}
	return point
}
