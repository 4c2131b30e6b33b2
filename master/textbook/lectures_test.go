package textbook_test

import (
	"math"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/modelfile"
	"github.com/colgen/colgen/master/textbook"
)

const worked = "../../testdata/textbook"

func read(t testing.TB, path string) *master.Model {
	t.Helper()
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	m, _, err := modelfile.Read(f, path)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// traced solves a model to its known optimum, and returns the steps.
func traced(t *testing.T, m *master.Model, s textbook.Settings, optimum float64) (steps []textbook.Step) {
	t.Helper()
	s.Trace = func(step textbook.Step) { steps = append(steps, step) }
	sol, err := textbook.Solve(t.Context(), m, &s)
	if err != nil {
		t.Fatal(err)
	}
	if sol.Status != master.Optimal || math.Abs(sol.Objective-optimum) > 1e-9*max(1, math.Abs(optimum)) {
		t.Fatalf("%v: got %v (%s) %v, want %v", s.Rule, sol.Status, sol.Reason, sol.Objective, optimum)
	}
	return steps
}

func story(steps []textbook.Step) string {
	var words []string
	for _, s := range steps[:len(steps)-1] {
		kind := map[textbook.Event]string{textbook.BoundFlip: "flip:", textbook.DrivenOut: "out:", textbook.Redundant: "redundant:", textbook.Cycled: "cycled"}
		words = append(words, kind[s.Event]+strings.Trim(s.Entering+"/"+s.Leaving, "/"))
	}
	return strings.Join(words, " ")
}

func TestKleeMintyTakesEveryVertex(t *testing.T) {
	for n := 1; n <= 10; n++ {
		m, err := textbook.KleeMinty(n)
		if err != nil {
			t.Fatal(err)
		}
		for _, exact := range []bool{false, true} {
			for rule, want := range map[textbook.Rule]int{textbook.Dantzig: 1<<n - 1, textbook.Best: 1, textbook.Steepest: 1} {
				if got := len(traced(t, m, textbook.Settings{Rule: rule, Exact: exact}, math.Pow10(2*n-2))) - 1; got != want {
					t.Errorf("n = %d, %v, exact %v: %d pivots, want %d", n, rule, exact, got, want)
				}
			}
		}
	}
}

// TestWorkedExamples holds the pivots that the textbooks work through.
func TestWorkedExamples(t *testing.T) {
	for _, c := range []struct {
		file     string
		settings textbook.Settings
		optimum  float64
		begins   string
	}{
		{"beale", textbook.Settings{}, -1.25, "x1/s(r1) x2/s(r2) x3/x1 x4/x2 s(r1)/x3 s(r2)/x4 cycled"},
		{"cycling_cone", textbook.Settings{Rule: textbook.Naive}, 0, "x3/x1 x4/x2 x5/x3 x6/x4 x1/x5 x2/x6 cycled"},
		{"cycling_cone", textbook.Settings{Rule: textbook.Bland}, 0, "x3/x1 x4/x2 x5/x3 x6/x4 x1/x5 x2/x1"},
		{"slack_form", textbook.Settings{}, 28, "x1/s(r3) x3/s(r2) x2/x3"},
		{"infeasible_start", textbook.Settings{Start: textbook.SingleArtificial}, 0.6, "a0/s(r2) x2/s(r3) x3/a0 s(r3)/s(r1)"},
		{"bound_flip", textbook.Settings{Rule: textbook.Bland}, -5, "flip:x/x y/s(r1) x/y"},
		{"redundant_row", textbook.Settings{Start: textbook.BigM}, 1.75, "x3/x4 x2/a(r2) x1/a(r1) x4/x3 redundant:a(r3)"},
		{"redundant_row", textbook.Settings{}, 1.75, "x3/x4 x2/a(r2) x1/a(r1) redundant:a(r3) x4/x3"},
	} {
		for _, c.settings.Exact = range []bool{false, true} {
			if got := story(traced(t, read(t, filepath.Join(worked, c.file+".lp")), c.settings, c.optimum)); !strings.HasPrefix(got, c.begins) {
				t.Errorf("%s, %+v:\n got %s\nwant %s", c.file, c.settings, got, c.begins)
			}
		}
	}
}

func TestBlandAndLexicographicEndWhereOthersCycle(t *testing.T) {
	beale := read(t, filepath.Join(worked, "beale.lp"))
	// This is the dual of Beale's example, on which the dual method repeats the primal one's steps.
	mirrored := new(master.Model)
	columns := make([][]master.Term, len(beale.Vars))
	for _, row := range beale.Rows {
		y := mirrored.NonNegative("", row.Upper)
		for _, term := range row.Terms {
			columns[term.Var] = append(columns[term.Var], y.Times(term.Coef))
		}
	}
	for j, terms := range columns {
		mirrored.AtLeast("", -beale.Vars[j].Cost, terms...)
	}
	for _, c := range []struct {
		model   *master.Model
		dual    bool
		cycles  textbook.Rule
		optimum float64
	}{
		{beale, false, textbook.Dantzig, -1.25},
		{mirrored, true, textbook.Dantzig, 1.25},
		{read(t, filepath.Join(worked, "cycling_cone.lp")), false, textbook.Naive, 0},
	} {
		for _, rule := range []textbook.Rule{c.cycles, textbook.Bland, textbook.Lexicographic} {
			for _, exact := range []bool{false, true} {
				got := story(traced(t, c.model, textbook.Settings{Rule: rule, Dual: c.dual, Exact: exact}, c.optimum))
				if strings.Contains(got, "cycled") != (rule == c.cycles) {
					t.Errorf("%v, dual %v, exact %v: %s", rule, c.dual, exact, got)
				}
			}
		}
	}
}

func TestArtificialAtZeroIsDrivenOut(t *testing.T) {
	m := &master.Model{Sense: master.Maximize}
	x, y, z := m.NonNegative("x", 1), m.NonNegative("y", 1), m.NonNegative("z", 1)
	m.Exactly("none", 0, x.Times(-1), y.Times(-2))
	m.AtMost("most", 3, master.Sum(x, y, z)...)
	if got := story(traced(t, m, textbook.Settings{}, 3)); !strings.HasPrefix(got, "out:y/a(none)") {
		t.Error(got)
	}
}

// In floating point, 0.1 + 0.2 exceeds 0.3.
func TestExactTableauReadsDecimals(t *testing.T) {
	m := &master.Model{Sense: master.Maximize}
	x, y := m.AddVar("x", 1, 0.1, 1), m.AddVar("y\x1b", 0, 0.2, 1)
	m.AtMost("r", 0.3, master.Sum(x, y)...)
	var last string
	sol, err := textbook.Solve(t.Context(), m, &textbook.Settings{Exact: true, Trace: func(s textbook.Step) { last = s.Tableau(textbook.Full) }})
	if err != nil || sol.Objective != 0.1 || !strings.Contains(last, "z |  1/10") || !strings.Contains(last, `y\x1b is nonbasic at 1/5`) {
		t.Errorf("%+v, %v\n%s", sol, err, last)
	}
}

func TestRefusesWhatItCannotDo(t *testing.T) {
	for _, c := range []struct {
		rows     int
		settings textbook.Settings
		says     string
	}{
		{300, textbook.Settings{Exact: true}, "the limit is 50000; use the primal"},
		{5001, textbook.Settings{}, "at most 5000"},
		{1, textbook.Settings{Dual: true, Start: textbook.BigM}, "big-m"},
		{1, textbook.Settings{Rule: 99}, "unknown"},
		{1, textbook.Settings{Start: -1}, "unknown"},
	} {
		_, err := textbook.Solve(t.Context(), &master.Model{Rows: make([]master.Constraint, c.rows)}, &c.settings)
		if err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%+v: got %v", c.settings, err)
		}
	}
}

