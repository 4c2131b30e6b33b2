package graphs

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// roundoff is the share of the limit within which two weights of cuts count as equal: about a thousand roundings.
const roundoff = 1e-13

// A Cut is a set of nodes, neither empty nor all, with the weight of the edges or arcs that leave it.
type Cut struct {
	Nodes  []Node
	Weight float64
}

// MinCut finds a lightest cut of an undirected graph with at least two nodes.
// It takes the time of [CutsBelow], and stops with the context's error when that ends.
func MinCut(ctx context.Context, nodes int, edges []Edge) (Cut, error) {
	if err := checkEdges(nodes, edges); err != nil {
		return Cut{}, err
	}
	if nodes < 2 {
		return Cut{}, fmt.Errorf("a graph of %d nodes has no cut", nodes)
	}
	best := Cut{Nodes: []Node{0}}
	best.Weight = weigh(nodes, edges, best.Nodes)
	// A search is accurate beside its limit, so one that ends far below it is made again.
	for limit := math.Inf(1); best.Weight > 0 && best.Weight < limit/16; {
		limit = best.Weight
		found := newHarvest(nodes, edges, limit)
		found.room = 0
		if err := searchUndirected(ctx, nodes, edges, found); err != nil {
			return Cut{}, err
		}
		if cuts := found.sorted(); len(cuts) > 0 {
			best = Cut{Nodes: cuts[0].Nodes, Weight: weigh(nodes, edges, cuts[0].Nodes)}
		}
	}
	return best, nil
}

func weigh(nodes int, edges []Edge, side []Node) float64 {
	inside := make([]bool, nodes)
	for _, v := range side {
		inside[v] = true
	}
	sum := 0.0
	for _, e := range edges {
		if inside[e.A] != inside[e.B] {
			sum += e.Weight
		}
	}
	return sum
}

// CutsBelow finds many cuts of an undirected graph that are lighter than limit, the lightest first. It is exact:
// if there are any such cuts, the first is a minimum cut. The components of a graph that has several come with
// cuts inside them. The cuts hold O(n + m) nodes in all.
//
// It shrinks the graph, and then finds a flow from each node to all those before it. Each flow starts from the last
// and stops at the limit, so on sparse graphs it seldom looks far, and the whole takes nearly linear time.
// The worst case is that of n maximum flows. It stops with the context's error when that ends.
func CutsBelow(ctx context.Context, nodes int, edges []Edge, limit float64) ([]Cut, error) {
	if err := checkSearch(nodes, edges, limit); err != nil {
		return nil, err
	}
	found := newHarvest(nodes, edges, limit)
	if err := searchUndirected(ctx, nodes, edges, found); err != nil {
		return nil, err
	}
	return found.sorted(), nil
}

// DirectedCutsBelow is [CutsBelow] with each edge read as an arc from A to B. The weight of a cut is that of the
// arcs that leave it.
func DirectedCutsBelow(ctx context.Context, nodes int, arcs []Edge, limit float64) ([]Cut, error) {
	if err := checkSearch(nodes, arcs, limit); err != nil || nodes < 2 {
		return nil, err
	}
	all := make([]Node, nodes)
	for v := range all {
		all[v] = Node(v)
	}
	found := newHarvest(nodes, arcs, limit)
	forward := newNetwork(nodes, arcs, true)
	forward.prepare()
	if err := sweep(ctx, forward, all, found, func() []Node { return slices.Clone(forward.reached) }); err != nil {
		return nil, err
	}
	// The sets that hold the first node are the complements of those that little enters.
	reversed := make([]Edge, len(arcs))
	for i, a := range arcs {
		reversed[i] = Edge{A: a.B, B: a.A, Weight: a.Weight}
	}
	backward := newNetwork(nodes, reversed, true)
	backward.prepare()
	if err := sweep(ctx, backward, all, found, func() []Node { return backward.unreached(all) }); err != nil {
		return nil, err
	}
	return found.sorted(), nil
}

func checkSearch(nodes int, edges []Edge, limit float64) error {
	if !(limit > 0) || math.IsInf(limit, 1) {
		return fmt.Errorf("the limit on a cut's weight is %v; it must be positive and finite", limit)
	}
	return checkEdges(nodes, edges)
}

func searchUndirected(ctx context.Context, nodes int, edges []Edge, found *harvest) error {
	c := shrink(nodes, edges, found)
	parts := components(len(c.groups), c.edges)
	g := newNetwork(len(c.groups), c.edges, false)
	g.prepare()
	for _, part := range parts {
		if len(part) > 1 && len(parts) > 1 && found.wants(0) { // shrinking has reported those of one group
			found.add(c.expand(part), 0)
		}
	}
	for _, part := range parts {
		smallerSide := func() []Node {
			if 2*len(g.reached) > len(part) {
				return c.expand(g.unreached(part))
			}
			return c.expand(g.reached)
		}
		if err := sweep(ctx, g, part, found, smallerSide); err != nil {
			return err
		}
	}
	return nil
}

// sweep looks for light sets among the nodes that do not hold the first. Each node in turn sends flow to those
// before it, and then becomes a sink; a light set stops the first of its nodes that tries. The flow is kept, as in
// Hao and Orlin (1994), and the order is depth first, so that a node can reroute what its neighbour sent.
func sweep(ctx context.Context, g *network, nodes []Node, found *harvest, side func() []Node) error {
	stack := slices.Clone(nodes)
	slices.Reverse(stack)
	for done := 0; done < len(nodes) && found.wants(0); {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if g.sink[v] {
			continue
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if done > 0 {
			if value := g.send(v, found.limit*(1-roundoff)); found.wants(value) {
				found.add(side(), value)
			}
		}
		g.sink[v] = true
		done++
		for _, h := range g.at(v) {
			if !g.sink[h.head] {
				stack = append(stack, h.head)
			}
		}
	}
	return nil
}

// A harvest collects the cuts below a limit. Once it is full it takes only a cut lighter than all that it has,
// in place of the last such.
type harvest struct {
	limit, lightest float64
	room            int // for nodes
	spare           bool
	cuts            []Cut
}

func newHarvest(nodes int, edges []Edge, limit float64) *harvest {
	return &harvest{limit: limit, lightest: limit, room: 8 * (nodes + len(edges))}
}

func (h *harvest) wants(weight float64) bool { return weight < h.limit*(1-roundoff) }

func (h *harvest) add(nodes []Node, weight float64) {
	if h.spare {
		h.cuts = h.cuts[:len(h.cuts)-1]
	}
	h.cuts = append(h.cuts, Cut{Nodes: nodes, Weight: weight})
	h.lightest, h.spare = min(h.lightest, weight), h.room < 0
	if h.room -= len(nodes); h.room < 0 {
		h.limit = h.lightest
	}
}

func (h *harvest) sorted() []Cut {
	slices.SortStableFunc(h.cuts, func(a, b Cut) int { return cmp.Compare(a.Weight, b.Weight) })
	return h.cuts
}
