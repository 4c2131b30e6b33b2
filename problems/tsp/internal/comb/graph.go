package comb

import (
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/colgen/colgen/graphs"
)

type node = graphs.Node

// One in rimShare of a region's nodes, the furthest from its centre, must be well inside some other region too.
const rimShare = 4

// A graph holds the edges that a point uses. The edges of each node add up to 2. In a shrunk graph a node stands for
// a set of original nodes, which is tight: the edges that leave it add up to 2 as well.
type graph struct {
	edges []graphs.Edge
	first []int32
	steps []step

	members [][]node // the original nodes in each node
	nodeOf  []node   // of each original node
	outside node     // the one node that need not be tight, or none
}

type step struct {
	x    float64
	to   node
	edge int32
}

func newGraph(nodes int, edges []graphs.Edge, nodeOf []node) *graph {
	g := &graph{edges: edges, first: make([]int32, nodes+2), steps: make([]step, 2*len(edges)), nodeOf: nodeOf, outside: none}
	for _, e := range edges {
		g.first[e.A+2]++
		g.first[e.B+2]++
	}
	for v := 2; v < len(g.first); v++ {
		g.first[v] += g.first[v-1]
	}
	for i, e := range edges {
		g.steps[g.first[e.A+1]], g.steps[g.first[e.B+1]] = step{e.Weight, e.B, int32(i)}, step{e.Weight, e.A, int32(i)}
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
			if s.x > 1-integral {
				ones++
			}
		}
		if ones != 1 || seen[v] {
			continue
		}
		path, seen[v] = append(path[:0], v), true
		for i := 0; i < len(path); i++ {
			for _, s := range g.at(path[i]) {
				if s.x > 1-integral && !seen[s.to] {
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

// reduced shrinks each edge uv of value 1 for which some node w has x(uw) + x(vw) = 1, for as long as there is one.
// A point that is no mixture of tours stays so (Padberg and Rinaldi, 1990).
func (g *graph) reduced() *graph {
	for {
		leader, busy := identity(g.size()), make([]bool, g.size())
		for _, e := range g.edges {
			if e.Weight < 1-integral || busy[e.A] || busy[e.B] {
				continue
			}
			if w := g.thirdOf(e.A, e.B); w != none && !busy[w] {
				leader[e.B] = e.A
				busy[e.A], busy[e.B], busy[w] = true, true, true
			}
		}
		if !slices.Contains(busy, true) {
			return g
		}
		g = g.contract(leader)
	}
}

// thirdOf finds a node whose edges to two others add up to 1, or gives none.
func (g *graph) thirdOf(u, v node) node {
	for _, s := range slices.Concat(g.at(u), g.at(v)) {
		sum := 0.0
		for _, t := range g.at(s.to) {
			if t.to == u || t.to == v {
				sum += t.x
			}
		}
		if sum > 1-integral && s.to != u && s.to != v {
			return s.to
		}
	}
	return none
}

// regions yields graphs that keep at most so many nodes each, and together all. The other nodes become one, the
// outside. The regions overlap, and their borders fall elsewhere each time.
func (g *graph) regions(most int, random *rand.Rand) iter.Seq[*graph] {
	return func(yield func(*graph) bool) {
		if g.size() <= most+1 {
			yield(g)
			return
		}
		covered := make([]bool, g.size())
		for _, centre := range random.Perm(g.size()) {
			if covered[centre] {
				continue
			}
			ball := g.ball(node(centre), most)
			for _, v := range ball[:len(ball)-len(ball)/rimShare] {
				covered[v] = true
			}
			if !yield(g.keeping(ball)) {
				return
			}
		}
	}
}

// ball lists so many nodes, or a whole component, in the order of a breadth-first search.
func (g *graph) ball(centre node, most int) []node {
	ball, seen := []node{centre}, make([]bool, g.size())
	seen[centre] = true
	for i := 0; i < len(ball) && len(ball) < most; i++ {
		for _, s := range g.at(ball[i]) {
			if !seen[s.to] && len(ball) < most {
				ball, seen[s.to] = append(ball, s.to), true
			}
		}
	}
	return ball
}

// keeping contracts all but some nodes, which are not all, into the outside.
func (g *graph) keeping(nodes []node) *graph {
	leader := slices.Repeat([]node{none}, g.size())
	for _, v := range nodes {
		leader[v] = v
	}
	outside := node(slices.Index(leader, none))
	for v, l := range leader {
		if l == none {
			leader[v] = outside
		}
	}
	region := g.contract(leader)
	region.outside = region.nodeOf[g.members[outside][0]]
	return region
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
