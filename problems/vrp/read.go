package vrp

import (
	"errors"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/colgen/colgen/internal/text"
)

// Read reads an instance in whichever format it has: Solomon, VRPLIB, Li and Lim, Cordeau, Golden or a table of stops.
// Errors and warnings have the form "name:line: cause".
//
// A table of stops says nothing of the vehicles: set a Capacity, or call [Instance.ReadFleet].
func Read(r io.Reader, name string) (in *Instance, warnings []string, err error) {
	return text.Read(r, name, readFile)
}

func readFile(f *text.File) (*Instance, error) {
	read := numbersReader(f)
	if err := f.Expect(text.Solomon, text.VRPLIB, text.PointsCSV); err != nil && read == nil {
		return nil, err
	}
	switch f.Kind() {
	case text.Solomon:
		return readSolomon(f)
	case text.VRPLIB:
		return readVRPLIB(f)
	case text.PointsCSV:
		return readStops(f)
	}
	if read == nil {
		for _, column := range []text.Column{demandColumn, pickupColumn, earliestColumn, latestColumn, prizeColumn, serviceColumn} {
			if _, err := f.Table(text.Name, column); err == nil { // stops without positions
				return readStops(f)
			}
		}
		return nil, f.Errorf(0, "this is neither a Solomon file, which has a line VEHICLE, nor VRPLIB, which has a CAPACITY, "+
			"nor a table of stops, nor a file of Li and Lim, Cordeau or Golden")
	}
	in, err := read(f.ScanNumbers())
	if err != nil {
		return nil, err
	}
	f.WarnIfOpenEnded()
	if err := in.validate(); err != nil {
		return nil, f.Errorf(0, "%v", err)
	}
	return in, nil
}

// numbersReader tells the formats of bare numbers apart, by how many stand on the first two lines.
func numbersReader(f *text.File) func(*text.Scanner) (*Instance, error) {
	var counts [2]int
	s := f.ScanNumbers()
	for i := 0; i < len(counts) && s.Next() && startsWithNumber(s); i++ {
		for s.Field() != "" {
			counts[i]++
		}
	}
	switch counts {
	case [2]int{3, 9}:
		return readLiLim
	case [2]int{4, 2}:
		return readCordeau
	case [2]int{1, 4}:
		return readGolden
	}
	return nil
}

// readLine reads the named numbers, which must be the whole of the next line.
func readLine(s *text.Scanner, names []string, into ...*float64) error {
	if !s.Next() {
		return s.Errorf("the file ends before a line with the %s", names[0])
	}
	return readNumbers(s, names, into...)
}

// checkCount makes sure that a number is whole, and not more than a limit.
func checkCount(s *text.Scanner, what string, x float64, least, most int) error {
	if x != math.Floor(x) || x < float64(least) || x > float64(most) {
		return s.Errorf("the %s is %g; here it can be a whole number from %d to %d", what, x, least, most)
	}
	return nil
}

func checkEnd(s *text.Scanner) error {
	if s.Next() {
		return s.Errorf("%s follows the last line that the file's counts allow", text.Quote(s.Rest()))
	}
	return nil
}

// addNode appends the node of the current line, which must have the next number.
func (in *Instance) addNode(s *text.Scanner, number float64, first int, n Node, w Window) error {
	if want := first + len(in.Nodes); number != float64(want) {
		return s.Errorf("this is number %g, where %d should come", number, want)
	}
	if err := errors.Join(n.check(false), w.check()); err != nil {
		return s.Errorf("%v", err)
	}
	in.Nodes, in.Windows = append(in.Nodes, n), append(in.Windows, w)
	return nil
}

// readLiLim reads the vehicles, their capacity and a speed to ignore, and then a line for each task.
func readLiLim(s *text.Scanner) (*Instance, error) {
	in := &Instance{}
	var vehicles float64
	if err := readLine(s, []string{"number of vehicles", "capacity", "speed"}, &vehicles, &in.Capacity, new(float64)); err != nil {
		return nil, err
	}
	if err := checkCount(s, "number of vehicles", vehicles, 1, maxCustomers); err != nil {
		return nil, err
	}
	in.MaxVehicles = int(vehicles)
	type task struct {
		load, pickup, delivery float64
		line                   text.Scanner
	}
	var tasks []task
	names := []string{"task number", "x coordinate", "y coordinate", "demand", "ready time", "due time", "service time", "pickup", "delivery"}
	for s.Next() {
		var number float64
		var n Node
		var w Window
		t := task{line: *s}
		if err := readNumbers(s, names, &number, &n.X, &n.Y, &t.load, &w.Ready, &w.Due, &w.Service, &t.pickup, &t.delivery); err != nil {
			return nil, err
		}
		if err := in.addNode(s, number, 0, n, w); err != nil {
			return nil, err
		}
		tasks = append(tasks, t)
	}
	in.Stops = make([]Stop, len(tasks))
	for v := 1; v < len(tasks); v++ {
		t, other := &tasks[v], task{}
		if partner := t.pickup + t.delivery; partner >= 1 && partner < float64(len(tasks)) {
			other = tasks[int(partner)]
		}
		switch {
		case t.pickup == 0 && other.pickup == float64(v) && other.load == -t.load:
			in.Stops[v] = Stop{Pickup: t.load, DeliverTo: int(t.delivery)}
		case t.pickup == 0:
			return nil, t.line.Errorf("pickup %d is without its delivery: no task %g takes %g from it", v, t.delivery, t.load)
		case t.delivery != 0 || other.delivery != float64(v):
			return nil, t.line.Errorf("delivery %d is without its pickup: no task %g is for it", v, t.pickup)
		}
	}
	return in, nil
}

