package pricing_test

import (
	"context"
	"fmt"
	"log"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/pricing"
)

// Crews leave their base, node 0, fly some of four flights, and are on duty for at most 8 hours.
// Each flight is an element, which every arc into it holds.
func ExampleResourcePaths() {
	flights := []struct{ leaves, lands float64 }{{6, 8}, {9, 11}, {12, 15}, {16, 18}}
	duty := []pricing.Window{{Upper: 8}}

	var p decomp.Problem
	g := &pricing.ResourceGraph{Windows: [][]pricing.Window{duty}}
	for i, f := range flights {
		flown := p.AddInteger(0)
		p.Exactly(1, flown.Times(1))
		g.Windows = append(g.Windows, duty)
		g.Arcs = append(g.Arcs,
			pricing.ResourceArc{Tail: 0, Head: i + 1, Element: flown, Cost: 100, Use: []float64{f.lands - f.leaves}},
			pricing.ResourceArc{Tail: i + 1, Head: 0, Element: pricing.NoElement, Use: []float64{0}})
		for j, before := range flights[:i] {
			wait := f.leaves - before.lands
			g.Arcs = append(g.Arcs,
				pricing.ResourceArc{Tail: j + 1, Head: i + 1, Element: flown, Cost: wait, Use: []float64{f.lands - before.lands}})
		}
	}
	oracle, err := pricing.NewResourcePaths(g)
	if err != nil {
		log.Fatal(err)
	}
	p.AddSubproblem(oracle, decomp.Block{Max: 4, Step: 1})

	solution, err := decomp.Solve(context.Background(), &p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(solution.Status, solution.Objective)
	for _, use := range solution.Uses {
		fmt.Println(pricing.ResourcePathNodes(use.Column))
	}
	// Unordered output:
	// optimal 202
	// [0 1 2 0]
	// [0 3 4 0]
}
