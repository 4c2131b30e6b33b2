package benders_test

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/colgen/colgen/cmd/colgen/internal/commandtest"
	"github.com/colgen/colgen/cmd/colgen/internal/family/benders"
	"github.com/colgen/colgen/cmd/colgen/internal/family/lp"
)

var colgen = commandtest.Command{benders.New, lp.New}

var core, stages, stoch = commandtest.Testdata("farm.cor"), commandtest.Testdata("farm.tim"), commandtest.Testdata("farm.sto")

// The figures are those of Birge and Louveaux.
func TestTheFarmersReport(t *testing.T) {
	table := filepath.Join(t.TempDir(), "farm.csv")
	colgen.Run(t, "benders", core, stages, stoch, "--information", "--solution", table).Want(t, 0,
		"expected objective -108,390", "3 scenarios", "stochastic solution 1,150", "perfect information 7,015.55", "sow_beets", "-48,820", "poor")
	if got := commandtest.ContentsOf(t, table); !strings.Contains(got, "variable,sow_corn,") || !strings.Contains(got, "scenario,good,-16") {
		t.Errorf("the table is\n%s", got)
	}
}

func TestTheEquivalentHasTheSameOptimum(t *testing.T) {
	program, model := colgen.Generated(t, "benders", "--plants 3 --markets 4 --scenarios 8"), filepath.Join(t.TempDir(), "whole.mps")
	want := *colgen.Run(t, "benders", program, "--json", "--write-model", model).Want(t, 0).Summary(t).Objective
	for _, command := range []string{"lp", "benders"} {
		if got := *colgen.Run(t, command, model, "--json").Want(t, 0).Summary(t).Objective; math.Abs(got-want) > 1e-7*want {
			t.Errorf("colgen %s gives %v, want %v", command, got, want)
		}
	}
	colgen.Run(t, "benders", model).Want(t, 0, "detected a master of 6 variables and 3 rows, and 8 subproblems")
}

func TestADecFileNamesTheSubproblems(t *testing.T) {
	model := commandtest.TempFile(t, "m.lp", "Minimize\n 3 x + 2 y + 2 z\nSubject To\n a: x + y >= 4\n b: x + z >= 6\nEnd\n")
	dec, answer := commandtest.TempFile(t, "m.dec", "NBLOCKS 2\nBLOCK 1\na\nBLOCK 2\nb\n"), filepath.Join(t.TempDir(), "answer.json")
	colgen.Run(t, "benders", model, dec, "--solution", answer).Want(t, 0, "objective 16", "a master of 1 variable and 0 rows, and 2 subproblems")
	colgen.Run(t, "verify", answer, model, dec).Want(t, 0)
}

func TestVerifyKnowsTheSampleAndEachScenario(t *testing.T) {
	answer := filepath.Join(t.TempDir(), "answer.json")
	colgen.Run(t, "benders", core, stages, stoch, "--samples", "7", "--seed", "3", "--solution", answer).Want(t, 0, "a sample (seed 3) of 7 scenarios")
	colgen.Run(t, "verify", answer, core, stages, stoch).Want(t, 0)
	before, after, _ := strings.Cut(commandtest.ContentsOf(t, answer), `"scenarios"`)
	forged := commandtest.TempFile(t, "forged.json", before+`"scenarios"`+strings.Replace(after, "-", "-1", 1))
	colgen.Run(t, "verify", forged, core, stages, stoch).Want(t, 1, "scenario misstated")
}

func TestAnInfeasibleProgramNamesItsScenario(t *testing.T) {
	harsh := commandtest.TempFile(t, "harsh.sto", "STOCH\nSCENARIOS\n SC usual ROOT 1\n SC harsh ROOT 0\n RHS beets 20000\nENDATA\n")
	answer := filepath.Join(t.TempDir(), "answer.json")
	colgen.Run(t, "benders", core, stages, harsh).Want(t, 0, "infeasible", "beets@2", "land")
	colgen.Run(t, "benders", core, stages, harsh, "--solution", answer).Want(t, 0)
	colgen.Run(t, "verify", answer, core, stages, harsh).Want(t, 0)
}

func TestRefusals(t *testing.T) {
	many := "STOCH\nINDEP DISCRETE\n"
	for _, row := range []string{"wheat", "corn", "beets"} {
		many += strings.Repeat(" RHS "+row+" 1 0.005\n", 200)
	}
	colgen.Run(t, "benders", core, stages, commandtest.TempFile(t, "many.sto", many+"ENDATA\n")).Want(t, 1, "many.sto", "8000000 scenarios", "--samples")
	colgen.Run(t, "benders", core, stages).Want(t, 1, "no stoch part")
	colgen.Run(t, "benders", core, "--samples", "5").Want(t, 2, "for a stochastic program")
	colgen.Run(t, "benders", core, stages, stoch, "--seed", "5").Want(t, 2, "--seed goes with --samples")
	colgen.Run(t, "benders", core, stages, stoch, "--samples", "2000000").Want(t, 2, "1,000,000")
}
