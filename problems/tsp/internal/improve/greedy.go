package improve

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// fewEnds is the number of loose ends below which comparing all pairs is cheaper than building a k-d tree.
const fewEnds = 64

// Build replaces the tour by a greedy one. It takes the fixed edges, then those of the preferred pairs of cities that
// fit, in order, and then the cheapest that fit.
func (s *Search) Build(preferred [][2]int32) { s.build(context.Background(), preferred) }

// build is Build, but gives up and reports false once the space is late.
func (s *Search) build(ctx context.Context, preferred [][2]int32) bool {
	p := newPaths(len(s.cityOf))
	for _, e := range slices.Concat(s.space.Fixed, preferred) {
		p.join(s.nodeOf[e[0]], s.nodeOf[e[1]])
	}
	var edges []edge
	for _, a := range p.ends() {
		// Few edges beyond a node's first candidates would be taken, and sorting them is most of the work.
		for _, c := range s.near(a)[:min(5, len(s.near(a)))] {
			if a < c.node || !slices.Contains(s.near(c.node)[:min(5, len(s.near(c.node)))], candidate{c.cost, a}) {
				edges = append(edges, edge{c.cost, a, c.node})
			}
		}
	}
	if s.space.Late(ctx) {
		return false
	}
	p.joinCheapest(edges)
	for ends := p.ends(); len(ends) > fewEnds && s.space.Tree() != nil; ends = p.ends() {
		if s.space.Late(ctx) {
			return false
		}
		p.joinCheapest(s.edgesAmong(ends))
	}
	s.loadNodes(s.connect(p))
	return true
}

type edge struct {
	cost float64
	a, b int32
}

// edgesAmong lists the edges from each of the nodes to the nearest few of the others.
func (s *Search) edgesAmong(nodes []int32) []edge {
	cities := make([]int32, len(nodes))
	for i, a := range nodes {
		cities[i] = s.cityOf[a]
	}
	var edges []edge
	for i, list := range s.space.Subset(cities).Neighbours(0, 4) {
		for _, j := range list {
			edges = append(edges, edge{s.cost(nodes[i], nodes[j]), nodes[i], nodes[j]})
		}
	}
	return edges
}

// connect lists the nodes path by path, always going on to the nearest loose end.
func (s *Search) connect(p *paths) []int32 {
	order := make([]int32, 0, len(s.cityOf))
	for ends := p.ends(); len(ends) > 0; {
		start, cheapest := ends[0], math.Inf(1)
		if len(order) > 0 {
			for _, a := range ends {
				if cost := s.cost(order[len(order)-1], a); cost < cheapest {
					start, cheapest = a, cost
				}
			}
		}
		order = p.appendFrom(order, start)
		ends = slices.DeleteFunc(ends, func(a int32) bool { return a == start || a == p.otherEnd[start] })
	}
	return order
}

// paths is a set of disjoint paths that cover the nodes.
type paths struct {
	links    [][2]int32 // filled in order; -1 where there is none
	otherEnd []int32    // of each node that ends a path
}

func newPaths(n int) *paths {
	p := &paths{links: make([][2]int32, n), otherEnd: make([]int32, n)}
	for a := range n {
		p.links[a], p.otherEnd[a] = [2]int32{-1, -1}, int32(a)
	}
	return p
}

func (p *paths) isEnd(a int32) bool { return p.links[a][1] < 0 }

func (p *paths) ends() []int32 {
	var ends []int32
	for a := range int32(len(p.links)) {
		if p.isEnd(a) {
			ends = append(ends, a)
		}
	}
	return ends
}

// join adds an edge if its nodes end two different paths.
func (p *paths) join(a, b int32) {
	if !p.isEnd(a) || !p.isEnd(b) || p.otherEnd[a] == b {
		return
	}
	p.links[a] = [2]int32{b, p.links[a][0]}
	p.links[b] = [2]int32{a, p.links[b][0]}
	x, y := p.otherEnd[a], p.otherEnd[b]
	p.otherEnd[x], p.otherEnd[y] = y, x
}

func (p *paths) joinCheapest(edges []edge) {
	slices.SortFunc(edges, func(e, f edge) int {
		switch {
		case e.cost < f.cost:
			return -1
		case e.cost > f.cost:
			return 1
		case e.a != f.a:
			return cmp.Compare(e.a, f.a)
		}
		return cmp.Compare(e.b, f.b)
	})
	for _, e := range edges {
		p.join(e.a, e.b)
	}
}

// appendFrom appends the path that starts at a.
func (p *paths) appendFrom(order []int32, a int32) []int32 {
	for from := int32(-1); a >= 0; {
		order = append(order, a)
		next := p.links[a][0]
		if next == from {
			next = p.links[a][1]
		}
		from, a = a, next
	}
	return order
}
