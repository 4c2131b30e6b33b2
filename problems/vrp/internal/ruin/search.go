package ruin

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/colgen/colgen/problems/vrp/internal/model"
)

// A Search improves one solution. Its results depend only on the calls made to it, unless a context ends.
type Search struct {
	*model.Problem
	near   [][]int32
	rng    *rand.Rand
	room   []float64 // for each kind
	unused []route   // for each kind, its empty route

	fleet allotment
	own   []int32 // the customers that are not foreign

	state
	record
	journal journal
	pool    *pool // nil unless routes are being collected

	rising     bool      // an insertion only adds to the cost, and nothing afterwards takes from it
	scale      float64   // more than any one customer adds to the cost
	resolution float64   // the least gain that is no rounding error
	overload   float64   // the price of a unit of excess load
	absences   []float64 // for each customer, the iterations that it has been missing

	// These serve one iteration or one insertion.
	pending    []int32
	insertions int
	greed      float64   // an optional customer is inserted if it adds less than this many times its prize
	keys       []float64 // for each pending customer, its place in the order
	scratch    []int32
	to, from   []float64
	trial      route
}

// An allotment is the vehicles that a search may use.
type allotment struct {
	kinds       []int
	least, most int
}

// New prepares a search. Near lists the nearest customers of each.
func New(p *model.Problem, near [][]int32, seed uint64) *Search {
	s := &Search{Problem: p, near: near, rng: rand.New(rand.NewPCG(seed, 0)), absences: make([]float64, p.Nodes)}
	s.home, s.used = make([]int32, p.Nodes+1), make([]int, len(p.Kinds))
	s.unused, s.keys = make([]route, len(p.Kinds)), make([]float64, p.Nodes)
	for k := range p.Kinds {
		kind := &p.Kinds[k]
		s.room = append(s.room, roomOf(kind))
		s.fill(&s.unused[k], k)
		for v := int32(p.Depots); int(v) < p.Nodes; v++ {
			s.scale = max(s.scale, kind.Fixed+kind.Rate*(p.Distance(kind.Depot, v)+p.Distance(v, kind.Depot)))
		}
	}
	if s.scale == 0 {
		s.scale = 1
	}
	s.rising = len(p.Kinds) == 1 && !slices.ContainsFunc(p.Stops[:p.Nodes], func(stop model.Stop) bool { return stop.Optional() })
	s.resolution = relativeResolution * s.scale
	return s
}

// whole is all the customers and all the vehicles.
func (s *Search) whole() (customers []int32, fleet allotment) {
	for v := s.Depots; v < s.Nodes; v++ {
		customers = append(customers, int32(v))
	}
	fleet = allotment{least: s.MinRoutes, most: s.MaxRoutes}
	for _, kind := range s.Kinds {
		fleet.kinds = append(fleet.kinds, kind.Count)
	}
	return customers, fleet
}

// Load forgets the best plan, and starts from routes that share no customer. It passes over those that do not fit or
// have no vehicle, and puts the other customers where they add the least.
func (s *Search) Load(ctx context.Context, routes []model.Route) {
	customers, fleet := s.whole()
	s.load(ctx, slices.DeleteFunc(slices.Clone(routes), func(r model.Route) bool { return !s.Fits(r) }), customers, fleet)
}

// load starts on a part of the problem, from routes that may be overloaded.
func (s *Search) load(ctx context.Context, routes []model.Route, customers []int32, fleet allotment) {
	s.state = state{home: s.home, used: s.used}
	s.record, s.own, s.fleet = record{bestCost: math.Inf(1)}, customers, fleet
	clear(s.used)
	for v := range s.home {
		s.home[v] = foreign
	}
	for _, v := range customers {
		s.home[v] = absent
	}
	s.begin()
	for _, r := range routes {
		if len(r.Visits) > 0 && s.spare(r.Kind) {
			s.refill(s.emptySlot(), r.Kind, r.Visits)
		}
	}
	for _, v := range customers {
		if s.home[v] == absent {
			s.totals.cost += s.forfeit(v)
			s.enqueue(v)
		}
	}
	learnt := s.overload
	s.overload, s.greed = s.dearestOverload(), 1
	s.recreate(ctx, false, math.Inf(1))
	s.commit()
	s.save()
	s.overload = learnt
	if learnt == 0 {
		s.overload = max(firstOverload*s.meanLeg(), s.resolution) / s.LargestCapacity()
	}
}

