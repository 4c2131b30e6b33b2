package vrp_test

import (
	"bytes"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/problems/vrp"
)

const solomonFile = `Tiny

VEHICLE
NUMBER     CAPACITY
  2         20

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0         0          0          0       100          0
    1      2         3         10          5        50          9
    2      4         0          7          0        60          9
`

const vrplibFile = `NAME : tiny
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 20
NODE_COORD_SECTION
1 0 0
2 2 3
3 4 0
DEMAND_SECTION
1 0
2 10
3 7
DEPOT_SECTION
1
-1
EOF
`

func read(t *testing.T, file string) *vrp.Instance {
	t.Helper()
	in, _, err := vrp.Read(strings.NewReader(file), "in")
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func edited(file string, oldAndNew ...string) string {
	return strings.NewReplacer(oldAndNew...).Replace(file)
}

func explicitFile(layout, numbers string) string {
	return edited(vrplibFile, "EUC_2D", "EXPLICIT\nEDGE_WEIGHT_FORMAT: "+layout,
		"NODE_COORD_SECTION\n1 0 0\n2 2 3\n3 4 0", "EDGE_WEIGHT_SECTION\n"+numbers)
}

func TestReadSolomon(t *testing.T) {
	want := &vrp.Instance{
		Name: "Tiny", Capacity: 20, MaxVehicles: 2, Rounding: vrp.DownToTenths,
		Nodes:   []vrp.Node{{}, {X: 2, Y: 3, Demand: 10}, {X: 4, Demand: 7}},
		Windows: []vrp.Window{{Due: 100}, {Ready: 5, Due: 50, Service: 9}, {Due: 60, Service: 9}},
	}
	for _, file := range []string{solomonFile, "\ufeff" + edited(solomonFile, "\n", "\r\n", "  ", "\t", "VEHICLE", "Vehicle")} {
		if got := read(t, file); !reflect.DeepEqual(got, want) || got.Distance(0, 1) != 3.6 {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestReadVRPLIB(t *testing.T) {
	for _, c := range []struct {
		name, file string
		optimum    float64
	}{
		{"plain", vrplibFile, 12},
		{"lower case", strings.ToLower(edited(vrplibFile, " : ", ":")), 12},
		{"no EOF", edited(vrplibFile, "EOF\n", ""), 12},
		{"no depot", edited(vrplibFile, "DEPOT_SECTION\n1\n-1\n", ""), 12},
		{"rounded down", edited(vrplibFile, "EUC", "FLOOR"), 10},
		{"unrounded", edited(vrplibFile, "EUC", "EXACT"), 4 + 2*math.Sqrt(13)},
		{"depot in the middle", edited(vrplibFile, "1 0\n2 10", "1 15\n2 0", "SECTION\n1\n", "SECTION\n2\n", "3 4 0", "3 2 0"), 14},
		{"longest route", edited(vrplibFile, "CAPACITY", "DISTANCE : 13\nSERVICE_TIME : 1\nCAPACITY"), 16},
		{"windows", edited(vrplibFile, "DEPOT", "TIME_WINDOW_SECTION\n1 0 99\n3 0 4\n2 0 4\nDEPOT"), 16},
		{"service times", edited(vrplibFile, "DEPOT", "TIME_WINDOW_SECTION\n1 0 99\n2 0 8\n3 0 8\nSERVICE_TIME_SECTION\n1 0\n2 1\n3 1\nDEPOT"), 16},
		{"full matrix", explicitFile("FULL_MATRIX", "9999 1 9\n9 9999 2 4\n9 9999"), 7},
	} {
		t.Run(c.name, func(t *testing.T) { solved(t, read(t, c.file), nil, c.optimum) })
	}
	want := [][]float64{{0, 1, 2}, {1, 0, 3}, {2, 3, 0}}
	for layout, numbers := range map[string]string{
		"LOWER_ROW": "1 2 3", "UPPER_ROW": "1 2\n3", "LOWER_DIAG_ROW": "0 1 0 2 3 0", "LOWER_DIAG_COL": "0 1 2 0 3 0",
	} {
		if got := read(t, explicitFile(layout, numbers)).Distances; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, want %v", layout, got, want)
		}
	}
}

func TestReadErrors(t *testing.T) {
	for want, file := range map[string]string{
		"in:11: the demand is -10":        edited(solomonFile, " 10 ", " -10 "),
		"in:11: the time window from 55":  edited(solomonFile, " 5 ", " 55 "),
		"in:12: this is number 3":         edited(solomonFile, "    2      4", "    3      4"),
		"in:12:":                          solomonFile[:len(solomonFile)-8],
		"in:5: the capacity is 0":         edited(solomonFile, " 20", " 0"),
		"in:2: TYPE \"PVRP\"":             edited(vrplibFile, "CVRP", "PVRP"),
		"in:3: DIMENSION is 1000000000":   edited(vrplibFile, ": 3", ": 1000000000"),
		"in:4: EDGE_WEIGHT_TYPE \"ROAD\"": edited(vrplibFile, "EUC_2D", "ROAD"),
		"in:9: \"3 4 0\" is in no":        edited(vrplibFile, ": 3", ": 2"),
		"in:9: node 2 comes twice":        edited(vrplibFile, "3 4 0", "2 4 0"),
		"in:9: \"5\" follows the y":       edited(vrplibFile, "3 4 0", "3 4 0 5"),
		"in:10: NODE_COORD_SECTION ends":  edited(vrplibFile, ": 3", ": 4"),
		"node 2: the demand is 10":        edited(vrplibFile, "\n-1", "\n2\n-1"),
		"\"BREAK_SECTION\" is not":        edited(vrplibFile, "EOF", "BREAK_SECTION"),
		"TIME_WINDOW_SECTION is missing":  edited(vrplibFile, "CVRP", "VRPTW"),
		"node 1: the demand is 4":         edited(vrplibFile, "1 0\n", "1 4\n"),
		"more distances than LOWER_ROW":   explicitFile("LOWER_ROW", "1 2 3 4"),
		"colgen tsp":                      "TYPE : TSP\nDIMENSION : 1\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n",
		"neither a Solomon file, which h": "hello",
	} {
		if _, _, err := vrp.Read(strings.NewReader(file), "in"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	for end := range strings.Index(vrplibFile, "-1") + 2 {
		if _, _, err := vrp.Read(strings.NewReader(vrplibFile[:end]), "in"); err == nil {
			t.Errorf("a file that ends with %q was read", vrplibFile[max(end-20, 0):end])
		}
	}
}

func sameDistances(a, b *vrp.Instance) bool {
	for u := range a.Nodes {
		for v := range u {
			if a.Distance(u, v) != b.Distance(u, v) || a.Distance(v, u) != b.Distance(v, u) {
				return false
			}
		}
	}
	return true
}

// FuzzRead checks that whatever is read can be written and read again.
func FuzzRead(f *testing.F) {
	for _, file := range []string{solomonFile, vrplibFile, explicitFile("LOWER_ROW", "1 2 3"), fleetFile, liLimFile, cordeauFile, goldenFile, stopsFile} {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		in, _, err := vrp.Read(strings.NewReader(file), "in")
		if err != nil || len(in.Nodes) > 100 || in.Stops != nil || in.Fleet != nil || in.Open || in.Backhauls {
			return
		}
		var out bytes.Buffer
		in.Name = ""
		if err := vrp.Write(&out, in); err != nil {
			t.Fatal(err)
		}
		if again := read(t, out.String()); !reflect.DeepEqual(again.Nodes, in.Nodes) || !sameDistances(again, in) {
			t.Errorf("got %+v, want %+v", again, in)
		}
	})
}

func TestPublishedOptima(t *testing.T) {
	for _, c := range []struct {
		file                string
		customers, vehicles int
		relax               bool
		want                float64
	}{
		{"solomon/RC101.txt", 25, 0, true, 406.625},
		{"solomon/RC101.txt", 25, 0, false, 461.1},
		{"solomon/R201.txt", 25, 0, false, 463.3},
		{"cvrp/E-n13-k4.vrp", 12, 4, false, 247},
		{"cvrp/P-n22-k8.vrp", 21, 8, false, 603},
	} {
		data, err := os.ReadFile("../../../shared/data/" + c.file)
		if err != nil {
			t.Skip("the benchmark instances are not beside the checkout:", err)
		}
		in, err := read(t, string(data)).First(c.customers)
		if err != nil {
			t.Fatal(err)
		}
		if c.vehicles > 0 {
			in.MinVehicles, in.MaxVehicles = c.vehicles, c.vehicles
		}
		solved(t, in, &decomp.Settings{Relax: c.relax}, c.want)
	}
}
