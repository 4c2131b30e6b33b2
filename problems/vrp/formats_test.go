package vrp_test

import (
	"bytes"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/colgen/colgen/problems/vrp"
)

// These files have their nodes at the corners of a 30 by 40 rectangle.
const (
	fleetFile = `NAME: corners
TYPE: HFVRP
DIMENSION: 4
VEHICLES: 3
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 0 30
3 40 30
4 40 0
DEMAND_SECTION
1 0
2 4
3 5
4 3
CAPACITY_SECTION
1 5
2 5
3 9
VEHICLES_UNIT_DISTANCE_COST_SECTION
1 1
2 1
3 2
DEPOT_SECTION
1
EOF
`
	liLimFile   = "2 10 1\n0 0 0 0 0 500 0 0 0\n1 0 30 -6 0 500 0 2 0\n2 40 30 6 0 500 0 0 1\n"
	cordeauFile = "2 1 2 2\n0 10\n0 10\n1 0 30 0 4 1 2 1 2\n2 40 30 0 5 1 2 1 2\n3 0 0 0 0 0 0\n4 40 0 0 0 0 0\n"
	goldenFile  = "2\n0 0 0 0\n1 0 30 4\n2 40 30 5\n2\n5 10 1.0 0 2\n9 20 1.5 0 1\n"
	stopsFile   = "Stop,X,Y,Quantity,Opens,Closes,Prize\nMill,0,30,4,8:00,9:00,\nYard,0,0,,,,\nQuay,40,30,5,,1:30 pm,7\n"
	vansFile    = "name,count,capacity,depot,fixed cost,start\nvan,2,9,yard,100,7:45\n"
	pairsFile   = "from,to,km\nMill,Yard,1\nYard,Quay,2\nQuay,Mill,3\nMill,Quay,4\nMill,Pond,5\n"
)

func TestEachFormatGivesItsOptimum(t *testing.T) {
	plain := edited(fleetFile, "CAPACITY_SECTION\n1 5\n2 5\n3 9\nVEHICLES_UNIT_DISTANCE_COST_SECTION\n1 1\n2 1\n3 2\n", "CAPACITY: 9\n")
	with := func(kind, section string) string { return edited(plain, "HFVRP", kind, "DEPOT_S", section+"DEPOT_S") }
	for name, c := range map[string]struct {
		file    string
		optimum float64
	}{
		"equal vehicles": {plain, 180},
		"a mixed fleet":  {fleetFile, 300},
		"Li and Lim":     {liLimFile, 120},
		"Cordeau":        {cordeauFile, 120},
		"Golden":         {goldenFile, 180},
		"open":           {with("OVRP", ""), 100},
		"prizes":         {with("PCVRP", "PRIZE_SECTION\n1 0\n2 70\n3 1\n4 2\n"), 63},
		"two dimensions": {edited(fleetFile, "1 0\n2 4\n3 5\n4 3", "1 0 0\n2 4 1\n3 5 1\n4 3 1", "1 5\n2 5\n3 9", "1 9 1\n2 9 1\n3 9 1"), 300},
		"backhauls":      {edited(with("VRPB", "BACKHAUL_SECTION\n1 0\n2 0\n3 5\n4 0\n"), "3 5\n4 3", "3 0\n4 3"), 160},
		"two depots":     {edited(with("MDVRP", "VEHICLES_DEPOT_SECTION\n1 1\n2 1\n3 4\n"), "4 3\n", "4 0\n", "\n1\nEOF", "\n1\n4\nEOF"), 120},
		"allowed":        {with("CVRP", "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 4\n2 3\n3\n"), 220},
		"duration":       {with("CVRP", "VEHICLES_MAX_DURATION: 110\n"), 240},
		"reloads":        {edited(with("MTVRP", "VEHICLES_RELOAD_DEPOT_SECTION\n1 1\n"), "VEHICLES: 3", "VEHICLES: 1"), 180},
		"Manhattan":      {edited(plain, "EUC_2D", "MAN_2D"), 200},
		"the maximum":    {edited(plain, "EUC_2D", "MAX_2D"), 170},
		"keywords last":  {edited(plain, "DIMENSION: 4\n", "", "EOF", "DIMENSION: 4\nEOF"), 180},
	} {
		t.Run(name, func(t *testing.T) {
			in := read(t, c.file)
			sol := solved(t, in, nil, c.optimum)
			var out bytes.Buffer
			if err := vrp.WriteRoutes(&out, sol); err != nil {
				t.Fatal(err)
			}
			again, warnings, err := in.ReadRoutes(&out, "out")
			if err != nil || warnings != nil || again.Objective != sol.Objective {
				t.Fatalf("its routes read back as %+v, with %v and %v", again, warnings, err)
			}
			verified(t, in, again)
		})
	}
}

