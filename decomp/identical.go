package decomp

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/pricing"
)

// A block that is used several times can be fractional while every element's total is whole.
// This file has the two ways on from there: Ryan-Foster pairs, and splitting the block into copies.

// maxCopies is the most copies that one block is split into.
const maxCopies = 1000

// branchOnPair finds two elements that are together in a fractional share of the columns, and returns the children
// in which they are together and apart. It returns nil if there are none, or if an oracle cannot obey.
func (s *search) branchOnPair() []*node {
	for i := range s.problem.Subproblems {
		if !obeysPairs(s.oracle(i)) {
			return nil
		}
	}
	once := s.usedOnce()
	shared := map[pricing.Pair]float64{}
	for _, u := range s.point.uses {
		if u.column.block == nil {
			continue
		}
		var held []pricing.Element
		for i, e := range u.column.Elements {
			if once[e] && u.column.At(i) != 0 {
				held = append(held, e)
			}
		}
		slices.Sort(held)
		held = slices.Compact(held)
		for i, a := range held {
			for _, b := range held[i+1:] {
				shared[pricing.Pair{A: a, B: b}] += u.times
			}
		}
	}
	maps.DeleteFunc(shared, func(_ pricing.Pair, share float64) bool { return num.Fraction(share) <= wholeTolerance })
	if len(shared) == 0 {
		return nil
	}
	// A share above a half makes the child that is tried first the likelier one.
	const ideal = 0.7
	apart := slices.MinFunc(slices.Collect(maps.Keys(shared)), func(p, q pricing.Pair) int {
		return cmp.Or(cmp.Compare(math.Abs(shared[p]-ideal), math.Abs(shared[q]-ideal)), cmp.Compare(p.A, q.A), cmp.Compare(p.B, q.B))
	})
	together := apart
	together.Together = true
	return []*node{{decision: decision{pair: together}}, {decision: decision{pair: apart}}}
}

// usedOnce marks the integer elements whose total a row of their own holds to at most 1.
// None is marked unless every column is used a whole number of times.
func (s *search) usedOnce() []bool {
	once := make([]bool, len(s.problem.Elements))
	if slices.ContainsFunc(s.blocks, func(b block) bool { return b.Step != 1 || b.Distinct }) {
		return once
	}
	for _, r := range s.problem.Rows {
		if len(r.Terms) != 1 {
			continue
		}
		t := r.Terms[0]
		if s.problem.Elements[t.Element].Integer && (t.Coef > 0 && r.Upper < 2*t.Coef || t.Coef < 0 && r.Lower > 2*t.Coef) {
			once[t.Element] = true
		}
	}
	return once
}

// copiesOf is how many copies a block is split into.
func copiesOf(b Block) int {
	if b.Step == 0 || b.Distinct || b.Max/b.Step > maxCopies {
		return 1
	}
	return max(1, int(b.Max/b.Step+exactTolerance))
}

// splittable reports whether splitting would tell apart the uses of a block that is fractional.
func (s *search) splittable() bool {
	return slices.ContainsFunc(s.point.uses, func(u use) bool {
		b := u.column.block
		return b != nil && !b.copied && copiesOf(b.Block) > 1 && num.Fraction(u.times/b.Step) > wholeTolerance &&
			(b.Convex || slices.ContainsFunc(u.column.Elements, s.isInteger))
	})
}

// split starts a search in which each use of a block is a block of its own. It keeps the incumbent, the bound,
// and the columns in the master.
func (s *search) split() *search {
	t := newSearch(s.problem, s.settings, s.sign, copiesOf)
	t.incumbent, t.ceiling, t.root, t.stats, t.serial = s.incumbent, s.ceiling, s.root, s.stats, s.serial
	t.open[0].bound = s.lowerBound()
	t.stage = s.stage
	t.reduced = true // keep the proof that is published to the problem as it was stated
	for _, u := range s.point.uses {
		if old := u.column.block; old != nil {
			blocks := t.blocksOf(int(old.subproblem))
			for k := range blocks {
				if blocks[k].index == old.index {
					t.activate(t.admit(t.newColumn(&blocks[k], u.column.Column)))
				}
			}
		}
	}
	return t
}
