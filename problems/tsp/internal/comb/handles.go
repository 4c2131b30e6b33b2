package comb

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/colgen/colgen/graphs"
)

// components lists the components, of three nodes or more, of the edges that are further than margin from 0 and 1.
func (g *graph) components(margin float64) [][]node {
	var found [][]node
	seen, order := make([]bool, g.size()), make([]node, 0, g.size())
	for root := range node(g.size()) {
		if seen[root] {
			continue
		}
		start := len(order)
		order, seen[root] = append(order, root), true
		for i := start; i < len(order); i++ {
			for _, s := range g.at(order[i]) {
				if !seen[s.to] && s.x > margin && s.x < 1-margin {
					order, seen[s.to] = append(order, s.to), true
				}
			}
		}
		if len(order)-start >= 3 {
			found = append(found, order[start:len(order):len(order)])
		}
	}
	return found
}

// blocks lists the 2-connected components of the same edges, by Hopcroft and Tarjan's search.
func (g *graph) blocks(margin float64) [][]node {
	var (
		found [][]node
		stack []node
		time  int32
		visit func(v node) int32
	)
	reached := make([]int32, g.size())
	visit = func(v node) int32 {
		time++
		reached[v] = time
		low := time
		stack = append(stack, v)
		for _, s := range g.at(v) {
			switch {
			case s.x <= margin || s.x >= 1-margin:
			case reached[s.to] > 0:
				low = min(low, reached[s.to])
			default:
				height := len(stack)
				below := visit(s.to)
				if low = min(low, below); below >= reached[v] {
					if len(stack)-height >= 2 {
						found = append(found, append(slices.Clone(stack[height:]), v))
					}
					stack = stack[:height]
				}
			}
		}
		return low
	}
	for v := range node(g.size()) {
		if reached[v] == 0 {
			visit(v)
		}
	}
	return found
}

// cutTreeHandles lists the cuts of a Gomory-Hu tree under the weights min(x, 1-x) that are lighter than limit.
// If any blossom is violated, so is one with such a handle (Letchford, Reinelt and Theis, 2008).
// Edges of weight 0 split the graph, and each part gets its own tree. A tree takes about quadratic time, so a part
// with more than most nodes is cut into pieces; exact says that none was.
func (g *graph) cutTreeHandles(ctx context.Context, limit float64, most int, random *rand.Rand) (handles [][]node, exact bool, err error) {
	var edges []graphs.Edge
	local := slices.Repeat([]node{none}, g.size())
	parts := g.components(whole)
	if exact = !slices.ContainsFunc(parts, func(part []node) bool { return len(part) > most }); !exact {
		parts = g.pieces(most, random)
	}
	for _, part := range parts {
		handles, edges = append(handles, part), edges[:0]
		for i, v := range part {
			local[v] = node(i)
		}
		// Node 0 of the tree stands for all that is outside the piece.
		for _, v := range part {
			for _, s := range g.at(v) {
				if (v < s.to || local[s.to] == none) && s.x > whole && s.x < 1-whole {
					edges = append(edges, graphs.Edge{A: local[v] + 1, B: local[s.to] + 1, Weight: min(s.x, 1-s.x)})
				}
			}
		}
		for _, v := range part {
			local[v] = none
		}
		tree, err := graphs.GomoryHu(ctx, len(part)+1, edges)
		if err != nil {
			return nil, false, err
		}
		for v := node(1); int(v) <= len(part); v++ {
			if side := tree.Side(v); tree.Weight[v] < limit && len(side) >= 3 && len(side) < len(part) {
				handle := make([]node, len(side))
				for i, place := range side {
					handle[i] = part[place-1]
				}
				handles = append(handles, handle)
			}
		}
	}
	return handles, exact, nil
}

// pieces groups the nodes into connected sets of three to most nodes, joining the most fractional edges first.
// Some noise makes the borders fall elsewhere each time.
func (g *graph) pieces(most int, random *rand.Rand) [][]node {
	var edges []graphs.Edge
	for _, e := range g.edges {
		if weight := min(e.Weight, 1-e.Weight); weight > whole {
			edges = append(edges, graphs.Edge{A: e.A, B: e.B, Weight: weight * (1 + random.Float64())})
		}
	}
	slices.SortFunc(edges, func(e, f graphs.Edge) int { return cmp.Compare(f.Weight, e.Weight) })
	label := identity(g.size())
	sets := groups(g.size(), label)
	for _, e := range edges {
		a, b := label[e.A], label[e.B]
		if len(sets[a]) < len(sets[b]) {
			a, b = b, a
		}
		if a != b && len(sets[a])+len(sets[b]) <= most {
			for _, v := range sets[b] {
				label[v] = a
			}
			sets[a], sets[b] = append(sets[a], sets[b]...), nil
		}
	}
	return slices.DeleteFunc(sets, func(set []node) bool { return len(set) < 3 })
}

// blossom makes the draft the most violated blossom of its handle, and returns its slack before any teeth that meet
// are dropped. Two teeth that meet go when their common node changes sides, and that loses no violation.
func (d *draft) blossom() float64 {
	var (
		teeth     [][2]node
		nearest   [2]node
		toggle    = math.Inf(1) // the price of changing the number of teeth by one, at the nearest edge
		slack     = -1.0
		nearestAt = -1
	)
	for _, v := range d.handle {
		for _, s := range d.at(v) {
			if d.inHandle[s.to] {
				continue
			}
			slack += min(s.x, 1-s.x)
			if price := math.Abs(1 - 2*s.x); price < toggle {
				if toggle, nearest, nearestAt = price, [2]node{v, s.to}, -1; s.x > 0.5 {
					nearestAt = len(teeth)
				}
			}
			if s.x > 0.5 {
				teeth = append(teeth, [2]node{v, s.to})
			}
		}
	}
	if len(teeth)%2 == 0 {
		if slack += toggle; nearestAt >= 0 {
			teeth = slices.Delete(teeth, nearestAt, nearestAt+1)
		} else {
			teeth = append(teeth, nearest)
		}
	}
	if slack > -minViolation {
		return slack
	}
	for _, e := range teeth {
		if d.toothOf[e[0]] == none && d.toothOf[e[1]] == none {
			d.addTooth(e[:])
			continue
		}
		shared := e[0]
		if d.toothOf[shared] == none {
			shared = e[1]
		}
		d.dropTooth(d.toothOf[shared])
		d.toggleHandle(shared)
	}
	d.tidyHandle()
	return slack
}
