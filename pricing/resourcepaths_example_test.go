package pricing_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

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

// Two commodities leave node 0 on paths of at most two arcs. The cheap way to node 3 has three.
func ExampleResourcePaths_From() {
	var p decomp.Problem
	g := &pricing.ResourceGraph{Windows: slices.Repeat([][]pricing.Window{{{Upper: 2}}}, 4)}
	for _, road := range [][3]int{{0, 1, 1}, {1, 2, 1}, {2, 3, 1}, {1, 3, 5}} {
		element := p.AddElement(float64(road[2]))
		g.Arcs = append(g.Arcs, pricing.ResourceArc{Tail: road[0], Head: road[1], Element: element, Use: []float64{1}})
	}
	network, err := pricing.NewResourcePaths(g)
	if err != nil {
		log.Fatal(err)
	}
	oracle, err := network.From(0, 2, 3)
	if err != nil {
		log.Fatal(err)
	}
	p.AddSubproblem(oracle, decomp.Block{Min: 10, Max: 10}, decomp.Block{Min: 4, Max: 4})

	solution, err := decomp.Solve(context.Background(), &p, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, use := range solution.Uses {
		fmt.Println(use.Times, "on", pricing.ResourcePathNodes(use.Column))
	}
	// Output:
	// 10 on [0 1 2]
	// 4 on [0 1 3]
}

// A van with a range of 100 km may end its day at node 3 or 4. It reaches either only by charging between nodes 1 and 2.
func ExampleResourceGraph_refill() {
	refill := math.Inf(-1)
	g := &pricing.ResourceGraph{
		Source: 0, Sink: 3, OtherSinks: []int{4},
		Windows: slices.Repeat([][]pricing.Window{{{Upper: 480}, {Upper: 100}}}, 5), // minutes, and km since a charge
		Arcs: []pricing.ResourceArc{
			{Tail: 0, Head: 1, Element: pricing.NoElement, Cost: 70, Use: []float64{60, 70}},
			{Tail: 1, Head: 2, Element: pricing.NoElement, Cost: 15, Use: []float64{40, refill}},
			{Tail: 1, Head: 4, Element: pricing.NoElement, Cost: 50, Use: []float64{45, 50}},
			{Tail: 2, Head: 3, Element: pricing.NoElement, Cost: 80, Use: []float64{70, 80}},
			{Tail: 2, Head: 4, Element: pricing.NoElement, Cost: 50, Use: []float64{45, 50}},
		},
	}
	oracle, err := pricing.NewResourcePaths(g)
	if err != nil {
		log.Fatal(err)
	}
	var p decomp.Problem
	p.AddSubproblem(oracle, decomp.Block{Min: 1, Max: 1})
	solution, err := decomp.Solve(context.Background(), &p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(pricing.ResourcePathNodes(solution.Uses[0].Column), solution.Objective)
	// Output: [0 1 2 4] 135
}

// A trip takes twice as long if it starts after 7 o'clock, and each hour after 9 at the destination costs 10.
// Being earlier is never worse, so the default dominance holds.
func ExampleResourceGraph_extend() {
	hours := []float64{1.5, 1, 3}
	g := &pricing.ResourceGraph{
		Source: 0, Sink: 2,
		Windows: slices.Repeat([][]pricing.Window{{{Lower: 6, Upper: 12}}}, 3),
		Arcs: []pricing.ResourceArc{
			{Tail: 0, Head: 1, Element: pricing.NoElement, Cost: 10},
			{Tail: 1, Head: 2, Element: pricing.NoElement, Cost: 10},
			{Tail: 0, Head: 2, Element: pricing.NoElement, Cost: 24},
		},
	}
	g.Extend = func(arc int, levels []float64) (cost float64, ok bool) {
		if levels[0] > 7 {
			levels[0] += hours[arc]
		}
		levels[0] += hours[arc]
		if g.Arcs[arc].Head == g.Sink {
			cost = 10 * max(0, levels[0]-9)
		}
		return cost, true
	}
	oracle, err := pricing.NewResourcePaths(g)
	if err != nil {
		log.Fatal(err)
	}
	result, err := oracle.Price(context.Background(), pricing.Query{Weight: 1, Targets: []float64{math.Inf(1)}})
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range result.Columns {
		fmt.Println(pricing.ResourcePathNodes(c), c.Cost)
	}
	// Output:
	// [0 2] 24
	// [0 1 2] 25
}
