package tree

import (
	"cmp"

	"github.com/colgen/colgen/decomp/internal/branch"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/pricing"
)

// A Node is the problem under its own decision and those of its ancestors. It holds no copy of the LP.
type Node struct {
	Parent   *Node
	Decision rmp.Restriction
	Origin   branch.Origin
	Bound    float64
	Depth    int

	Basis    *rmp.Basis // the parent's, or nil
	Narrowed Narrowing

	serial int
}

// A Narrowing is the oracles to use below a node, which are nil for the problem's own.
type Narrowing struct {
	Oracles []pricing.Oracle
	Slack   float64 // between the bound and the cutoff, at which they were narrowed
}

// A queue is a heap of nodes: the least bound first and, among equals, the newest.
type queue []*Node

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }

func (q queue) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(q[i].Bound, q[j].Bound), cmp.Compare(q[j].serial, q[i].serial)) < 0
}

func (q *queue) Push(n any) { *q = append(*q, n.(*Node)) }

func (q *queue) Pop() any {
	last := len(*q) - 1
	n := (*q)[last]
	(*q)[last], *q = nil, (*q)[:last]
	return n
}
