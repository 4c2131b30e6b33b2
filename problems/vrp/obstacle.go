package vrp

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/colgen/colgen/problems/vrp/internal/model"
)

// obstacle says why the instance is infeasible, if single customers or a count can show it, and otherwise "".
func obstacle(in *Instance, p *model.Problem) (reason string, unserved []int) {
	const named = 5
	var reasons []string
	e := newExaminer(in, p)
	for v := p.Depots; v < p.Nodes; v++ {
		if p.Stops[v].Optional() {
			continue
		}
		if why := e.whyUnserved(v); why != "" {
			reasons, unserved = append(reasons, fmt.Sprintf("no vehicle can serve %s: %s", in.nodeName(v), why)), append(unserved, v)
		}
	}
	switch {
	case len(reasons) > named:
		return fmt.Sprintf("%s; and %d more", strings.Join(reasons[:named], "; "), len(reasons)-named), unserved
	case len(reasons) > 0:
		return strings.Join(reasons, "; "), unserved
	case p.MinRoutes > p.Customers():
		return fmt.Sprintf("there are more vehicles to use (%d) than customers (%d)", p.MinRoutes, p.Customers()), nil
	case p.MinRoutes > p.MaxRoutes:
		return fmt.Sprintf("there are more vehicles to use (%d) than the fleet has (%d)", p.MinRoutes, p.MaxRoutes), nil
	}
	return shortage(in, p), nil
}

// shortage says by how much the load that must be carried exceeds the fleet, or is "".
func shortage(in *Instance, p *model.Problem) string {
	if reloads(p) {
		return ""
	}
	for dimension := range p.Outbound {
		var capacities []float64
		for k, vehicle := range in.vehicles() {
			capacities = append(capacities, slices.Repeat(vehicle.capacities()[dimension:][:1], p.Kinds[k].Count)...)
		}
		slices.Sort(capacities)
		carried := 0.0
		for _, capacity := range capacities[len(capacities)-p.MaxRoutes:] {
			carried += capacity
		}
		var demands, pickups float64
		for v := p.Depots; v < p.Nodes; v++ {
			demand, pickup := in.amounts(v, dimension)
			if stop := in.stop(v); !stop.Optional && stop.DeliverTo == 0 {
				demands, pickups = demands+demand, pickups+pickup
			}
		}
		if max(demands, pickups) <= carried*(1+2*windowSlack) {
			continue
		}
		what, fleet := "demands", fmt.Sprintf("%.12g", carried)
		if pickups > demands {
			what = "pickups"
		}
		if len(p.Kinds) == 1 {
			fleet = fmt.Sprintf("%d x %.12g", p.MaxRoutes, capacities[0])
		}
		return fmt.Sprintf("the %s%s add up to %.12g, and the fleet carries %s", what, inDimension(dimension), max(demands, pickups), fleet)
	}
	return ""
}

func inDimension(dimension int) string {
	if dimension == 0 {
		return ""
	}
	return fmt.Sprintf(" in dimension %d", dimension+1)
}

// An examiner finds out which customers no route can serve.
type examiner struct {
	in      *Instance
	p       *model.Problem
	reached [][]bool // for each kind, once it is needed, whether any route is at a node in time
}

func newExaminer(in *Instance, p *model.Problem) *examiner {
	return &examiner{in: in, p: p, reached: make([][]bool, len(p.Kinds))}
}

// whyUnserved says why no vehicle can serve a customer, or is "" if one might.
func (e *examiner) whyUnserved(v int) string {
	var reasons []string
	for k := range e.p.Kinds {
		if !e.p.Kinds[k].Serves(int32(v)) {
			continue
		}
		why := e.whyNot(k, v)
		if why == "" {
			return ""
		}
		if len(e.p.Kinds) > 1 {
			why += " (" + e.in.vehicleName(k) + ")"
		}
		reasons = append(reasons, why)
	}
	if reasons == nil {
		return "none is allowed to"
	}
	return strings.Join(reasons[:min(len(reasons), 3)], ", or ")
}

