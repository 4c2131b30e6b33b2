package domain

import "github.com/colgen/colgen/master/mip/internal/milp"

// poolSize is the number of conflicts that are kept. A new one replaces the oldest that has not been of use lately.
const poolSize = 2000

// A conflict is a set of bounds on integer variables that do not all hold in any solution of interest. Its first two
// are watched: nothing can follow while neither holds (Moskewicz and others, "Chaff", 2001).
type conflict struct {
	bounds []milp.Bound
	used   bool // since the clock hand last passed
	since  int  // counts the conflicts learnt before it
}

type conflictPool struct {
	list     []conflict
	watchers [][]watcher // for each side of each variable
	hand     int
	learnt   int
}

// A watcher is out of date once its place in the pool has gone to another conflict.
type watcher struct{ index, since int32 }

func conflictReason(index int32) reason { return reason(-2 - index) }

func (r reason) conflict() int32 { return int32(-2 - r) }

// Forget drops every conflict, as they rest on the objective and on the bounds of the root.
func (d *Domain) Forget() {
	pool := &d.conflicts
	pool.list, pool.hand = pool.list[:0], 0
	for side := range pool.watchers {
		pool.watchers[side] = pool.watchers[side][:0]
	}
}

// keep adds a conflict, whose first two bounds should be the last to have come to hold.
func (d *Domain) keep(bounds []milp.Bound) {
	pool := &d.conflicts
	if pool.watchers == nil {
		pool.watchers = make([][]watcher, len(d.latest))
	}
	index := d.vacancy()
	pool.learnt++
	pool.list[index] = conflict{bounds: append(pool.list[index].bounds[:0], bounds...), used: true, since: pool.learnt}
	pool.watch(index, bounds[0])
	pool.watch(index, bounds[1])
}

// vacancy finds a place by the clock algorithm. Changes on the trail that the conflict there led to become decisions.
func (d *Domain) vacancy() int32 {
	pool := &d.conflicts
	if len(pool.list) < poolSize {
		pool.list = append(pool.list, conflict{})
		return int32(len(pool.list) - 1)
	}
	for pool.list[pool.hand].used {
		pool.list[pool.hand].used = false
		pool.hand = (pool.hand + 1) % poolSize
	}
	index := int32(pool.hand)
	for _, b := range pool.list[index].bounds[:2] {
		for at := d.latest[sideOf(b.Var, !b.Upper)]; at >= 0; at = d.trail[at].previous {
			if d.trail[at].reason == conflictReason(index) {
				d.trail[at].reason = decided
			}
		}
	}
	return index
}

func (p *conflictPool) watch(index int32, b milp.Bound) {
	side := sideOf(b.Var, b.Upper)
	p.watchers[side] = append(p.watchers[side], watcher{index, int32(p.list[index].since)})
}

func (d *Domain) holds(b milp.Bound) bool { return d.Gain(b) <= 0 }

// propagateConflicts visits the conflicts that watch the side of the variable that has changed.
func (d *Domain) propagateConflicts(changed milp.Bound) {
	pool := &d.conflicts
	if len(pool.list) == 0 {
		return
	}
	side := sideOf(changed.Var, changed.Upper)
	kept := pool.watchers[side][:0]
	d.meter.Add(10 * len(pool.watchers[side]))
	for _, w := range pool.watchers[side] {
		current := int32(pool.list[w.index].since) == w.since
		if current && (d.failed || d.visitConflict(w.index, side)) {
			kept = append(kept, w)
		}
	}
	pool.watchers[side] = kept
}

// visitConflict moves the watch on a side to a bound that does not hold. If there is none, the other watched bound
// must fail. It reports whether the side is still watched.
func (d *Domain) visitConflict(index, side int32) bool {
	c := &d.conflicts.list[index]
	bounds := c.bounds
	if sideOf(bounds[0].Var, bounds[0].Upper) == side {
		bounds[0], bounds[1] = bounds[1], bounds[0]
	}
	if !d.holds(bounds[1]) || d.holds(bounds[0].Opposite()) {
		return true
	}
	for k := 2; k < len(bounds); k++ {
		if !d.holds(bounds[k]) {
			bounds[1], bounds[k] = bounds[k], bounds[1]
			d.conflicts.watch(index, bounds[1])
			return false
		}
	}
	c.used = true
	if d.holds(bounds[0]) {
		d.failed, d.failure = true, conflictReason(index)
	} else {
		d.tighten(bounds[0].Opposite(), conflictReason(index))
	}
	return true
}
