package master_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/modelfile"
)

func parse(t *testing.T, file string) *master.Model {
	t.Helper()
	m, _, err := modelfile.Read(strings.NewReader(strings.ReplaceAll(file, ";", "\n")+"\nend"), "model")
	must(t, err)
	return m
}

func TestAwkwardNumbers(t *testing.T) {
	for _, c := range []struct {
		file   string
		status master.Status
		value  float64
	}{
		{"max x + y; st; x - y <= 1; bounds; x <= 1e20; y <= 1e20", master.Unbounded, 0},
		{"max x + y; st; x - y <= 1; bounds; x <= 1e19; y <= 1e19", master.Optimal, 2e19},
		{"max x + y; st; x - y >= 1; x - y <= 0; bounds; x <= 1e17; y <= 1e17", master.Infeasible, 0},
		{"min 3 x - 3 y; st; x - y >= 1; bounds; -1e17 <= x <= 1e17; -1e17 <= y <= 1e17", master.Optimal, 3},
		{"max 1e-13 x + 5 y; st; y <= 2", master.Unbounded, 0},
		{"min x - y; st; 3 x - 3 y >= 1; bounds; 1e12 <= x <= 1000000000009; 1e12 <= y <= 1000000000009", master.Optimal, 1.0 / 3},
		{"min x; st; x + y >= 2000000000019; bounds; 1e12 <= x <= 1000000000009; 1e12 <= y <= 1000000000009", master.Infeasible, 0},
		{"min x; st; x + y <= 1000000; bounds; x = 333333.333334; y = 666666.666667", master.Optimal, 333333.333334},
	} {
		for _, settings := range everyWay() {
			s := solve(t, parse(t, c.file), settings)
			if s.Status != c.status || c.status == master.Optimal && math.Abs(s.Objective-c.value) > 1e-12*c.value {
				t.Errorf("%s: got %v %v, want %v %v", c.file, s.Status, s.Objective, c.status, c.value)
			}
		}
	}
}

func TestVerifyPointTakesIntegersAsWritten(t *testing.T) {
	for _, c := range []struct {
		file   string
		values []float64
		fault  string
	}{
		{"min x; st; c: 5e11 x + 6e11 y <= 1099999999999; gen; x y", []float64{1, 1}, "bound violated at c"},
		{"min x; st; c: 5e11 x + 6e11 y <= 1100000000000; gen; x y", []float64{1, 1 + 1e-7}, ""},
		{"min x; st; c: 500000000.25 x <= 500000000.24; gen; x", []float64{1}, "bound violated at c"},
		{"min x; st; c: 0.3333333333 x = 1; gen; x", []float64{3}, ""},
		{"min x; st; c: x - 1e8 y <= 0; gen; y", []float64{50, 5e-7}, "bound violated at c"},
		{"min x; st; c: x - 1e8 y <= 0; x + z >= 9; gen; y", []float64{1e-15, 0, 9}, ""},
		{"min x; gen; x", []float64{0.5}, "not whole at x"},
		{"min x; bounds; x <= 1; gen; x", []float64{2}, "bound violated at x"},
	} {
		report, err := master.VerifyPoint(parse(t, c.file), c.values)
		must(t, err)
		err = report.Err()
		if (err == nil) != (c.fault == "") || err != nil && !strings.Contains(err.Error(), c.fault) {
			t.Errorf("%s at %v: got %v, want %q", c.file, c.values, err, c.fault)
		}
	}
}

func TestHugeValuesHideNothing(t *testing.T) {
	m := parse(t, "min 0 x; st; c: x - y >= 1; d: x - y <= 0; bounds; x <= 1e17; y <= 1e17")
	for _, at := range []float64{1e9, 1e12, 1e17} {
		report, err := master.Verify(m, &master.Solution{Status: master.Optimal, Values: []float64{at, at}, Duals: []float64{0, 0}})
		must(t, err)
		if report.Err() == nil && (at < 1e17 || !strings.Contains(report.Unproved, "row c")) {
			t.Errorf("a point at %v passes: %+v", at, report)
		}
	}
}

func TestNormalizeMapsBothWays(t *testing.T) {
	n, err := master.Normalize(workshop())
	if n != nil || err != nil {
		t.Errorf("an ordinary model gave %v, %v", n, err)
	}
	m := parse(t, "max 3e-12 x + 1e-12 k; st; 1e5 x + 2e5 k <= 1.00002e15; bounds; 1e10 <= x <= 1e19; 3 <= k <= 9; gen; k")
	n, err = master.Normalize(m)
	must(t, err)
	inner, want := solve(t, n.Model, nil), solve(t, m, nil)
	if k := n.Model.Vars[1]; k.Lower != 0 || k.Upper != 6 || !k.Integer || n.Model.Vars[0].Upper != inf {
		t.Errorf("the variables are %+v", n.Model.Vars)
	}
	values, duals := n.Values(inner.Values), n.Duals(inner.Duals)
	if !slices.EqualFunc(values, want.Values, near) || !near(duals[0]/want.Duals[0], 1) || !near(n.Objective(inner.Objective), want.Objective) {
		t.Errorf("got %v and %v, want %+v", values, duals, want)
	}
	values, duals = n.Start(values, duals)
	if !slices.EqualFunc(values, inner.Values, near) || !slices.Equal(duals, inner.Duals) {
		t.Errorf("got %v and %v, want %+v", values, duals, inner)
	}
	if !n.KeepFarBounds() || n.Model.Vars[0].Upper == inf || n.KeepFarBounds() {
		t.Errorf("the far bound is not kept once: %+v", n.Model.Vars)
	}
}

func TestVerifyForgivesOnlyWhatAnInteriorPointLeaves(t *testing.T) {
	for _, c := range []struct {
		name, file string
		y          float64
		passes     bool
	}{
		{"residue", "min x + 0 y + 0 z; st; x >= 1; y - z = 0", 2e-8, true},
		{"error", "min x + 0 y + 0 z; st; x >= 1; y - z = 0", 1e-6, false},
		{"error in a small unit", "min x + 0 y + 0 z; st; x >= 1; 1e-6 y - 1e-6 z = 0", 0.01, false},
		{"awkward model", "min 1e-12 x + 0 y + 0 z; st; x >= 1; y - z = 0", 2e-8, false},
	} {
		m, values := parse(t, c.file), []float64{1, c.y, 0}
		report, err := master.Verify(m, &master.Solution{Values: values, Objective: m.Vars[0].Cost, Bound: math.Inf(-1)})
		must(t, err)
		if (report.Err() == nil) != c.passes || (report.Unproved != "") != c.passes {
			t.Errorf("%s: the error is %v, and unproved is %q", c.name, report.Err(), report.Unproved)
		}
		report, err = master.VerifyPoint(m, values)
		must(t, err)
		if report.Err() == nil {
			t.Errorf("%s: VerifyPoint passes it", c.name)
		}
	}
}
