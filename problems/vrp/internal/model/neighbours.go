package model

import (
	"cmp"
	"math"
	"slices"
)

// A Group is some customers that lie close together, with the box around them.
type Group struct {
	Members   []int32
	low, high Point
}

// A cell is a node of a k-d tree.
type cell struct {
	Group
	halves *[2]cell // nil for a leaf
}

// split builds the k-d tree of the members, with leaves of at most that size.
func (s *Space) split(members []int32, size int) cell {
	c := cell{Group: Group{Members: members, low: s.Points[members[0]], high: s.Points[members[0]]}}
	for _, v := range members {
		for axis, x := range s.Points[v] {
			c.low[axis], c.high[axis] = min(c.low[axis], x), max(c.high[axis], x)
		}
	}
	if len(members) <= size {
		return c
	}
	widest := 0
	for axis := range c.low {
		if c.high[axis]-c.low[axis] > c.high[widest]-c.low[widest] {
			widest = axis
		}
	}
	slices.SortFunc(members, func(u, v int32) int { return cmp.Or(cmp.Compare(s.Points[u][widest], s.Points[v][widest]), int(u-v)) })
	half := len(members) / 2
	c.halves = &[2]cell{s.split(members[:half], size), s.split(members[half:], size)}
	return c
}

// squaredGap is the square of the straight distance from a point to the box.
func (g *Group) squaredGap(at *Point) float64 {
	var nearest Point
	for axis, x := range at {
		nearest[axis] = min(max(x, g.low[axis]), g.high[axis])
	}
	return at.squaredDistance(&nearest)
}

func (p *Problem) customers() []int32 {
	all := make([]int32, p.Customers())
	for i := range all {
		all[i] = int32(p.Depots + i)
	}
	return all
}

// Groups divides the customers into groups of at most that size.
func (p *Problem) Groups(size int) (groups []Group) {
	var collect func(c *cell)
	collect = func(c *cell) {
		if c.halves == nil {
			groups = append(groups, c.Group)
			return
		}
		collect(&c.halves[0])
		collect(&c.halves[1])
	}
	collect(new(p.split(p.customers(), size)))
	return groups
}

// Gap is a distance that no trip to v from another member of the group is below.
func (p *Problem) Gap(g *Group, v int32) float64 {
	if p.Table == nil {
		return max(0, math.Sqrt(g.squaredGap(&p.Points[v]))*(1-100*decimalTolerance)-p.Rounding.Loss())
	}
	gap := math.Inf(1)
	for _, u := range g.Members {
		if u != v {
			gap = min(gap, p.Table[u][v])
		}
	}
	return gap
}

// A shortlist keeps the nearest of the nodes that it is offered, in order.
type shortlist struct {
	nodes     []int32
	distances []float64 // +Inf in the places that are not taken yet
}

func (l *shortlist) farthest() float64 { return l.distances[len(l.distances)-1] }

func (l *shortlist) offer(v int32, distance float64) {
	if distance >= l.farthest() {
		return
	}
	i := len(l.nodes) - 1
	for ; i > 0 && l.distances[i-1] > distance; i-- {
		l.nodes[i], l.distances[i] = l.nodes[i-1], l.distances[i-1]
	}
	l.nodes[i], l.distances[i] = v, distance
}

// Neighbours lists for each customer up to that many others, from the nearest on. It takes O(n log² n) time, unless the
// distances are the user's table.
func (p *Problem) Neighbours(most int) [][]int32 {
	const leaf = 16
	near := make([][]int32, p.Nodes)
	most = min(most, p.Customers()-1)
	if most < 1 {
		return near
	}
	tree := p.split(p.customers(), leaf)
	all, list := make([]int32, p.Nodes*most), shortlist{distances: make([]float64, most)}
	for _, v := range tree.Members {
		list.nodes = all[int(v)*most:][:most]
		for i := range list.distances {
			list.distances[i] = math.Inf(1)
		}
		p.nearest(&tree, v, &list)
		near[v] = list.nodes
	}
	return near
}

func (p *Problem) nearest(c *cell, v int32, list *shortlist) {
	at := &p.Points[v]
	if c.halves == nil || p.Explicit {
		for _, u := range c.Members {
			switch {
			case u == v:
			case p.Explicit:
				list.offer(u, p.Table[v][u]+p.Table[u][v])
			default:
				list.offer(u, at.squaredDistance(&p.Points[u]))
			}
		}
		return
	}
	gaps := [2]float64{c.halves[0].squaredGap(at), c.halves[1].squaredGap(at)}
	order := [2]int{0, 1}
	if gaps[1] < gaps[0] {
		order = [2]int{1, 0}
	}
	for _, half := range order {
		if gaps[half] < list.farthest() {
			p.nearest(&c.halves[half], v, list)
		}
	}
}
