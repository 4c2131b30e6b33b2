package domain

import (
	"math"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

// A Domain is a box that can be narrowed and widened again. Read its bounds freely, but change them only by Tighten.
type Domain struct {
	milp.Box
	integer []bool
	meter   *milp.Meter

	workLimit int64 // of one propagation

	rows     []inequality
	watchers [][]milp.Term // for each side of each variable: the rows whose least activity it sets, with the coefficient
	queue    []int32       // the rows that may tighten something

	trail      []change
	latest     []int32 // for each side of each variable: its last change on the trail, or -1
	propagated int     // the changes on the trail that the conflicts have seen
	failure    reason  // of the contradiction, if failed
	failed     bool

	conflicts conflictPool
	analysis  analysis
}

// An inequality is one side of a row: sign·terms ≤ rhs.
type inequality struct {
	// Slack and infinite follow the changes one by one, and so gather rounding errors. They only say when to look.
	slack    float64 // rhs less the finite part of the least activity
	reach    float64 // the most that one term can vary; with more slack than that nothing follows
	infinite int32
	queued   bool

	sign, rhs float64
	terms     []milp.Term
}

// A change is an entry of the trail.
type change struct {
	milp.Bound
	old      float64
	previous int32 // the change before it on the same side of the same variable, or -1
	reason   reason
}

// A reason is the row, if it is not negative, or else the conflict that led to a change.
type reason int32

// decided is the reason of a change that came from outside.
const decided reason = -1

// sideOf numbers the sides of the variables.
func sideOf(j int32, upper bool) int32 {
	if upper {
		return 2*j + 1
	}
	return 2 * j
}

// New starts from the problem's bounds. The first Propagate looks at every row.
func New(p *milp.Problem, meter *milp.Meter) *Domain {
	n := len(p.Cost)
	d := &Domain{Box: p.Clone(), integer: p.Integer, meter: meter, latest: make([]int32, 2*n)}
	for side := range d.latest {
		d.latest[side] = -1
	}
	for i := range p.Rows {
		for _, sign := range milp.Signs {
			rhs := p.Rows[i].Side(sign)
			if !math.IsInf(rhs, 0) {
				d.rows = append(d.rows, inequality{terms: p.Rows[i].Terms, sign: sign, rhs: rhs})
			}
		}
	}
	d.watchRows()
	d.workLimit = leastWork + maxPasses*int64(p.Size())
	meter.Add(4 * p.Size())
	return d
}

func (d *Domain) watchRows() {
	counts, total := make([]int, len(d.latest)), 0
	for _, r := range d.rows {
		for _, t := range r.terms {
			counts[sideOf(t.Index, r.sign*t.Value < 0)]++
		}
		total += len(r.terms)
	}
	arena := make([]milp.Term, total)
	d.watchers = make([][]milp.Term, len(counts))
	for side, count := range counts {
		d.watchers[side], arena = arena[:0:count], arena[count:]
	}
	for i := range d.rows {
		r := &d.rows[i]
		for _, t := range r.terms {
			coef := r.sign * t.Value
			side := sideOf(t.Index, coef < 0)
			d.watchers[side] = append(d.watchers[side], milp.Term{Index: int32(i), Value: coef})
			r.reach = max(r.reach, math.Abs(coef)*(d.Upper[t.Index]-d.Lower[t.Index]))
		}
		least := d.LeastActivity(r.terms, r.sign)
		r.slack, r.infinite = r.rhs-least.Finite, int32(least.Infinite)
		d.enqueue(int32(i))
	}
}

// Mark is the length of the trail, for Undo and Since.
func (d *Domain) Mark() int { return len(d.trail) }

// Since appends the changes after a mark to the list.
func (d *Domain) Since(mark int, list []milp.Bound) []milp.Bound {
	for k := range d.trail[mark:] {
		list = append(list, d.trail[mark+k].Bound)
	}
	return list
}

// Undo takes back the changes after a mark, and the contradiction that they may have led to.
func (d *Domain) Undo(mark int) {
	for k := len(d.trail) - 1; k >= mark; k-- {
		c := &d.trail[k]
		side := sideOf(c.Var, c.Upper)
		d.Set(milp.Bound{Var: c.Var, Upper: c.Upper, Value: c.old})
		d.latest[side] = c.previous
		d.loosenRows(side, c.Value, c.old)
	}
	for _, i := range d.queue {
		d.rows[i].queued = false
	}
	d.trail, d.queue, d.failed = d.trail[:mark], d.queue[:0], false
	d.propagated = min(d.propagated, mark)
}

// Tighten imposes a bound, if it is tighter than the present one. Propagate draws the conclusions.
func (d *Domain) Tighten(b milp.Bound) { d.tighten(b, decided) }

// Fix imposes both bounds of a variable.
func (d *Domain) Fix(j int32, value float64) {
	d.Tighten(milp.Bound{Var: j, Value: value})
	d.Tighten(milp.Bound{Var: j, Upper: true, Value: value})
}

// Try imposes a bound and propagates it. It reports whether that ends without a contradiction.
func (d *Domain) Try(b milp.Bound) bool {
	d.Tighten(b)
	return d.Propagate()
}

func (d *Domain) tighten(b milp.Bound, why reason) {
	if d.failed || !(d.Gain(b) > 0) {
		return
	}
	within := d.Clamp(b.Var, b.Value)
	if why == decided && math.Abs(within-b.Value) > milp.Feasibility {
		d.failed, d.failure = true, decided
		return
	}
	b.Value = within
	old := d.Lower[b.Var]
	if b.Upper {
		old = d.Upper[b.Var]
	}
	if old == b.Value {
		return
	}
	side := sideOf(b.Var, b.Upper)
	d.trail = append(d.trail, change{Bound: b, old: old, previous: d.latest[side], reason: why})
	d.latest[side] = int32(len(d.trail) - 1)
	d.Set(b)
	d.tightenRows(side, old, b.Value)
}

// tightenRows follows a bound that moves inwards, and queues the rows that may now tighten others.
func (d *Domain) tightenRows(side int32, from, to float64) {
	var closed int32
	if math.IsInf(from, 0) {
		closed, from = 1, 0
	}
	for _, w := range d.watchers[side] {
		r := &d.rows[w.Index]
		r.slack -= w.Value * (to - from)
		r.infinite -= closed
		if r.infinite == 1 || r.infinite == 0 && r.slack < r.reach {
			d.enqueue(w.Index)
		}
	}
	d.meter.Add(10 + 2*len(d.watchers[side]))
}

// loosenRows follows a bound that moves outwards.
func (d *Domain) loosenRows(side int32, from, to float64) {
	var opened int32
	if math.IsInf(to, 0) {
		opened, to = 1, 0
	}
	for _, w := range d.watchers[side] {
		r := &d.rows[w.Index]
		r.slack -= w.Value * (to - from)
		r.infinite += opened
	}
}

func (d *Domain) enqueue(i int32) {
	if !d.rows[i].queued {
		d.rows[i].queued = true
		d.queue = append(d.queue, i)
	}
}
