package tsp

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/colgen/colgen/cmd/colgen/internal/commandtest"
)

var colgen = commandtest.Command{New}

const tspHouse = "name,x,y\n=door,0,0\n<eaves>,8,6\nyard,8,0\nwall,0,6\nridge,4,9\n"

func TestTSPWritesEveryOutput(t *testing.T) {
	input, dir := commandtest.TempFile(t, "house.csv", tspHouse), t.TempDir()
	tour, csv, svg := filepath.Join(dir, "t.tour"), filepath.Join(dir, "t.csv"), filepath.Join(dir, "t.svg")
	colgen.Run(t, "tsp", input, "--tour", tour, "--solution", csv, "--plot", svg).Want(t, 0, "optimal: tour length 30", "5 cities", "ridge")
	if got := commandtest.ContentsOf(t, tour); !strings.Contains(got, "\n1\n3\n2\n5\n4\n-1\n") && !strings.Contains(got, "\n1\n4\n5\n2\n3\n-1\n") {
		t.Errorf("the tour file is\n%s", got)
	}
	if got := commandtest.ContentsOf(t, csv); !strings.HasPrefix(got, "leg,from,to,length,total\n1,'=door,") || !strings.HasSuffix(got, ",30\n") {
		t.Errorf("the table is\n%s", got)
	}
	if got := commandtest.ContentsOf(t, svg); !strings.Contains(got, "&lt;eaves&gt;") {
		t.Errorf("the picture lacks a name:\n%s", got)
	}
	colgen.Run(t, "tsp", input, "--warm", tour).Want(t, 0, "tour length 30")
	colgen.Run(t, "tsp", commandtest.Testdata("capitals.csv"), "--warm", tour).Want(t, 0, "its tour has 5 cities")
	colgen.Run(t, "tsp", tour).Want(t, 1, "a TSPLIB tour")
}

func TestTSPSolutionsVerify(t *testing.T) {
	dir := t.TempDir()
	solution, picture := filepath.Join(dir, "s.json"), filepath.Join(dir, "s.svg")
	inputs := []string{
		commandtest.Testdata("capitals.csv"),
		commandtest.TempFile(t, "one.csv", "x,y\n1,1\n"),
		commandtest.TempFile(t, "table.csv", ",a,b,c\na,0,1,9\nb,9,0,1\nc,1,9,0\n"),
	}
	for _, flag := range []string{"--directed", "--clusters=3"} {
		inputs = append(inputs, commandtest.TempFile(t, "g.tsp", colgen.Run(t, "generate", "tsp", "--cities", "30", flag).Want(t, 0).Stdout))
	}
	for _, input := range inputs {
		for _, flag := range []string{"--relax", "--quiet"} {
			colgen.Run(t, "tsp", input, flag, "--solution", solution, "--plot", picture).Want(t, 0, "optimal")
			colgen.Run(t, "verify", solution, input).Want(t, 0)
		}
		colgen.Run(t, "tsp", input, "--warm", solution).Want(t, 0, "optimal")
	}
	colgen.Run(t, "verify", solution, inputs[0]).Want(t, 1)
	colgen.Run(t, "tsp", inputs[0], "--warm", solution).Want(t, 0, "is not used")
}

func TestTSPNamesFixedEdgesThatFitNoTour(t *testing.T) {
	const file = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 0 1\n3 1 0\n4 1 1\nFIXED_EDGES_SECTION\n"
	colgen.Pipe(t, file+"1 2\n2 3\n3 1\n-1\n", "tsp", "-").Want(t, 0, "infeasible", "3 of the 4 cities")
	colgen.Pipe(t, file+"2 1\n2 3\n2 4\n-1\n", "tsp", "-").Want(t, 0, "infeasible", `city "2" has more fixed edges`)
}

func TestGenerateTSPRefusesBadSizes(t *testing.T) {
	colgen.Run(t, "generate", "tsp", "--cities", "0").Want(t, 2, "from 1 to")
	colgen.Run(t, "generate", "tsp", "--cities", "1000000", "--directed").Want(t, 2, "from 1 to 5000")
}
