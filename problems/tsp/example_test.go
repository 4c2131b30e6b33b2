package tsp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/colgen/colgen/problems/tsp"
)

func ExampleSolve() {
	in := &tsp.Instance{
		Points: []tsp.Point{{X: 0, Y: 0}, {X: 8, Y: 6}, {X: 8, Y: 0}, {X: 0, Y: 6}, {X: 4, Y: 9}},
	}
	solution, err := tsp.Solve(context.Background(), in, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(solution.Status, solution.Length)
	// Output: optimal 30
}