func TestTablesOfStopsVehiclesAndDistances(t *testing.T) {
	in := read(t, stopsFile)
	table, _, err := in.ReadMatrix(strings.NewReader(pairsFile), "pairs")
	if want := [][]float64{{0, 1, 4}, {1, 0, 2}, {3, 2, 0}}; err != nil || !reflect.DeepEqual(table, want) {
		t.Fatalf("got %v and %v, want %v", table, err, want)
	}
	for _, square := range []string{"0,1,4\n1,0,2\n3,2,0\n", ",Quay,Yard,Mill\nYard,2,0,1\nMill,4,1,0\nQuay,0,,3\n"} {
		if got, _, err := in.ReadMatrix(strings.NewReader(square), "square"); err != nil || !reflect.DeepEqual(got, table) {
			t.Errorf("%q: got %v and %v, want %v", square, got, err, table)
		}
	}
	in.Distances = table
	got, _, err := in.ReadFleet(strings.NewReader(vansFile), "vans")
	want := &vrp.Instance{
		Nodes:     []vrp.Node{{}, {Y: 30, Demand: 4}, {X: 40, Y: 30, Demand: 5}},
		Windows:   []vrp.Window{{Due: math.Inf(1)}, {Ready: 480, Due: 540}, {Due: 810}},
		Stops:     []vrp.Stop{{Name: "Yard"}, {Name: "Mill"}, {Name: "Quay", Optional: true, Prize: 7}},
		Fleet:     []vrp.Vehicle{{Name: "van", Count: 2, Capacity: 9, FixedCost: 100, DistanceCost: 1, Start: 465}},
		Distances: [][]float64{{0, 1, 2}, {1, 0, 4}, {2, 3, 0}}, Clock: true,
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("got %+v and %v, want %+v", got, err, want)
	}
	solved(t, got, nil, 106)
}

func TestBadFilesNameTheCause(t *testing.T) {
	stops := read(t, stopsFile)
	instance := func(file string) error { _, _, err := vrp.Read(strings.NewReader(file), "in"); return err }
	fleet := func(file string) error { _, _, err := stops.ReadFleet(strings.NewReader(file), "in"); return err }
	matrix := func(file string) error { _, _, err := stops.ReadMatrix(strings.NewReader(file), "in"); return err }
	plan := func(file string) error {
		_, _, err := read(t, fleetFile).ReadRoutes(strings.NewReader(file), "in")
		return err
	}
	for want, err := range map[string]error{
		"in:3: delivery 1 is without its pickup": instance(edited(liLimFile, "0 0 1\n", "0 0 2\n")),
		"in:4: pickup 2 is without its delivery": instance(edited(liLimFile, "-6", "-5")),
		"ends after 3 of its 4 nodes":            instance(edited(cordeauFile, "4 40 0 0 0 0 0\n", "")),
		"in:6: the least number is 1":            instance(edited(goldenFile, "1.0 0", "1.0 1")),
		"ends after 3 of its 4 vehicles":         instance(edited(fleetFile, "VEHICLES: 3", "VEHICLES: 4")),
		"in:4: stop \"Mill\" is on line 2 too":   instance(edited(stopsFile, "Quay", "Mill")),
		"in:2: Opens \"8:75\" is neither":        instance(edited(stopsFile, "8:00", "8:75")),
		"in:2: the pickup is without its":        instance("name,x,y,pickup,deliver to\nA,0,0,1,C\nB,1,1,,\n"),
		"in:2: there is no stop \"shed\"":        fleet(edited(vansFile, "yard", "shed")),
		"in:2: the count is 1.5":                 fleet(edited(vansFile, ",2,", ",1.5,")),
		"no such limit":                          fleet("capacity,max distance\n9,100\n"),
		"for 4 places, and there are 3 stops":    matrix("0,1,1,1\n1,0,1,1\n1,1,0,1\n1,1,1,0\n"),
		"no number from \"Yard\" to \"Quay\"":    matrix(edited(pairsFile, "Yard,Quay,2\n", "")),
		"in:2: \"9\" is no customer":             plan("Route #1: 1\nRoute #2: 9\n"),
		"and the fleet has 3":                    plan("Route #4: 1\n"),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// FuzzReadBeside reads any text as a fleet, a matrix and a plan for an instance. What is read must be fit to use.
func FuzzReadBeside(f *testing.F) {
	for _, file := range []string{vansFile, pairsFile, "0,1,4\n1,0,2\n3,2,0\n", "Route #1: 1 2\nCost 3\n", "route,name\n1,Mill\n"} {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		in := read(t, stopsFile)
		if table, _, err := in.ReadMatrix(strings.NewReader(file), "in"); err == nil && len(table) != len(in.Nodes) {
			t.Errorf("the matrix has %d rows", len(table))
		}
		if withFleet, _, err := in.ReadFleet(strings.NewReader(file), "in"); err == nil {
			if _, err := withFleet.First(0); err != nil && !strings.Contains(err.Error(), "no customer") {
				t.Error(err)
			}
		}
		in, _, _ = in.ReadFleet(strings.NewReader(vansFile), "in")
		if plan, _, err := in.ReadRoutes(strings.NewReader(file), "in"); err == nil {
			_, _ = vrp.Verify(in, plan) // it may be infeasible
		}
	})
}
