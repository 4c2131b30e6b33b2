package lp_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/colgen/colgen/cmd/colgen/internal/commandtest"
)

func workedExample(name string) string { return commandtest.Testdata("textbook/" + name + ".lp") }

var everyMethod = []string{"simplex", "primal", "dual", "tableau", "dual-tableau", "path", "affine", "potential", "ellipsoid"}

func TestEveryMethodTracesDrawsAndVerifies(t *testing.T) {
	for _, method := range everyMethod {
		for name, optimum := range map[string]string{"coal_plant": "optimum 40", "convex_hull": "optimum 13."} {
			dir := t.TempDir()
			answer, picture := filepath.Join(dir, "answer.json"), filepath.Join(dir, "picture.svg")
			plain := colgen.Run(t, "lp", workedExample(name), "--method", method, "--gap", "1e-6", "--solution", answer, "--plot", picture).Want(t, 0, "optimal")
			colgen.Run(t, "verify", answer, workedExample(name)).Want(t, 0)
			if !strings.Contains(commandtest.ContentsOf(t, picture), optimum) {
				t.Errorf("%s, %s: the picture lacks %q", method, name, optimum)
			}
			traced := colgen.Run(t, "lp", workedExample(name), "--method", method, "--gap", "1e-6", "--trace").Want(t, 0, "optimal")
			if strings.Count(traced.Stdout, "\n") <= strings.Count(plain.Stdout, "\n") {
				t.Errorf("%s, %s: no trace in\n%s", method, name, traced.Stdout)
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
			colgen.Run(t, "lp", workedExample(name), "--method", method, "--plot", filepath.Join(t.TempDir(), "p.svg")).Want(t, code, status)
		}
	}
}

func TestKleeMintyAndCyclingFromTheCommandLine(t *testing.T) {
	cube := colgen.Run(t, "generate", "klee-minty", "--size", "6").Want(t, 0).Stdout
	colgen.Pipe(t, cube, "lp", "-", "--pivot", "dantzig").Want(t, 0, "63 pivots")
	colgen.Run(t, "generate", "klee-minty", "--size", "16").Want(t, 2, "1 to 15")
	colgen.Run(t, "lp", workedExample("beale"), "--pivot", "dantzig").Want(t, 0, "has cycled after 6 pivots")
	colgen.Run(t, "lp", workedExample("redundant_row"), "--method", "tableau", "--start", "big-m", "--trace").
		Want(t, 0, "-18M+1", "2M-3/4", "a(r3) cannot leave")
	colgen.Run(t, "lp", workedExample("cycling_cone"), "--method", "tableau", "--pivot", "naive", "--layout", "short", "--trace").
		Want(t, 0, "x2 |  7/2  [1/2]  -7/2  -3/2 |  0", "naive rule has cycled")
}

func TestViewsAndTheIncrementalMethod(t *testing.T) {
	workshop, picture := commandtest.Testdata("workshop.lp"), filepath.Join(t.TempDir(), "p.svg")
	colgen.Run(t, "lp", workshop, "--method", "incremental", "--trace", "--plot", picture).Want(t, 0, "best (4, 6)", "objective 36")
	colgen.Run(t, "lp", workedExample("beale"), "--method", "incremental").Want(t, 1, "takes 2 variables")
	colgen.Run(t, "lp", workshop, "--show", "standard-form").Want(t, 0, "glass: 2 windows + s_glass = 12", "objective 36")
	colgen.Run(t, "lp", workshop, "--show", "dual").Want(t, 0, "Minimize", "4 frames + 12 glass + 18 assembly")
	colgen.Run(t, "lp", workedExample("open_ray"), "--show", "canonical-form").Want(t, 0, "is multiplied by -1")
	colgen.Run(t, "lp", workedExample("open_ray"), "--show", "extreme-points").Want(t, 0, "3/2", "Extreme rays")
	colgen.Run(t, "lp", workedExample("bound_flip"), "--method", "tableau", "--pivot", "bland", "--layout", "dictionary", "--trace").
		Want(t, 0, "z = -6 + x + 2 s(r1)", "x is nonbasic at 2")
}

func TestMethodFlagsThatDoNotFit(t *testing.T) {
	for flags, says := range map[string]string{
		"--method path --pivot bland":     "belong to the simplex method",
		"--method dual --start big-m":     "belongs to the primal method",
		"--method tableau --layout short": "needs --method tableau and --trace",
		"--pivot fastest":                 "choose one of dantzig",
	} {
		colgen.Run(t, append([]string{"lp", workedExample("beale")}, strings.Fields(flags)...)...).Want(t, 2, says)
	}
}
