package dw_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/decomp/dw"
	"github.com/colgen/colgen/master"
)

// disguised has blocks and linking rows that are alike in length and kind, with no names, in random order.
func disguised(seed uint64, blocks, linking int) *master.Model {
	const rows, vars, length = 40, 50, 6
	rng := rand.New(rand.NewPCG(seed, 4))
	m := &master.Model{Vars: make([]master.Variable, blocks*vars)}
	names := rng.Perm(len(m.Vars))
	add := func(first, span int) {
		var terms []master.Term
		for _, j := range rng.Perm(span)[:length] {
			terms = append(terms, master.Term{Var: master.Var(names[first+j]), Coef: 2})
		}
		m.AddRow("", -inf, 1, terms...)
	}
	for i := range blocks * rows {
		add(i/rows*vars, vars)
	}
	for range linking {
		add(0, len(m.Vars))
	}
	rng.Shuffle(len(m.Rows), func(i, j int) { m.Rows[i], m.Rows[j] = m.Rows[j], m.Rows[i] })
	return m
}

func detect(t *testing.T, m *master.Model) (blocks, linking int) {
	s, err := dw.Detect(m)
	if err != nil {
		t.Fatal(err)
	}
	layout, err := s.Layout(m)
	if err != nil || slices.Contains(layout.Vars, dw.Shared) {
		t.Fatalf("the blocks overlap: %v", err)
	}
	for _, place := range layout.Rows {
		if place == dw.InMaster {
			linking++
		}
	}
	return len(s.Blocks), linking
}

func TestDetectFindsPlantedBlocks(t *testing.T) {
	plants, _ := generated(t, small)
	if blocks, linking := detect(t, plants); blocks != small.Blocks || linking != small.LinkingRows {
		t.Errorf("plants: %d blocks and %d linking rows", blocks, linking)
	}
	for seed := range uint64(20) {
		want := 3 + int(seed)
		if blocks, linking := detect(t, disguised(seed, want, 2*want)); blocks != want || linking > 2*want+1 {
			t.Errorf("seed %d: %d blocks and %d linking rows, want %d and %d", seed, blocks, linking, want, 2*want)
		}
	}
}

func TestDetectPrefersKnapsacksInAnIntegerModel(t *testing.T) {
	m, _ := binPacking([]float64{2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, 20, 4)
	if blocks, linking := detect(t, m); blocks != 4 || linking != 10 {
		t.Errorf("%d blocks and %d linking rows", blocks, linking)
	}
}

func TestDetectInventsNothing(t *testing.T) {
	for _, m := range []*master.Model{{}, disguised(1, 1, 0), disguised(2, 1, 200)} {
		if blocks, _ := detect(t, m); blocks != 0 {
			t.Errorf("%d blocks in a model of %d rows that has none", blocks, len(m.Rows))
		}
	}
}