// The lengths that Steepest updates are compared with those of the columns in the printed tableau.
func TestSteepestTakesTheSteepestEdge(t *testing.T) {
	m := new(master.Model)
	for j := range 12 {
		m.NonNegative("", -1-math.Abs(math.Sin(float64(j))))
	}
	for i := range 9 {
		var terms []master.Term
		for j := range m.Vars {
			terms = append(terms, master.Var(j).Times(math.Exp(math.Sin(float64(i*i+7*j*i+j)))))
		}
		m.AtMost("", 1, terms...)
	}
	pivots := 0
	_, err := textbook.Solve(t.Context(), m, &textbook.Settings{Rule: textbook.Steepest, Exact: true, Trace: func(s textbook.Step) {
		if s.Event != textbook.Pivot {
			return
		}
		lines := strings.Split(strings.NewReplacer("|", " ", "[", " ", "]", " ").Replace(s.Tableau(textbook.Short)), "\n")
		names, slopes := strings.Fields(lines[1]), make([]float64, len(m.Vars))
		for k := range slopes {
			entry := func(line int) float64 {
				r, _ := new(big.Rat).SetString(strings.Fields(lines[line])[k+1])
				x, _ := r.Float64()
				return x
			}
			length := 1.0
			for i := range m.Rows {
				length = math.Hypot(length, entry(4+i))
			}
			slopes[k] = entry(2) / length
		}
		if pivots++; s.Entering != names[slices.Index(slopes, slices.Min(slopes))] {
			t.Errorf("%s enters, but the slopes of %v are %v", s.Entering, names, slopes)
		}
	}})
	if err != nil || pivots < 4 {
		t.Errorf("%d pivots, %v", pivots, err)
	}
}
