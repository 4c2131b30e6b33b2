package vrp

import (
	"math"
	"slices"

	"github.com/colgen/colgen/problems/vrp/internal/model"
)

// compile turns a valid instance into the model. Loads are scaled to whole numbers where they are decimals, so that their
// sums are exact. Other limits get a little slack, so that the order of a sum does not decide whether a route fits.
func compile(in *Instance) *model.Problem {
	p := &model.Problem{
		Nodes: len(in.Nodes), Depots: in.depots(), Backhauls: in.Backhauls,
		MinRoutes: in.MinVehicles, MaxRoutes: in.atMost(in.MaxVehicles),
	}
	p.Space = model.Space{
		Points: make([]model.Point, p.Nodes), Globe: in.Geographic, Rounding: model.Rounding(in.Rounding),
		Table: in.Distances, Durations: in.Durations, Pace: in.pace(),
	}
	for v := range p.Points {
		p.Points[v] = in.point(v)
	}
	p.Prepare()
	compileStops(in, p)
	compileFleet(in, p)
	for dimension := range p.Kinds[0].Capacity {
		compileLoads(in, p, dimension)
	}
	p.Rules = rulesOf(p)
	return p
}

// withSlack is a limit on time, of which 0 or a huge one means none.
func withSlack(limit float64) float64 {
	if limit == 0 || limit > maxValue*maxCustomers {
		return math.Inf(1)
	}
	return limit * (1 + windowSlack)
}

func compileStops(in *Instance, p *model.Problem) {
	p.Stops = make([]model.Stop, p.Nodes+1)
	p.Stops[p.Nodes].Due = math.Inf(1)
	for v := range in.Nodes {
		w, given, stop := in.window(v), in.stop(v), &p.Stops[v]
		stop.Ready, stop.Service, stop.Prize = w.Ready, w.Service, math.Inf(1)
		if w.Due > 0 {
			stop.Due = withSlack(w.Due)
		}
		p.Timed = p.Timed || stop.Due < math.Inf(1)
		if v < p.Depots {
			continue
		}
		stop.Ready, stop.Release = max(w.Ready, given.Release), given.Release
		if given.Optional {
			stop.Prize = given.Prize
		}
		if given.DeliverTo != 0 {
			stop.Delivery, p.Stops[given.DeliverTo].Pickup = int32(given.DeliverTo), int32(v)
		}
	}
}

func compileFleet(in *Instance, p *model.Problem) {
	total := 0
	for _, vehicle := range in.vehicles() {
		depot := &p.Stops[vehicle.Depot]
		kind := model.Kind{
			Depot: int32(vehicle.Depot), End: int32(p.Nodes), Count: min(in.atMost(vehicle.Count), p.MaxRoutes),
			Capacity: vehicle.capacities(), Fixed: vehicle.FixedCost, Rate: vehicle.DistanceCost, Reloads: vehicle.Reloads,
			Start: max(vehicle.Start, depot.Ready), Finish: withSlack(vehicle.End), MaxDuration: withSlack(vehicle.MaxDuration),
		}
		if !in.Open {
			kind.End, kind.Finish = kind.Depot, min(kind.Finish, depot.Due)
		}
		if vehicle.Allowed != nil {
			kind.Allowed = make([]bool, p.Nodes)
			for _, v := range vehicle.Allowed {
				kind.Allowed[v] = true
			}
		}
		p.Timed = p.Timed || min(kind.Finish, kind.MaxDuration) < math.Inf(1)
		p.Kinds, total = append(p.Kinds, kind), total+kind.Count
	}
	p.MaxRoutes = min(p.MaxRoutes, total)
}

func compileLoads(in *Instance, p *model.Problem, dimension int) {
	demands, pickups, capacities := make([]float64, p.Nodes), make([]float64, p.Nodes), make([]float64, len(p.Kinds))
	for v := range demands {
		demands[v], pickups[v] = in.amounts(v, dimension)
	}
	for k, kind := range p.Kinds {
		capacities[k] = kind.Capacity[dimension]
	}
	slack := 0.0
	if !makeWhole(demands, pickups, capacities) {
		slack = windowSlack
	}
	for k, capacity := range capacities {
		p.Kinds[k].Capacity[dimension] = capacity * (1 + slack)
	}
	change := make([]float64, p.Nodes)
	for v := range change {
		stop, returned := &p.Stops[v], pickups[v]
		change[v] += pickups[v] - demands[v]
		if stop.Delivery > 0 {
			change[stop.Delivery] -= pickups[v]
			returned = 0
		}
		if dimension == 0 {
			stop.Load = [2]float64{demands[v], returned}
		}
	}
	p.Outbound, p.Change = append(p.Outbound, demands), append(p.Change, change)
}

// rulesOf lists the rules that the problem's features need, the quickest to fail first.
func rulesOf(p *model.Problem) (rules []model.Rule) {
	someStop := func(has func(model.Stop) bool) bool { return slices.ContainsFunc(p.Stops, has) }
	someKind := func(has func(model.Kind) bool) bool { return slices.ContainsFunc(p.Kinds, has) }
	paired := someStop(func(s model.Stop) bool { return s.Delivery > 0 })
	mixed := !p.Backhauls && someStop(func(s model.Stop) bool { return s.Load[1] > 0 })
	if p.Backhauls {
		rules = append(rules, model.Backhauls{})
	}
	if paired || mixed || len(p.Change) > 1 || someKind(func(k model.Kind) bool { return k.Reloads }) {
		rules = append(rules, model.Loads{})
	}
	mayLeaveLate := someKind(func(k model.Kind) bool { return k.MaxDuration < math.Inf(1) && p.MayWait(&k) })
	if mayLeaveLate || p.Timed && someStop(func(s model.Stop) bool { return s.Release > 0 }) {
		rules = append(rules, model.Schedule{})
	}
	if paired {
		rules = append(rules, model.Pairs{})
	}
	return rules
}