// spare reports whether another vehicle of a kind may be used.
func (s *Search) spare(kind int) bool {
	return s.used[kind] < s.fleet.kinds[kind] && s.vehicles < s.fleet.most
}

// forfeit is what the cost holds for an absent customer. One that must be served counts in the penalty instead.
func (s *Search) forfeit(v int32) float64 {
	if stop := &s.Stops[v]; stop.Optional() {
		return stop.Prize
	}
	return 0
}

// meanLeg is the mean cost of a step between two customers, which is the unit of temperature.
func (s *Search) meanLeg() float64 {
	sum, legs := 0.0, 0
	for i := range s.routes {
		r := &s.routes[i]
		for j := 2; j <= r.size(); j++ {
			sum, legs = sum+s.Kinds[r.kind].Rate*r.legs[j], legs+1
		}
	}
	if sum == 0 {
		return s.scale / float64(s.Nodes)
	}
	return sum / float64(legs)
}

// Best is the best plan since Load.
func (s *Search) Best() model.Plan {
	if math.IsInf(s.bestCost, 1) {
		return model.NoPlan()
	}
	return s.Plan(s.bestRoutes())
}

// Anneal makes that many iterations, cooling from a temperature of heat times the mean leg.
func (s *Search) Anneal(ctx context.Context, iterations int, heat float64) {
	leg := s.meanLeg()
	for done := 0; done < iterations && ctx.Err() == nil; done += period {
		s.iterate(ctx, leg*cooled(heat, float64(done)/float64(iterations)))
	}
}

// cooled is the temperature after a share of a run that started at heat.
func cooled(heat, share float64) float64 {
	return heat * math.Pow(finalHeat/heat, share) * min(1, max(0, 1-share)/quenchShare)
}

// iterate makes one period of iterations at a temperature.
func (s *Search) iterate(ctx context.Context, temperature float64) {
	fitting := 0
	for range period {
		threshold := s.penalised() + temperature*s.rng.ExpFloat64()
		s.begin()
		s.ruin()
		complete := s.recreate(ctx, s.rng.Float64() < newRouteChance, threshold)
		if complete {
			s.refit()
		}
		if complete && s.penalised() < threshold && s.changesHold() {
			s.commit()
			s.save()
			s.remember()
		} else {
			s.undo()
		}
		for _, v := range s.missing {
			s.absences[v]++
		}
		if s.overloaded == 0 {
			s.totals.excess = 0 // not the rounding errors of its sums
			fitting++
		}
	}
	s.reprice(fitting)
}

func (s *Search) changesHold() bool {
	return !slices.ContainsFunc(s.journal.changed, func(i int32) bool { return !s.holds(&s.routes[i]) })
}

// penalised is the cost that annealing compares. A missing customer weighs the more, the longer it has been missing, so
// that those which are hard to place get their turn.
func (s *Search) penalised() float64 {
	faults := float64(max(s.fleet.least-s.vehicles, 0))
	for _, v := range s.missing {
		faults += 1 + s.absences[v]/absenceScale
	}
	return s.totals.cost + s.overload*s.totals.excess + faultWeight*s.scale*faults
}

func (s *Search) dearestOverload() float64 { return 1e3 * faultWeight * s.scale / s.LargestCapacity() }

// reprice aims at a load that fits in about half of the iterations.
func (s *Search) reprice(fitting int) {
	if fitting < period/2 {
		s.overload = min(s.overload*1.15, s.dearestOverload())
	} else {
		s.overload = max(s.overload*0.95, s.resolution/s.LargestCapacity())
	}
}
