package mcf

import (
	"context"
	"slices"

	"github.com/colgen/colgen/graphs"
)

// unreachable finds the first commodity that has no path over the usable arcs, or nil. The error is as for eachSource.
//
// It contracts the strongly connected components, which leaves an acyclic graph, and sweeps that in topological
// order for 64 sources at a time, one in each bit of a word. A road network contracts to almost nothing.
// A timetable does not, and takes O(m) time for each sweep.
func (n *network) unreachable(ctx context.Context, usable func(Arc) bool) (*Demand, error) {
	if n.MaxHops > 0 || n.limitsInUse() != (limitsInUse{}) {
		return n.beyondLimits(ctx, usable)
	}
	open := func(a graphs.Arc) bool { return usable(n.Arcs[n.arcOf(a)]) }
	component, between := condense(n.graph, open)
	reachedBy := make([]uint64, n.graph.Nodes())
	for batch := range slices.Chunk(n.sources, 64) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		clear(reachedBy)
		for bit, s := range batch {
			reachedBy[component[s.node]] |= 1 << bit
		}
		for _, e := range between {
			reachedBy[e.Head] |= reachedBy[e.Tail]
		}
		for bit, s := range batch {
			k := slices.IndexFunc(s.targets, func(v graphs.Node) bool { return reachedBy[component[v]]&(1<<bit) == 0 })
			if k >= 0 {
				return s.demand(k), nil
			}
		}
	}
	return nil, nil
}

// beyondLimits is unreachable for paths with limits. With the other arcs at length 1, a usable path has length 0.
func (n *network) beyondLimits(ctx context.Context, usable func(Arc) bool) (*Demand, error) {
	barred := indicator(len(n.Arcs), func(a int) bool { return !usable(n.Arcs[a]) })
	first := make([]int, len(n.sources))
	err := n.eachSource(ctx, 0, n.onGraph(barred), func(i int, distances []float64) {
		first[i] = slices.IndexFunc(distances, func(distance float64) bool { return distance > 0 })
	})
	i := slices.IndexFunc(first, func(k int) bool { return k >= 0 })
	if err != nil || i < 0 {
		return nil, err
	}
	return n.sources[i].demand(first[i]), nil
}

// condense names the strongly connected component of each node by one of its nodes, and lists the open arcs between
// components so that those into a component come before those out of it. It is Kosaraju's algorithm, in O(m) time.
func condense(g *graphs.Digraph, open func(graphs.Arc) bool) (component []graphs.Node, between []graphs.Ends) {
	component = slices.Repeat([]graphs.Node{-1}, g.Nodes())
	reverse := g.Reverse()
	var stack []graphs.Node
	for _, root := range slices.Backward(postorder(g, open)) {
		if component[root] >= 0 {
			continue
		}
		component[root], stack = root, append(stack, root)
		for len(stack) > 0 {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, s := range reverse.Out(v) {
				switch from := component[s.Head]; {
				case from == root || !open(s.Arc):
				case from < 0:
					component[s.Head], stack = root, append(stack, s.Head)
				default:
					between = append(between, graphs.Ends{Tail: from, Head: root})
				}
			}
		}
	}
	return component, between
}

// postorder lists the nodes in the order in which a depth-first search over the open arcs leaves them.
func postorder(g *graphs.Digraph, open func(graphs.Arc) bool) []graphs.Node {
	order := make([]graphs.Node, 0, g.Nodes())
	seen, tried := make([]bool, g.Nodes()), make([]int, g.Nodes())
	var path []graphs.Node
	for root := range graphs.Node(g.Nodes()) {
		if !seen[root] {
			seen[root], path = true, append(path, root)
		}
		for len(path) > 0 {
			v := path[len(path)-1]
			if tried[v] == len(g.Out(v)) {
				order, path = append(order, v), path[:len(path)-1]
				continue
			}
			s := g.Out(v)[tried[v]]
			tried[v]++
			if !seen[s.Head] && open(s.Arc) {
				seen[s.Head], path = true, append(path, s.Head)
			}
		}
	}
	return order
}
