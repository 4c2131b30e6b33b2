package textbook

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/sparse"
)

// iterate pivots until a phase ends.
func (r *run) iterate(ctx context.Context, p phase) ending {
	r.phase = p
	rule, visited := r.newRule(), history{}
	for !r.interrupted(ctx) {
		chosen := rule.choose()
		if r.interrupted(ctx) {
			break
		}
		if chosen < 0 {
			if r.engine.refresh() {
				continue
			}
			return noCandidate
		}
		ties := r.ratioTest(chosen)
		if len(ties) == 0 {
			if r.engine.refresh() {
				continue
			}
			return noBlocker
		}
		if visited.repeats(r.form) {
			if r.Rule == Bland {
				r.result.Reason = "rounding error made Bland's rule cycle"
				break
			}
			r.trace(Cycled, -1, -1)
			r.Rule = Bland
			rule, visited = r.newRule(), history{}
			continue
		}
		b := rule.breakTie(ties)
		if b.variable != chosen {
			rule.update(b)
		}
		if !r.follow(b) {
			break
		}
	}
	return stopped
}

// follow makes the run's move, as far as a blocker.
func (r *run) follow(b blocker) bool {
	switch m := &r.move; {
	case m.dual && m.direction > 0:
		return r.pivot(Pivot, b.variable, m.variable, master.AtLower)
	case m.dual:
		return r.pivot(Pivot, b.variable, m.variable, master.AtUpper)
	case b.variable == m.variable:
		return r.pivot(BoundFlip, m.variable, m.variable, b.bound)
	}
	return r.pivot(Pivot, r.move.variable, b.variable, b.bound)
}

func (r *run) pivot(event Event, entering, leaving int, to master.Position) bool {
	r.trace(event, entering, leaving)
	r.result.Pivots++
	if !r.engine.exchange(entering, leaving, to) {
		r.result.Reason = "rounding error made the basis singular"
		return false
	}
	return true
}

// A gain is the rate at which a move improves the objective: big M + small.
type gain struct{ big, small float64 }

func (g gain) exceeds(h gain) bool { return g.big > h.big || g.big == h.big && g.small > h.small }

func (g gain) times(factor float64) gain { return gain{g.big * factor, g.small * factor} }

// candidates are the variables from which the phase's method chooses, in the order of the short tableau.
func (r *run) candidates() []int {
	if r.phase.dual {
		return r.basic
	}
	return r.nonbasic
}

// gain returns the rate of a candidate's move, and its direction, which is zero if it has none that improves.
func (r *run) gain(j int) (g gain, direction float64) {
	if r.phase.dual {
		g.small = -r.engine.excess(j)
	} else if j < r.artificials { // one that has left does not return
		g.small = -r.engine.reducedCost(r.phase.objective, j)
		if r.phase.bigM {
			g.big = -r.engine.reducedCost(artificialSum, j)
		}
	}
	if direction = 1; !g.exceeds(gain{}) {
		direction = -1
	}
	if g == (gain{}) || !r.phase.dual && !r.vars[j].canMove(direction) {
		return gain{}, 0
	}
	return g.times(direction), direction
}

// line returns a variable's line of the short tableau, in the storage of into.
func (r *run) line(into []sparse.Entry, j int) []sparse.Entry {
	r.unit[0] = sparse.Entry{Index: int32(j), Value: 1}
	return r.engine.combine(into[:0], r.unit[:])
}

// ratioTest makes a candidate's move the run's, and returns the blockers that it meets first.
func (r *run) ratioTest(j int) []blocker {
	_, direction := r.gain(j)
	r.move = move{j, direction, r.line(r.move.line, j), r.phase.dual, r.phase.objective}
	r.blockers = r.blockers[:0]
	if !r.phase.dual {
		r.blockAtBound(j, 1, direction)
	}
	for _, e := range r.move.line {
		// In both methods, this is the way in which the other variable moves.
		k, way := int(e.Index), -direction*math.Copysign(1, e.Value)
		if !r.phase.dual {
			r.blockAtBound(k, e.Value, way)
		} else if r.vars[k].canMove(way) {
			r.blockers = append(r.blockers, blocker{variable: k, entry: e.Value, room: way * r.engine.reducedCost(r.phase.objective, k)})
		}
	}
	return r.engine.closest(&r.move, r.blockers)
}

func (r *run) blockAtBound(j int, entry, way float64) {
	bound, at := r.vars[j].lower, master.AtLower
	if way > 0 {
		bound, at = r.vars[j].upper, master.AtUpper
	}
	if !math.IsInf(bound, 0) {
		r.blockers = append(r.blockers, blocker{j, entry, way * (bound - r.engine.value(j)), at})
	}
}

// A history holds a hash of each recent basis.
type history map[uint64]bool

// repeats notes the form's basis, and reports whether it was noted before.
func (h history) repeats(f *form) bool {
	const capacity = 1 << 20
	var hash uint64
	for j := range f.vars {
		if position := f.vars[j].position; position != master.AtLower {
			hash += rand.NewPCG(uint64(j), uint64(position)).Uint64()
		}
	}
	if h[hash] {
		return true
	}
	if len(h) == capacity {
		clear(h)
	}
	h[hash] = true
	return false
}
