package improve

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// Chain depths, in 3-opt moves.
const (
	quickDepth = 2
	fullDepth  = 12
)

// A Search holds a tour and improves it. The fixed edges of its space must fit into a tour.
type Search struct {
	space  *space.Space
	cityOf []int32 // of each node; cities that are near each other get nodes that are, for the cache's sake
	nodeOf []int32 // of each city; if directed, the node that enters it, which the one that leaves it follows

	first      []int32 // where each node's candidates start
	candidates []candidate

	ring
	depth  int
	queue  []int32 // the nodes at which a chain may yet succeed
	queued []bool
	undo   []flip
	added  [][2]int32 // by the chain under way
	random *rand.Rand
	kicked int32 // the node of the last kick
}

type candidate struct {
	cost float64
	node int32
}

// Quick returns a tour within a few per cent of the best, in little more time than it takes to find the candidates.
// Even when ctx has ended there is a tour.
func Quick(ctx context.Context, sp *space.Space) []int32 {
	s := New(sp)
	s.depth = quickDepth
	s.Build(nil)
	s.Descend(ctx)
	return s.Tour()
}

// New prepares a search among each city's near neighbours. It has no tour until Build or Load is called.
func New(sp *space.Space) *Search {
	if sp.Directed {
		return NewAmong(sp, sp.Candidates(), sp.Reversed().Candidates())
	}
	return NewAmong(sp, sp.Candidates(), nil)
}

// NewAmong prepares a search whose moves lead from each city to those that out lists for it.
// In a directed space, in lists the cities from which to come.
func NewAmong(sp *space.Space, out, in [][]int32) *Search {
	s := &Search{space: sp, depth: fullDepth, nodeOf: make([]int32, sp.N), random: rand.New(rand.NewPCG(1, 2))}
	s.first = append(make([]int32, 0, 2*sp.N+1), 0)
	for i := range int32(sp.N) {
		city := i
		if tree := sp.Tree(); tree != nil {
			city = tree.Order[i]
		}
		s.nodeOf[city] = int32(len(s.cityOf))
		s.cityOf = append(s.cityOf, city)
		if sp.Directed {
			s.cityOf = append(s.cityOf, city)
		}
	}
	total := 0
	for _, list := range slices.Concat(out, in) {
		total += len(list)
	}
	s.candidates = make([]candidate, 0, total)
	for a, city := range s.cityOf {
		list, end := out[city], s.entering
		if sp.Directed && a%2 == 0 {
			list, end = in[city], s.leaving
		}
		for _, other := range list {
			s.candidates = append(s.candidates, candidate{s.cost(int32(a), end(other)), end(other)})
		}
		slices.SortStableFunc(s.candidates[s.first[a]:], func(p, q candidate) int { return cmp.Compare(p.cost, q.cost) })
		s.first = append(s.first, int32(len(s.candidates)))
	}
	s.queued = make([]bool, len(s.cityOf))
	return s
}

func (s *Search) entering(city int32) int32 { return s.nodeOf[city] }

func (s *Search) leaving(city int32) int32 {
	if s.space.Directed {
		return s.nodeOf[city] + 1
	}
	return s.nodeOf[city]
}

func (s *Search) near(a int32) []candidate { return s.candidates[s.first[a]:s.first[a+1]] }

// cost is the cost of the edge between two nodes of different cities, or +Inf if both enter or both leave.
func (s *Search) cost(a, b int32) float64 {
	if s.space.Directed {
		if a%2 == b%2 {
			return math.Inf(1)
		}
		if a%2 == 0 {
			a, b = b, a
		}
	}
	return s.space.Cost(s.cityOf[a], s.cityOf[b])
}

// Load replaces the tour by one that has the fixed edges.
func (s *Search) Load(tour []int32) {
	order := make([]int32, 0, len(s.cityOf))
	for _, city := range tour {
		order = append(order, s.entering(city))
		if s.space.Directed {
			order = append(order, s.leaving(city))
		}
	}
	s.loadNodes(order)
}

func (s *Search) loadNodes(order []int32) {
	s.load(order, s.cost)
	for _, e := range s.fixedEdges() {
		s.nodes[e[0]].relink(e[1], e[1], math.Inf(-1))
		s.nodes[e[1]].relink(e[0], e[0], math.Inf(-1))
	}
}

// fixedEdges lists the pairs of nodes that are neighbours in every tour.
func (s *Search) fixedEdges() [][2]int32 {
	var edges [][2]int32
	if s.space.Directed {
		for city := range int32(s.space.N) {
			edges = append(edges, [2]int32{s.entering(city), s.leaving(city)})
		}
	}
	for _, e := range s.space.Fixed {
		edges = append(edges, [2]int32{s.leaving(e[0]), s.entering(e[1])})
	}
	return edges
}

// Tour lists the cities in order, from city 0.
func (s *Search) Tour() []int32 {
	tour := make([]int32, 0, s.space.N)
	a, way := s.entering(0), int32(0)
	if s.space.Directed {
		way = s.way(a, s.leaving(0))
	}
	for range s.nodes {
		if !s.space.Directed || a%2 == 0 {
			tour = append(tour, s.cityOf[a])
		}
		v := &s.nodes[a]
		a = v.link[s.side(v, way)]
	}
	return tour
}

// Descend improves the tour until no chain succeeds, or ctx ends.
func (s *Search) Descend(ctx context.Context) {
	if len(s.nodes) < 4 {
		return
	}
	for a := range s.nodes {
		s.enqueue(int32(a))
	}
	for head := 0; head < len(s.queue); head++ {
		if head%1024 == 0 && ctx.Err() != nil {
			clear(s.queued)
			break
		}
		s.undo = s.undo[:0]
		s.improveAt(s.queue[head])
	}
	s.queue = s.queue[:0]
}

func (s *Search) enqueue(a int32) {
	if !s.queued[a] {
		s.queued[a] = true
		s.queue = append(s.queue, a)
	}
}

// exchange replaces the edges ab and cd, met in the order a, b, c, d, by ac and bd.
func (s *Search) exchange(a, b, c, d int32) {
	if b != c && a != d {
		s.undo = append(s.undo, s.apply(flip{a, b, c, d, s.cost(a, c), s.cost(b, d)}))
	}
}

// rewind undoes all exchanges but the first few.
func (s *Search) rewind(keep int) {
	for _, f := range slices.Backward(s.undo[keep:]) {
		s.apply(f)
	}
	s.undo = s.undo[:keep]
}

// wake queues the ends of all exchanges but the first few.
func (s *Search) wake(skip int) {
	for _, f := range s.undo[skip:] {
		s.enqueue(f.a)
		s.enqueue(f.b)
		s.enqueue(f.c)
		s.enqueue(f.d)
	}
}
