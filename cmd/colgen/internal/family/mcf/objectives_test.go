package mcf

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/colgen/colgen/cmd/colgen/internal/commandtest"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/problems/mcf"
)

func TestMCFVerifiesTrafficAndLimits(t *testing.T) {
	answer := filepath.Join(t.TempDir(), "answer.json")
	for flags, phrase := range map[string]string{
		"--objective equilibrium --demand-scale 2":  "relative gap",
		"--objective system --undirected":           "total travel time",
		"--overflow-cost 500 --demand-scale 2":      "Arcs that overflow",
		"--objective throughput --max-hops 2":       "Demands not met in full",
		"--max-hops 1":                              "within a hop limit of 1",
		"--unsplittable --demand-scale 0.5":         "optimal",
		"--unsplittable --demand-scale 0.5 --relax": "linear relaxation",
	} {
		colgen.Run(t, append([]string{"mcf", mcfNetwork, mcfDemands, "--solution", answer}, strings.Fields(flags)...)...).Want(t, 0, phrase)
		colgen.Run(t, "verify", answer, mcfNetwork, mcfDemands).Want(t, 0, "verified")
	}
}

func TestMCFRefusesFlagsThatDoNotGoTogether(t *testing.T) {
	for flags, phrase := range map[string]string{
		"--overflow-cost 0":                                    "positive",
		"--overflow-cost 1 --objective throughput":             "goes with --objective cost",
		"--max-hops 0":                                         "at least 1",
		"--toll-weight -1":                                     "not negative",
		"--unsplittable --objective system":                    "does not go with",
		"--geojson " + filepath.Join(t.TempDir(), "a.geojson"): "add --nodes",
	} {
		colgen.Run(t, append([]string{"mcf", mcfNetwork, mcfDemands}, strings.SplitN(flags, " ", 4)...)...).Want(t, 2, phrase)
	}
}

// The first road takes 1 + x and the second 2 and half its toll of 2, so 2 of the 3 travellers take the first.
func TestMCFWritesTheTimesOfTraffic(t *testing.T) {
	network := commandtest.TempFile(t, "network.csv", "from,to,cost,capacity,b,power,toll\na,b,1,1,1,1,\na,b,2,,,,2\n")
	demands := commandtest.TempFile(t, "demands.csv", "from,to,demand\na,b,3\n")
	links := filepath.Join(t.TempDir(), "links.csv")
	summary := colgen.Run(t, "mcf", network, demands, "--objective", "equilibrium", "--toll-weight", "0.5", "--solution", links, "--json").Want(t, 0).Summary(t)
	if summary.RelativeGap == nil || *summary.RelativeGap > 1e-9 || math.Abs(*summary.Objective-7) > 1e-9 {
		t.Errorf("%+v", summary)
	}
	if got := commandtest.ContentsOf(t, links); !strings.Contains(got, "load,price,time") || !strings.Contains(got, "a,b,1,1,2,2,3") {
		t.Error(got)
	}
}

func TestMCFWritesGeoJSON(t *testing.T) {
	path := filepath.Join(t.TempDir(), "loads.geojson")
	colgen.Run(t, "mcf", mcfNetwork, mcfDemands, "--nodes", mcfPlaces, "--geojson", path).Want(t, 0)
	var file struct{ Features []feature }
	if err := json.Unmarshal([]byte(commandtest.ContentsOf(t, path)), &file); err != nil {
		t.Fatal(err)
	}
	cost, fromHamburg, marked := 0.0, 0, 0
	for _, f := range file.Features {
		cost += f.Properties.Load * f.Properties.Cost
		if f.Properties.From == "Hamburg" && f.Geometry.Coordinates[0] == [2]float64{9.99, 53.55} {
			fromHamburg++
		}
		if f.Properties.Bottleneck {
			marked++
		}
	}
	if math.Abs(cost-187_690) > 1e-6 || fromHamburg == 0 || marked == 0 {
		t.Errorf("cost %v, %d arcs from Hamburg, %d bottlenecks", cost, fromHamburg, marked)
	}
}

func TestMCFMarksAFlowThatIsNotFeasible(t *testing.T) {
	in := &mcf.Instance{Nodes: make([]mcf.Node, 2), Arcs: []mcf.Arc{{To: 1, Cost: 1, Capacity: 2}}}
	sol := &mcf.Solution{
		Summary: decomp.Summary{Reason: "time limit", Objective: math.Inf(1), Bound: 3},
		Arcs:    []mcf.ArcFlow{{From: "a", To: "b", Load: 3}}, Overloads: []mcf.Overload{{Arc: 0, Excess: 1}},
	}
	var (
		f     command
		table strings.Builder
	)
	r := report.New(&sol.Summary, false)
	f.Report(r, in, sol)
	if err := report.WriteCSV(&table, func(csv *report.CSV) { f.Table(csv, in, sol) }); err != nil {
		t.Fatal(err)
	}
	if !f.HasDraft(sol) || !strings.Contains(r.String(), "NOT feasible") || !strings.Contains(table.String(), "overload\na,b,1,2,3,0,1") {
		t.Error(r.String(), table.String())
	}
}
