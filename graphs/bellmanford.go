package graphs

import (
	"context"
	"slices"
)

// BellmanFord finds shortest paths under costs of either sign, from the nearest of the sources. With no sources,
// every node is one: the distances are then potentials p that make each cost + p(tail) - p(head) non-negative.
//
// If a cycle of negative cost can be reached, it returns that cycle's arcs in order, and no tree.
// It takes O(nm) time at worst, and far less as a rule.
func BellmanFord(g *Digraph, cost []float64, sources ...Node) (tree *Tree, cycle []Arc) {
	tree, cycle, _ = BellmanFordContext(context.Background(), g, cost, sources...) // only a context that ends is an error
	return tree, cycle
}

// BellmanFordContext is [BellmanFord], but stops with the context's error when that ends.
func BellmanFordContext(ctx context.Context, g *Digraph, cost []float64, sources ...Node) (tree *Tree, cycle []Arc, err error) {
	t := newTree(g)
	queue := slices.Clone(sources)
	if len(sources) == 0 {
		for v := range Node(g.Nodes()) {
			queue = append(queue, v)
		}
	}
	queued := make([]bool, g.Nodes())
	for _, v := range queue {
		t.distance[v], queued[v] = 0, true
	}
	// A negative cycle soon shows as a cycle of parents. Looking once every n scans adds only a constant factor.
	var next []Node
	for scans := 0; len(queue) > 0; queue, next = next, queue[:0] {
		for _, v := range queue {
			queued[v] = false
			for _, s := range g.Out(v) {
				if through := t.distance[v] + cost[s.Arc]; through < t.distance[s.Head] {
					t.distance[s.Head], t.parent[s.Head] = through, s.Arc
					if !queued[s.Head] {
						queued[s.Head] = true
						next = append(next, s.Head)
					}
				}
			}
		}
		scans += len(queue)
		if scans < g.Nodes() && len(next) > 0 {
			continue
		}
		scans, cycle = 0, t.parentCycle()
		if cycle != nil {
			return nil, cycle, nil
		}
		if len(next) > 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
	}
	return &t, nil, nil
}

// parentCycle returns the arcs of a cycle of parents, or nil. It takes O(n) time.
func (t *Tree) parentCycle() []Arc {
	up := func(v Node) Node { return t.graph.ends[t.parent[v]].Tail }
	walk := make([]Node, len(t.parent)) // one more than the node from which each was first reached
	for start := range Node(len(t.parent)) {
		v := start
		for walk[v] == 0 && t.parent[v] != NoArc {
			walk[v] = start + 1
			v = up(v)
		}
		if walk[v] != start+1 {
			continue
		}
		cycle := []Arc{t.parent[v]}
		for u := up(v); u != v; u = up(u) {
			cycle = append(cycle, t.parent[u])
		}
		slices.Reverse(cycle)
		return cycle
	}
	return nil
}
