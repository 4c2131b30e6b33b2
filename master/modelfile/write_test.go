package modelfile_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/modelfile"
)

var formats = map[string]modelfile.Format{"free.mps": modelfile.FreeMPS, "fixed.mps": modelfile.FixedMPS, "model.lp": modelfile.LP}

func roundTrip(t interface{ Fatalf(string, ...any) }, m *master.Model, format modelfile.Format) (back *master.Model, warnings []string) {
	var file bytes.Buffer
	warnings, err := modelfile.Write(&file, m, format)
	if err == nil {
		back, _, err = modelfile.Read(bytes.NewReader(file.Bytes()), "f")
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, &file)
	}
	return back, warnings
}

func drawModel(t *rapid.T, number *rapid.Generator[float64], name *rapid.Generator[string]) *master.Model {
	bounds := func() (lower, upper float64) {
		x := number.Draw(t, "bound")
		lower = rapid.SampledFrom([]float64{math.Inf(-1), 0, x}).Draw(t, "lower")
		return lower, rapid.SampledFrom([]float64{math.Inf(1), 1, x, number.Draw(t, "bound")}).Draw(t, "upper")
	}
	m := &master.Model{Name: name.Draw(t, "name"), Sense: master.Sense(rapid.IntRange(0, 1).Draw(t, "sense")), Offset: number.Draw(t, "offset")}
	for range rapid.IntRange(0, 6).Draw(t, "variables") {
		lower, upper := bounds()
		v := m.AddVar(name.Draw(t, "name"), number.Draw(t, "cost"), lower, upper)
		m.Vars[v].Integer = rapid.Bool().Draw(t, "integer")
	}
	for range rapid.IntRange(0, 5).Draw(t, "rows") {
		lower, upper := bounds()
		r := m.AddRow(name.Draw(t, "name"), lower, upper)
		for j := range m.Vars {
			if coef := number.Draw(t, "coefficient"); coef != 0 {
				m.Rows[r].Terms = append(m.Rows[r].Terms, master.Var(j).Times(coef))
			}
		}
	}
	return m
}

// meaning is a model without its names, and with one row for each finite bound of a row.
func meaning(m *master.Model) string {
	s := fmt.Sprintln(m.Sense, m.Offset+0)
	for _, v := range m.Vars {
		s += fmt.Sprintln(v.Cost+0, v.Lower+0, v.Upper+0, v.Integer)
	}
	for _, r := range m.Rows {
		for side, bound := range []float64{r.Lower, r.Upper} {
			if !math.IsInf(bound, 0) {
				s += fmt.Sprintln(r.Terms, side, bound+0)
			}
		}
	}
	return s
}

func TestWriteThenRead(t *testing.T) {
	awkward := rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{
		"", "x", "x1", "obj", "end", "ST", "subject", "free", "inf", "e1", "1", "RHS", "BOUND", "ENDATA", "'MARKER'", "$a", "*", "a b",
		"a\nb", "x[1]", "Zürich", "Zu\u0308rich", strings.Repeat("long", 70),
	}))
	short := rapid.Map(rapid.IntRange(-40, 40), func(n int) float64 { return float64(n) / 8 })
	for name, format := range formats {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			number := short
			if format != modelfile.FixedMPS {
				number = rapid.OneOf(short, rapid.Float64Range(-1e25, 1e25))
			}
			m := drawModel(t, number, awkward)
			back, _ := roundTrip(t, m, format)
			if meaning(back) != meaning(m) {
				t.Fatalf("wrote %s\nread %s", describe(m), describe(back))
			}
			if again, warnings := roundTrip(t, back, format); describe(again) != describe(back) || len(warnings) > 0 {
				t.Fatalf("wrote %s\nread %s, with %q", describe(back), describe(again), warnings)
			}
		}))
	}
}

func TestWriteSaysWhatChanged(t *testing.T) {
	var m master.Model
	x := m.AddVar("wheat flour", 1.0/3, 0, 1)
	m.AddRow("c", 2, 1, x.Times(1), x.Times(2))
	back, warnings := roundTrip(t, &m, modelfile.FixedMPS)
	const want = "min 0 wheat_fl:0.3333333333[0 1] | c_lo[2 Inf] 3*wheat_fl | c_hi[-Inf 1] 3*wheat_fl"
	if describe(back) != want || len(warnings) != 3 {
		t.Errorf("got %s, with %q", describe(back), warnings)
	}
}

// boundedModel has an optimum, and every kind of row and bound.
func boundedModel(seed uint64, rows, vars int) *master.Model {
	rng, inf := rand.New(rand.NewPCG(seed, 0)), math.Inf(1)
	m := &master.Model{}
	for i := range rows {
		sides := [][2]float64{{-inf, 9}, {-7.5, inf}, {-3, 4.25}, {0, 0}, {-inf, inf}}[i%5]
		m.AddRow(fmt.Sprint("row ", i), sides[0], sides[1])
	}
	for j := range vars {
		sides := [][2]float64{{0, inf}, {-inf, inf}, {-inf, 2}, {-2, 3}, {0, 1}, {-4, inf}}[j%6]
		v := m.AddVar([]string{"é", "", "end", "a long name"}[j%4], float64(rng.IntN(200)-100)/16, sides[0], sides[1])
		for range 3 {
			row := &m.Rows[rng.IntN(rows)]
			row.Terms = append(row.Terms, v.Times(float64(rng.IntN(19)-9)))
		}
		m.AddRow("", -50, 50, v.Times(1))
	}
	m.AddVar("fixed", 1, -2, -2)
	m.AddVar("negative", -1, -inf, -1)
	return m
}

func TestOtherSolversReadWhatIsWritten(t *testing.T) {
	for solver, answer := range map[string]*regexp.Regexp{
		"clp": regexp.MustCompile(`Optimal objective (\S+)`), "glpsol": regexp.MustCompile(`obj = (\S+) \(MIN`),
	} {
		t.Run(solver, func(t *testing.T) {
			if _, err := exec.LookPath(solver); err != nil {
				t.Skip(err)
			}
			for seed := range uint64(3) {
				m := boundedModel(seed, 10, 18)
				want, err := master.Solve(t.Context(), m, nil)
				if err != nil {
					t.Fatal(err)
				}
				for name, format := range formats {
					var file bytes.Buffer
					path := filepath.Join(t.TempDir(), name)
					if _, err := modelfile.Write(&file, m, format); err != nil || os.WriteFile(path, file.Bytes(), 0o600) != nil {
						t.Fatal("cannot write", path, err)
					}
					args := []string{path, "-solve"}
					if solver == "glpsol" {
						args = []string{[]string{"--freemps", "--mps", "--lp"}[format], path, "-o", "/dev/stdout"}
					}
					out, _ := exec.Command(solver, args...).CombinedOutput()
					got := math.NaN()
					if match := answer.FindSubmatch(out); match != nil {
						got, _ = strconv.ParseFloat(string(match[1]), 64)
					}
					if !(math.Abs(got-want.Objective) < 1e-5) {
						t.Errorf("%s: want %v\n%s", name, want.Objective, out)
					}
				}
			}
		})
	}
}

func BenchmarkRead(b *testing.B) {
	for name, format := range formats {
		var file bytes.Buffer
		if _, err := modelfile.Write(&file, boundedModel(1, 5000, 20000), format); err != nil {
			b.Fatal(err)
		}
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(file.Len()))
			for b.Loop() {
				if _, _, err := modelfile.Read(bytes.NewReader(file.Bytes()), name); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
