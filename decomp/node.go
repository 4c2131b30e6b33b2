package decomp

import (
	"cmp"
	"slices"

	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/pricing"
)

// A node is the problem under its own decision and those of its ancestors. It holds no copy of the LP.
type node struct {
	parent   *node
	decision decision
	bound    float64
	depth    int
	serial   int

	basis    *snapshot  // the parent's, or nil
	narrowed *narrowing // or nil
	origin   origin
}

// An origin is what a node needs to credit its gain to the candidate that made it.
type origin struct {
	key      digest.Hash
	side     side
	distance float64 // by which the candidate was moved; 0 if there is nothing to credit
	cost     float64 // of the parent's point
}

// A decision narrows the bounds of a column, of a row or of a block's use, or else decides a pair.
type decision struct {
	column *column
	row    *row
	block  *block
	pair   pricing.Pair
	interval
}

// bounds points at the bounds that the decision is about, or gives nil for a pair.
func (d *decision) bounds() (lower, upper *float64) {
	switch {
	case d.column != nil:
		return &d.column.lower, &d.column.upper
	case d.row != nil:
		return &d.row.lower, &d.row.upper
	case d.block != nil:
		return &d.block.min, &d.block.max
	}
	return nil, nil
}

// apply puts a decision in force and on the trail. It reports false if the bounds then cross.
func (s *search) apply(d decision) bool {
	lower, upper := d.bounds()
	if lower == nil {
		s.trail, s.pairs = append(s.trail, d), append(s.pairs, d.pair)
		s.ban(d.pair)
		return true
	}
	old := d
	old.interval = interval{*lower, *upper}
	s.trail = append(s.trail, old)
	*lower, *upper = max(*lower, d.lower), min(*upper, d.upper)
	if d.row != nil {
		s.activateRow(d.row)
	} else if d.column != nil && *lower > 0 {
		s.activate(d.column)
	}
	return *lower <= *upper
}

// ban fixes at zero the known columns that break a pair.
func (s *search) ban(pair pricing.Pair) {
	for k := range s.blocks {
		for _, c := range s.blocks[k].columns {
			if c.upper > 0 && !pair.Allows(c.Column) {
				s.apply(decision{column: c})
			}
		}
	}
}

// undo takes back the decisions on the trail from mark on.
func (s *search) undo(mark int) {
	for _, d := range slices.Backward(s.trail[mark:]) {
		lower, upper := d.bounds()
		if lower == nil {
			s.pairs = s.pairs[:len(s.pairs)-1]
			continue
		}
		*lower, *upper = d.lower, d.upper
		if d.row != nil && d.lower == -inf && d.upper == inf {
			d.row.deactivate()
		}
	}
	s.trail = s.trail[:mark]
}

// moveTo puts a node's decisions in force, and reports false if they contradict each other.
// A child of the last node keeps its basis and what was fixed there.
func (s *search) moveTo(n *node) bool {
	defer s.release(n)
	last := s.at
	s.at, s.depth, s.oracles = n, n.depth, nil
	if n.narrowed != nil {
		s.oracles = n.narrowed.oracles
	}
	if n.parent == nil {
		return true
	}
	s.restart()
	if n.parent == last {
		return s.apply(n.decision)
	}
	s.undo(0)
	s.fixAtRoot()
	consistent := true
	for a := n; a.parent != nil; a = a.parent {
		consistent = s.apply(a.decision) && consistent
	}
	s.restore(n.basis)
	return consistent
}

// A queue is a heap of nodes: the least bound first and, among equals, the newest.
type queue []*node

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }

func (q queue) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(q[i].bound, q[j].bound), cmp.Compare(q[j].serial, q[i].serial)) < 0
}

func (q *queue) Push(n any) { *q = append(*q, n.(*node)) }

func (q *queue) Pop() any {
	last := len(*q) - 1
	n := (*q)[last]
	(*q)[last], *q = nil, (*q)[:last]
	return n
}
