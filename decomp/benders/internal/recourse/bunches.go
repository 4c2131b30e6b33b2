package recourse

import (
	"math"
	"slices"

	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/master"
)

const (
	// maxBunches limits the bases that one solver shares: looking through more would cost as much as a solve.
	maxBunches = 256

	// maxKernel is the largest kernel that is inverted, as a dense matrix.
	maxKernel = 200

	// A basis is inverted once the solves that ended in it have cost as much as that will. In multiplications,
	// inverting costs the cube of the kernel's size, and a solve about solveCost for each row and variable.
	solveCost = 200

	// maxSightings limits the bases that are being counted.
	maxSightings = 1 << 12
)

// bunches holds the bases that a run of scenarios share. A nil one holds none, and learns none.
type bunches struct {
	known     []*bunch
	last      []*bunch // by member: the one that solved it last, or nil
	sightings map[digest.Hash]int
}

func newBunches(members int) *bunches {
	return &bunches{last: make([]*bunch, members), sightings: map[digest.Hash]int{}}
}

func (b *bunches) lastOf(member int) *bunch {
	if b == nil {
		return nil
	}
	return b.last[member]
}

// moveTo turns to the scenario's new point. If room is short, it drops the bases that the last point did not use.
func (b *bunches) moveTo(s *scenario) {
	if b == nil {
		return
	}
	if len(b.known) > maxBunches/2 {
		b.known = slices.DeleteFunc(b.known, func(old *bunch) bool { return !old.used })
		for member, old := range b.last {
			if old != nil && !old.used {
				b.last[member] = nil
			}
		}
	}
	for _, known := range b.known {
		known.cost, known.current, known.used = known.duals.cut.At(s.x), false, false
	}
}

// solve sets the outcome from a basis that fits the scenario, and reports whether there is one.
func (b *bunches) solve(member int, s *scenario, q *Query, o *Outcome) bool {
	if b == nil {
		return false
	}
	found := b.last[member]
	if found == nil || !found.fits(s) {
		found = b.search(s)
	}
	if found == nil {
		return false
	}
	b.last[member], found.used = found, true
	cost := found.costIn(s)
	o.Status, o.Cost, o.Bound, o.Duals = master.Optimal, cost, cost, found.duals.rows
	s.cut(&found.duals, &o.Cut)
	if q.Values {
		o.Values = found.appendValues(o.Values[:0], s)
	}
	return true
}

// search tries only the bases whose duals prove the most, since by duality no other can be optimal.
func (b *bunches) search(s *scenario) *bunch {
	best := math.Inf(-1)
	for _, known := range b.known {
		best = max(best, known.costIn(s))
	}
	best -= primalTolerance * max(1, math.Abs(best))
	for _, known := range b.known {
		if known.costIn(s) >= best && known.fits(s) {
			return known
		}
	}
	return nil
}

// learn counts the basis in which the simplex method ended, and shares it once it has come up often enough.
func (b *bunches) learn(member int, s *scenario, r *relaxation, solution *master.Solution, y *dualSolution) {
	if b == nil {
		return
	}
	b.last[member] = nil
	size := 0
	for _, position := range solution.Basis.Rows {
		if position != master.Basic {
			size++
		}
	}
	if size > maxKernel || len(b.known) >= maxBunches {
		return
	}
	if len(b.sightings) >= maxSightings {
		clear(b.sightings)
	}
	key := hashOf(solution.Basis)
	b.sightings[key]++
	spent := (b.sightings[key] - 1) * solveCost * (len(r.block.Rows) + len(r.block.Vars))
	if spent <= size*size*size {
		return
	}
	delete(b.sightings, key)
	k := kernelOf(r, solution)
	if len(k.vars) > maxKernel {
		return
	}
	if fresh := newBunch(s, k, solution, y); fresh != nil {
		fresh.cost, fresh.used = fresh.duals.cut.At(s.x), true
		b.known, b.last[member] = append(b.known, fresh), fresh
	}
}

func hashOf(b master.Basis) digest.Hash {
	h := digest.Start
	for _, positions := range [][]master.Position{b.Vars, b.Rows} {
		for _, position := range positions {
			h = h.Int(int(position))
		}
	}
	return h
}
