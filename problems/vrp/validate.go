package vrp

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

var errNoDepot = errors.New("the instance has no depot")

// checkShape makes sure that every index is within its list.
func (in *Instance) checkShape() error {
	if in == nil || len(in.Nodes) == 0 {
		return errNoDepot
	}
	n := len(in.Nodes)
	switch {
	case in.Windows != nil && len(in.Windows) != n:
		return fmt.Errorf("there are %d nodes and %d time windows", n, len(in.Windows))
	case in.Stops != nil && len(in.Stops) != n:
		return fmt.Errorf("there are %d nodes and %d stops", n, len(in.Stops))
	case in.Depots < 0 || in.Depots > n:
		return fmt.Errorf("there are %d nodes and %d depots", n, in.Depots)
	case in.Fleet != nil && len(in.Fleet) == 0:
		return errors.New("the fleet has no vehicles")
	}
	isCustomer := func(v int) bool { return v >= in.depots() && v < n }
	for v, stop := range in.Stops {
		if to := stop.DeliverTo; to != 0 && (to == v || !isCustomer(to) || !isCustomer(v)) {
			return fmt.Errorf("%s has a pickup for node %d, and a pair needs two customers", in.nodeName(v), to)
		}
	}
	for k, vehicle := range in.Fleet {
		if vehicle.Depot < 0 || vehicle.Depot >= in.depots() {
			return fmt.Errorf("%s is based at node %d, which is no depot", in.vehicleName(k), vehicle.Depot)
		}
		if i := slices.IndexFunc(vehicle.Allowed, func(v int) bool { return !isCustomer(v) }); i >= 0 {
			return fmt.Errorf("%s is allowed node %d, which is no customer", in.vehicleName(k), vehicle.Allowed[i])
		}
	}
	return errors.Join(in.checkSquare("distances", in.Distances), in.checkSquare("durations", in.Durations))
}

func (in *Instance) checkSquare(what string, table [][]float64) error {
	n := len(in.Nodes)
	if table != nil && len(table) != n {
		return fmt.Errorf("there are %d nodes and %d rows of %s", n, len(table), what)
	}
	for v, row := range table {
		if len(row) != n {
			return fmt.Errorf("there are %d nodes and %d %s from %s", n, len(row), what, in.nodeName(v))
		}
	}
	return nil
}

func (in *Instance) vehicleName(k int) string {
	if in.Fleet != nil && in.Fleet[k].Name != "" {
		return fmt.Sprintf("vehicle %q", in.Fleet[k].Name)
	}
	return fmt.Sprintf("vehicle kind %d", k+1)
}

func (in *Instance) validate() error {
	if err := in.checkShape(); err != nil {
		return err
	}
	switch {
	case in.customers() > maxCustomers:
		return fmt.Errorf("the instance has %d customers; the limit is %d", in.customers(), maxCustomers)
	case len(in.Fleet) > maxKinds || len(in.Fleet)*len(in.Nodes) > maxKindNodes:
		return fmt.Errorf("the fleet has %d kinds of vehicle; the limit is %d", len(in.Fleet), min(maxKinds, maxKindNodes/len(in.Nodes)))
	case in.MinVehicles < 0 || in.MaxVehicles < 0 || in.MaxVehicles > 0 && in.MinVehicles > in.MaxVehicles:
		return fmt.Errorf("there cannot be from %d to %d vehicles", in.MinVehicles, in.MaxVehicles)
	case in.Rounding < Unrounded || in.Rounding > DownToTenths:
		return fmt.Errorf("there is no rounding %d", in.Rounding)
	case in.Speed != 0 && !(in.Speed >= 1/maxValue && in.Speed <= maxValue):
		return fmt.Errorf("the speed is %g; it must be from %g to %g", in.Speed, 1/maxValue, maxValue)
	}
	vehicles := in.vehicles()
	for k := range vehicles {
		err := vehicles[k].check(len(vehicles[0].MoreCapacity))
		if err != nil && in.Fleet != nil {
			err = fmt.Errorf("%s: %w", in.vehicleName(k), err)
		}
		if err != nil {
			return err
		}
	}
	paired := make([]bool, len(in.Nodes))
	for v, node := range in.Nodes {
		err := errors.Join(node.check(v < in.depots()), in.window(v).check(), in.checkStop(v, len(vehicles[0].MoreCapacity), paired))
		if err != nil {
			return fmt.Errorf("%s: %w", in.nodeName(v), err)
		}
	}
	return errors.Join(in.checkCells("distance", in.Distances), in.checkCells("duration", in.Durations))
}

