package comb

import (
	"math"
	"slices"
)

// Handles for combs, from the fractional edges: their components (Padberg and Hong, 1980) and their blocks (Applegate,
// Bixby, Chvátal and Cook, 2006). Each handle has a best blossom, which one pass over its border finds.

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
				low = min(low, below)
				if below >= reached[v] {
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
				toggle, nearest, nearestAt = price, [2]node{v, s.to}, -1
				if s.x > 0.5 {
					nearestAt = len(teeth)
				}
			}
			if s.x > 0.5 {
				teeth = append(teeth, [2]node{v, s.to})
			}
		}
	}
	if len(teeth)%2 == 0 {
		slack += toggle
		if nearestAt >= 0 {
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
