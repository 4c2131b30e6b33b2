package space

import (
	"context"
	"math"
	"slices"
)

// largeSpace is the number of cities from which a pass over them all may take a noticeable part of a second.
const largeSpace = 50_000

// Late reports whether there is no time for another pass over the cities: ctx has ended, and they are many.
// It is false for a table, whose cities are few.
func (s *Space) Late(ctx context.Context) bool {
	return s.N >= largeSpace && s.tree != nil && ctx.Err() != nil
}

// Candidates lists for each city the few that a short tour is likely to visit next. The lists are made once,
// and must not be changed.
func (s *Space) Candidates() [][]int32 { return s.CandidatesInTime(context.Background()) }

// CandidatesInTime is like Candidates, but nil if they are not made yet and it is, or becomes, [Space.Late].
func (s *Space) CandidatesInTime(ctx context.Context) [][]int32 {
	if s.candidates == nil {
		s.candidates = s.NeighboursInTime(ctx, 1, 8)
	}
	return s.candidates
}

// Neighbours lists for each city the perQuadrant cheapest to reach in each quadrant around it, and then the
// cheapest others until there are k. A table has no quadrants. Each list is in order of cost.
// It takes about O(n log n) time with coordinates, and O(n²) with a table.
func (s *Space) Neighbours(perQuadrant, k int) [][]int32 {
	return s.NeighboursInTime(context.Background(), perQuadrant, k)
}

// NeighboursInTime is like Neighbours, but nil if it is, or becomes, [Space.Late].
func (s *Space) NeighboursInTime(ctx context.Context, perQuadrant, k int) [][]int32 {
	k = min(max(k, 4*perQuadrant), s.N-1)
	lists := make([][]int32, s.N)
	if k < 1 {
		return lists
	}
	flat := make([]int32, 0, k*s.N)
	f := finder{space: s}
	var chosen, near []neighbour
	for i := range int32(s.N) {
		if i%1024 == 0 && s.Late(ctx) {
			return nil
		}
		city := i
		if s.tree != nil {
			city = s.tree.Order[i]
		}
		near = append(near[:0], f.find(city, i, anywhere, k)...)
		chosen = chosen[:0]
		for q := 0; q < 4 && perQuadrant > 0 && s.tree != nil; q++ {
			before := len(chosen)
			for _, c := range near {
				if len(chosen)-before < perQuadrant && f.quadrantOf(c.city) == q {
					chosen = append(chosen, c)
				}
			}
			if len(chosen)-before < perQuadrant {
				chosen = append(chosen[:before], f.find(city, i, q, perQuadrant)...)
			}
		}
		for _, c := range near {
			if len(chosen) < k && !slices.Contains(chosen, c) {
				chosen = append(chosen, c)
			}
		}
		start := len(flat)
		for j, c := range chosen {
			insert(chosen[:j+1], c)
		}
		for _, c := range chosen {
			flat = append(flat, c.city)
		}
		lists[city] = flat[start:len(flat):len(flat)]
	}
	return lists
}

type neighbour struct {
	cost float64
	city int32
}

// insert puts c in its place in a list that is sorted but for its last entry, which is overwritten.
func insert(list []neighbour, c neighbour) {
	i := len(list) - 1
	for ; i > 0 && list[i-1].cost > c.cost; i-- {
		list[i] = list[i-1]
	}
	list[i] = c
}

// anywhere stands for all four quadrants.
const anywhere = -1

// A finder searches for the cities nearest to one.
type finder struct {
	space      *Space
	city, rank int32 // rank is the city's place in the tree's order
	quadrant   int
	want       int
	best       []neighbour
	worst      float64 // the cost to beat
}

// find returns the cheapest cities to reach in a quadrant. The result is valid until the next call.
func (f *finder) find(city, rank int32, quadrant, want int) []neighbour {
	f.city, f.rank, f.quadrant, f.want = city, rank, quadrant, want
	f.best, f.worst = f.best[:0], math.Inf(1)
	if f.space.tree != nil {
		f.descend(0)
		return f.best
	}
	// Starting after the city spreads ties over the whole table.
	for j := city + 1; j < int32(f.space.N); j++ {
		f.offer(j)
	}
	for j := range city {
		f.offer(j)
	}
	return f.best
}

func (f *finder) offer(city int32) {
	cost := f.space.Cost(f.city, city)
	if cost >= f.worst {
		return
	}
	if len(f.best) < f.want {
		f.best = append(f.best, neighbour{})
	}
	insert(f.best, neighbour{cost, city})
	if len(f.best) == f.want {
		f.worst = f.best[f.want-1].cost
	}
}

// descend searches a node that holds the city, from the city's leaf outwards.
func (f *finder) descend(i int32) {
	nodes := f.space.tree.Nodes
	own, other := i+1, nodes[i].Right
	if other == 0 {
		f.scan(&nodes[i])
		return
	}
	if f.rank >= nodes[other].Lo {
		own, other = other, own
	}
	f.descend(own)
	if f.floor(&nodes[other].Box) < f.worst {
		f.visit(other)
	}
}

// visit searches a node that does not hold the city, nearer child first.
func (f *finder) visit(i int32) {
	nodes := f.space.tree.Nodes
	first, second := i+1, nodes[i].Right
	if second == 0 {
		f.scan(&nodes[i])
		return
	}
	a, b := f.floor(&nodes[first].Box), f.floor(&nodes[second].Box)
	if b < a {
		first, second, a, b = second, first, b, a
	}
	if a < f.worst {
		f.visit(first)
	}
	if b < f.worst {
		f.visit(second)
	}
}

func (f *finder) scan(leaf *Node) {
	for _, city := range f.space.tree.Order[leaf.Lo:leaf.Hi] {
		if city != f.city && (f.quadrant == anywhere || f.quadrantOf(city) == f.quadrant) {
			f.offer(city)
		}
	}
}

// floor is the least cost to a box, or +Inf if the box lies outside the quadrant.
func (f *finder) floor(b *Box) float64 {
	p, meets := &f.space.embedded[f.city], true
	switch f.quadrant {
	case 0:
		meets = b.Max[0] > p[0] && b.Max[1] >= p[1]
	case 1:
		meets = b.Min[0] <= p[0] && b.Max[1] > p[1]
	case 2:
		meets = b.Min[0] < p[0] && b.Min[1] <= p[1]
	case 3:
		meets = b.Max[0] >= p[0] && b.Min[1] < p[1]
	}
	if !meets {
		return math.Inf(1)
	}
	return f.space.Floor(f.city, b)
}

// quadrantOf counts quadrants anticlockwise, each with the half-axis at which it starts.
// A city on the same spot is in none of them.
func (f *finder) quadrantOf(city int32) int {
	p, q := &f.space.embedded[f.city], &f.space.embedded[city]
	switch dx, dy := q[0]-p[0], q[1]-p[1]; {
	case dx > 0 && dy >= 0:
		return 0
	case dy > 0:
		return 1
	case dx < 0:
		return 2
	case dy < 0:
		return 3
	}
	return anywhere
}
