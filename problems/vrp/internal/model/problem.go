package model

import (
	"math"
	"slices"
)

// A Problem has its depots as nodes 0 to Depots-1, and then its customers. Node Nodes is nowhere: open routes end there.
// Capacities and due times include the slack that rounding needs, so comparisons with them are plain.
type Problem struct {
	Space
	Nodes, Depots int

	Stops []Stop // for each node, and for nowhere
	Kinds []Kind

	// Outbound holds, for each dimension and node, the load that leaves the depot for it, and Change what a visit adds
	// to the load on board.
	Outbound, Change [][]float64

	MinRoutes, MaxRoutes int

	Timed     bool // some time limit can matter
	Backhauls bool
	Rules     []Rule
}

// A Stop is what a visit to a node needs.
type Stop struct {
	Ready, Due, Service float64
	Release             float64 // the earliest time at which a trip to it may leave the depot
	Prize               float64 // what leaving it out costs: +Inf if it must be served

	// Load is what it takes from the depot and what it sends back there, in the first dimension.
	Load [2]float64

	// Delivery is where its pickup goes, and Pickup where its delivery comes from. They are 0 if that is the depot.
	Delivery, Pickup int32
}

// Optional reports whether the stop may be left out.
func (s *Stop) Optional() bool { return s.Prize < math.Inf(1) }

// A Kind is a type of vehicle.
type Kind struct {
	Depot, End    int32 // where its routes start and end
	Count         int
	Capacity      []float64 // for each dimension
	Fixed, Rate   float64   // the cost of using it, and of a unit of distance
	Start, Finish float64
	MaxDuration   float64
	Allowed       []bool // for each node; nil allows all
	Reloads       bool
}

// Serves reports whether the kind may visit a customer.
func (k *Kind) Serves(v int32) bool { return k.Allowed == nil || k.Allowed[v] }

// A Route is the visits of one vehicle, without its two ends. A depot among them is a reload.
type Route struct {
	Kind   int
	Visits []int32
}

// A Plan is a set of routes and its cost, with the prizes missed. No plan at all has the cost +Inf.
type Plan struct {
	Routes []Route
	Cost   float64
}

// NoPlan is the plan that any other beats.
func NoPlan() Plan { return Plan{Cost: math.Inf(1)} }

// Customers is their number.
func (p *Problem) Customers() int { return p.Nodes - p.Depots }

// IsDepot reports whether a node is one.
func (p *Problem) IsDepot(v int32) bool { return int(v) < p.Depots }

// Step is the time from the start of service at u to the arrival at v.
func (p *Problem) Step(u, v int32) float64 {
	return p.Stops[u].Service + p.Time(u, v, p.Distance(u, v))
}

// MayWait reports whether a vehicle that leaves as soon as it can might be early somewhere.
func (p *Problem) MayWait(kind *Kind) bool {
	return slices.ContainsFunc(p.Stops[p.Depots:], func(s Stop) bool { return s.Ready > kind.Start })
}

// Horizon is when a route that leaves as soon as it can must end. If it never waits, its longest duration says so too.
func (p *Problem) Horizon(kind *Kind) float64 {
	if p.MayWait(kind) {
		return kind.Finish
	}
	return min(kind.Finish, kind.Start+kind.MaxDuration)
}

// MayFollow reports whether some route might visit the customer v right after the customer u.
func (p *Problem) MayFollow(u, v int32) bool {
	from, to := &p.Stops[u], &p.Stops[v]
	switch {
	case u == v || from.Pickup == v || p.Backhauls && p.Collects(u) && !p.Collects(v):
		return false
	case p.Timed:
		return from.Ready+p.Step(u, v) <= to.Due
	}
	return true
}

// MayStart reports whether some trip might visit the customer first.
func (p *Problem) MayStart(v int32) bool {
	return p.Stops[v].Pickup == 0 && (!p.Backhauls || !p.Collects(v))
}

// Collects reports whether a customer sends something back to the depot, in the first dimension.
func (p *Problem) Collects(v int32) bool { return p.Stops[v].Load[1] > 0 }

// Length is the distance that a route covers.
func (p *Problem) Length(r Route) float64 {
	kind := &p.Kinds[r.Kind]
	length, at := 0.0, kind.Depot
	for _, v := range r.Visits {
		length, at = length+p.Distance(at, v), v
	}
	return length + p.Distance(at, kind.End)
}

// Cost is what a route costs.
func (p *Problem) Cost(r Route) float64 {
	return p.Kinds[r.Kind].Fixed + p.Kinds[r.Kind].Rate*p.Length(r)
}

// Plan prices routes that serve every customer who must be served.
func (p *Problem) Plan(routes []Route) Plan {
	plan, served := Plan{Routes: routes}, make([]bool, p.Nodes)
	for _, r := range routes {
		plan.Cost += p.Cost(r)
		for _, v := range r.Visits {
			served[v] = true
		}
	}
	for v := p.Depots; v < p.Nodes; v++ {
		if !served[v] {
			plan.Cost += p.Stops[v].Prize
		}
	}
	return plan
}

// Trips returns the problem in which each trip of a vehicle that reloads is a route of its own, with no fixed cost and no
// limit on their number. Every plan is one of that problem too, at no higher cost.
func (p *Problem) Trips() *Problem {
	relaxed := *p
	relaxed.Kinds = nil
	for _, kind := range p.Kinds {
		if kind.Reloads {
			kind.Fixed, kind.Count, relaxed.MaxRoutes = 0, p.Customers(), p.Customers()
		}
		relaxed.Kinds = append(relaxed.Kinds, kind)
	}
	return &relaxed
}

// FewestRoutes is a number of trips that no plan is below, by the load that must be carried.
func (p *Problem) FewestRoutes() int {
	const rounding = 1e-9 // above the error of the sum
	var total [2]float64
	for _, stop := range p.Stops[p.Depots:p.Nodes] {
		if !stop.Optional() {
			total[0], total[1] = total[0]+stop.Load[0], total[1]+stop.Load[1]
		}
	}
	return max(p.MinRoutes, int(math.Ceil(max(total[0], total[1])/p.LargestCapacity()*(1-rounding))))
}

// LargestCapacity is the most that any vehicle carries, in the first dimension.
func (p *Problem) LargestCapacity() (largest float64) {
	for _, kind := range p.Kinds {
		largest = max(largest, kind.Capacity[0])
	}
	return largest
}
