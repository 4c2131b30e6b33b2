package main

import (
	"math"
	"path/filepath"
	"strings"
	"testing"
)

const (
	mcfNetwork = "../../testdata/network.csv"
	mcfDemands = "../../testdata/demands.csv"
	mcfPlaces  = "../../testdata/places.csv"
)

func TestMCFAnswersVerifyAndMatchTheirModels(t *testing.T) {
	dir := t.TempDir()
	answer, model := filepath.Join(dir, "answer.json"), filepath.Join(dir, "model.lp")
	for _, flags := range [][]string{
		nil, {"--undirected"}, {"--objective", "concurrent"}, {"--objective", "throughput", "--demand-scale", "3"},
	} {
		args := append([]string{"mcf", mcfNetwork, mcfDemands, "--json", "--solution", answer, "--write-model", model}, flags...)
		got := *colgen(t, args...).want(t, 0, "optimal").summary(t).Objective
		colgen(t, "verify", answer, mcfNetwork, mcfDemands).want(t, 0, "verified", "rigorous")
		if want := *colgen(t, "lp", model, "--json").want(t, 0).summary(t).Objective; math.Abs(got-want) > 1e-8*want {
			t.Errorf("%v: %v, but its model gives %v", flags, got, want)
		}
	}
}

func TestMCFReports(t *testing.T) {
	colgen(t, "mcf", mcfNetwork, mcfDemands).want(t, 0, "optimal: total cost 187,690", "Bottlenecks", "one more unit saves")
	colgen(t, "mcf", mcfNetwork, mcfDemands, "--demand-scale", "2").want(t, 0,
		"infeasible: 1,620 must cross Nürnberg->München and Stuttgart->München, which carry 1,000 together",
		"--objective concurrent")
	colgen(t, "mcf", mcfNetwork, mcfDemands, "--demand-scale", "2", "--objective", "throughput").want(t, 0, "Demands not met in full")
	colgen(t, "mcf", mcfNetwork).want(t, 1, "has no demands")
	colgen(t, "mcf", mcfNetwork, mcfDemands, "--demand-scale", "-1").want(t, 2, "positive")
}

func TestMCFWritesItsTables(t *testing.T) {
	network := tempFile(t, "network.csv", "from,to,cost,capacity\n=a,b,1,2\nc,b,2,\n=a,c,5,9\n")
	demands := tempFile(t, "demands.csv", "from,to,demand\n=a,c,3\n")
	arcs, paths := filepath.Join(t.TempDir(), "arcs.csv"), filepath.Join(t.TempDir(), "paths.csv")
	colgen(t, "mcf", network, demands, "--undirected", "--solution", arcs, "--paths", paths).want(t, 0)
	for file, want := range map[string]string{arcs: "'=a,b,1,2,2,2\nc,b,2,,2,0\n", paths: "'=a,c,3,2,3,'=a > b > c\n"} {
		if got := contentsOf(t, file); !strings.Contains(got, want) {
			t.Errorf("%s lacks %q:\n%s", file, want, got)
		}
	}
}

func TestMCFPlots(t *testing.T) {
	picture := filepath.Join(t.TempDir(), "loads.svg")
	for _, flags := range [][]string{nil, {"--nodes", mcfPlaces}, {"--demand-scale", "2"}, {"--demand-scale", "2", "--nodes", mcfPlaces}} {
		colgen(t, append([]string{"mcf", mcfNetwork, mcfDemands, "--plot", picture}, flags...)...).want(t, 0)
		if !strings.Contains(contentsOf(t, picture), "Stuttgart") {
			t.Errorf("%v: the picture does not name Stuttgart", flags)
		}
	}
	few := tempFile(t, "places.csv", "name,x,y\nHamburg,0,0\n")
	colgen(t, "mcf", mcfNetwork, mcfDemands, "--plot", picture, "--nodes", few).want(t, 1, `"Bremen"`, "no coordinates")
}

func TestMCFSolvesWhatItGeneratesColdAndWarm(t *testing.T) {
	instance, answer := colgen(t, "generate", "mcf", "--seed", "5").want(t, 0).stdout, filepath.Join(t.TempDir(), "answer.json")
	cold := colgenWithInput(t, instance, "mcf", "-", "--json", "--solution", answer).want(t, 0, "optimal").summary(t)
	warm := colgenWithInput(t, instance, "mcf", "-", "--json", "--warm", answer).want(t, 0, "optimal").summary(t)
	if math.Abs(*warm.Objective-*cold.Objective) > 1e-8**cold.Objective || warm.Rounds >= cold.Rounds {
		t.Errorf("cold: %v in %d rounds; warm: %v in %d", *cold.Objective, cold.Rounds, *warm.Objective, warm.Rounds)
	}
}

func TestMCFWarnsOfWhatChangesNothing(t *testing.T) {
	arcs := frozenPath("arcs.csv")
	colgen(t, "mcf", arcs, frozenPath("loads.csv"), "--through-zones").want(t, 0, "warning: --through-zones changes nothing")
	colgenWithInput(t, "from,to,demand\n", "mcf", arcs, "-").want(t, 0, "warning: standard input: the file has no demands")
}

func TestMCFRefusesBadCoordinates(t *testing.T) {
	for file, want := range map[string]string{
		"name,x,y\n1,0,0\n2,1,1\n":        `node "3" of the network has no coordinates`,
		"name,x,y\n1,0,0\n1,0,0\n1,1,1\n": `:4: node "1" has other coordinates above`,
		"name,x,y\n1,1e308,0\n":           `:2: node "1" is beyond the limit`,
		"from,to,demand\n1,2,3\n":         "looks like a table of demands",
	} {
		colgenWithInput(t, file, "mcf", frozenPath("flow.txt"), "--nodes", "-", "--plot", filepath.Join(t.TempDir(), "map.svg")).want(t, 1, want)
	}
}
