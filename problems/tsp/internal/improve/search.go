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
	fullDepth  = 25
)

// A Search holds a tour and improves it. The fixed edges of its space must fit into a tour.
type Search struct {
	space  *space.Space
	cityOf []int32 // of each node; cities that are near each other get nodes that are, for the cache's sake
	nodeOf []int32 // of each city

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

// New prepares a search in an undirected space, whose moves lead from each city to those that near lists for it.
// It has no tour until Build or Load is called.
func New(sp *space.Space, near [][]int32) *Search {
	s := &Search{space: sp, depth: fullDepth, random: rand.New(rand.NewPCG(1, 2))}
	s.cityOf, s.nodeOf, s.queued = make([]int32, sp.N), make([]int32, sp.N), make([]bool, sp.N)
	total := 0
	for a := range int32(sp.N) {
		city := a
		if tree := sp.Tree(); tree != nil {
			city = tree.Order[a]
		}
		s.cityOf[a], s.nodeOf[city] = city, a
		total += len(near[city])
	}
	fixed := sp.FixedSet()
	s.first, s.candidates = make([]int32, 1, sp.N+1), make([]candidate, 0, total)
	for a, city := range s.cityOf {
		for _, other := range near[city] {
			if !fixed.Has(city, other) {
				s.candidates = append(s.candidates, candidate{sp.Cost(city, other), s.nodeOf[other]})
			}
		}
		slices.SortStableFunc(s.candidates[s.first[a]:], func(p, q candidate) int { return cmp.Compare(p.cost, q.cost) })
		s.first = append(s.first, int32(len(s.candidates)))
	}
	return s
}

func (s *Search) near(a int32) []candidate { return s.candidates[s.first[a]:s.first[a+1]] }

func (s *Search) cost(a, b int32) float64 { return s.space.Cost(s.cityOf[a], s.cityOf[b]) }

// Load replaces the tour by one that has the fixed edges.
func (s *Search) Load(tour []int32) {
	order := make([]int32, len(tour))
	for i, city := range tour {
		order[i] = s.nodeOf[city]
	}
	s.loadNodes(order)
}

func (s *Search) loadNodes(order []int32) {
	s.load(order, s.cost)
	for _, e := range s.space.Fixed {
		a, b := s.nodeOf[e[0]], s.nodeOf[e[1]]
		s.nodes[a].relink(b, b, math.Inf(-1))
		s.nodes[b].relink(a, a, math.Inf(-1))
	}
}

// Tour lists the cities in order, from city 0.
func (s *Search) Tour() []int32 {
	tour, a := make([]int32, s.space.N), s.nodeOf[0]
	for i := range tour {
		tour[i], a = s.cityOf[a], s.next(a)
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