func (in *Instance) checkCells(what string, table [][]float64) error {
	for u, row := range table {
		for v, x := range row {
			if u != v && !(x >= 0 && x <= maxValue) {
				return fmt.Errorf("from %s to %s: %w", in.nodeName(u), in.nodeName(v), checkAmount(what, x))
			}
		}
	}
	return nil
}

// checkStop is told how many dimensions the vehicles have after the first, and notes the deliveries that have a pickup.
func (in *Instance) checkStop(v, more int, paired []bool) error {
	stop, node := in.stop(v), in.Nodes[v]
	amounts := slices.Concat([]float64{stop.Pickup}, stop.MoreDemand, stop.MorePickup)
	switch {
	case in.Geographic && (math.Abs(node.X) > 360 || math.Abs(node.Y) > 90):
		return fmt.Errorf("latitude %g and longitude %g are not on the globe", node.Y, node.X)
	case max(len(stop.MoreDemand), len(stop.MorePickup)) > more:
		return fmt.Errorf("it has a load in %d dimensions, and the vehicles have a capacity in %d",
			1+max(len(stop.MoreDemand), len(stop.MorePickup)), 1+more)
	case v < in.depots() && slices.Max(amounts) > 0:
		return errors.New("a depot has no demand and no pickup")
	case in.Backhauls && (stop.DeliverTo != 0 || stop.Pickup > 0 && node.Demand > 0):
		return errors.New("with backhauls a customer has either a demand or a pickup for the depot")
	}
	if to := stop.DeliverTo; to != 0 {
		switch {
		case paired[to] || in.Stops[to].DeliverTo != 0:
			return fmt.Errorf("its delivery, %s, is part of another pair too", in.nodeName(to))
		case stop.Optional != in.Stops[to].Optional:
			return fmt.Errorf("either it and its delivery, %s, both have a prize, or neither", in.nodeName(to))
		}
		paired[to] = true
	}
	return stop.check()
}

func (s *Stop) check() error {
	err := errors.Join(checkAmount("pickup", s.Pickup), checkAmount("prize", s.Prize), checkAmount("release time", s.Release))
	for _, amount := range slices.Concat(s.MoreDemand, s.MorePickup) {
		err = errors.Join(err, checkAmount("load", amount))
	}
	return err
}

// check is told how many dimensions all vehicles must have after the first.
func (v *Vehicle) check(more int) error {
	switch {
	case v.Count < 0:
		return fmt.Errorf("the count is %d", v.Count)
	case len(v.MoreCapacity) != more:
		return fmt.Errorf("it has a capacity in %d dimensions, and the first vehicle in %d", 1+len(v.MoreCapacity), 1+more)
	case v.End != 0 && v.End < v.Start:
		return fmt.Errorf("the shift from %g to %g is empty", v.Start, v.End)
	}
	err := errors.Join(checkCapacity(v.Capacity), checkAmount("fixed cost", v.FixedCost), checkAmount("distance cost", v.DistanceCost),
		checkAmount("start", v.Start), checkAmount("end", v.End), checkAmount("longest duration", v.MaxDuration))
	for _, capacity := range v.MoreCapacity {
		err = errors.Join(err, checkAmount("capacity", capacity))
	}
	return err
}

func (n Node) check(depot bool) error {
	if !(math.Abs(n.X) <= maxValue && math.Abs(n.Y) <= maxValue) {
		return fmt.Errorf("the position (%g, %g) is not within %g of the origin", n.X, n.Y, maxValue)
	}
	if depot && n.Demand != 0 {
		return fmt.Errorf("the demand is %g, and a depot's must be 0", n.Demand)
	}
	return checkAmount("demand", n.Demand)
}

func (w Window) check() error {
	if !(w.Due >= w.Ready) {
		return fmt.Errorf("the time window from %g to %g is empty", w.Ready, w.Due)
	}
	if err := checkAmount("ready time", w.Ready); err != nil {
		return err
	}
	return checkAmount("service time", w.Service)
}

func checkCapacity(capacity float64) error {
	if capacity == 0 {
		return errors.New("the capacity is 0; it must be positive")
	}
	return checkAmount("capacity", capacity)
}

func checkAmount(what string, x float64) error {
	if !(x >= 0 && x <= maxValue) {
		return fmt.Errorf("the %s is %g; it must be from 0 to %g", what, x, maxValue)
	}
	return nil
}
