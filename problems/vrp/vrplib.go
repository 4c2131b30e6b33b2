package vrp

import (
	"math"
	"slices"
	"strings"

	"github.com/colgen/colgen/internal/text"
)

// A vrplibReader holds what the keywords and sections of a VRPLIB file have said so far.
type vrplibReader struct {
	*text.Scanner
	file *text.File
	in   Instance
	seen map[string]bool

	kind, weights, layout string
	depot                 int
	longest, service      float64 // DISTANCE and SERVICE_TIME
}

var vrplibRoundings = map[string]Rounding{
	"EUC_2D": Nearest, "CEIL_2D": Up, "FLOOR_2D": Down, "EXACT_2D": Unrounded, "EXPLICIT": Unrounded,
}

func readVRPLIB(f *text.File) (*Instance, error) {
	r := &vrplibReader{Scanner: f.Scan(), file: f, seen: make(map[string]bool), longest: math.Inf(1)}
	for !r.seen["EOF"] && r.Next() {
		line := r.Rest()
		if strings.HasPrefix(line, "#") {
			continue
		}
		if startsWithNumber(r.Scanner) && r.in.Nodes != nil {
			return nil, r.Errorf("%s is in no section; is DIMENSION %d too small?", text.Quote(line), len(r.in.Nodes))
		}
		key, value := line, ""
		if end := strings.IndexAny(line, " \t:"); end >= 0 {
			key, value = line[:end], strings.TrimLeft(line[end:], " \t:")
		}
		key = strings.ToUpper(key)
		if r.seen[key] && key != "COMMENT" {
			return nil, r.Errorf("%s comes twice", key)
		}
		read := r.keyword
		if strings.HasSuffix(key, "_SECTION") {
			read = r.section
		}
		if err := read(key, value); err != nil {
			return nil, err
		}
	}
	return r.instance()
}

