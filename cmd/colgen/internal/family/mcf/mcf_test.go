package mcf

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/colgen/colgen/cmd/colgen/internal/commandtest"
	"github.com/colgen/colgen/cmd/colgen/internal/family/lp"
)

var colgen = commandtest.Command{New, lp.New}

var (
	mcfNetwork = commandtest.Testdata("network.csv")
	mcfDemands = commandtest.Testdata("demands.csv")
	mcfPlaces  = commandtest.Testdata("places.csv")
)

func TestMCFAnswersVerifyAndMatchTheirModels(t *testing.T) {
	dir := t.TempDir()
	answer, model := filepath.Join(dir, "answer.json"), filepath.Join(dir, "model.lp")
	for _, flags := range [][]string{
		nil, {"--undirected"}, {"--objective", "concurrent"}, {"--objective", "throughput", "--demand-scale", "3"},
	} {
		args := append([]string{"mcf", mcfNetwork, mcfDemands, "--json", "--solution", answer, "--write-model", model}, flags...)
		got := *colgen.Run(t, args...).Want(t, 0, "optimal").Summary(t).Objective
		colgen.Run(t, "verify", answer, mcfNetwork, mcfDemands).Want(t, 0, "verified", "rigorous")
		if want := *colgen.Run(t, "lp", model, "--json").Want(t, 0).Summary(t).Objective; math.Abs(got-want) > 1e-8*want {
			t.Errorf("%v: %v, but its model gives %v", flags, got, want)
		}
	}
}

func TestMCFReports(t *testing.T) {
	colgen.Run(t, "mcf", mcfNetwork, mcfDemands).Want(t, 0, "optimal: total cost 187,690", "Bottlenecks", "one more unit saves")
	colgen.Run(t, "mcf", mcfNetwork, mcfDemands, "--demand-scale", "2").Want(t, 0,
		"infeasible: 1,620 must cross Nürnberg->München and Stuttgart->München, which carry 1,000 together",
		"--objective concurrent")
	colgen.Run(t, "mcf", mcfNetwork, mcfDemands, "--demand-scale", "2", "--objective", "throughput").Want(t, 0, "Demands not met in full")
	colgen.Run(t, "mcf", mcfNetwork).Want(t, 1, "has no demands")
	colgen.Run(t, "mcf", mcfNetwork, mcfDemands, "--demand-scale", "-1").Want(t, 2, "positive")
}

func TestMCFWritesItsTables(t *testing.T) {
	network := commandtest.TempFile(t, "network.csv", "from,to,cost,capacity\n=a,b,1,2\nc,b,2,\n=a,c,5,9\n")
	demands := commandtest.TempFile(t, "demands.csv", "from,to,demand\n=a,c,3\n")
	arcs, paths := filepath.Join(t.TempDir(), "arcs.csv"), filepath.Join(t.TempDir(), "paths.csv")
	colgen.Run(t, "mcf", network, demands, "--undirected", "--solution", arcs, "--paths", paths).Want(t, 0)
	for file, want := range map[string]string{arcs: "'=a,b,1,2,2,2\nc,b,2,,2,0\n", paths: "'=a,c,3,2,3,'=a > b > c\n"} {
		if got := commandtest.ContentsOf(t, file); !strings.Contains(got, want) {
			t.Errorf("%s lacks %q:\n%s", file, want, got)
		}
	}
}

func TestMCFPlots(t *testing.T) {
	picture := filepath.Join(t.TempDir(), "loads.svg")
	for _, flags := range [][]string{nil, {"--nodes", mcfPlaces}, {"--demand-scale", "2"}, {"--demand-scale", "2", "--nodes", mcfPlaces}} {
		colgen.Run(t, append([]string{"mcf", mcfNetwork, mcfDemands, "--plot", picture}, flags...)...).Want(t, 0)
		if !strings.Contains(commandtest.ContentsOf(t, picture), "Stuttgart") {
			t.Errorf("%v: the picture does not name Stuttgart", flags)
		}
	}
	few := commandtest.TempFile(t, "places.csv", "name,x,y\nHamburg,0,0\n")
	colgen.Run(t, "mcf", mcfNetwork, mcfDemands, "--plot", picture, "--nodes", few).Want(t, 1, `"Bremen"`, "no coordinates")
}

func TestMCFSolvesWhatItGeneratesColdAndWarm(t *testing.T) {
	instance, answer := colgen.Run(t, "generate", "mcf", "--seed", "5").Want(t, 0).Stdout, filepath.Join(t.TempDir(), "answer.json")
	cold := colgen.Pipe(t, instance, "mcf", "-", "--json", "--solution", answer).Want(t, 0, "optimal").Summary(t)
	warm := colgen.Pipe(t, instance, "mcf", "-", "--json", "--warm", answer).Want(t, 0, "optimal").Summary(t)
	if math.Abs(*warm.Objective-*cold.Objective) > 1e-8**cold.Objective || warm.Rounds >= cold.Rounds {
		t.Errorf("cold: %v in %d rounds; warm: %v in %d", *cold.Objective, cold.Rounds, *warm.Objective, warm.Rounds)
	}
}

func TestMCFWarnsOfWhatChangesNothing(t *testing.T) {
	arcs := commandtest.Frozen("arcs.csv")
	colgen.Run(t, "mcf", arcs, commandtest.Frozen("loads.csv"), "--through-zones").Want(t, 0, "warning: --through-zones changes nothing")
	colgen.Pipe(t, "from,to,demand\n", "mcf", arcs, "-").Want(t, 0, "warning: standard input: the file has no demands")
}

func TestMCFRefusesBadCoordinates(t *testing.T) {
	for file, want := range map[string]string{
		"name,x,y\n1,0,0\n2,1,1\n":        `node "3" of the network has no coordinates`,
		"name,x,y\n1,0,0\n1,0,0\n1,1,1\n": `:4: node "1" has other coordinates above`,
		"name,x,y\n1,1e308,0\n":           `:2: node "1" is beyond the limit`,
		"from,to,demand\n1,2,3\n":         "looks like a table of demands",
	} {
		colgen.Pipe(t, file, "mcf", commandtest.Frozen("flow.txt"), "--nodes", "-", "--plot", filepath.Join(t.TempDir(), "map.svg")).Want(t, 1, want)
	}
}
