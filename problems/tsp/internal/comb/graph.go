package comb

import (
	"math/rand/v2"

	"github.com/colgen/colgen/graphs"
)

type node = graphs.Node

// A graph holds the edges that a point uses. The edges of each node add up to 2. In a shrunk graph a node stands for
// a set of original nodes, which is tight: the edges that leave it add up to 2 as well.
type graph struct {
	edges []graphs.Edge
	first []int32
	steps []step

	members [][]node // the original nodes in each node
	nodeOf  []node   // of each original node
}

type step struct {
	x  float64
	to node
}

func newGraph(nodes int, edges []graphs.Edge, nodeOf []node) *graph {
	g := &graph{edges: edges, first: make([]int32, nodes+2), steps: make([]step, 2*len(edges)), nodeOf: nodeOf}
	for _, e := range edges {
		g.first[e.A+2]++
		g.first[e.B+2]++
	}
	for v := 2; v < len(g.first); v++ {
		g.first[v] += g.first[v-1]
	}
	for _, e := range edges {
		g.steps[g.first[e.A+1]], g.steps[g.first[e.B+1]] = step{e.Weight, e.B}, step{e.Weight, e.A}
		g.first[e.A+1]++
		g.first[e.B+1]++
	}
	g.members = groups(nodes, nodeOf)
	return g
}

// groups lists, for each label below count, the nodes that have it.
func groups(count int, label []node) [][]node {
	sizes := make([]int32, count)
	for _, l := range label {
		sizes[l]++
	}
	lists, flat := make([][]node, count), make([]node, len(label))
	for l, size := range sizes {
		lists[l], flat = flat[:0:size], flat[size:]
	}
	for v, l := range label {
		lists[l] = append(lists[l], node(v))
	}
	return lists
}

func identity(n int) []node {
	nodes := make([]node, n)
	for v := range nodes {
		nodes[v] = node(v)
	}
	return nodes
}

func (g *graph) size() int { return len(g.members) }

func (g *graph) at(v node) []step { return g.steps[g.first[v]:g.first[v+1]] }

// expand lists the original nodes of a set.
func (g *graph) expand(set []node) []node {
	var all []node
	for _, v := range set {
		all = append(all, g.members[v]...)
	}
	return all
}

// project lists the nodes whose first member is in a set of original nodes.
func (g *graph) project(set []node) []node {
	nodes := make([]node, 0, len(set))
	for _, original := range set {
		if v := g.nodeOf[original]; g.members[v][0] == original {
			nodes = append(nodes, v)
		}
	}
	return nodes
}

// paths calls do with each longest path of edges of value 1. The slice is reused.
func (g *graph) paths(do func(path []node)) {
	seen := make([]bool, g.size())
	var path []node
	for v := range node(g.size()) {
		ones := 0
		for _, s := range g.at(v) {
			if s.x > 1-whole {
				ones++
			}
		}
		if ones != 1 || seen[v] {
			continue
		}
		path, seen[v] = append(path[:0], v), true
		for i := 0; i < len(path); i++ {
			for _, s := range g.at(path[i]) {
				if s.x > 1-whole && !seen[s.to] {
					path, seen[s.to] = append(path, s.to), true
					break
				}
			}
		}
		do(path)
	}
}

// shortened shrinks the inside of each path of 1s to one node, which loses no violated comb.
func (g *graph) shortened() *graph {
	leader := identity(g.size())
	g.paths(func(path []node) {
		for _, v := range path[1 : len(path)-1] {
			leader[v] = path[1]
		}
	})
	return g.contract(leader)
}

// shrunk shrinks some paths of 1s whole, so that a blossom of the result is a comb with larger teeth (Grötschel and
// Holland, 1991). It takes those whose ends share a neighbour more often, as that makes heavier edges.
func (g *graph) shrunk(random *rand.Rand) *graph {
	leader := identity(g.size())
	g.paths(func(path []node) {
		shared := 0.0
		for _, s := range g.at(path[0]) {
			for _, t := range g.at(path[len(path)-1]) {
				if s.to == t.to && s.x < 1-whole {
					shared = max(shared, s.x+t.x)
				}
			}
		}
		if random.Float64() < 0.25+0.6*shared {
			for _, v := range path {
				leader[v] = path[0]
			}
		}
	})
	return g.contract(leader)
}

// contract merges each node with its leader, which leads itself.
func (g *graph) contract(leader []node) *graph {
	label, count := make([]node, g.size()), 0
	for v, l := range leader {
		if l == node(v) {
			label[v] = node(count)
			count++
		}
	}
	for v, l := range leader {
		label[v] = label[l]
	}
	edges, place := make([]graphs.Edge, 0, len(g.edges)), make([]int, count) // place counts from 1
	for a, group := range groups(count, label) {
		start := len(edges)
		for _, v := range group {
			for _, s := range g.at(v) {
				switch b := label[s.to]; {
				case b <= node(a):
				case place[b] > start:
					edges[place[b]-1].Weight += s.x
				default:
					edges = append(edges, graphs.Edge{A: node(a), B: b, Weight: s.x})
					place[b] = len(edges)
				}
			}
		}
	}
	nodeOf := make([]node, len(g.nodeOf))
	for original, v := range g.nodeOf {
		nodeOf[original] = label[v]
	}
	return newGraph(count, edges, nodeOf)
}
