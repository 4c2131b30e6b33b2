package vrp

import (
	"errors"
	"slices"
	"strings"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/problems/internal/metric"
)

func (r *vrplibReader) section(key, rest string) error {
	if r.in.Nodes == nil {
		return r.Errorf("%s needs a DIMENSION, and there is none", text.Quote(key))
	}
	if rest != "" {
		return r.Errorf("%s follows the name of a section, where the line should end", text.Quote(rest))
	}
	r.seen[key], r.inside = true, true
	for r.Field() != "" { // leaves the scanner at the end of the line
		continue
	}
	nodes, windows, stops := r.in.Nodes, r.in.Windows, r.in.Stops
	one := func(name string, into func(v int) *float64) error {
		return r.table(key, func(v int) error { return readNumbers(r.Scanner, []string{name}, into(v)) })
	}
	switch key {
	case "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION":
		return r.coordinates(key)
	case "DEMAND_SECTION", "LINEHAUL_SECTION":
		r.seen["DEMAND_SECTION"] = true
		return r.table(key, func(v int) (err error) {
			nodes[v].Demand, stops[v].MoreDemand, err = r.amounts("demand")
			return err
		})
	case "BACKHAUL_SECTION":
		return r.table(key, func(v int) (err error) {
			stops[v].Pickup, stops[v].MorePickup, err = r.amounts("pickup")
			return err
		})
	case "TIME_WINDOW_SECTION":
		return r.table(key, func(v int) error {
			return readNumbers(r.Scanner, []string{"ready time", "due time"}, &windows[v].Ready, &windows[v].Due)
		})
	case "PICKUP_AND_DELIVERY_SECTION":
		names := []string{"demand", "ready time", "due time", "service time", "pickup", "delivery"}
		return r.table(key, func(v int) error {
			w := &windows[v]
			return readNumbers(r.Scanner, names, new(float64), &w.Ready, &w.Due, &w.Service, &stops[v].Pickup, &nodes[v].Demand)
		})
	case "SERVICE_TIME_SECTION":
		return one("service time", func(v int) *float64 { return &windows[v].Service })
	case "RELEASE_TIME_SECTION":
		return one("release time", func(v int) *float64 { return &stops[v].Release })
	case "PRIZE_SECTION":
		return one("prize", func(v int) *float64 {
			stops[v].Optional = true
			return &stops[v].Prize
		})
	case "EDGE_WEIGHT_SECTION":
		return r.matrix()
	case "DEPOT_SECTION":
		return r.depotList()
	}
	return r.vehicleSection(key)
}

func (r *vrplibReader) coordinates(key string) error {
	names := []string{"x coordinate", "y coordinate", "z coordinate"}
	displayOnly := key == "DISPLAY_DATA_SECTION"
	if displayOnly || tabulatedMetrics[r.weights].coordinates < 3 {
		names = names[:2]
	}
	return r.table(key, func(v int) error {
		var x metric.Vector
		if err := readNumbers(r.Scanner, names, &x[0], &x[1], &x[2]); err != nil {
			return err
		}
		if !displayOnly {
			r.points[v] = x
		}
		if !displayOnly || !r.seen["NODE_COORD_SECTION"] {
			r.in.Nodes[v].X, r.in.Nodes[v].Y = x[0], x[1]
		}
		return nil
	})
}

// amounts reads the rest of a line as a load, in one dimension or more.
func (r *vrplibReader) amounts(name string) (first float64, more []float64, err error) {
	first, err = r.Float(name)
	for err == nil && r.More() {
		var x float64
		x, err = r.Float(name)
		more = append(more, x)
	}
	return first, more, err
}

// table reads a line for each node, in any order. Read takes what follows the node's number.
func (r *vrplibReader) table(key string, read func(v int) error) error {
	return r.lines(key, "node", len(r.in.Nodes), func(v int) error {
		if err := read(v); err != nil {
			return err
		}
		if err := errors.Join(r.in.Nodes[v].check(false), r.in.Windows[v].check(), r.in.Stops[v].check()); err != nil {
			return r.Errorf("%v", err)
		}
		return nil
	})
}

// lines reads a line for each of n numbered things, in any order.
func (r *vrplibReader) lines(key, noun string, n int, read func(i int) error) error {
	listed := make([]bool, n)
	for count := range listed {
		if !r.Next() || !startsWithNumber(r.Scanner) {
			return r.Errorf("%s ends after %d of its %d %ss", key, count, n, noun)
		}
		i, err := r.index(noun, n)
		if err != nil {
			return err
		}
		if listed[i] {
			return r.Errorf("%s %d comes twice in %s", noun, i+1, key)
		}
		listed[i] = true
		if err = read(i); err != nil {
			return err
		}
	}
	return nil
}

// index reads the number of one of n things, and counts it from 0.
func (r *vrplibReader) index(noun string, n int) (int, error) {
	number, err := r.Int(noun + " number")
	if err == nil && (number < 1 || number > n) {
		err = r.Errorf("there is no %s %d; they run from 1 to %d", noun, number, n)
	}
	return number - 1, err
}

// nodeList reads the rest of a line as the numbers of nodes.
func (r *vrplibReader) nodeList() ([]int, error) {
	nodes := []int{}
	for r.More() {
		v, err := r.index("node", len(r.in.Nodes))
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, v)
	}
	return nodes, nil
}

