// Package ruin finds short vehicle routes by ruin and recreate: it removes strings of nearby customers, puts them
// back greedily, and accepts the result by simulated annealing (Christiaens and Vanden Berghe, 2020).
// Time windows always hold. An excess load is allowed at a price, which rises while it persists.
package ruin

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// meanRemoved and longestString set the size of a ruin, and blink is the chance of passing over a position.
	// They are the paper's.
	meanRemoved   = 10
	longestString = 10
	blink         = 0.01

	// neighbours is how far from its seed a ruin may reach.
	neighbours = 100

	// period is the number of iterations between looks at the context, the temperature and the price of an excess.
	period = 100

	// finalHeat is the last temperature, as a share of the mean trip.
	finalHeat = 0.02
)

// A Problem has the depot as node 0. Distance and Time hold the trip from u to v at u·Nodes + v,
// and Time includes the service at u.
type Problem struct {
	Nodes                int
	Distance, Time       []float64
	Demand, Ready, Due   []float64
	Capacity             float64
	MinRoutes, MaxRoutes int
}

// A Search holds what its runs share. Its results depend only on the calls made to it, unless a context ends.
type Search struct {
	*Problem
	rng      *rand.Rand
	near     [][]int32 // for each customer, itself and then the nearest others
	arriving []float64 // Distance, transposed
	missing  float64   // the price of leaving out a customer or a vehicle
	overload float64   // the price of a unit of excess load

	routes  []route
	home    []int32 // the route of each customer, or -1
	absent  []int32
	journal journal

	pool pool
	keys []uint64 // random, for each customer
}

// New prepares a search.
func New(p *Problem, seed uint64) *Search {
	s := &Search{
		Problem: p, rng: rand.New(rand.NewPCG(seed, 0)),
		near: make([][]int32, p.Nodes), arriving: make([]float64, len(p.Distance)), home: make([]int32, p.Nodes),
	}
	for u := range p.Nodes {
		s.keys = append(s.keys, s.rng.Uint64())
		for v := range p.Nodes {
			s.arriving[v*p.Nodes+u] = p.Distance[u*p.Nodes+v]
		}
	}
	longest := slices.Max(p.Distance)
	if longest == 0 {
		longest = 1
	}
	s.missing = 1e3 * longest
	return s
}

// nearest lists the customer and then its nearest neighbours.
func (s *Search) nearest(u int32) []int32 {
	if s.near[u] == nil {
		all := []int32{u}
		for v := int32(1); int(v) < s.Nodes; v++ {
			if v != u {
				all = append(all, v)
			}
		}
		from := s.Distance[int(u)*s.Nodes:]
		slices.SortFunc(all[1:], func(a, b int32) int { return cmp.Or(cmp.Compare(from[a], from[b]), cmp.Compare(a, b)) })
		s.near[u] = slices.Clone(all[:min(len(all), neighbours)])
	}
	return s.near[u]
}

// Run completes the given routes, which must share no customer, and anneals from a temperature of heat times the mean
// trip. It returns the best solution met and its length, or nil and +Inf.
func (s *Search) Run(ctx context.Context, start [][]int, iterations int, heat float64) (best [][]int, length float64) {
	learnt := s.overload
	s.overload = 1e3 * s.missing / s.Capacity
	s.pool = pool{index: make(map[uint64]int)}
	s.load(start)
	current := s.measure()
	length = math.Inf(1)
	if current.feasible() {
		best, length = s.solution(), current.length
	}
	trip := current.length / float64(s.Nodes+current.routes)
	s.overload = cmp.Or(learnt, (20*trip+s.missing*1e-9)/s.Capacity)
	temperature, fitting := 0.0, 0
	for i := range iterations {
		if i%period == 0 {
			if ctx.Err() != nil {
				break
			}
			temperature = trip * heat * math.Pow(finalHeat/heat, float64(i)/float64(iterations))
			if i > 0 {
				s.reprice(fitting)
			}
			fitting = 0
		}
		s.journal.begin(s.absent)
		s.ruin(current.routes)
		s.recreate()
		next := s.measure()
		if next.feasible() && next.length < length {
			best, length = s.solution(), next.length
		}
		if s.cost(next) < s.cost(current)+temperature*s.rng.ExpFloat64() {
			current = next
			s.remember(s.cost(next))
		} else {
			s.undo()
		}
		if current.excess == 0 {
			fitting++
		}
	}
	return best, length
}

// reprice aims at a load that fits in about half of the iterations.
func (s *Search) reprice(fitting int) {
	if fitting < period/2 {
		s.overload = min(s.overload*1.15, 1e3*s.missing/s.Capacity)
	} else {
		s.overload = max(s.overload*0.95, 1e-9*s.missing/s.Capacity)
	}
}

// A score measures a solution. Faults counts the customers left out and the vehicles left idle.
type score struct {
	length, excess float64
	routes, faults int
	late           bool
}

func (c score) feasible() bool { return c.excess == 0 && c.faults == 0 && !c.late }

func (s *Search) cost(c score) float64 {
	if c.late {
		return math.Inf(1)
	}
	return c.length + s.overload*c.excess + s.missing*float64(c.faults)
}

func (s *Search) measure() (c score) {
	for i := range s.routes {
		if r := &s.routes[i]; r.size() > 0 {
			c.routes++
			c.length += r.length
			c.late = c.late || r.late
			if r.load > s.Capacity {
				c.excess += r.load - s.Capacity
			}
		}
	}
	c.faults = len(s.absent) + max(s.MinRoutes-c.routes, 0)
	return c
}

func (s *Search) load(start [][]int) {
	s.routes, s.absent = s.routes[:0], s.absent[:0]
	for v := range s.home {
		s.home[v] = -1
	}
	for _, customers := range start[:min(len(start), s.MaxRoutes)] {
		r := s.addRoute()
		for _, v := range customers {
			r.stops = slices.Insert(r.stops, len(r.stops)-1, stop{node: int32(v)})
			s.home[v] = int32(len(s.routes) - 1)
		}
		s.refresh(r)
	}
	for v := 1; v < s.Nodes; v++ {
		if s.home[v] < 0 {
			s.absent = append(s.absent, int32(v))
		}
	}
	s.journal.begin(s.absent)
	s.recreate()
}

func (s *Search) solution() (routes [][]int) {
	for i := range s.routes {
		if r := &s.routes[i]; r.size() > 0 {
			routes = append(routes, r.nodes())
		}
	}
	return routes
}
