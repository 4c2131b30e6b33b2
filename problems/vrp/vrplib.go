package vrp

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/problems/internal/metric"
)

// A vrplibReader holds what the keywords and sections of a VRPLIB file have said so far. Nodes are in the file's order.
type vrplibReader struct {
	*text.Scanner
	file *text.File
	in   Instance
	seen map[string]bool

	inside bool // a section has begun

	kind, weights, layout string
	points                []metric.Vector
	depots                []int
	vehicles              []Vehicle // one by one, once a section has described them
	reloadDepots          map[int]int

	longest, duration, service float64 // DISTANCE, VEHICLES_MAX_DURATION and SERVICE_TIME
}

var vrplibTypes = strings.Fields(`VRP CVRP ACVRP DCVRP VRPTW CVRPTW OVRP VRPB VRPBTW VRPSPD VRPSPDTW VRPMPD HFVRP HFVRPTW
	MDVRP MDVRPTW SDVRPTW PCVRP PCVRPTW MTVRP MTVRPTW MTVRPTWR`)

var vrplibRoundings = map[string]Rounding{
	"EUC_2D": Nearest, "CEIL_2D": Up, "FLOOR_2D": Down, "EXACT_2D": Unrounded, "EXPLICIT": Unrounded,
}

// tabulatedMetrics are TSPLIB's other rules, with the coordinates of a node. The reader makes a table of their distances.
var tabulatedMetrics = map[string]struct {
	metric.Metric
	coordinates int
}{
	"EUC_3D": {metric.Rounded, 3}, "ATT": {metric.ATT, 2}, "GEO": {metric.Geo, 2},
	"MAN_2D": {metric.Manhattan, 2}, "MAN_3D": {metric.Manhattan, 3},
	"MAX_2D": {metric.Maximum, 2}, "MAX_3D": {metric.Maximum, 3},
	"XRAY1": {metric.XRay1, 3}, "XRAY2": {metric.XRay2, 3},
}

// readVRPLIB reads the keywords first, as they may stand after the sections that they describe.
func readVRPLIB(f *text.File) (*Instance, error) {
	r := &vrplibReader{file: f, seen: make(map[string]bool), reloadDepots: make(map[int]int)}
	for _, sections := range []bool{false, true} {
		if err := r.pass(sections); err != nil {
			return nil, err
		}
	}
	if err := r.checkWhole(); err != nil {
		return nil, err
	}
	return r.instance()
}

