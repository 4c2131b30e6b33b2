package dw

import (
	"context"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
)

func TestASearchStoredInAwkwardUnitsGivesItsSolution(t *testing.T) {
	m, structure := &master.Model{Sense: master.Maximize}, &Structure{}
	var all []master.Term
	for k := range 3 {
		x, y := m.NonNegative("", float64(3+k)*1e8), m.NonNegative("", float64(7-k)*1e8)
		m.Vars[x].Integer, m.Vars[y].Integer = true, true
		structure.Blocks = append(structure.Blocks, Block{Rows: []master.Row{m.AtMost("", 7, x.Times(2), y.Times(3))}})
		all = append(all, x.Times(3), y.Times(4))
	}
	m.AtMost("", 17, all...)
	path := filepath.Join(t.TempDir(), "checkpoint")
	open := func() decomp.Settings {
		checkpoint, err := decomp.OpenCheckpoint(path, "awkward")
		if err != nil {
			t.Fatal(err)
		}
		return decomp.Settings{Checkpoint: checkpoint}
	}
	r, err := reformulate(m, structure, false)
	if err != nil {
		t.Fatal(err)
	}
	first, err := decomp.Solve(t.Context(), r.problem, new(open()))
	if err != nil || math.IsInf(first.Objective, 0) {
		t.Fatalf("the first run gives %v, %v", first, err)
	}

	stopped, stop := context.WithCancel(t.Context())
	stop()
	start := withStoredStart(stopped, m, structure, open()).Start
	want := r.values(&first.Plan)
	if start == nil || !slices.Equal(start.Values, want) {
		t.Errorf("the start is %v, want %v", start, want)
	}
	resumed, err := Solve(t.Context(), m, structure, new(open()))
	if err != nil || resumed.Status != master.Optimal || resumed.Objective != 29e8 {
		t.Errorf("the resumed run gives %+v, %v, want the optimum 29e8", resumed, err)
	}
}
