package domain

import (
	"math"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

// One propagation may do the work of maxPasses over the problem, and leastWork in any case. Rows such as x < y and
// y < x would otherwise push unbounded integers up for ever.
const (
	maxPasses = 50
	leastWork = 20000
)

// Propagate tightens bounds until nothing more follows. It reports false on a contradiction, which stays until Undo.
func (d *Domain) Propagate() bool {
	end := d.meter.Work + d.workLimit
	for next := 0; !d.failed; {
		if d.propagated < len(d.trail) {
			d.propagated++
			d.propagateConflicts(d.trail[d.propagated-1].Bound)
			continue
		}
		if next == len(d.queue) {
			d.queue = d.queue[:0]
			return true
		}
		i := d.queue[next]
		if d.meter.Work < end {
			d.propagateRow(i)
		}
		d.rows[i].queued = false
		next++
	}
	return false
}

func (d *Domain) propagateRow(i int32) {
	r := &d.rows[i]
	least := d.LeastActivity(r.terms, r.sign)
	r.slack, r.infinite = r.rhs-least.Finite, int32(least.Infinite)
	d.meter.Add(10 + 2*len(r.terms))
	slack := r.slack
	switch {
	case least.Infinite > 1:
		return
	case least.Infinite == 1:
		slack = math.MaxFloat64 // only the unbounded term can be tightened
	case slack < -milp.Feasibility-least.Error:
		d.failed, d.failure = true, reason(i)
		return
	}
	for _, t := range r.terms {
		j := t.Index
		if math.Abs(t.Value)*(d.Upper[j]-d.Lower[j]) <= slack || d.Fixed(j) {
			continue
		}
		rhs := r.rhs
		if d.integer[j] {
			rhs += milp.Feasibility
		}
		b := d.Implied(j, r.sign*t.Value, least, rhs)
		if d.integer[j] {
			b = b.Rounded()
		}
		if d.Worthwhile(b, d.integer[j]) {
			d.tighten(b, reason(i))
		}
	}
}
