package cutting_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/pricing"
)

// blendOfCycleCovers makes a multigraph with loops and a point on it that has the right degrees, unless they are
// not promised. The elements run backwards.
func blendOfCycleCovers(seed uint64) (*cutting.Subtours, []float64) {
	rng := rand.New(rand.NewPCG(seed, 5))
	s := &cutting.Subtours{Nodes: 2 + rng.IntN(7), Directed: seed%2 == 0, Degrees: seed%4 < 2}
	var values []float64
	covers := 1 + rng.IntN(3)
	for k := range covers + 1 {
		order, split := rng.Perm(s.Nodes), rng.IntN(2)*rng.IntN(s.Nodes)
		for _, cycle := range [][]int{order[:split], order[split:]} {
			for i, v := range cycle {
				s.Edges = append(s.Edges, graphs.Ends{Tail: graphs.Node(v), Head: graphs.Node(cycle[(i+1)%len(cycle)])})
				value := float64(min(k, 1)) / float64(covers)
				if !s.Degrees {
					value *= 0.8 + rng.Float64()
				}
				values = append(values, value)
			}
		}
	}
	for i := range s.Edges {
		s.Elements = append(s.Elements, pricing.Element(len(s.Edges)-1-i))
	}
	slices.Reverse(values)
	return s, values
}

// shortfall is by how much the point misses the cut.
func shortfall(c cutting.Cut, values []float64) float64 {
	sum := 0.0
	for _, t := range c.Terms {
		sum += t.Coef * values[t.Element]
	}
	return max(c.Lower-sum, sum-c.Upper)
}

func TestSubtoursAgainstEnumeration(t *testing.T) {
	for seed := range uint64(1500) {
		s, values := blendOfCycleCovers(seed)
		worst := 0.0
		for mask := 1; mask < 1<<s.Nodes-1; mask++ {
			var set []graphs.Node
			for v := range graphs.Node(s.Nodes) {
				if mask>>v&1 == 1 {
					set = append(set, v)
				}
			}
			lack := 2.0
			if s.Directed {
				lack = 1
			}
			for i, e := range s.Edges {
				if from, to := mask>>e.Tail&1, mask>>e.Head&1; from > to || (from < to && !s.Directed) {
					lack -= values[s.Elements[i]]
				}
			}
			worst = max(worst, lack)
			rows, err := s.Cuts([][]graphs.Node{set})
			if err != nil {
				t.Fatal(err)
			}
			if math.IsInf(rows[0].Lower, -1) && !s.Directed {
				lack /= 2
			}
			if got := shortfall(rows[0], values); math.Abs(got-lack) > 1e-12 {
				t.Fatalf("seed %d: the row of %v is missed by %v, want %v", seed, set, got, lack)
			}
		}
		cuts, err := s.Separate(t.Context(), cutting.Point{Values: values})
		if err != nil || (len(cuts) > 0) != (worst > 1e-7) {
			t.Fatalf("seed %d: got %d cuts, %v, where the worst row is missed by %v", seed, len(cuts), err, worst)
		}
		if slices.ContainsFunc(cuts, func(c cutting.Cut) bool { return shortfall(c, values) <= 0 }) {
			t.Fatalf("seed %d: a cut is not violated", seed)
		}
	}
}

func TestSubtoursRefuseBadInput(t *testing.T) {
	edge := []graphs.Ends{{Tail: 0, Head: 1}}
	for _, s := range []cutting.Subtours{
		{Nodes: -1}, {Nodes: 1, Edges: edge}, {Nodes: 2, Edges: edge, Elements: []pricing.Element{}},
		{Nodes: 2, Edges: edge, Elements: []pricing.Element{1}},
	} {
		if _, err := s.Separate(t.Context(), cutting.Point{Values: []float64{1}}); err == nil {
			t.Errorf("%+v was accepted", s)
		}
	}
	for _, set := range [][]graphs.Node{{}, {0, 0}, {3}, {0, 1, 2}} {
		if _, err := (&cutting.Subtours{Nodes: 3, Edges: edge}).Cuts([][]graphs.Node{set}); err == nil {
			t.Errorf("the set %v was accepted", set)
		}
	}
}
