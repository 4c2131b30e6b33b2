package search

import (
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/milp"
	"github.com/colgen/colgen/master/mip/internal/tree"
)

// An OpenNode is a part of the problem, as it was given, that has yet to be searched.
type OpenNode struct {
	Bounds []milp.Bound
	Bound  float64
}

// Frontier lists nodes that together hold an optimum, unless the best solution is one to within the gap.
func (s *Search) Frontier() []OpenNode {
	switch {
	case s.Done() && s.Bound() >= s.enough():
		return nil
	case s.purpose == Resumed && !s.inTree && !s.Done():
		return s.frontier
	case !s.inTree || s.Done() || s.abandoned < s.enough():
		return []OpenNode{{Bound: s.Bound()}}
	}
	var open []OpenNode
	for _, n := range s.tree.Open() {
		node := OpenNode{Bound: max(n.Bound, s.proved)}
		for ; n.Parent != nil; n = n.Parent {
			b := n.Bounds[0]
			b.Var = s.reduction.Original(b.Var)
			node.Bounds = append(node.Bounds, b)
		}
		slices.Reverse(node.Bounds)
		open = append(open, node)
	}
	return open
}

// ResumeFrom makes a new Resumed search look only at the given nodes. Closed is a bound for the rest of the problem.
func (s *Search) ResumeFrom(frontier []OpenNode, closed float64) {
	s.frontier, s.abandoned, s.proved = frontier, closed, closed
	for _, n := range frontier {
		s.proved = min(s.proved, n.Bound)
	}
}

// Closed is a bound for what is outside the Frontier.
func (s *Search) Closed() float64 {
	if s.abandoned < s.enough() && (s.purpose != Resumed || s.inTree) {
		return math.Inf(1) // the frontier is then the whole problem
	}
	return min(s.abandoned, s.limit())
}

// reopen puts the frontier in the tree. Nodes that begin with the same decisions share their ancestors. A decision on
// a variable that presolve has removed is dropped, which only makes its node larger.
func (s *Search) reopen() {
	type edge struct {
		parent   *tree.Node
		decision milp.Bound
	}
	top, inner := &tree.Node{}, map[edge]*tree.Node{}
	for _, open := range s.frontier {
		n := top
		for _, b := range open.Bounds {
			b.Var = s.reduction.Index(b.Var)
			if b.Var < 0 || !s.parts.problem.Integer[b.Var] {
				continue
			}
			if inner[edge{n, b}] == nil {
				inner[edge{n, b}] = &tree.Node{Parent: n, Bounds: []milp.Bound{b}, From: b.Value}
			}
			n = inner[edge{n, b}]
		}
		leaf := *n
		leaf.Bounds, leaf.Bound, leaf.Estimate = slices.Clone(n.Bounds), open.Bound, open.Bound
		s.tree.Add(&leaf)
	}
	s.frontier = nil
}