// readCordeau reads the counts, the vehicles of each depot, the customers and then the depots. The nodes keep the file's
// numbers as their names.
func readCordeau(s *text.Scanner) (*Instance, error) {
	var kind, vehicles, customers, depots float64
	err := readLine(s, []string{"problem type", "number of vehicles", "number of customers", "number of depots"}, &kind, &vehicles, &customers, &depots)
	if err != nil {
		return nil, err
	}
	if kind != 2 {
		return nil, s.Errorf("the problem type is %g; of Cordeau's, only 2 (several depots) is supported", kind)
	}
	err = errors.Join(checkCount(s, "number of vehicles", vehicles, 1, maxCustomers),
		checkCount(s, "number of customers", customers, 1, s.Unread()), checkCount(s, "number of depots", depots, 1, s.Unread()))
	if err != nil {
		return nil, err
	}
	in := &Instance{}
	var homes []int
	for depot := range int(depots) {
		v := Vehicle{Count: int(vehicles), Depot: int(customers) + depot, DistanceCost: 1}
		if err := readLine(s, []string{"longest duration", "capacity"}, &v.MaxDuration, &v.Capacity); err != nil {
			return nil, err
		}
		in.Fleet, homes = append(in.Fleet, v), append(homes, v.Depot)
	}
	for v := range int(customers + depots) {
		if !s.Next() {
			return nil, s.Errorf("the file ends after %d of its %g nodes", v, customers+depots)
		}
		var x [5]float64 // the rest of the line is for periodic problems
		for i, name := range []string{"node number", "x coordinate", "y coordinate", "service time", "demand"} {
			if x[i], err = s.Float(name); err != nil {
				return nil, err
			}
		}
		if err := in.addNode(s, x[0], 1, Node{X: x[1], Y: x[2], Demand: x[4]}, Window{Due: math.Inf(1), Service: x[3]}); err != nil {
			return nil, err
		}
		in.Stops = append(in.Stops, Stop{Name: strconv.Itoa(v + 1)})
	}
	if !slices.ContainsFunc(in.Fleet, func(v Vehicle) bool { return v.MaxDuration > 0 }) {
		in.Windows = nil
	}
	return in.withDepots(homes), checkEnd(s)
}

// readGolden reads the number of customers, the nodes, the number of kinds of vehicle and those.
func readGolden(s *text.Scanner) (*Instance, error) {
	count := func(what string) (int, error) {
		var x float64
		if err := readLine(s, []string{what}, &x); err != nil {
			return 0, err
		}
		return int(x), checkCount(s, what, x, 1, s.Unread())
	}
	customers, err := count("number of customers")
	if err != nil {
		return nil, err
	}
	in := &Instance{}
	for range customers + 1 {
		var number float64
		var n Node
		if err := readLine(s, []string{"node number", "x coordinate", "y coordinate", "demand"}, &number, &n.X, &n.Y, &n.Demand); err != nil {
			return nil, err
		}
		if err := in.addNode(s, number, 0, n, Window{}); err != nil {
			return nil, err
		}
	}
	in.Windows = nil
	kinds, err := count("number of vehicle types")
	if err != nil {
		return nil, err
	}
	for range kinds {
		var v Vehicle
		var least, most float64
		names := []string{"capacity", "fixed cost", "distance cost", "least number", "greatest number"}
		if err := readLine(s, names, &v.Capacity, &v.FixedCost, &v.DistanceCost, &least, &most); err != nil {
			return nil, err
		}
		if err := errors.Join(checkCount(s, names[3], least, 0, 0), checkCount(s, names[4], most, 0, maxCustomers)); err != nil {
			return nil, err
		}
		if v.Count = int(most); v.Count > 0 {
			in.Fleet = append(in.Fleet, v)
		}
	}
	return in, checkEnd(s)
}
