package cutting_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/pricing"
)

// An odd cycle of routes, each used by half, violates the row of its customers whatever lies between them.
func TestSubsetRowsCutOffOddCycles(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	d := newDepotGraph(t, append([]float64{0}, slices.Repeat([]float64{1}, 8)...), 5)
	for _, memory := range []cutting.Memory{cutting.ArcMemory, cutting.NodeMemory, cutting.FullMemory} {
		for size, routes := range map[int][][]int{
			3: {{1, 6, 2}, {2, 7, 8, 3}, {3, 1}},
			5: {{1, 2}, {2, 6, 3}, {3, 4}, {4, 5}, {5, 7, 1}},
		} {
			cuts := d.checkRoutingCuts(t, rng, &cutting.SubsetRows{Memory: memory}, d.point(t, 0.5, routes...))
			if len(cuts) != 1 {
				t.Fatalf("memory %d, cycle of %d: %d cuts, want 1", memory, size, len(cuts))
			}
			row := cuts[0].Rule.(*pricing.SubsetRow)
			nodes, pairs := row.Nodes(), row.Memory()
			if !slices.Equal(nodes, []int{1, 2, 3, 4, 5}[:size]) || (pairs == nil) != (memory == cutting.FullMemory) {
				t.Errorf("memory %d, cycle of %d: got the nodes %v and the memory %v", memory, size, nodes, pairs)
			}
		}
	}
}

func TestSubsetRowsSpareMixturesOfSolutions(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	d := newDepotGraph(t, append([]float64{0}, slices.Repeat([]float64{1}, 11)...), 4)
	for range 20 {
		x := d.point(t, 1.0/3, slices.Concat(d.randomRoutes(rng, 4), d.randomRoutes(rng, 4), d.randomRoutes(rng, 3))...)
		if cuts, err := new(cutting.SubsetRows).Separate(t.Context(), x); err != nil || len(cuts) > 0 {
			t.Fatalf("got %d cuts and the error %v", len(cuts), err)
		}
	}
}

// Node 3 is on no fractional path, though it would make a nearly tight row with nodes 1 and 2.
func TestSubsetRowsPassOverSettledNodes(t *testing.T) {
	d := newDepotGraph(t, make([]float64, 5), 1)
	if cuts, err := new(cutting.SubsetRows).Separate(t.Context(), d.point(t, 0.99, []int{1, 2, 4})); err != nil || len(cuts) > 0 {
		t.Fatalf("got %d cuts and the error %v", len(cuts), err)
	}
}
