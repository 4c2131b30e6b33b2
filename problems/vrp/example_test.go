package vrp_test

import (
	"context"
	"log"
	"os"

	"github.com/colgen/colgen/problems/vrp"
)

func ExampleSolve() {
	in := &vrp.Instance{
		Nodes: []vrp.Node{
			{X: 0, Y: 0}, // the depot
			{X: 0, Y: 30, Demand: 4},
			{X: 40, Y: 30, Demand: 5},
			{X: 40, Y: 0, Demand: 3},
			{X: -20, Y: 0, Demand: 6},
		},
		Capacity: 10,
	}
	solution, err := vrp.Solve(context.Background(), in, nil)
	if err != nil {
		log.Fatal(err)
	}
	if err := vrp.WriteRoutes(os.Stdout, solution); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Route #1: 1 4
	// Route #2: 2 3
	// Cost 206.0555127546
}
