package main

import (
	"math"
	"path/filepath"
	"strings"
	"testing"
)

func TestLPRanging(t *testing.T) {
	table := filepath.Join(t.TempDir(), "answer.csv")
	colgenWithInput(t, workshopLP, "lp", "-", "--ranging", "--solution", table).want(t, 0, "optimal: objective 36", "7.5")
	const want = `kind,name,value,lower,upper,price,range_from,range_to
variable,doors,2,0,,0,0,7.5
variable,windows,6,0,,0,2,
row,frames,2,,4,0,2,
row,glass,12,,12,1.5,6,18
row,assembly,18,,18,1,12,24
`
	if got := contentsOf(t, table); got != want {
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
			model, answer := tempFile(t, "m.lp", c.model), filepath.Join(t.TempDir(), "answer.json")
			got := colgen(t, append([]string{"lp", model, "--solution", answer}, strings.Fields(c.flags)...)...).want(t, 0, c.report)
			if name == "infeasible" && (!strings.Contains(got.stdout, "need") || strings.Contains(got.stdout, "spare")) {
				t.Errorf("the proof names other rows:\n%s", got.stdout)
			}
			colgen(t, "verify", answer, model).want(t, 0, c.verdict)
		})
	}
}

func TestLPWriteModel(t *testing.T) {
	for _, name := range []string{"a.mps", "a.fixed.mps", "a.LP", "a.lp.gz"} {
		path := filepath.Join(t.TempDir(), name)
		colgenWithInput(t, workshopLP, "lp", "-", "--write-model", path).want(t, 0)
		colgen(t, "lp", path).want(t, 0, "objective 36", "assembly")
	}
}

func TestLPWithNoWholePointHasNoBound(t *testing.T) {
	got := colgenWithInput(t, "min x\nst\n2 x + 2 y = 1\ngeneral\nx y\nend", "lp", "-", "--json").want(t, 0).summary(t)
	if got.Bound != nil {
		t.Errorf("the bound is %v", *got.Bound)
	}
}

func TestLPWarnsOfAGuessedEncoding(t *testing.T) {
	if got := colgenWithInput(t, "min Z\xfcrich\nend", "lp", "-").want(t, 0); !strings.Contains(got.stderr, "Windows-1252") {
		t.Errorf("the warnings are %q", got.stderr)
	}
}

func TestLPStartsWarmFromABasisAfterAChange(t *testing.T) {
	model := colgen(t, "generate", "dw").want(t, 0).stdout
	answer := filepath.Join(t.TempDir(), "a.json")
	colgenWithInput(t, model, "lp", "-", "--solution", answer).want(t, 0, "optimal")
	if same := colgenWithInput(t, model, "lp", "-", "--warm", answer, "--json").want(t, 0).summary(t); same.Pivots != 0 {
		t.Errorf("the same model takes %d pivots", same.Pivots)
	}
	for _, other := range []string{
		colgen(t, "generate", "dw", "--seed", "2").stdout,
		colgen(t, "generate", "dw", "--blocks", "11").stdout,
		colgen(t, "generate", "dw", "--variables", "30").stdout,
	} {
		cold := colgenWithInput(t, other, "lp", "-", "--json").want(t, 0).summary(t)
		warm := colgenWithInput(t, other, "lp", "-", "--warm", answer, "--json").want(t, 0, "optimal").summary(t)
		if math.Abs(*warm.Objective / *cold.Objective - 1) > 1e-9 {
			t.Errorf("warm %v, cold %v", *warm.Objective, *cold.Objective)
		}
	}
	colgenWithInput(t, model, "lp", "-", "--warm", answer, "--method", "path").want(t, 2, "--warm belongs")
	colgenWithInput(t, workshopLP, "lp", "-", "--method", "ellipsoid", "--gap", "1e-6", "--solution", answer).want(t, 0)
	colgenWithInput(t, workshopLP, "lp", "-", "--warm", answer).want(t, 0, "optimal", "has no basis")
}
