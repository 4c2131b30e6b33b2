package tree

import (
	"container/heap"
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/milp"
	"github.com/colgen/colgen/master/mip/internal/relax"
)

const (
	// plungeShare is how far, from the best bound towards the cutoff, the bound of a node in a plunge may be.
	plungeShare = 0.5

	// maxBacktracks ends a plunge that keeps failing.
	maxBacktracks = 30

	// bestBoundEvery is the number of plunges among which one starts at the best bound.
	bestBoundEvery = 3

	// basisBytes is the memory that the bases of open nodes may take. Nodes beyond it start from any basis.
	basisBytes = 200 << 20
)

// A Node is the part of its parent in which more bounds hold.
type Node struct {
	Parent *Node

	// Bounds holds the branching decision and then, once the node is solved, what was deduced there.
	Bounds []milp.Bound

	// Bound limits the node's solutions, and Estimate guesses at the best of them.
	Bound, Estimate float64

	// From is the value that the branching variable had in the parent's relaxation, and Base the value of that.
	From, Base float64

	Basis *relax.Basis // the parent's, or nil

	serial int
	places [2]int // in the two heaps
}

// Path appends the nodes from the top of the tree down to n.
func (n *Node) Path(path []*Node) []*Node {
	for ; n != nil; n = n.Parent {
		path = append(path, n)
	}
	slices.Reverse(path)
	return path
}

// A Tree holds open nodes.
type Tree struct {
	byBound, byEstimate nodeHeap
	plunge              []*Node // the open nodes that the present plunge has made

	longestPlunge, steps, backtracks int
	plunges, serial, bytes           int
	last                             *Node
}

// New makes an empty tree, whose plunges take at most so many nodes.
func New(longestPlunge int) *Tree {
	return &Tree{byEstimate: nodeHeap{order: 1}, longestPlunge: longestPlunge}
}

// Len is the number of open nodes.
func (t *Tree) Len() int { return len(t.byBound.nodes) }

// Open lists the open nodes. The caller must not change the list.
func (t *Tree) Open() []*Node { return t.byBound.nodes }

// Bound is the least bound of an open node.
func (t *Tree) Bound() float64 {
	if t.Len() == 0 {
		return math.Inf(1)
	}
	return t.byBound.nodes[0].Bound
}

// Add opens a node. Of siblings, the last to be added is the first to be taken.
func (t *Tree) Add(n *Node) {
	t.serial++
	n.serial = t.serial
	if t.bytes > basisBytes {
		n.Basis = nil
	}
	if n.Basis != nil {
		t.bytes += n.Basis.Bytes()
	}
	heap.Push(&t.byBound, n)
	heap.Push(&t.byEstimate, n)
	t.plunge = append(t.plunge, n)
}

// Next removes a node from a tree that is not empty.
func (t *Tree) Next(cutoff float64) *Node {
	n := t.continuePlunge(cutoff)
	if n == nil {
		t.plunge, t.steps, t.backtracks = t.plunge[:0], 0, 0
		t.plunges++
		n = t.byEstimate.nodes[0]
		if t.plunges%bestBoundEvery == 0 {
			n = t.byBound.nodes[0]
		}
	}
	heap.Remove(&t.byBound, n.places[0])
	heap.Remove(&t.byEstimate, n.places[1])
	if n.Basis != nil {
		t.bytes -= n.Basis.Bytes()
	}
	t.last = n
	return n
}

func (t *Tree) continuePlunge(cutoff float64) *Node {
	if len(t.plunge) == 0 {
		return nil
	}
	n := t.plunge[len(t.plunge)-1]
	t.plunge = t.plunge[:len(t.plunge)-1]
	t.steps++
	if n.Parent != t.last {
		t.backtracks++
	}
	best := t.Bound()
	if t.steps > t.longestPlunge || t.backtracks > maxBacktracks || n.Bound-best > plungeShare*(cutoff-best) {
		return nil
	}
	return n
}

// A nodeHeap has the node with the least bound on top if its order is 0, and else that with the least estimate.
type nodeHeap struct {
	nodes []*Node
	order int
}

func (h *nodeHeap) Len() int { return len(h.nodes) }

func (h *nodeHeap) Less(i, j int) bool {
	a, b := h.nodes[i], h.nodes[j]
	switch {
	case h.order == 1 && a.Estimate != b.Estimate:
		return a.Estimate < b.Estimate
	case a.Bound != b.Bound:
		return a.Bound < b.Bound
	}
	return a.serial < b.serial
}

func (h *nodeHeap) Swap(i, j int) {
	h.nodes[i], h.nodes[j] = h.nodes[j], h.nodes[i]
	h.nodes[i].places[h.order], h.nodes[j].places[h.order] = i, j
}

func (h *nodeHeap) Push(x any) {
	n := x.(*Node)
	n.places[h.order] = len(h.nodes)
	h.nodes = append(h.nodes, n)
}

func (h *nodeHeap) Pop() any {
	last := len(h.nodes) - 1
	n := h.nodes[last]
	h.nodes[last], h.nodes = nil, h.nodes[:last]
	return n
}
