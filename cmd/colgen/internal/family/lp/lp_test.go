package lp_test

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/colgen/colgen/cmd/colgen/internal/commandtest"
	"github.com/colgen/colgen/cmd/colgen/internal/family/dw"
	"github.com/colgen/colgen/cmd/colgen/internal/family/lp"
)

var colgen = commandtest.Command{lp.New, dw.New}

func TestLPRanging(t *testing.T) {
	table := filepath.Join(t.TempDir(), "answer.csv")
	colgen.Pipe(t, commandtest.WorkshopLP, "lp", "-", "--ranging", "--solution", table).Want(t, 0, "optimal: objective 36", "7.5")
	const want = `kind,name,value,lower,upper,price,range_from,range_to
variable,doors,2,0,,0,0,7.5
variable,windows,6,0,,0,2,
row,frames,2,,4,0,2,
row,glass,12,,12,1.5,6,18
row,assembly,18,,18,1,12,24
`
	if got := commandtest.ContentsOf(t, table); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestLPOutcomes(t *testing.T) {
	for name, c := range map[string]struct{ model, flags, report, verdict string }{
		"infeasible":         {"min x\nst\nneed: x + y >= 5\nspare: z <= 9\nbounds\nx <= 1\ny <= 2\nend", "", "0 >= 2", "proof of infeasibility"},
		"unbounded":          {"max x\nst\nx - y <= 1\nend", "", "any number of times", `verified: the answer "unbounded"`},
		"integer":            {"max 5 x + 4 y\nst\n6 x + 4 y <= 24\nx + 2 y <= 6\ngeneral\nx y\nend", "", "objective 20", "rests on the search"},
		"relaxed":            {"max 5 x + 4 y\nst\n6 x + 4 y <= 24\nx + 2 y <= 6\ngeneral\nx y\nend", "--relax", "objective 21", "verified: "},
		"whole at the root":  {"max x\nst\nx <= 3\ngeneral\nx\nend", "", "objective 3", "verified: "},
		"no whole point":     {"min x\nst\n2 x = 3\ngeneral\nx\nend", "", "not in whole numbers", "not proved"},
		"unbounded in whole": {"max x\nst\n2 x - 2 y <= 1\ngeneral\nx y\nend", "", "unbounded", "verified: "},
		"no rows":            {"min x + 4\nend", "", "objective 4", "verified: "},
		"no variables":       {"min 4\nend", "--ranging", "objective 4", "verified: "},
	} {
		t.Run(name, func(t *testing.T) {
			model, answer := commandtest.TempFile(t, "m.lp", c.model), filepath.Join(t.TempDir(), "answer.json")
			got := colgen.Run(t, append([]string{"lp", model, "--solution", answer}, strings.Fields(c.flags)...)...).Want(t, 0, c.report)
			if name == "infeasible" && (!strings.Contains(got.Stdout, "need") || strings.Contains(got.Stdout, "spare")) {
				t.Errorf("the proof names other rows:\n%s", got.Stdout)
			}
			colgen.Run(t, "verify", answer, model).Want(t, 0, c.verdict)
		})
	}
}

func TestLPWriteModel(t *testing.T) {
	for _, name := range []string{"a.mps", "a.fixed.mps", "a.LP", "a.lp.gz"} {
		path := filepath.Join(t.TempDir(), name)
		colgen.Pipe(t, commandtest.WorkshopLP, "lp", "-", "--write-model", path).Want(t, 0)
		colgen.Run(t, "lp", path).Want(t, 0, "objective 36", "assembly")
	}
}

func TestLPWithNoWholePointHasNoBound(t *testing.T) {
	got := colgen.Pipe(t, "min x\nst\n2 x + 2 y = 1\ngeneral\nx y\nend", "lp", "-", "--json").Want(t, 0).Summary(t)
	if got.Bound != nil {
		t.Errorf("the bound is %v", *got.Bound)
	}
}

func TestLPWarnsOfAGuessedEncoding(t *testing.T) {
	if got := colgen.Pipe(t, "min Z\xfcrich\nend", "lp", "-").Want(t, 0); !strings.Contains(got.Stderr, "Windows-1252") {
		t.Errorf("the warnings are %q", got.Stderr)
	}
}

func TestLPStartsWarmFromABasisAfterAChange(t *testing.T) {
	model := colgen.Run(t, "generate", "dw").Want(t, 0).Stdout
	answer := filepath.Join(t.TempDir(), "a.json")
	colgen.Pipe(t, model, "lp", "-", "--solution", answer).Want(t, 0, "optimal")
	if same := colgen.Pipe(t, model, "lp", "-", "--warm", answer, "--json").Want(t, 0).Summary(t); same.Pivots != 0 {
		t.Errorf("the same model takes %d pivots", same.Pivots)
	}
	for _, other := range []string{
		colgen.Run(t, "generate", "dw", "--seed", "2").Stdout,
		colgen.Run(t, "generate", "dw", "--blocks", "11").Stdout,
		colgen.Run(t, "generate", "dw", "--variables", "30").Stdout,
	} {
		cold := colgen.Pipe(t, other, "lp", "-", "--json").Want(t, 0).Summary(t)
		warm := colgen.Pipe(t, other, "lp", "-", "--warm", answer, "--json").Want(t, 0, "optimal").Summary(t)
		if math.Abs(*warm.Objective / *cold.Objective - 1) > 1e-9 {
			t.Errorf("warm %v, cold %v", *warm.Objective, *cold.Objective)
		}
	}
	colgen.Pipe(t, model, "lp", "-", "--warm", answer, "--method", "path").Want(t, 2, "--warm belongs")
	colgen.Pipe(t, commandtest.WorkshopLP, "lp", "-", "--method", "ellipsoid", "--gap", "1e-6", "--solution", answer).Want(t, 0)
	colgen.Pipe(t, commandtest.WorkshopLP, "lp", "-", "--warm", answer).Want(t, 0, "optimal", "has no basis")
}