// pass reads either the keywords or the sections.
func (r *vrplibReader) pass(sections bool) error {
	for r.Scanner = r.file.Scan(); r.Next(); {
		line := r.Rest()
		key, value := line, ""
		if end := strings.IndexAny(line, " \t:"); end >= 0 {
			key, value = line[:end], strings.TrimLeft(line[end:], " \t:")
		}
		key = strings.ToUpper(key)
		var err error
		switch numeric := startsWithNumber(r.Scanner); {
		case key == "EOF":
			r.seen[key] = true
			return nil
		case numeric && sections && r.inside:
			err = r.Errorf("%s is in no section; is DIMENSION %d too small?", text.Quote(line), len(r.in.Nodes))
		case numeric || strings.HasPrefix(line, "#") || strings.HasSuffix(key, "_SECTION") != sections:
		case r.seen[key] && key != "COMMENT":
			err = r.Errorf("%s comes twice", key)
		case sections:
			err = r.section(key, value)
		default:
			err = r.keyword(key, value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *vrplibReader) keyword(key, value string) (err error) {
	word, _, _ := strings.Cut(strings.ToUpper(value), " ")
	switch key {
	case "NAME":
		r.in.Name = value
	case "COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE":
	case "TYPE":
		r.kind = word
		if !slices.Contains(vrplibTypes, word) {
			return r.Errorf("TYPE %s is not supported; these are: %s", text.Quote(value), strings.Join(vrplibTypes, " "))
		}
	case "EDGE_WEIGHT_TYPE":
		rounding, known := vrplibRoundings[word]
		r.weights, r.in.Rounding = word, rounding
		if !known && tabulatedMetrics[word].coordinates == 0 {
			return r.Errorf("EDGE_WEIGHT_TYPE %s is none of TSPLIB's, such as EUC_2D, GEO or EXPLICIT", text.Quote(value))
		}
	case "EDGE_WEIGHT_FORMAT":
		r.layout = word
	case "DIMENSION":
		err = r.dimension(value)
	case "VEHICLES":
		r.in.MaxVehicles, err = r.count(key, value)
	case "CAPACITY":
		r.in.Capacity, err = r.amount(key, value)
		if err == nil && r.in.Capacity == 0 {
			err = r.Errorf("%v", checkCapacity(0))
		}
	case "DISTANCE":
		r.longest, err = r.amount(key, value) // files with no limit have 0
	case "VEHICLES_MAX_DURATION":
		r.duration, err = r.amount(key, value)
	case "SERVICE_TIME":
		r.service, err = r.amount(key, value)
	default:
		if len(r.seen) == 0 { // a title
			return nil
		}
		return r.Errorf("%s is not a keyword that colgen knows", text.Quote(key))
	}
	r.seen[key] = true
	return err
}

func (r *vrplibReader) amount(key, value string) (float64, error) {
	x, ok := text.ParseFloat(value)
	if !ok || checkAmount(key, x) != nil {
		return 0, r.Errorf("%s %s is not a number from 0 to %g", key, text.Quote(value), maxValue)
	}
	return x, nil
}

func (r *vrplibReader) count(key, value string) (int, error) {
	n, ok := text.ParseInt(value)
	if !ok || n < 1 {
		return 0, r.Errorf("%s %s is not a positive whole number", key, text.Quote(value))
	}
	return n, nil
}

func (r *vrplibReader) dimension(value string) error {
	n, err := r.count("DIMENSION", value)
	if err != nil {
		return err
	}
	if n > len(r.file.Text)/4 { // each node has at least a line with its demand
		return r.Errorf("DIMENSION is %d, and the file is too short for so many nodes", n)
	}
	r.in.Nodes, r.in.Windows = make([]Node, n), slices.Repeat([]Window{{Due: math.Inf(1)}}, n)
	r.in.Stops, r.points = make([]Stop, n), make([]metric.Vector, n)
	return nil
}

// checkWhole makes sure that nothing is missing.
func (r *vrplibReader) checkWhole() error {
	needed := []string{"DIMENSION", "CAPACITY", "EDGE_WEIGHT_TYPE", "NODE_COORD_SECTION", "DEMAND_SECTION"}
	if r.seen["CAPACITY_SECTION"] {
		needed[1] = "CAPACITY_SECTION"
	}
	if r.weights == "EXPLICIT" {
		needed[3] = "EDGE_WEIGHT_SECTION"
	} else if r.in.Distances != nil {
		return r.file.Errorf(0, "there is an EDGE_WEIGHT_SECTION, and EDGE_WEIGHT_TYPE is not EXPLICIT")
	}
	if r.seen["PICKUP_AND_DELIVERY_SECTION"] {
		needed = needed[:4]
	} else if strings.Contains(r.kind, "TW") {
		needed = append(needed, "TIME_WINDOW_SECTION")
	}
	if strings.HasPrefix(r.kind, "VRPB") {
		needed = append(needed, "BACKHAUL_SECTION")
	}
	if strings.HasPrefix(r.kind, "PC") {
		needed = append(needed, "PRIZE_SECTION")
	}
	if !r.seen["EOF"] {
		needed = append(needed, "DEPOT_SECTION")
		r.file.Warnf(0, "there is no EOF line; check that the file is not cut short") // sections may follow the depot's
	}
	for _, key := range needed {
		if !r.seen[key] {
			return r.file.Errorf(0, "%s is missing; is the file cut short?", key)
		}
	}
	return nil
}

// instance puts the parts together, with the depots first. It leaves out the lists that would say nothing.
func (r *vrplibReader) instance() (*Instance, error) {
	in := &r.in
	if r.depots == nil {
		r.depots = []int{0}
	}
	in.Open, in.Backhauls = r.kind == "OVRP", strings.HasPrefix(r.kind, "VRPB")
	for _, depot := range r.depots {
		if err := in.Nodes[depot].check(true); err != nil {
			return nil, r.file.Errorf(0, "node %d: %v", depot+1, err)
		}
	}
	if err := r.setDistances(); err != nil {
		return nil, err
	}
	r.setTimes()
	if err := r.setFleet(); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(in.Stops, func(s Stop) bool { return s.Pickup+s.Release > 0 || s.Optional || s.MoreDemand != nil }) {
		in.Stops = nil
	}
	in = in.withDepots(r.depots)
	if err := in.validate(); err != nil {
		return nil, r.file.Errorf(0, "%v", err)
	}
	return in, nil
}

// withDepots returns the instance with those nodes as its depots, in front. The others keep their order.
func (in *Instance) withDepots(depots []int) *Instance {
	order, isDepot := slices.Clone(depots), make([]bool, len(in.Nodes))
	for _, v := range depots {
		isDepot[v] = true
	}
	for v := range in.Nodes {
		if !isDepot[v] {
			order = append(order, v)
		}
	}
	if !slices.IsSorted(order) {
		in = in.reordered(order)
	}
	if len(depots) > 1 {
		in.Depots = len(depots)
	}
	return in
}

func (r *vrplibReader) setDistances() error {
	rule, tabulated := tabulatedMetrics[r.weights]
	if r.weights == "EUC_2D" {
		rule.Metric = metric.Rounded
	}
	if warning := rule.RoundingWarning(len(r.points), func(v int) metric.Vector { return r.points[v] }); warning != "" {
		r.file.Warnf(0, "%s", warning)
	}
	if !tabulated {
		return nil
	}
	if len(r.points) > maxTabulated {
		return r.file.Errorf(0, "there are %d nodes; with %s the limit is %d", len(r.points), r.weights, maxTabulated)
	}
	r.in.Distances = newSquare(len(r.points), 0)
	for u, row := range r.in.Distances {
		for v := range u {
			row[v] = rule.Distance(r.points[u], r.points[v])
			r.in.Distances[v][u] = row[v]
		}
	}
	return nil
}

// newSquare makes a table with that number in every cell.
func newSquare(n int, x float64) [][]float64 {
	table := make([][]float64, n)
	for u := range table {
		table[u] = slices.Repeat([]float64{x}, n)
	}
	return table
}

// setTimes applies SERVICE_TIME and DISTANCE. Without windows, the longest route is the depot's due time.
func (r *vrplibReader) setTimes() {
	windows := r.in.Windows
	timed := r.seen["TIME_WINDOW_SECTION"] || r.seen["PICKUP_AND_DELIVERY_SECTION"]
	if r.longest > 0 && (timed || r.in.Open) {
		r.duration = min(r.longest, cmp.Or(r.duration, r.longest))
	}
	for v := 0; r.seen["SERVICE_TIME"] && !r.seen["SERVICE_TIME_SECTION"] && v < len(windows); v++ {
		windows[v].Service = r.service
	}
	for _, depot := range r.depots {
		windows[depot].Service = 0
		if r.longest > 0 && !timed {
			windows[depot].Due = r.longest
		}
	}
	if !timed && r.longest == 0 && r.duration == 0 {
		r.in.Windows = nil
	}
}

// setFleet makes a kind of each run of equal vehicles, if the file says more of them than a capacity and a number.
func (r *vrplibReader) setFleet() error {
	in := &r.in
	if r.vehicles == nil && (r.duration > 0 || len(r.depots) > 1) {
		for _, depot := range r.depots {
			in.Fleet = append(in.Fleet, Vehicle{Depot: depot, Capacity: in.Capacity, DistanceCost: 1, MaxDuration: r.duration})
		}
	}
	for i, vehicle := range r.vehicles {
		vehicle.MaxDuration = r.duration
		if !r.seen["VEHICLES_DEPOT_SECTION"] {
			vehicle.Depot = r.depots[0]
		}
		depot, reloads := r.reloadDepots[i]
		if reloads && depot != vehicle.Depot {
			return r.file.Errorf(0, "vehicle %d reloads at node %d; it can do so only at its own depot", i+1, depot+1)
		}
		vehicle.Reloads = reloads
		if last := len(in.Fleet) - 1; last >= 0 {
			vehicle.Count = in.Fleet[last].Count
			if reflect.DeepEqual(vehicle, in.Fleet[last]) {
				in.Fleet[last].Count++
				continue
			}
		}
		vehicle.Count = 1
		in.Fleet = append(in.Fleet, vehicle)
	}
	return nil
}
