package main

import (
	"path/filepath"
	"strings"
	"testing"
)

func workedExample(name string) string { return "../../testdata/textbook/" + name + ".lp" }

var everyMethod = []string{"simplex", "primal", "dual", "tableau", "dual-tableau", "path", "affine", "potential", "ellipsoid"}

func TestEveryMethodTracesDrawsAndVerifies(t *testing.T) {
	for _, method := range everyMethod {
		for name, optimum := range map[string]string{"coal_plant": "optimum 40", "convex_hull": "optimum 13."} {
			dir := t.TempDir()
			answer, picture := filepath.Join(dir, "answer.json"), filepath.Join(dir, "picture.svg")
			plain := colgen(t, "lp", workedExample(name), "--method", method, "--gap", "1e-6", "--solution", answer, "--plot", picture).want(t, 0, "optimal")
			colgen(t, "verify", answer, workedExample(name)).want(t, 0)
			if !strings.Contains(contentsOf(t, picture), optimum) {
				t.Errorf("%s, %s: the picture lacks %q", method, name, optimum)
			}
			traced := colgen(t, "lp", workedExample(name), "--method", method, "--gap", "1e-6", "--trace").want(t, 0, "optimal")
			if strings.Count(traced.stdout, "\n") <= strings.Count(plain.stdout, "\n") {
				t.Errorf("%s, %s: no trace in\n%s", method, name, traced.stdout)
			}
		}
	}
}

func TestMethodsWithNoOptimum(t *testing.T) {
	for _, method := range everyMethod {
		for name, status := range map[string]string{"open_ray": "unbounded", "both_infeasible": "infeasible"} {
			code := 0
			if method == "affine" || method == "potential" || method == "ellipsoid" && status == "unbounded" {
				code, status = 3, "may be "+status
			}
			colgen(t, "lp", workedExample(name), "--method", method, "--plot", filepath.Join(t.TempDir(), "p.svg")).want(t, code, status)
		}
	}
}

func TestKleeMintyAndCyclingFromTheCommandLine(t *testing.T) {
	cube := colgen(t, "generate", "klee-minty", "--size", "6").want(t, 0).stdout
	colgenWithInput(t, cube, "lp", "-", "--pivot", "dantzig").want(t, 0, "63 pivots")
	colgen(t, "generate", "klee-minty", "--size", "16").want(t, 2, "1 to 15")
	colgen(t, "lp", workedExample("beale"), "--pivot", "dantzig").want(t, 0, "has cycled after 6 pivots")
	colgen(t, "lp", workedExample("redundant_row"), "--method", "tableau", "--start", "big-m", "--trace").
		want(t, 0, "-18M+1", "2M-3/4", "a(r3) cannot leave")
	colgen(t, "lp", workedExample("cycling_cone"), "--method", "tableau", "--pivot", "naive", "--layout", "short", "--trace").
		want(t, 0, "x2 |  7/2  [1/2]  -7/2  -3/2 |  0", "naive rule has cycled")
}

func TestMethodFlagsThatDoNotFit(t *testing.T) {
	for flags, says := range map[string]string{
		"--method path --pivot bland":     "belong to the simplex method",
		"--method dual --start big-m":     "belongs to the primal method",
		"--method tableau --layout short": "needs --method tableau and --trace",
		"--pivot fastest":                 "choose one of dantzig",
	} {
		colgen(t, append([]string{"lp", workedExample("beale")}, strings.Fields(flags)...)...).want(t, 2, says)
	}
}