func (e *examiner) whyNot(k, v int) string {
	in, p, vehicle := e.in, e.p, e.in.vehicles()[k]
	for dimension, capacity := range vehicle.capacities() {
		demand, pickup := in.amounts(v, dimension)
		if demand > capacity*(1+windowSlack) {
			return fmt.Sprintf("its demand%s is %.12g, and a vehicle carries %.12g", inDimension(dimension), demand, capacity)
		}
		if pickup > capacity*(1+windowSlack) {
			return fmt.Sprintf("its pickup%s is %.12g, and a vehicle carries %.12g", inDimension(dimension), pickup, capacity)
		}
	}
	if !p.Timed || (model.Schedule{}).Holds(p, &p.Kinds[k], []int32{int32(v)}) || e.mayReach(k, v) {
		return ""
	}
	visits := in.Itinerary(Route{Customers: []int{v}, Kind: k})
	last := visits[len(visits)-1]
	end := last.Start + in.window(last.Node).Service
	switch {
	case visits[1].Start > in.window(v).Due:
		return fmt.Sprintf("it is due at %.12g, and a vehicle that drives straight there arrives at %.12g", in.window(v).Due, visits[1].Start)
	case vehicle.End != 0 && end > vehicle.End:
		return fmt.Sprintf("a vehicle that serves it alone is done at %.12g, and its shift ends at %.12g", end, vehicle.End)
	case !in.Open && end > in.window(vehicle.Depot).Due:
		return fmt.Sprintf("a vehicle that serves it alone is back at %.12g, and the depot closes at %.12g", end, in.window(vehicle.Depot).Due)
	}
	return fmt.Sprintf("serving it alone takes %.12g, and a vehicle works for %.12g", end-visits[0].Start, vehicle.MaxDuration)
}

// mayReach reports whether some way through other nodes might be quick enough, although the straight one is not.
func (e *examiner) mayReach(k, v int) bool {
	p, kind := e.p, &e.p.Kinds[k]
	if p.Nodes > maxTabulated {
		return p.Explicit || p.Durations != nil || p.Rounding != model.Unrounded // only these make a detour quicker
	}
	if kind.Reloads && kind.End != kind.Depot { // the steps below lack the way on through the depot
		return true
	}
	if e.reached[k] != nil {
		return e.reached[k][v]
	}
	// Node 0 stands for the kind's own two ends.
	step := func(from, to int32) float64 {
		if from == 0 {
			from = kind.Depot
		}
		if to == 0 {
			to = kind.End
		}
		return p.Step(from, to)
	}
	ready, due := []float64{kind.Start}, []float64{kind.Finish}
	for _, stop := range p.Stops[1:p.Nodes] {
		ready, due = append(ready, stop.Ready), append(due, stop.Due)
	}
	earliest, latest := reachable(ready, due, step)
	there, back := reachable(make([]float64, p.Nodes), slices.Repeat([]float64{min(kind.MaxDuration, math.MaxFloat64)}, p.Nodes), step)
	for u := range p.Nodes {
		e.reached[k] = append(e.reached[k], earliest[u] <= latest[u] && there[u] <= back[u])
	}
	return e.reached[k][v]
}

// omissions lists the customers that are on none of the routes.
func omissions(in *Instance, p *model.Problem, routes []Route) (omitted []Omission) {
	served, e := make([]bool, p.Nodes), newExaminer(in, p)
	for _, r := range routes {
		for _, v := range r.Customers {
			served[v] = true
		}
	}
	for v := p.Depots; v < p.Nodes; v++ {
		if served[v] {
			continue
		}
		reason := "no route has room and time for it at less than its prize"
		if why := e.whyUnserved(v); why != "" {
			reason = "no vehicle can serve it: " + why
		}
		omitted = append(omitted, Omission{Customer: v, Reason: reason})
	}
	return omitted
}
