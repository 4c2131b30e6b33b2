package dw_test

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/decomp/dw"
	"github.com/colgen/colgen/master"
)

func addInteger(m *master.Model, cost, upper float64) master.Var {
	m.Vars = append(m.Vars, master.Variable{Cost: cost, Upper: upper, Integer: true})
	return master.Var(len(m.Vars) - 1)
}

// marketSplit has small blocks that say little, under knapsack rows that need a tree. Its optimum is by enumeration.
func marketSplit(seed uint64) (m *master.Model, s *dw.Structure, optimum float64) {
	const n, rows = 16, 3
	random := rand.New(rand.NewPCG(seed, 8))
	m, s = &master.Model{Sense: master.Maximize}, &dw.Structure{}
	for range n / 2 {
		pair := master.Sum(addInteger(m, 0, 1), addInteger(m, 0, 1))
		s.Blocks = append(s.Blocks, dw.Block{Rows: []master.Row{m.AtMost("", 2, pair...), m.AtLeast("", 0, pair...)}})
	}
	for range rows {
		row := &m.Rows[m.AtMost("", 0)]
		for j := range master.Var(n) {
			weight := float64(1 + random.IntN(99))
			row.Terms, row.Upper = append(row.Terms, j.Times(weight)), row.Upper+weight/2
			m.Vars[j].Cost += weight
		}
	}
	for set := range 1 << n {
		total := 0.0
		for _, row := range m.Rows[n:] {
			load := 0.0
			for j, term := range row.Terms {
				load += float64(set>>j&1) * term.Coef
			}
			total += load
			if load > row.Upper {
				total = -inf
			}
		}
		optimum = max(optimum, total)
	}
	return m, s, optimum
}

func TestTheRaceIsRightAndDoesNotDependOnThreads(t *testing.T) {
	m, s, optimum := marketSplit(1)
	var first *dw.Solution
	for _, threads := range []int{1, 4} {
		reports := 0
		got, err := dw.Solve(t.Context(), m, s, &decomp.Settings{Threads: threads, Progress: func(p decomp.Progress) {
			reports++
			if p.Objective > optimum || p.Bound < optimum-1e-6 {
				t.Errorf("%+v excludes the optimum %v", p, optimum)
			}
		}})
		if err != nil || got.Status != master.Optimal || got.Objective != optimum || !got.CompactAhead {
			t.Fatalf("got %+v and %v, want %v from the compact search", got, err, optimum)
		}
		if reports == 0 {
			t.Error("Progress was never called")
		}
		if first != nil && (!reflect.DeepEqual(got.Values, first.Values) || got.Bound != first.Bound) {
			t.Errorf("one thread gives %+v, and %d give %+v", first, threads, got)
		}
		first = got
	}
}

func TestTheCompactSearchResumesFromItsCheckpoint(t *testing.T) {
	m, _, optimum := marketSplit(2)
	path := filepath.Join(t.TempDir(), "saved")
	last := &dw.Solution{Summary: decomp.Summary{Objective: -inf, Bound: inf}}
	runs := 0
	for ; last.Status == master.Limit && runs < 100; runs++ {
		checkpoint, err := decomp.OpenCheckpoint(path, "split")
		if err != nil {
			t.Fatal(err)
		}
		got, err := dw.SolveCompact(t.Context(), m, &decomp.Settings{NodeLimit: 150, Checkpoint: checkpoint})
		if err != nil || got.Objective < last.Objective || got.Bound > last.Bound || got.Bound < optimum {
			t.Fatalf("after %+v came %+v and %v; the optimum is %v", last, got, err, optimum)
		}
		last = got
	}
	if runs < 2 || last.Status != master.Optimal || last.Objective != optimum {
		t.Errorf("%d runs gave %+v, want %v", runs, last, optimum)
	}
}

// Each block ships whole units over two arcs in a row or one beside them, and the blocks share the direct arc.
func TestNetworkBlocks(t *testing.T) {
	m, s := &master.Model{}, &dw.Structure{}
	var shared []master.Term
	for k, demand := range []float64{3, 4} {
		direct, first, second := addInteger(m, 1, inf), addInteger(m, 2, inf), addInteger(m, 1+float64(k), inf)
		s.Blocks = append(s.Blocks, dw.Block{Rows: []master.Row{
			m.Exactly("", demand, master.Sum(direct, first)...),
			m.Exactly("", 0, second.Times(1), first.Times(-1)),
		}})
		shared = append(shared, direct.Times(2+float64(k)))
	}
	m.AtMost("", 10, shared...)
	// The long ways cost 25 in all. A unit on the direct arc saves as much as the room that it takes, and 2+2+3+3 is 10.
	got, err := dw.Solve(t.Context(), m, s, nil)
	if err != nil || got.Status != master.Optimal || math.Abs(got.Objective-15) > 1e-9 {
		t.Errorf("got %+v and %v, want 15", got, err)
	}
}

// The first block has integers without bounds, and only the linking row keeps the model bounded.
func TestABlockOfUnboundedIntegersEnds(t *testing.T) {
	m := &master.Model{Sense: master.Maximize}
	x, y, z, w := addInteger(m, 1, inf), addInteger(m, -1, inf), addInteger(m, -1, inf), addInteger(m, 1, 3)
	s := &dw.Structure{Blocks: []dw.Block{
		{Rows: []master.Row{m.Exactly("", 1, x.Times(2), y.Times(-2), z.Times(-1))}},
		{Rows: []master.Row{m.AtLeast("", 1, w.Times(1))}},
	}}
	m.AtMost("", 4, x.Times(1), y.Times(-1), w.Times(1))
	// z is odd and x − y is (z+1)/2, so z = 1 is best, and leaves w at 3.
	got, err := dw.Solve(t.Context(), m, s, &decomp.Settings{NodeLimit: 10000})
	if err != nil || got.Status != master.Optimal || got.Objective != 3 {
		t.Errorf("got %+v and %v, want 3", got, err)
	}
}
