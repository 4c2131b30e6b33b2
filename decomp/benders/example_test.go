package benders_test

import (
	"context"
	"fmt"
	"log"

	"github.com/colgen/colgen/decomp/benders"
	"github.com/colgen/colgen/master"
)

// A baker bakes at 2 a loaf before the demand is known, and sells at 5.
func ExampleProgram() {
	core := &master.Model{Sense: master.Maximize}
	bake := core.NonNegative("bake", -2)
	sell := core.NonNegative("sell", 5)
	core.AtMost("stock", 0, sell.Times(1), bake.Times(-1))
	demand := core.AtMost("demand", 100, sell.Times(1))

	var weather benders.Factor
	for _, loaves := range []float64{60, 80, 100, 140} {
		change := benders.Change{Kind: benders.RightHandSide, Row: demand, Value: loaves}
		weather.Outcomes = append(weather.Outcomes, benders.Outcome{Probability: 0.25, Changes: []benders.Change{change}})
	}
	p := &benders.Program{Core: core, FirstVars: 1, Factors: []benders.Factor{weather}}
	sol, err := p.Solve(context.Background(), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: bake %.0f for an expected profit of %.0f, with takings of %.0f\n", sol.Status, sol.Decisions[0], sol.Objective, sol.Costs)
	// Output: optimal: bake 100 for an expected profit of 225, with takings of [300 400 500 500]
}

// Once the depots are chosen, each town is a subproblem of its own.
func ExampleSolveModel() {
	var m master.Model
	open := []master.Var{m.AddVar("north", 7, 0, 1), m.AddVar("middle", 9, 0, 1), m.AddVar("south", 6, 0, 1)}
	for _, depot := range open {
		m.Vars[depot].Integer = true
	}
	for _, costs := range [][]float64{{1, 6, 12}, {5, 2, 6}, {13, 7, 1}} {
		var shares []master.Var
		for i, cost := range costs {
			shares = append(shares, m.NonNegative("", cost))
			m.AtMost("", 0, shares[i].Times(1), open[i].Times(-1))
		}
		m.Exactly("", 1, master.Sum(shares...)...)
	}
	sol, err := benders.SolveModel(context.Background(), &m, open, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: open %v at cost %.0f\n", sol.Status, sol.Decisions, sol.Objective)
	// Output: optimal: open [1 0 1] at cost 20
}

// Each server costs 3. With n of them, a load a waits a/(n - a) in all, which is convex in n.
func ExampleProblem() {
	m := &master.Model{}
	p := &benders.Problem{Master: m}
	for _, load := range []float64{4, 27} {
		servers := m.AddVar("", 3, load+1, 100)
		m.Vars[servers].Integer = true
		p.Subproblems = append(p.Subproblems, benders.SubproblemFunc(func(_ context.Context, x []float64) (benders.Result, error) {
			spare := x[servers] - load
			return benders.Result{Value: load / spare, Slope: []master.Term{servers.Times(-load / (spare * spare))}}, nil
		}))
	}
	sol, err := p.Solve(context.Background(), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %v servers at cost %.0f\n", sol.Status, sol.Decisions, sol.Objective)
	// Output: optimal: [5 30] servers at cost 118
}
