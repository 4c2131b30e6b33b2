package labels

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomGraph has every arc from node 0 through a few others to the last, and windows on one resource.
func randomGraph(rng *rand.Rand) (*Graph, Prices) {
	g, p := &Graph{Nodes: 4 + rng.IntN(5), Resources: 1}, Prices{}
	g.Sink = int32(g.Nodes - 1)
	for u := range g.Sink + 1 {
		lower, upper := float64(rng.IntN(20)), float64(5+rng.IntN(20))
		if u == g.Source || u == g.Sink {
			lower, upper = 0, 40
		}
		g.Lower, g.Upper = append(g.Lower, lower), append(g.Upper, lower+upper)
		for v := int32(1); v <= g.Sink && u != g.Sink; v++ {
			if u != v {
				g.Arcs, g.Use = append(g.Arcs, Arc{Tail: u, Head: v}), append(g.Use, float64(1+rng.IntN(8)))
				g.Ties = append(g.Ties, uint32(Hash(uint64(len(g.Arcs)))))
				p.Arcs = append(p.Arcs, 10*rng.Float64()-5)
			}
		}
	}
	g.Index()
	return g, p
}

// Small graphs are always listed, so this tests the step before: no path below the target may lose an arc,
// or take it at a level that the arc no longer allows.
func TestNeededLinksKeepEveryCheapPath(t *testing.T) {
	dropped := 0
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		g, p := randomGraph(rng)
		p.Target = -10 * rng.Float64()
		f := NewFinder(g)
		s := f.start(t.Context(), p)
		f.seed(s)
		links, err := s.neededLinks(pass{forgetful: true}, 40*rng.Float64())
		if err != nil {
			t.Fatal(err)
		}
		dropped += len(f.links) - len(links)
		latest := slices.Repeat([]float64{math.Inf(-1)}, len(g.Arcs)) // arrival at the head
		for _, l := range links {
			latest[l.arc] = -l.soonest[1]
		}
		var walk func(nodes []int32, level, price float64, allowed bool)
		walk = func(nodes []int32, level, price float64, allowed bool) {
			at := nodes[len(nodes)-1]
			if at == g.Sink && price < p.Target && !allowed {
				t.Fatalf("seed %d: the path %v of price %g was ruled out", seed, nodes, price)
			}
			for a, arc := range g.Arcs {
				if next := max(level+g.Use[a], g.Lower[arc.Head]); arc.Tail == at && next <= g.Upper[arc.Head] && !slices.Contains(nodes, arc.Head) {
					walk(append(nodes, arc.Head), next, price+p.Arcs[a], allowed && next <= latest[a])
				}
			}
		}
		walk([]int32{g.Source}, 0, 0, true)
	}
	if dropped < 1000 {
		t.Errorf("only %d links were dropped", dropped)
	}
}
