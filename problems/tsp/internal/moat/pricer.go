package moat

import (
	"context"
	"math"

	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// watchedBox is the size of box from which the search looks at its context. Below it, a search takes microseconds.
const watchedBox = 256

// Duals give the edge from u to v the reduced cost Weight·cost - Out[u] - In[v] - the moats between them.
type Duals struct {
	Weight  float64   // not negative
	Out, In []float64 // by place; equal unless the space is directed
	Moats   []Moat
}

// An Edge joins two places. Unless the space is directed, From is the lower.
type Edge struct {
	From, To int32
	Cost     float64
	Credit   float64 // the potentials and the moats
	Reduced  float64
}

// A Pricer finds the edges of low reduced cost. It is not safe for concurrent use.
//
// A city's reach is its potential plus all the moats around it. No edge is credited with more than the reach of its
// ends, less twice the moats around both. That bounds all the edges between two boxes of the k-d tree at once.
// If the duals are multiples of one power of two, and their sums are exact, then rounding never hides an edge.
type Pricer struct {
	space *space.Space
	tour  []int32
	duals Duals
	nest  nest
	stops []stop // in the order of the tree, or of the cities if there is none
	boxes []box

	ctx   context.Context
	limit float64
	visit func(Edge) float64
}

type stop struct {
	reachOut, reachIn float64
	city, place, home int32
}

// A box sums up the cities at a node of the tree.
type box struct {
	reach float64 // the largest
	cell  int32   // the innermost around them all
}

// NewPricer makes a pricer for the cities in the order of a tour.
func NewPricer(sp *space.Space, tour []int32) *Pricer {
	p := &Pricer{space: sp, tour: tour, stops: make([]stop, sp.N)}
	for place, city := range tour {
		p.stops[city] = stop{city: city, place: int32(place)}
	}
	if tree := sp.Tree(); tree != nil {
		byCity := p.stops
		p.stops, p.boxes = make([]stop, sp.N), make([]box, len(tree.Nodes))
		for i, city := range tree.Order {
			p.stops[i] = byCity[city]
		}
	}
	return p
}

// Load sets the duals, and keeps their slices. It takes time linear in the cities and the total size of the sets.
func (p *Pricer) Load(d Duals) {
	p.duals = d
	p.nest.build(len(p.tour), d.Moats)
	for i := range p.stops {
		s := &p.stops[i]
		s.home = p.nest.home[s.place]
		depth := p.nest.cells[s.home].depth
		s.reachOut, s.reachIn = d.Out[s.place]+depth, d.In[s.place]+depth
	}
	for i := len(p.boxes) - 1; i >= 0; i-- {
		node := &p.space.Tree().Nodes[i]
		if node.Right != 0 {
			a, b := p.boxes[i+1], p.boxes[node.Right]
			p.boxes[i] = box{max(a.reach, b.reach), p.nest.commonAncestor(a.cell, b.cell)}
			continue
		}
		b := box{math.Inf(-1), p.stops[node.Lo].home}
		for _, s := range p.stops[node.Lo:node.Hi] {
			b = box{max(b.reach, s.reachOut), p.nest.commonAncestor(b.cell, s.home)}
		}
		p.boxes[i] = b
	}
}

// Price prices one edge.
func (p *Pricer) Price(from, to int32) Edge {
	return p.edge(from, to, p.space.Cost(p.tour[from], p.tour[to]))
}

func (p *Pricer) edge(from, to int32, cost float64) Edge {
	if from > to && !p.space.Directed {
		from, to = to, from
	}
	credit := p.duals.Out[from] + p.duals.In[to] + p.nest.crossed(p.nest.home[from], p.nest.home[to])
	return Edge{from, to, cost, credit, p.duals.Weight*cost - credit}
}

// Below calls visit once for each edge whose reduced cost is below the limit. The visitor returns the limit from
// then on, which must not be higher; -Inf ends the search. The error is the context's.
func (p *Pricer) Below(ctx context.Context, limit float64, visit func(Edge) (limit float64)) error {
	p.ctx, p.limit, p.visit = ctx, limit, visit
	if len(p.boxes) > 0 {
		p.within(0)
	} else {
		p.scanTable()
	}
	return ctx.Err()
}

func (p *Pricer) scanTable() {
	for i := 0; i < len(p.stops) && p.ctx.Err() == nil; i++ {
		if p.space.Directed {
			p.scan(&p.stops[i], p.stops[:i], 0)
		}
		p.scan(&p.stops[i], p.stops[i+1:], 0)
	}
}

// scan prices the edges from u to some stops, given a depth of moats that lie around them all.
func (p *Pricer) scan(u *stop, stops []stop, shared float64) {
	reach := u.reachOut - 2*shared
	for i := range stops {
		v := &stops[i]
		cost := p.space.Cost(u.city, v.city)
		weighted := p.duals.Weight * cost
		if weighted-(reach+v.reachIn) >= p.limit ||
			weighted-(u.reachOut-2*p.nest.cells[p.nest.commonAncestor(u.home, v.home)].depth+v.reachIn) >= p.limit {
			continue
		}
		if e := p.edge(u.place, v.place, cost); e.Reduced < p.limit {
			p.limit = p.visit(e)
		}
	}
}

// within prices the edges inside a node of the tree.
func (p *Pricer) within(i int32) {
	node, b := &p.space.Tree().Nodes[i], p.boxes[i]
	shared := p.nest.cells[b.cell].depth
	if p.duals.Weight*p.space.FloorBetween(&node.Box, &node.Box)-2*(b.reach-shared) >= p.limit {
		return
	}
	if node.Right == 0 {
		for k := node.Lo; k < node.Hi; k++ {
			p.scan(&p.stops[k], p.stops[k+1:node.Hi], shared)
		}
		return
	}
	p.within(i + 1)
	p.within(node.Right)
	p.between(i+1, node.Right)
}

// between prices the edges from one node of the tree to another.
func (p *Pricer) between(i, j int32) {
	nodes := p.space.Tree().Nodes
	if p.boxes[i].reach < p.boxes[j].reach {
		i, j = j, i
	}
	a, b := &nodes[i], &nodes[j]
	floor := p.duals.Weight * p.space.FloorBetween(&a.Box, &b.Box)
	reach := p.boxes[i].reach + p.boxes[j].reach
	if floor-reach >= p.limit {
		return
	}
	shared := p.nest.cells[p.nest.commonAncestor(p.boxes[i].cell, p.boxes[j].cell)].depth
	switch {
	case floor-(reach-2*shared) >= p.limit, a.Hi-a.Lo > watchedBox && p.ctx.Err() != nil:
	case a.Right != 0 && (b.Right == 0 || a.Hi-a.Lo >= b.Hi-b.Lo):
		p.between(i+1, j)
		p.between(a.Right, j)
	case b.Right != 0:
		p.between(i, j+1)
		p.between(i, b.Right)
	default:
		reach = p.boxes[j].reach - 2*shared
		for k := a.Lo; k < a.Hi; k++ {
			if u := &p.stops[k]; p.duals.Weight*p.space.Floor(u.city, &b.Box)-(u.reachOut+reach) < p.limit {
				p.scan(u, p.stops[b.Lo:b.Hi], shared)
			}
		}
	}
}

// Widest identifies the widest moat that an edge crosses, and is -1 if there is none.
func (p *Pricer) Widest(e Edge) int32 {
	return p.nest.widest(p.nest.home[e.From], p.nest.home[e.To])
}