func (r *vrplibReader) keyword(key, value string) (err error) {
	word, _, _ := strings.Cut(strings.ToUpper(value), " ")
	switch key {
	case "NAME":
		r.in.Name = value
	case "COMMENT", "EOF", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE":
	case "TYPE":
		if r.kind = word; !slices.Contains([]string{"VRP", "CVRP", "ACVRP", "DCVRP", "VRPTW", "CVRPTW"}, word) {
			return r.Errorf("TYPE %s is not supported; CVRP, ACVRP, DCVRP and VRPTW are", text.Quote(value))
		}
	case "EDGE_WEIGHT_TYPE":
		var known bool
		r.weights = word
		if r.in.Rounding, known = vrplibRoundings[word]; !known {
			return r.Errorf("EDGE_WEIGHT_TYPE %s is not supported; EUC_2D, CEIL_2D, FLOOR_2D, EXACT_2D and EXPLICIT are",
				text.Quote(value))
		}
	case "EDGE_WEIGHT_FORMAT":
		r.layout = word
	case "DIMENSION":
		err = r.dimension(value)
	case "VEHICLES":
		r.in.MaxVehicles, err = r.count(key, value)
	case "CAPACITY":
		if r.in.Capacity, err = r.amount(key, value); err == nil && r.in.Capacity == 0 {
			err = r.Errorf("%v", checkCapacity(0))
		}
	case "DISTANCE":
		if r.longest, err = r.amount(key, value); r.longest == 0 { // as files with no limit have it
			r.longest = math.Inf(1)
		}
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
	return nil
}

func (r *vrplibReader) section(key, rest string) error {
	if r.in.Nodes == nil {
		return r.Errorf("%s comes before DIMENSION", text.Quote(key))
	}
	if rest != "" {
		return r.Errorf("%s follows the name of a section, where the line should end", text.Quote(rest))
	}
	r.seen[key] = true
	for r.Field() != "" { // leaves the scanner at the end of the line
		continue
	}
	nodes, windows := r.in.Nodes, r.in.Windows
	switch key {
	case "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION":
		placed := key == "DISPLAY_DATA_SECTION" && r.seen["NODE_COORD_SECTION"]
		return r.table(key, []string{"x coordinate", "y coordinate"}, func(v int, x [2]float64) {
			if !placed {
				nodes[v].X, nodes[v].Y = x[0], x[1]
			}
		})
	case "DEMAND_SECTION":
		return r.table(key, []string{"demand"}, func(v int, x [2]float64) { nodes[v].Demand = x[0] })
	case "TIME_WINDOW_SECTION":
		return r.table(key, []string{"ready time", "due time"}, func(v int, x [2]float64) {
			windows[v].Ready, windows[v].Due = x[0], x[1]
		})
	case "SERVICE_TIME_SECTION":
		return r.table(key, []string{"service time"}, func(v int, x [2]float64) { windows[v].Service = x[0] })
	case "EDGE_WEIGHT_SECTION":
		return r.matrix()
	case "DEPOT_SECTION":
		return r.depots()
	}
	return r.Errorf("%s is not supported", text.Quote(key))
}

// table reads a line for each node, in any order.
func (r *vrplibReader) table(key string, names []string, set func(v int, x [2]float64)) error {
	listed := make([]bool, len(r.in.Nodes))
	for count := range listed {
		if !r.Next() || !startsWithNumber(r.Scanner) {
			return r.Errorf("%s ends after %d of its %d nodes", key, count, len(listed))
		}
		v, err := r.node()
		if err != nil {
			return err
		}
		if listed[v] {
			return r.Errorf("node %d comes twice in %s", v+1, key)
		}
		var x [2]float64
		if err = readNumbers(r.Scanner, names, &x[0], &x[1]); err != nil {
			return err
		}
		listed[v] = true
		set(v, x)
		if err = r.in.Nodes[v].check(false); err == nil {
			err = r.in.Windows[v].check()
		}
		if err != nil {
			return r.Errorf("%v", err)
		}
	}
	return nil
}

// node reads the number of a node, and returns its index.
func (r *vrplibReader) node() (int, error) {
	number, err := r.Int("node number")
	if err == nil && (number < 1 || number > len(r.in.Nodes)) {
		err = r.Errorf("there is no node %d; they run from 1 to %d", number, len(r.in.Nodes))
	}
	return number - 1, err
}

func (r *vrplibReader) depots() (err error) {
	if !r.Flow() {
		return r.Errorf("the file ends before the depot")
	}
	if r.depot, err = r.node(); err != nil {
		return err
	}
	if ahead := *r.Scanner; ahead.Flow() && !startsWithNumber(&ahead) {
		return nil // the closing -1 is often left out
	}
	if !r.Flow() {
		return r.Errorf("the file ends before the -1 that closes DEPOT_SECTION")
	}
	if field := r.Field(); field != "-1" {
		return r.Errorf("%s follows the depot, where -1 should; only one depot is supported", text.Quote(field))
	}
	return nil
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
		return r.Errorf("EDGE_WEIGHT_SECTION needs an EDGE_WEIGHT_FORMAT before it, such as FULL_MATRIX or LOWER_ROW")
	}
	if n*(n-1) > r.Unread() {
		return r.Errorf("the file is too short for the distances among %d nodes", n)
	}
	distances := make([][]float64, n)
	for u := range distances {
		distances[u] = make([]float64, n)
	}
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

// instance checks that the file was whole, and puts the depot first.
func (r *vrplibReader) instance() (*Instance, error) {
	in := &r.in
	needed := []string{"DIMENSION", "CAPACITY", "EDGE_WEIGHT_TYPE", "NODE_COORD_SECTION", "DEMAND_SECTION"}
	if r.weights == "EXPLICIT" {
		needed[3] = "EDGE_WEIGHT_SECTION"
	} else if in.Distances != nil {
		return nil, r.file.Errorf(0, "there is an EDGE_WEIGHT_SECTION, and EDGE_WEIGHT_TYPE is not EXPLICIT")
	}
	if strings.HasSuffix(r.kind, "TW") {
		needed = append(needed, "TIME_WINDOW_SECTION")
	}
	if !r.seen["EOF"] {
		needed = append(needed, "DEPOT_SECTION")
		r.file.Warnf(0, "there is no EOF line; check that the file is not cut short") // sections may follow the depot's
	}
	for _, key := range needed {
		if !r.seen[key] {
			return nil, r.file.Errorf(0, "%s is missing; is the file cut short?", key)
		}
	}
	timed := r.seen["TIME_WINDOW_SECTION"]
	if limited := !math.IsInf(r.longest, 1); limited && timed {
		return nil, r.file.Errorf(0, "a DISTANCE limit together with time windows is not supported")
	} else if limited {
		in.Windows[r.depot].Due, timed = r.longest, true
	}
	if !r.seen["SERVICE_TIME_SECTION"] {
		for v := range in.Windows {
			in.Windows[v].Service = r.service
		}
	}
	in.Windows[r.depot].Service = 0
	toFront(in.Nodes, r.depot)
	toFront(in.Windows, r.depot)
	if !timed {
		in.Windows = nil
	}
	for _, row := range in.Distances {
		toFront(row, r.depot)
	}
	if in.Distances != nil {
		toFront(in.Distances, r.depot)
	}
	if err := in.Nodes[0].check(true); err != nil {
		return nil, r.file.Errorf(0, "node %d: %v", r.depot+1, err)
	}
	return in, nil
}

// toFront moves s[i] to the front, and keeps the order of the rest.
func toFront[T any](s []T, i int) {
	x := s[i]
	copy(s[1:], s[:i])
	s[0] = x
}
