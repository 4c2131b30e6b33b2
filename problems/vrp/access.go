package vrp

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/problems/vrp/internal/model"
)

// Distance is the length of the trip from one node to another.
func (in *Instance) Distance(from, to int) float64 {
	if in.Distances != nil {
		return in.Distances[from][to]
	}
	a, b := in.point(from), in.point(to)
	return model.Rounding(in.Rounding).Apply(model.Between(&a, &b, in.Geographic))
}

func (in *Instance) point(v int) model.Point {
	if in.Geographic {
		return model.OnGlobe(in.Nodes[v].X, in.Nodes[v].Y)
	}
	return model.Point{in.Nodes[v].X, in.Nodes[v].Y}
}

// travel is the time that the trip from one node to another takes.
func (in *Instance) travel(from, to int) float64 {
	if in.Durations != nil {
		return in.Durations[from][to]
	}
	return in.Distance(from, to) * in.pace()
}

func (in *Instance) pace() float64 {
	switch {
	case in.Speed == 0:
		return 1
	case in.Clock:
		return 60 / in.Speed
	}
	return 1 / in.Speed
}

// First returns a copy of the instance that has only the first customers.
func (in *Instance) First(customers int) (*Instance, error) {
	if err := in.checkShape(); err != nil {
		return nil, err
	}
	if customers < 0 || customers > in.customers() {
		return nil, fmt.Errorf("%d customers are asked for, and the instance has %d", customers, in.customers())
	}
	nodes := make([]int, in.depots()+customers)
	for v := range nodes {
		nodes[v] = v
	}
	for v := range in.Stops {
		if to := in.Stops[v].DeliverTo; to != 0 && (v < len(nodes)) != (to < len(nodes)) {
			return nil, fmt.Errorf("the first %d customers have only one of the pair %s and %s", customers, in.nodeName(v), in.nodeName(to))
		}
	}
	return in.reordered(nodes), nil
}

// reordered copies the instance with only those nodes, in that order. They must hold all depots, and no half of a pair.
func (in *Instance) reordered(nodes []int) *Instance {
	place := slices.Repeat([]int{-1}, len(in.Nodes))
	for i, v := range nodes {
		place[v] = i
	}
	out := *in
	out.Nodes, out.Windows, out.Stops = picked(in.Nodes, nodes), picked(in.Windows, nodes), picked(in.Stops, nodes)
	out.Distances, out.Durations, out.Fleet = picked(in.Distances, nodes), picked(in.Durations, nodes), slices.Clone(in.Fleet)
	for _, table := range [][][]float64{out.Distances, out.Durations} {
		for i, row := range table {
			table[i] = picked(row, nodes)
		}
	}
	for i, stop := range out.Stops {
		if stop.DeliverTo != 0 {
			out.Stops[i].DeliverTo = place[stop.DeliverTo]
		}
	}
	for k, vehicle := range out.Fleet {
		out.Fleet[k].Depot = place[vehicle.Depot]
		if vehicle.Allowed != nil {
			out.Fleet[k].Allowed = slices.DeleteFunc(picked(place, vehicle.Allowed), func(v int) bool { return v < 0 })
		}
	}
	return &out
}

// picked lists the items at some places. It is nil if the items are.
func picked[T any](items []T, places []int) []T {
	if items == nil {
		return nil
	}
	out := make([]T, len(places))
	for i, place := range places {
		out[i] = items[place]
	}
	return out
}

func (in *Instance) depots() int    { return max(in.Depots, 1) }
func (in *Instance) customers() int { return len(in.Nodes) - in.depots() }

func (in *Instance) window(v int) Window {
	if in.Windows == nil {
		return Window{Due: math.Inf(1)}
	}
	w := in.Windows[v]
	if v < in.depots() {
		w.Service = 0
	}
	return w
}

func (in *Instance) stop(v int) Stop {
	if in.Stops == nil {
		return Stop{}
	}
	return in.Stops[v]
}

// amounts gives a node's demand and pickup in one dimension.
func (in *Instance) amounts(v, dimension int) (demand, pickup float64) {
	stop := in.stop(v)
	if dimension == 0 {
		return in.Nodes[v].Demand, stop.Pickup
	}
	if dimension <= len(stop.MoreDemand) {
		demand = stop.MoreDemand[dimension-1]
	}
	if dimension <= len(stop.MorePickup) {
		pickup = stop.MorePickup[dimension-1]
	}
	return demand, pickup
}

// vehicles is the Fleet, or the one kind that stands in for it.
func (in *Instance) vehicles() []Vehicle {
	if in.Fleet == nil {
		return []Vehicle{{Capacity: in.Capacity, DistanceCost: 1}}
	}
	return in.Fleet
}

func (v *Vehicle) capacities() []float64 { return append([]float64{v.Capacity}, v.MoreCapacity...) }

// atMost is a count in which 0 means any number, and so one for each customer.
func (in *Instance) atMost(count int) int {
	if count == 0 {
		return in.customers()
	}
	return min(count, in.customers())
}

// NodeName is the name of a node or, if it has none, its number.
func (in *Instance) NodeName(v int) string {
	if name := in.stop(v).Name; name != "" {
		return name
	}
	return strconv.Itoa(v)
}

// nodeName is what a message calls a node.
func (in *Instance) nodeName(v int) string {
	name := in.NodeName(v)
	if _, number := text.ParseInt(name); !number {
		name = text.Quote(name)
	}
	switch {
	case v >= in.depots():
		return "customer " + name
	case in.depots() > 1 || in.stop(v).Name != "":
		return "depot " + name
	}
	return "the depot"
}
