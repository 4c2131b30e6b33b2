package tsp_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/colgen/colgen/problems/tsp"
)

const (
	triangle = "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 0 4\nEOF\n"
	explicit = "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n" +
		"EDGE_WEIGHT_SECTION\n0 3 4\n3 0 5\n4 5 0\nEOF\n"
	distances = ",a,b,c\na,0,3,4\nb,3,0,5\nc,4,5,0\n"
)

func edit(s, old, replacement string) string { return strings.Replace(s, old, replacement, 1) }

func parse(t *testing.T, content string) *tsp.Instance {
	t.Helper()
	in, _, err := tsp.Read(strings.NewReader(content), "f")
	if err != nil {
		t.Fatalf("%v, reading\n%s", err, content)
	}
	return in
}

func lengthOf(in *tsp.Instance, tour []int) float64 {
	sum := 0.0
	for i, city := range tour {
		sum += in.Cost(city, tour[(i+1)%len(tour)])
	}
	return sum
}

func TestFormsOfOneTriangle(t *testing.T) {
	for _, content := range []string{
		triangle, explicit, distances,
		"\ufeff" + strings.ReplaceAll(strings.ToLower(triangle), "\n", "\r\n\r\n"),
		edit(triangle, "\nEOF\n", ""),
		edit(triangle, "1 0 0\n2 3 0\n", "2 3e0 0\n# the depot\n1 0.0 0\n"),
		"Our depots\n" + edit(triangle, "TSP\n", "TSP (by hand)\nCOMMENT: a: b\nCOMMENT: c\nAUTHOR : nobody\n"),
		edit(triangle, "SECTION", "SECTION :"),
		edit(explicit, "EOF", "DISPLAY_DATA_SECTION\n1 9 9\n2 8 8\n3 7 7"),
		edit(edit(explicit, "0 3", "1e99 3"), "3 0 5\n4", "3\ninf 5 4"),
		"Y;Name;X\n0;a;0\n0;b;3,0\n4;;0\n",
		"x,y\n0,0\n3,0\n0,4",
		"From,A,B,Remarks,C\nb,3,0,checked,5\na,0,3,,4\nc,4,5,,0\n",
		"km,a,b,c\na,-,3,4\nc,,,\nb,,,5\n",
	} {
		in := parse(t, content)
		if got := []float64{in.Cost(0, 1), in.Cost(2, 0), in.Cost(1, 2), in.Cost(1, 1)}; in.Cities() != 3 || in.Directed ||
			!slices.Equal(got, []float64{3, 4, 5, 0}) {
			t.Errorf("got costs %v from\n%s", got, content)
		}
	}
}

func TestAsymmetricTables(t *testing.T) {
	for _, content := range []string{edit(edit(explicit, "TSP", "ATSP"), "0 3", "0 7"), edit(distances, "0,3", "0,7")} {
		if in := parse(t, content); !in.Directed || in.Cost(0, 1) != 7 || in.Cost(1, 0) != 3 {
			t.Errorf("got %+v from\n%s", in, content)
		}
	}
}

func TestMatrixLayouts(t *testing.T) {
	for layout, numbers := range map[string]string{
		"FULL_MATRIX": "0 12 13 14 12 0\n23 24 13 23 0 34 14 24 34 0",
		"UPPER_ROW":   "12 13 14 23 24 34", "LOWER_ROW": "12 13 23 14 24 34",
		"UPPER_COL": "12 13 23 14 24 34", "LOWER_COL": "12 13 14 23 24 34",
		"UPPER_DIAG_ROW": "0 12 13 14 0 23 24 0 34 0", "LOWER_DIAG_ROW": "0 12 0 13 23 0 14 24 34 0",
		"UPPER_DIAG_COL": "0 12 0 13 23 0 14 24 34 0", "LOWER_DIAG_COL": "0 12 13 14 0 23 24 0 34 0",
	} {
		in := parse(t, "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: "+layout+"\nEDGE_WEIGHT_SECTION\n"+numbers)
		for i := range 4 {
			for j := range i {
				if want := float64(10*j + i + 11); in.Cost(i, j) != want || in.Cost(j, i) != want {
					t.Errorf("%s: got %v", layout, in.Matrix)
				}
			}
		}
	}
}

