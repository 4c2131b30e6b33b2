package graphs

import (
	"math"
	"slices"
)

// A Tree holds shortest paths from one source.
type Tree struct {
	graph    *Digraph
	distance []float64
	parent   []Arc
}

func newTree(g *Digraph) Tree {
	t := Tree{graph: g, distance: make([]float64, g.Nodes()), parent: make([]Arc, g.Nodes())}
	t.clear()
	return t
}

func (t *Tree) clear() {
	for v := range t.distance {
		t.distance[v], t.parent[v] = math.Inf(1), NoArc
	}
}

// Distance is the length of the path to v, and +Inf if the tree has none.
func (t *Tree) Distance(v Node) float64 { return t.distance[v] }

// Parent is the last arc of the path to v. It is NoArc for the source and for a node with no path.
func (t *Tree) Parent(v Node) Arc { return t.parent[v] }

// AppendPath appends the arcs of the path to v, from the source on.
func (t *Tree) AppendPath(path []Arc, v Node) []Arc {
	start := len(path)
	for a := t.parent[v]; a != NoArc; a = t.parent[t.graph.ends[a].Tail] {
		path = append(path, a)
	}
	slices.Reverse(path[start:])
	return path
}
