package vrp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/master"
)

// An audit measures routes from the instance itself, and shares no code with the solver's model.
type audit struct {
	in       *Instance
	pickupOf map[int]int // by the delivery

	visit, whole, fleet, overload, late, stated, cost master.Residual
	long, barred, order                               master.Residual
}

func checkRoutes(in *Instance, s *Solution, report *master.Report) error {
	a := &audit{
		in: in, pickupOf: make(map[int]int),
		visit:    master.Residual{Name: "customer not served exactly once", Tolerance: proofTolerance},
		whole:    master.Residual{Name: "route used a wrong number of times", Tolerance: proofTolerance},
		fleet:    master.Residual{Name: "number of vehicles out of range", Tolerance: proofTolerance},
		overload: master.Residual{Name: "capacity exceeded", Tolerance: checkTolerance},
		late:     master.Residual{Name: "time window missed", Tolerance: checkTolerance},
		stated:   master.Residual{Name: "stated distance or load is wrong", Tolerance: checkTolerance},
		cost:     master.Residual{Name: "stated objective is wrong", Tolerance: checkTolerance},
		long:     master.Residual{Name: "shift or duration exceeded", Tolerance: checkTolerance},
		barred:   master.Residual{Name: "stop not allowed for the vehicle"},
		order:    master.Residual{Name: "pickup and delivery out of order"},
	}
	for v, stop := range in.Stops {
		if stop.DeliverTo != 0 {
			a.pickupOf[stop.DeliverTo] = v
		}
	}
	visits, used, total := make([]float64, len(in.Nodes)), make([]float64, len(in.vehicles())), 0.0
	for i, r := range s.Routes {
		if err := in.checkRouteShape(r); err != nil {
			return fmt.Errorf("route %d %w", i+1, err)
		}
		name := fmt.Sprintf("route %d", i+1)
		note(&a.whole, -r.Use, "%s", name)
		if !s.Relaxed {
			note(&a.whole, math.Abs(r.Use-1), "%s", name)
		}
		a.checkRoute(r, name)
		a.checkOrder(r, name)
		used[r.Kind], total = used[r.Kind]+r.Use, total+r.Use
		for _, v := range r.Customers {
			visits[v] += r.Use
		}
	}
	for v := in.depots(); v < len(visits); v++ {
		note(&a.visit, visits[v]-1, "%s", in.nodeName(v))
		if !in.stop(v).Optional {
			note(&a.visit, 1-visits[v], "%s", in.nodeName(v))
		}
	}
	a.fleet.Value = max(0, float64(in.MinVehicles)-total, total-float64(in.atMost(in.MaxVehicles)))
	for k, vehicle := range in.Fleet {
		note(&a.fleet, used[k]-float64(in.atMost(vehicle.Count)), "%s", in.vehicleName(k))
	}
	report.Objective = in.cost(s.Routes)
	a.cost.Value = relative(math.Abs(s.Objective-report.Objective), report.Objective)
	report.Residuals = append(report.Residuals, a.visit, a.whole, a.fleet, a.overload, a.late, a.stated, a.cost)
	if in.Fleet != nil || a.barred.Value > 0 {
		report.Residuals = append(report.Residuals, a.long, a.barred)
	}
	if in.Backhauls || len(a.pickupOf) > 0 {
		report.Residuals = append(report.Residuals, a.order)
	}
	return nil
}

// cost is that of the routes and of the prizes that they miss.
func (in *Instance) cost(routes []Route) (cost float64) {
	visits := make([]float64, len(in.Nodes))
	for _, r := range routes {
		vehicle := in.vehicles()[r.Kind]
		cost += r.Use * (vehicle.FixedCost + vehicle.DistanceCost*in.measured(r).Distance)
		for _, v := range r.Customers {
			visits[v] += r.Use
		}
	}
	for v := in.depots(); v < len(visits); v++ {
		if stop := in.stop(v); stop.Optional {
			cost += stop.Prize * max(0, 1-visits[v])
		}
	}
	return cost
}

// checkRouteShape says what keeps a route from being followed at all, as the end of a sentence.
func (in *Instance) checkRouteShape(r Route) error {
	if r.Kind < 0 || r.Kind >= len(in.vehicles()) {
		return fmt.Errorf("has vehicle kind %d, and the instance has %d", r.Kind+1, len(in.vehicles()))
	}
	listed := make(map[int]bool, len(r.Customers))
	for _, v := range r.Customers {
		if v < 0 || v >= len(in.Nodes) {
			return fmt.Errorf("has customer %d, and the instance has %d", v, len(in.Nodes)-1)
		}
		if listed[v] {
			return fmt.Errorf("has %s twice", in.nodeName(v))
		}
		listed[v] = v >= in.depots()
	}
	if !slices.ContainsFunc(r.Customers, func(v int) bool { return v >= in.depots() }) {
		return errors.New("has no customer")
	}
	return nil
}

func (a *audit) checkRoute(r Route, name string) {
	in := a.in
	vehicle, truth := in.vehicles()[r.Kind], in.measured(r)
	note(&a.stated, relative(math.Abs(r.Distance-truth.Distance), truth.Distance), "%s", name)
	note(&a.stated, relative(math.Abs(r.Load-truth.Load), truth.Load), "%s", name)
	for dimension, capacity := range vehicle.capacities() {
		if load := slices.Max(in.loads(in.nodesOf(r), dimension)); load > capacity {
			note(&a.overload, 1-capacity/load, "%s", name)
		}
	}
	visits := in.Itinerary(r)
	for _, visit := range visits[1:] {
		// A vehicle that reloads must be at the depot in time, and leave it in time too.
		if excess := relative(visit.Start-in.window(visit.Node).Due, visit.Start); excess > 0 {
			note(&a.late, excess, "%s on %s", in.nodeName(visit.Node), name)
		}
	}
	last := visits[len(visits)-1]
	end := last.Start + in.window(last.Node).Service
	if vehicle.End != 0 {
		note(&a.long, relative(end-vehicle.End, end), "%s", name)
	}
	if vehicle.MaxDuration != 0 {
		note(&a.long, relative(end-visits[0].Start-vehicle.MaxDuration, end), "%s", name)
	}
	for _, v := range r.Customers {
		allowed := vehicle.Allowed == nil || slices.Contains(vehicle.Allowed, v)
		if v < in.depots() {
			allowed = vehicle.Reloads && v == vehicle.Depot
		}
		if !allowed {
			note(&a.barred, 1, "%s on %s", in.nodeName(v), name)
		}
	}
}

// checkOrder looks at the pairs and the backhauls of each trip.
func (a *audit) checkOrder(r Route, name string) {
	in, start := a.in, 0
	for i, v := range r.Customers {
		if v < in.depots() {
			start = i + 1
			continue
		}
		earlier, stop := r.Customers[start:i], in.stop(v)
		wrong := false
		if pickup, paired := a.pickupOf[v]; paired {
			wrong = !slices.Contains(earlier, pickup)
		}
		if stop.DeliverTo != 0 {
			wrong = !slices.Contains(r.Customers[i:], stop.DeliverTo)
		}
		if in.Backhauls && stop.Pickup > 0 {
			wrong = len(earlier) == 0
		} else if in.Backhauls && len(earlier) > 0 {
			wrong = in.stop(earlier[len(earlier)-1]).Pickup > 0
		}
		if wrong {
			note(&a.order, 1, "%s on %s", in.nodeName(v), name)
		}
	}
}
