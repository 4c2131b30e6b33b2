package cutting_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/pricing"
)

// Two triangles of short roads are joined by three long ones.
var (
	roads = []graphs.Ends{
		{Tail: 0, Head: 1}, {Tail: 1, Head: 2}, {Tail: 2, Head: 0},
		{Tail: 3, Head: 4}, {Tail: 4, Head: 5}, {Tail: 5, Head: 3},
		{Tail: 0, Head: 3}, {Tail: 1, Head: 4}, {Tail: 2, Head: 5},
	}
	lengths = []float64{1, 2, 3, 1, 2, 3, 10, 11, 12}
)

// The subtour bound on a graph of one's own: a variable for each road, a degree row for each town, and the separator.
func ExampleSubtours() {
	var p decomp.Problem
	at := make([][]pricing.Term, 6)
	for i, road := range roads {
		use := p.AddVar(lengths[i], 0, 1).Times(1)
		at[road.Tail], at[road.Head] = append(at[road.Tail], use), append(at[road.Head], use)
	}
	for _, terms := range at {
		p.Exactly(2, terms...)
	}
	p.Separators = append(p.Separators, &cutting.Subtours{Nodes: 6, Edges: roads, Degrees: true})

	s, err := decomp.Solve(context.Background(), &p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.6g\n", s.Status, s.Objective)
	// Output: optimal 28
}

// A separator of one's own. Cables are laid along roads, so that however the towns are split in two, three cables
// join the parts. There is a row for every split, and a minimum cut finds those that a plan violates.
func ExampleSeparatorFunc() {
	const need = 3
	var p decomp.Problem
	for _, length := range lengths {
		p.AddVar(length, 0, 2)
	}
	separate := func(ctx context.Context, x cutting.Point) ([]cutting.Cut, error) {
		var cables []graphs.Edge
		for i, road := range roads {
			cables = append(cables, graphs.Edge{A: road.Tail, B: road.Head, Weight: x.Values[i]})
		}
		weak, err := graphs.CutsBelow(ctx, 6, cables, need)
		var cuts []cutting.Cut
		for _, split := range weak {
			cut := cutting.AtLeast(need)
			for i, road := range roads {
				if slices.Contains(split.Nodes, road.Tail) != slices.Contains(split.Nodes, road.Head) {
					cut.Terms = append(cut.Terms, pricing.Element(i).Times(1))
				}
			}
			cuts = append(cuts, cut)
		}
		return cuts, err
	}
	p.Separators = append(p.Separators, cutting.SeparatorFunc(separate))

	s, err := decomp.Solve(context.Background(), &p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.6g\n", s.Status, s.Objective)
	// Output: optimal 42
}
