package graphs

import (
	"fmt"
	"math"
)

// Node is the index of a node, counted from 0.
type Node int32

// Arc is the index of an arc, counted from 0 in the order in which the arcs were given.
type Arc int32

// NoArc stands where there is no arc, as above the root of a tree.
const NoArc Arc = -1

// Ends are the two nodes of an arc, which leads from Tail to Head.
type Ends struct {
	Tail, Head Node
}

// A Digraph is a directed graph in compressed form. It may have loops and parallel arcs.
// It never changes, so it is safe for concurrent use.
type Digraph struct {
	ends  []Ends
	first []int32 // the arcs out of v are steps[first[v]:first[v+1]]
	steps []Step
}

// A Step is an arc, seen from its tail.
type Step struct {
	Arc  Arc
	Head Node
}

// NewDigraph makes a graph on that many nodes, in O(n + m) time. It copies the arcs.
func NewDigraph(nodes int, arcs []Ends) (*Digraph, error) {
	if nodes < 0 || nodes >= math.MaxInt32 || len(arcs) >= math.MaxInt32/2 {
		return nil, fmt.Errorf("a graph cannot have %d nodes and %d arcs", nodes, len(arcs))
	}
	for a, e := range arcs {
		if e.Tail < 0 || int(e.Tail) >= nodes || e.Head < 0 || int(e.Head) >= nodes {
			return nil, fmt.Errorf("arc %d joins nodes %d and %d, but the graph has %d", a, e.Tail, e.Head, nodes)
		}
	}
	return compress(nodes, append([]Ends(nil), arcs...)), nil
}

func compress(nodes int, ends []Ends) *Digraph {
	// Counts stand two places on, so that filling moves each start into its own place.
	first := make([]int32, nodes+2)
	for _, e := range ends {
		first[e.Tail+2]++
	}
	for v := 1; v < len(first); v++ {
		first[v] += first[v-1]
	}
	steps := make([]Step, len(ends))
	for a, e := range ends {
		steps[first[e.Tail+1]] = Step{Arc(a), e.Head}
		first[e.Tail+1]++
	}
	return &Digraph{ends: ends, first: first[:nodes+1], steps: steps}
}

// Nodes is the number of nodes.
func (g *Digraph) Nodes() int { return len(g.first) - 1 }

// Arcs is the number of arcs.
func (g *Digraph) Arcs() int { return len(g.ends) }

// Ends gives the nodes that an arc joins.
func (g *Digraph) Ends(a Arc) Ends { return g.ends[a] }

// Out lists the arcs that leave v, in the order of their indices. Do not change the slice.
func (g *Digraph) Out(v Node) []Step { return g.steps[g.first[v]:g.first[v+1]] }

// Reverse returns the graph with every arc turned round. The arcs keep their indices. It takes O(n + m) time.
func (g *Digraph) Reverse() *Digraph {
	ends := make([]Ends, len(g.ends))
	for a, e := range g.ends {
		ends[a] = Ends{e.Head, e.Tail}
	}
	return compress(g.Nodes(), ends)
}
