package vrp

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// An Instance is a depot, its customers and its fleet.
type Instance struct {
	Name string

	// Nodes holds the depot and then the customers, so that customers are counted from 1.
	Nodes []Node

	// Capacity is what each vehicle carries.
	Capacity float64

	// MinVehicles and MaxVehicles limit the number of routes, each of which serves at least one customer.
	// A MaxVehicles of 0 means any number.
	MinVehicles, MaxVehicles int

	// Distances, if not nil, holds the distance from each node to each other. Otherwise distances are Euclidean,
	// rounded as Rounding says. A distance is also a travel time.
	Distances [][]float64
	Rounding  Rounding

	// Windows is nil, or has an entry for each node.
	Windows []Window
}

// A Node is the depot or a customer.
type Node struct {
	X, Y   float64
	Demand float64
}

// A Window says that service starts between Ready and Due, and lasts for Service. A vehicle that is early waits.
// Vehicles leave the depot from its Ready time on, and are back by its Due time; its Service is ignored.
// Due may be infinite.
type Window struct {
	Ready, Due, Service float64
}

// Rounding says what is done to a Euclidean distance.
type Rounding int8

// The roundings of the common file formats.
const (
	Unrounded    Rounding = iota
	Nearest               // to the nearest whole number, as VRPLIB's EUC_2D
	Up                    // to a whole number, as CEIL_2D
	Down                  // to a whole number, as FLOOR_2D
	DownToTenths          // to one decimal, as is usual for Solomon's instances
)

// Distance is the length of the trip from one node to another.
func (in *Instance) Distance(from, to int) float64 {
	if in.Distances != nil {
		return in.Distances[from][to]
	}
	dx, dy := in.Nodes[from].X-in.Nodes[to].X, in.Nodes[from].Y-in.Nodes[to].Y
	d := math.Sqrt(float64(dx*dx) + float64(dy*dy)) // the conversions keep every machine from fusing these
	switch in.Rounding {
	case Nearest:
		return math.Floor(d + 0.5)
	case Up:
		return math.Ceil(d * (1 - decimalTolerance))
	case Down:
		return math.Floor(d * (1 + decimalTolerance))
	case DownToTenths:
		return math.Floor(10*d*(1+decimalTolerance)) / 10
	}
	return d
}

// First returns a copy of the instance that has only the first customers.
func (in *Instance) First(customers int) (*Instance, error) {
	if err := in.checkShape(); err != nil {
		return nil, err
	}
	if customers < 0 || customers >= len(in.Nodes) {
		return nil, fmt.Errorf("%d customers are asked for, and the instance has %d", customers, len(in.Nodes)-1)
	}
	part, n := *in, customers+1
	part.Nodes = slices.Clone(in.Nodes[:n])
	if in.Windows != nil {
		part.Windows = slices.Clone(in.Windows[:n])
	}
	if in.Distances != nil {
		part.Distances = make([][]float64, n)
		for v := range n {
			part.Distances[v] = slices.Clone(in.Distances[v][:n])
		}
	}
	return &part, nil
}

// Schedule gives the time at which service starts at each customer of a route, and then the time of the return.
// It does not check that they are within the windows.
func (in *Instance) Schedule(customers []int) []float64 {
	times := make([]float64, 0, len(customers)+1)
	at, now := 0, in.window(0).Ready
	for _, v := range customers {
		now = max(now+in.Distance(at, v), in.window(v).Ready)
		times = append(times, now)
		at, now = v, now+in.window(v).Service
	}
	return append(times, now+in.Distance(at, 0))
}

func (in *Instance) window(v int) Window {
	if in.Windows == nil {
		return Window{Due: math.Inf(1)}
	}
	w := in.Windows[v]
	if v == 0 {
		w.Service = 0
	}
	return w
}

// fleet is the most routes that a solution can have.
func (in *Instance) fleet() int {
	if in.MaxVehicles == 0 {
		return len(in.Nodes) - 1
	}
	return min(in.MaxVehicles, len(in.Nodes)-1)
}

func nodeName(v int) string {
	if v == 0 {
		return "the depot"
	}
	return fmt.Sprintf("customer %d", v)
}

func (in *Instance) checkShape() error {
	if in == nil || len(in.Nodes) == 0 {
		return errors.New("the instance has no depot")
	}
	n := len(in.Nodes)
	switch {
	case in.Windows != nil && len(in.Windows) != n:
		return fmt.Errorf("there are %d nodes and %d time windows", n, len(in.Windows))
	case in.Distances != nil && len(in.Distances) != n:
		return fmt.Errorf("there are %d nodes and %d rows of distances", n, len(in.Distances))
	}
	for v, row := range in.Distances {
		if len(row) != n {
			return fmt.Errorf("there are %d nodes and %d distances from %s", n, len(row), nodeName(v))
		}
	}
	return nil
}

func (in *Instance) validate() error {
	if err := in.checkShape(); err != nil {
		return err
	}
	switch {
	case len(in.Nodes)-1 > maxCustomers:
		return fmt.Errorf("the instance has %d customers; the limit is %d", len(in.Nodes)-1, maxCustomers)
	case in.MinVehicles < 0 || in.MaxVehicles < 0 || in.MaxVehicles > 0 && in.MinVehicles > in.MaxVehicles:
		return fmt.Errorf("there cannot be from %d to %d vehicles", in.MinVehicles, in.MaxVehicles)
	case in.Rounding < Unrounded || in.Rounding > DownToTenths:
		return fmt.Errorf("there is no rounding %d", in.Rounding)
	}
	if err := checkCapacity(in.Capacity); err != nil {
		return err
	}
	for v, node := range in.Nodes {
		if err := errors.Join(node.check(v == 0), in.window(v).check()); err != nil {
			return fmt.Errorf("%s: %w", nodeName(v), err)
		}
	}
	for u, row := range in.Distances {
		for v, d := range row {
			if err := checkAmount("distance", d); err != nil && u != v {
				return fmt.Errorf("from %s to %s: %w", nodeName(u), nodeName(v), err)
			}
		}
	}
	return nil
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
