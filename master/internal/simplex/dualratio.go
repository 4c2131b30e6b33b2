package simplex

import (
	"math"

	"github.com/colgen/colgen/master/internal/sparse"
)

// dualRatio is the bound-flipping ratio test, with Harris's tolerance.
type dualRatio struct {
	flips  []breakpoint // of the latest choice
	points []breakpoint
	groups []int // where each group of points ends
}

// A breakpoint is a variable whose reduced cost falls to zero, from room, at the given rate.
type breakpoint struct {
	variable   int32
	entry      int32 // its place in the pivot row
	room, rate float64
}

// choose returns the entering variable's entry in the pivot row, with index -1 if there is none. The dual objective rises
// at first by the leaving variable's excess, and by less for each boxed variable that is passed and so flips. If it
// still rises past every breakpoint, the step is not blocked, and the row should prove infeasibility.
func (t *dualRatio) choose(v *vertex, row []sparse.Entry, excess, least float64) (entering sparse.Entry, blocked bool) {
	t.flips = nil
	reach := t.collect(v, row, math.Copysign(1, excess), least)
	if len(t.points) == 0 {
		return sparse.Entry{Index: -1}, false
	}
	slope := math.Abs(excess)
	near := t.narrow(v, reach, slope)
	slope = t.group(v, near, reach, slope)

	// Take the last group that has a pivot near the largest.
	most := 0.0
	for _, p := range t.points[:t.groups[len(t.groups)-1]] {
		if p.rate > most {
			most = p.rate
		}
	}
	for g := len(t.groups) - 1; ; g-- {
		start := t.groups[g-1]
		best := t.points[start]
		for _, p := range t.points[start+1 : t.groups[g]] {
			if p.rate > best.rate {
				best = p
			}
		}
		if g == 1 || best.rate >= min(0.1*most, 1) {
			t.flips = t.points[:start]
			return row[best.entry], slope <= v.primalTol
		}
	}
}

// collect finds the breakpoints, and returns the longest step that leaves them all within the tolerance.
func (t *dualRatio) collect(v *vertex, row []sparse.Entry, sign, least float64) float64 {
	points, sides, count := sparse.Resize(t.points, len(row)+1), v.side, 0
	for k, e := range row {
		s := sides[e.Index]
		rate := sign * float64(s) * e.Value
		if s == free {
			rate = math.Abs(e.Value)
		}
		p := &points[count]
		p.variable, p.entry, p.rate = e.Index, int32(k), rate
		count += sparse.OneIf(rate > least)
	}
	t.points = points[:count]
	reach, tol, d := math.Inf(1), v.dualTol, v.d
	for k := range t.points {
		p := &t.points[k]
		p.room = -sides[p.variable].gain(d[p.variable])
		if p.room+tol < reach*p.rate {
			reach = (p.room + tol) / p.rate
		}
	}
	return reach
}

// pass moves the points of t.points[from:to] that a step reaches to the front of that range. It returns where they end,
// the slope that they use up, and the longest step that the rest allow.
func (t *dualRatio) pass(v *vertex, from, to int, step float64) (end int, used, next float64) {
	points, tol := t.points[:to], v.dualTol
	end, next = from, math.Inf(1)
	for k := from; k < len(points); k++ {
		p := points[k]
		if p.room <= step*p.rate {
			used += p.rate * (v.upper[p.variable] - v.lower[p.variable])
			points[k], points[end] = points[end], p
			end++
		} else if p.room+tol < next*p.rate {
			next = (p.room + tol) / p.rate
		}
	}
	return end, used, next
}

// narrow moves to the front enough of the nearest points to use up the slope, in steps that grow fast, and counts them.
func (t *dualRatio) narrow(v *vertex, step, slope float64) (near int) {
	for slope > 0 && near < len(t.points) {
		end, used, next := t.pass(v, near, len(t.points), step)
		if end == near && !(next > step) {
			return len(t.points)
		}
		near, slope, step = end, slope-used, max(next, 4*next) // it is negative where a reduced cost has the wrong sign
	}
	return near
}

// group sorts the near points into groups that Harris's test cannot tell apart, until the slope is used up. It returns
// what is left of the slope.
func (t *dualRatio) group(v *vertex, near int, step, slope float64) float64 {
	t.groups = append(t.groups[:0], 0)
	for start := 0; slope > 0 && start < near; {
		end, used, next := t.pass(v, start, near, step)
		if end == start { // the tolerance was lost in rounding
			if end, used, next = t.pass(v, start, near, step+1e-12*math.Abs(step)); end == start {
				end, used = near, slope
			}
		}
		t.groups = append(t.groups, end)
		start, slope, step = end, slope-used, next
	}
	return slope
}
