package decomp_test

import (
	"context"
	"fmt"
	"log"
	"math/bits"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// Staff a day with as few hours as possible. A shift is 3 to 5 hours in a row, and costs its hours plus 2.
// The oracle tries every shift; a real one would search.
func Example_oracle() {
	need := []float64{1, 2, 4, 4, 3, 5, 2, 1}

	var p decomp.Problem
	for _, staff := range need {
		hour := p.AddElement(1)
		p.AtLeast(staff, hour.Times(1))
	}
	shifts := func(_ context.Context, q pricing.Query) (pricing.Result, error) {
		var best pricing.Column
		for start := range need {
			shift := pricing.Column{Cost: 2}
			for hour := start; hour < min(start+5, len(need)); hour++ {
				shift.Add(pricing.Element(hour), 1)
				if hour >= start+2 && (best.Elements == nil || q.Price(shift) < q.Price(best)) {
					best = shift
				}
			}
		}
		return q.Cheapest(best), nil
	}
	p.AddSubproblem(pricing.OracleFunc(shifts), decomp.Block{Max: 20})

	sol, err := decomp.Solve(context.Background(), &p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %.1f\n", sol.Status, sol.Objective)
	// Output: optimal: 35.0
}

// Generalised assignment: give each job to one machine, within the machines' capacities, at the least cost.
func Example_assignment() {
	cost := [][]float64{{8, 3, 2, 9, 6}, {1, 7, 5, 2, 4}, {5, 4, 6, 5, 3}}
	weight := [][]int64{{2, 3, 3, 1, 4}, {5, 1, 1, 3, 4}, {3, 4, 2, 2, 5}}
	capacity := []int64{5, 7, 5}

	var p decomp.Problem
	done := make([][]pricing.Term, len(cost[0]))
	for machine := range cost {
		var jobs []pricing.Item
		for job := range done {
			x := p.AddInteger(cost[machine][job])
			jobs = append(jobs, pricing.Item{Element: x, Weight: weight[machine][job], Max: 1})
			done[job] = append(done[job], x.Times(1))
		}
		p.AddSubproblem(pricing.NewKnapsack(jobs, capacity[machine]), decomp.Block{Max: 1, Step: 1})
	}
	for _, terms := range done {
		p.Exactly(1, terms...)
	}

	sol, err := decomp.Solve(context.Background(), &p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(sol.Status, sol.Objective)
	// Output: optimal 20
}

// A matching of greatest weight, as a linear program. The odd-set rows that make its vertices whole are too many
// to list, so a separator supplies them: here by trying each set, in earnest by minimum cuts.
func Example_matching() {
	edges := [][2]int{{0, 1}, {1, 2}, {0, 2}, {3, 4}, {4, 5}, {3, 5}, {2, 3}}
	weight := []float64{5, 5, 5, 5, 5, 5, 2}
	const nodes = 6

	p := decomp.Problem{Sense: master.Maximize}
	at := make([][]pricing.Term, nodes)
	for i, edge := range edges {
		x := p.AddVar(weight[i], 0, 1)
		for _, node := range edge {
			at[node] = append(at[node], x.Times(1))
		}
	}
	for _, terms := range at {
		p.AtMost(1, terms...)
	}
	oddSets := func(_ context.Context, x cutting.Point) (cuts []cutting.Cut, _ error) {
		for set := range uint(1 << nodes) {
			cut := cutting.AtMost(float64(bits.OnesCount(set) / 2))
			for i, edge := range edges {
				if set>>edge[0]&1 == 1 && set>>edge[1]&1 == 1 {
					cut.Terms = append(cut.Terms, pricing.Element(i).Times(1))
				}
			}
			if x.Sum(cut.Terms...) > cut.Upper {
				cuts = append(cuts, cut)
			}
		}
		return cuts, nil
	}
	p.Separators = append(p.Separators, cutting.SeparatorFunc(oddSets))

	sol, err := decomp.Solve(context.Background(), &p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %.0f with %.0f\n", sol.Status, sol.Objective, sol.Values)
	// Output: optimal: 12 with [1 0 0 0 1 0 1]
}

// threeWays has three routes from node 0 to node 3, at costs 2, 4 and 5. Each arc carries 10.
func threeWays() (g *graphs.Digraph, cost []float64) {
	g, err := graphs.NewDigraph(4, []graphs.Ends{{Tail: 0, Head: 1}, {Tail: 1, Head: 3}, {Tail: 0, Head: 2}, {Tail: 2, Head: 3}, {Tail: 0, Head: 3}})
	if err != nil {
		log.Fatal(err)
	}
	return g, []float64{1, 1, 2, 2, 5}
}

// Fixed-charge flow: an arc carries flow only once its charge is paid. The search branches on the plain variables,
// and the shortest-path oracle never hears of them.
func Example_fixedCharge() {
	g, cost := threeWays()
	charge := []float64{20, 20, 5, 5, 8}

	var p decomp.Problem
	for _, c := range cost {
		p.AddElement(c)
	}
	for arc := range cost {
		open := p.AddIntegerVar(charge[arc], 0, 1)
		p.AtMost(0, pricing.Element(arc).Times(1), open.Times(-10))
	}
	paths := pricing.Paths{Graph: g}
	p.AddSubproblem(paths.Oracle(0, 3), decomp.Block{Min: 14, Max: 14})

	sol, err := decomp.Solve(context.Background(), &p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %.0f, opening %v\n", sol.Status, sol.Objective, sol.Values[len(cost):])
	// Output: optimal: 78, opening [0 0 1 1 1]
}

// Unsplittable flow: a commodity whose step is its demand takes one path, scaled by that demand.
func Example_unsplittable() {
	g, cost := threeWays()

	var p decomp.Problem
	for _, c := range cost {
		p.AtMost(10, p.AddInteger(c).Times(1))
	}
	paths := pricing.Paths{Graph: g}
	for _, demand := range []float64{7, 6, 3.5} {
		p.AddSubproblem(paths.Oracle(0, 3), decomp.Block{Min: demand, Max: demand, Step: demand})
	}

	sol, err := decomp.Solve(context.Background(), &p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(sol.Status, sol.Objective)
	for _, use := range sol.Uses {
		fmt.Println(use.Times, "on arcs", use.Column.Elements)
	}
	// Output:
	// optimal 47
	// 7 on arcs [2 3]
	// 6 on arcs [0 1]
	// 3.5 on arcs [0 1]
}