func TestWeightTypes(t *testing.T) {
	for _, c := range []struct {
		weightType, from, to string
		want                 float64
	}{
		{"EUC_2D", "0 0", "1.5 2", 3}, {"EUC_2D", "0 0", "1 1", 1}, {"EUC_3D", "0 0 0", "2 3 6", 7},
		{"CEIL_2D", "0 0", "1 1", 2}, {"CEIL_2D", "0 0", "3 4", 5},
		{"MAN_2D", "0 0", "1.3 -1.3", 3}, {"MAN_3D", "0 0 0", "1 2 -3", 6},
		{"MAX_2D", "0 0", "1.4 -2.5", 3}, {"MAX_3D", "0 0 0", "1 2 -9", 9},
		{"ATT", "0 0", "10 0", 4}, {"ATT", "0 0", "30 10", 10},
		{"GEO", "0 -0.30", "0 0.30", 112}, // one degree of the equator is 111.3 km
		{"XRAY1", "350 0 0", "5 3 4", 1500}, {"XRAY2", "350 0 0", "5 30 4", 2000},
	} {
		in := parse(t, fmt.Sprintf("DIMENSION: 2\nEDGE_WEIGHT_TYPE: %s\nNODE_COORD_SECTION\n1 %s\n2 %s\n", c.weightType, c.from, c.to))
		if got := in.Cost(0, 1); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
	in := parse(t, "lon,lat\n179,0\n-179,0\n")
	if got, want := in.Cost(0, 1), 6371.0088*math.Pi/90; math.Abs(got-want) > 1e-9 {
		t.Errorf("across the date line: got %v, want %v", got, want)
	}
}

var badInput = []struct{ content, want string }{
	{edit(triangle, ": 3", ": 4"), "f:7: NODE_COORD_SECTION has 3 cities, but DIMENSION is 4"},
	{edit(triangle, ": 3", ": 2"), "f:7: city 3 is not from 1 to 2"},
	{edit(triangle, ": 3", ": 1000000000"), "f:2: DIMENSION 1000000000"},
	{edit(triangle, ": 3", ": 99999999"), "f:7: NODE_COORD_SECTION has 3 cities"},
	{edit(triangle, ": 3", ": three"), "f:2: DIMENSION"},
	{edit(triangle, "DIMENSION: 3\n", ""), "f:3: DIMENSION must come before"},
	{edit(triangle, "EOF", "DIMENSION: 9"), "f:8: DIMENSION is on line 2 too"},
	{edit(triangle, "2 3 0\n", ""), "missing is city 2"},
	{edit(triangle, "3 0 4", "1 0 4"), "f:7: city 1 is on line 5 too"},
	{edit(triangle, "3 0 4", "3 0"), "f:7: the second coordinate is missing"},
	{edit(triangle, "3 0 4", "3 0 4 5"), `f:7: "5" follows`},
	{edit(triangle, "3 0 4", "3 0 nan"), "f:7: the second coordinate"},
	{edit(triangle, "3 0 4", "3 0 1e200"), "f:7: city 3: coordinate"},
	{edit(triangle, "EUC_2D", "EUC_4D"), `f:3: unknown EDGE_WEIGHT_TYPE "EUC_4D"`},
	{edit(triangle, "TSP", "SOP"), `f:1: TYPE "SOP"`},
	{edit(triangle, "TSP", "ATSP"), "f:1: an ATSP needs"},
	{edit(triangle, "TSP", "CVRP"), "colgen vrp"},
	{edit(triangle, "NODE_COORD_SECTION\n", ""), "f:4: the numbers"},
	{edit(triangle, "EOF", "FIXED_EDGES_SECTION\n1 2"), "does not end with -1"},
	{edit(triangle, "EOF", "FIXED_EDGES_SECTION\n1 4\n-1"), "f:9: city 4"},
	{edit(triangle, "EOF", "FIXED_EDGES_SECTION\n2 2\n-1"), "f:9: a fixed edge joins"},
	{"NAME: t\nTYPE: TSP\n", "no EDGE_WEIGHT_TYPE"},
	{edit(explicit, "4 5 0", "4"), "f:8: EDGE_WEIGHT_SECTION has 7 numbers, but DIMENSION 3 needs 9"},
	{edit(explicit, "4 5 0", "4 5 0 6"), "has 10 numbers"},
	{edit(explicit, ": 3", ": 99999999"), "has 9 numbers"},
	{edit(explicit, "4 5 0", "4 6 0"), "f:8: the weight from city 3 to 2 is 6, but 5"},
	{edit(explicit, "FULL_MATRIX", "BAND"), `f:4: unknown EDGE_WEIGHT_FORMAT "BAND"`},
	{edit(distances, "c,4,5,0\n", ""), `"c" has a column but no row`},
	{edit(distances, "c,4", "b,4"), `f:4: city "b" has a row on line 3 too`},
	{edit(distances, "c,4", "d,4"), `f:4: city "d" has a row but no column`},
	{edit(edit(distances, "0,3", "0,7"), "0,5", "0,"), `f:3: the distance from "b" to "c" is missing`},
	{"name,x,y\na,1,2\na,3,4\n", `f:3: city "a" is on line 2 too`},
	{"name,x,y\na,1,2\nb,3,4\nTotal,4,6\n", "f:4: this row is the sum"},
	{"name,x\na,1\n", `no column "y"`},
	{"x,y\n", "no cities"},
	{"lat,lon\n120,10\n", "f:2: latitude 120"},
	{"hello\n", "not a TSPLIB instance"},
}

func TestBadInputNamesLineAndCauseAndCostsNoMemory(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for _, c := range badInput {
		if _, _, err := tsp.Read(strings.NewReader(c.content), "f"); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q, from\n%s", err, c.want, c.content)
		}
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 50<<20 {
		t.Errorf("reading took %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
}

func TestWrittenFilesReadBack(t *testing.T) {
	for _, recipe := range []tsp.Recipe{{Cities: 1}, {Cities: 40, Clusters: 3}, {Cities: 9, Directed: true}} {
		in, err := tsp.Generate(recipe)
		if err != nil {
			t.Fatal(err)
		}
		if recipe.Cities > 1 {
			in.Fixed = [][2]int{{3, 1}}
		}
		var file strings.Builder
		if err := tsp.Write(&file, in); err != nil {
			t.Fatal(err)
		}
		if got := parse(t, file.String()); !reflect.DeepEqual(got, in) {
			t.Errorf("wrote %+v, and read %+v", in, got)
		}
	}
	var file bytes.Buffer
	if err := tsp.WriteTour(&file, "two\nTOUR_SECTION", []int{0, 2, 1}); err != nil {
		t.Fatal(err)
	}
	if tour, _, err := tsp.ReadTour(&file, "f"); err != nil || !slices.Equal(tour, []int{0, 2, 1}) {
		t.Errorf("got %v, %v", tour, err)
	}
}

func TestBadTourFiles(t *testing.T) {
	for content, want := range map[string]string{
		"DIMENSION: 3\nTOUR_SECTION\n1 2\n-1\n": "has 2 cities, but DIMENSION is 3",
		"TOUR_SECTION\n1 2\n":                   "does not end with -1",
		"TOUR_SECTION\n1\n1\n-1\n":              "f:3: city 1 is on line 2 too",
		"TOUR_SECTION\n1\n3\n-1\n":              "f:3: city 3 is not from 1 to 2",
		triangle:                                "a TSPLIB instance",
	} {
		if _, _, err := tsp.ReadTour(strings.NewReader(content), "f"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q, from\n%s", err, want, content)
		}
	}
}

// The published optimal tours check each rule for rounding.
func TestPublishedToursHaveTheirPublishedLengths(t *testing.T) {
	const folder = "../../../shared/data/tsplib"
	table, err := os.ReadFile(filepath.Join(folder, "reference.tsv"))
	if err != nil {
		t.Skip("the TSPLIB instances are not in", folder)
	}
	load := func(name string) *bytes.Reader {
		content, err := os.ReadFile(filepath.Join(folder, name))
		if err != nil {
			t.Fatal(err)
		}
		return bytes.NewReader(content)
	}
	for _, line := range strings.Split(strings.Trim(string(table), "\n"), "\n")[1:] {
		cells := strings.Split(line, "\t")
		file, size, optimum, tourFile := cells[1], cells[2], cells[3], cells[10]
		if tourFile == "" {
			continue
		}
		in, _, err := tsp.Read(load(file), file)
		if err != nil {
			t.Fatal(err)
		}
		tour, _, err := tsp.ReadTour(load(tourFile), tourFile)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprintf("%.0f", lengthOf(in, tour)); got != optimum || strconv.Itoa(in.Cities()) != size {
			t.Errorf("%s: %d cities and length %s, want %s and %s", file, in.Cities(), got, size, optimum)
		}
	}
}

func FuzzReadTour(f *testing.F) {
	f.Add("NAME : t\nTYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n1\n3 2\n-1\nEOF\n")
	f.Fuzz(func(t *testing.T, content string) {
		tour, _, _ := tsp.ReadTour(strings.NewReader(content), "f")
		for i, city := range slices.Sorted(slices.Values(tour)) {
			if city != i {
				t.Fatalf("%v is no tour", tour)
			}
		}
	})
}