// vehicleSection reads a section that has a line for each single vehicle.
func (r *vrplibReader) vehicleSection(key string) error {
	var read func(i int, v *Vehicle) error
	switch key {
	case "CAPACITY_SECTION":
		read = func(_ int, v *Vehicle) (err error) {
			v.Capacity, v.MoreCapacity, err = r.amounts("capacity")
			return err
		}
	case "VEHICLES_FIXED_COST_SECTION":
		read = func(_ int, v *Vehicle) error { return readNumbers(r.Scanner, []string{"fixed cost"}, &v.FixedCost) }
	case "VEHICLES_UNIT_DISTANCE_COST_SECTION":
		read = func(_ int, v *Vehicle) error {
			return readNumbers(r.Scanner, []string{"distance cost"}, &v.DistanceCost)
		}
	case "VEHICLES_ALLOWED_CLIENTS_SECTION":
		read = func(_ int, v *Vehicle) (err error) {
			v.Allowed, err = r.nodeList()
			return err
		}
	case "VEHICLES_DEPOT_SECTION", "VEHICLES_RELOAD_DEPOT_SECTION":
		read = func(i int, v *Vehicle) error { return r.vehicleDepot(i, v, key == "VEHICLES_RELOAD_DEPOT_SECTION") }
	default:
		return r.Errorf("%s is not supported", text.Quote(key))
	}
	count := r.in.MaxVehicles
	if count == 0 || r.vehicles == nil && count > r.Unread() {
		return r.Errorf("%s needs a line for each of the VEHICLES, and the file lacks that keyword or is too short", key)
	}
	if r.vehicles == nil {
		r.vehicles = slices.Repeat([]Vehicle{{Capacity: r.in.Capacity, DistanceCost: 1}}, count)
	}
	return r.lines(key, "vehicle", count, func(i int) error { return read(i, &r.vehicles[i]) })
}

func (r *vrplibReader) vehicleDepot(i int, v *Vehicle, reload bool) error {
	depots, err := r.nodeList()
	switch {
	case err != nil:
		return err
	case len(depots) == 0 && reload:
	case len(depots) != 1:
		return r.Errorf("vehicle %d has %d depots here, and can have one", i+1, len(depots))
	case reload:
		r.reloadDepots[i] = depots[0]
	default:
		v.Depot = depots[0]
	}
	return nil
}

// depotList reads the depots up to a -1, which is often left out.
func (r *vrplibReader) depotList() error {
	listed := make([]bool, len(r.in.Nodes))
	for {
		ahead := *r.Scanner
		if !ahead.Flow() {
			return r.Errorf("the file ends before the -1 that closes DEPOT_SECTION")
		}
		if r.depots != nil && !startsWithNumber(&ahead) && !strings.HasPrefix(ahead.Rest(), "-") {
			return nil
		}
		r.Flow()
		if r.depots != nil && ahead.Field() == "-1" {
			*r.Scanner = ahead
			return nil
		}
		v, err := r.index("node", len(listed))
		if err != nil {
			return err
		}
		if listed[v] {
			return r.Errorf("node %d comes twice in DEPOT_SECTION", v+1)
		}
		r.depots, listed[v] = append(r.depots, v), true
	}
}

// matrix reads explicit distances. A triangle by columns is the opposite triangle by rows.
func (r *vrplibReader) matrix() error {
	n := len(r.in.Nodes)
	layout := strings.NewReplacer("UPPER_COL", "LOWER_ROW", "LOWER_COL", "UPPER_ROW",
		"UPPER_DIAG_COL", "LOWER_DIAG_ROW", "LOWER_DIAG_COL", "UPPER_DIAG_ROW").Replace(r.layout)
	holds, known := map[string]func(row, column int) bool{
		"FULL_MATRIX":    func(int, int) bool { return true },
		"LOWER_ROW":      func(u, v int) bool { return v < u },
		"UPPER_ROW":      func(u, v int) bool { return v > u },
		"LOWER_DIAG_ROW": func(u, v int) bool { return v <= u },
		"UPPER_DIAG_ROW": func(u, v int) bool { return v >= u },
	}[layout]
	if !known {
		return r.Errorf("EDGE_WEIGHT_SECTION needs an EDGE_WEIGHT_FORMAT, such as FULL_MATRIX or LOWER_ROW")
	}
	if n*(n-1) > r.Unread() {
		return r.Errorf("the file is too short for the distances among %d nodes", n)
	}
	distances := newSquare(n, 0)
	for u := range n {
		for v := range n {
			if !holds(u, v) {
				continue
			}
			if !r.Flow() {
				return r.Errorf("the file ends in row %d of the %d rows of distances", u+1, n)
			}
			d, err := r.Float("distance")
			if err != nil {
				return err
			}
			if u == v {
				continue
			}
			if err = checkAmount("distance", d); err != nil {
				return r.Errorf("%v", err)
			}
			if distances[u][v] = d; !holds(v, u) {
				distances[v][u] = d
			}
		}
	}
	if r.More() {
		return r.Errorf("there are more distances than %s has for %d nodes", r.layout, n)
	}
	r.in.Distances = distances
	return nil
}
