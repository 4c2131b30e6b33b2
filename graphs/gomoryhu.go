package graphs

import (
	"context"
	"math"
)

// A CutTree holds a minimum cut for every pair of nodes. It is rooted at node 0, whose Parent is -1.
// For any other v, the nodes at or below v are a minimum cut between v and Parent[v], of weight Weight[v].
type CutTree struct {
	Parent []Node
	Weight []float64

	order       []Node // depth first, so that those below v follow it
	place, size []int32
}

// GomoryHu builds the cut tree of an undirected graph with n - 1 maximum flows, by Gusfield's method (1990).
// It stops with the context's error when that ends.
func GomoryHu(ctx context.Context, nodes int, edges []Edge) (*CutTree, error) {
	if err := checkEdges(nodes, edges); err != nil {
		return nil, err
	}
	t := &CutTree{Parent: make([]Node, nodes), Weight: make([]float64, nodes)}
	if nodes == 0 {
		return t, nil
	}
	arcs, capacity := make([]Ends, 0, 2*len(edges)), make([]float64, 0, 2*len(edges))
	for _, e := range edges {
		arcs, capacity = append(arcs, Ends{e.A, e.B}, Ends{e.B, e.A}), append(capacity, e.Weight, e.Weight)
	}
	flow := NewMaxFlow(compress(nodes, arcs))
	t.Parent[0] = -1
	for v := Node(1); int(v) < nodes; v++ {
		p := t.Parent[v]
		t.Weight[v] = flow.solve(ctx, v, p, capacity, math.Inf(1))
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for u, q := range t.Parent {
			if q == p && Node(u) != v && flow.SourceSide(Node(u)) {
				t.Parent[u] = v
			}
		}
		if above := t.Parent[p]; above >= 0 && flow.SourceSide(above) {
			t.Parent[v], t.Parent[p] = above, v
			t.Weight[v], t.Weight[p] = t.Weight[p], t.Weight[v]
		}
	}
	t.index()
	return t, nil
}

func (t *CutTree) index() {
	n := len(t.Parent)
	down := make([]Ends, 0, n)
	for v, p := range t.Parent[1:] {
		down = append(down, Ends{p, Node(v + 1)})
	}
	children := compress(n, down)
	t.place, t.size = make([]int32, n), make([]int32, n)
	for stack := []Node{0}; len(stack) > 0; {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		t.place[v], t.size[v], t.order = int32(len(t.order)), 1, append(t.order, v)
		for _, s := range children.Out(v) {
			stack = append(stack, s.Head)
		}
	}
	for i := n - 1; i > 0; i-- {
		t.size[t.Parent[t.order[i]]] += t.size[t.order[i]]
	}
}

// Side lists v and the nodes below it, in constant time. Do not change the slice.
func (t *CutTree) Side(v Node) []Node {
	end := t.place[v] + t.size[v]
	return t.order[t.place[v]:end:end]
}

// Between returns a minimum cut between two different nodes, in time linear in the tree's depth.
// Its Nodes hold one of the two; do not change them.
func (t *CutTree) Between(a, b Node) Cut {
	var best Cut
	for a != b {
		if t.place[a] < t.place[b] { // the later node is not above the other
			a, b = b, a
		}
		if best.Nodes == nil || t.Weight[a] < best.Weight {
			best = Cut{Nodes: t.Side(a), Weight: t.Weight[a]}
		}
		a = t.Parent[a]
	}
	return best
}
