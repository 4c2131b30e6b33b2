package cutstock_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/cutstock"
)

func ExampleSolve() {
	in := &cutstock.Instance{Stock: 2400, Kerf: 3, Orders: []cutstock.Order{
		{Length: 1200, Quantity: 7}, {Length: 797, Quantity: 6}, {Length: 598, Quantity: 9},
	}}
	s, err := cutstock.Solve(context.Background(), in, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Status, s.Objective, "rolls")
	// Output: optimal 10 rolls
}

// Cutting stock from scratch, with an oracle of one's own in place of this package.
func Example_ownOracle() {
	const stock = 100
	lengths, quantities := []int{45, 36, 31, 14}, []float64{97, 610, 395, 211}

	var p decomp.Problem
	for _, quantity := range quantities { // element i is a piece of lengths[i]
		p.AtLeast(quantity, p.AddInteger(0).Times(1))
	}
	cheapestPattern := func(_ context.Context, q pricing.Query) (pricing.Result, error) {
		best := make([]pricing.Column, stock+1) // the cheapest pattern within each length
		for room := range best {
			best[room] = pricing.Column{Cost: 1} // one roll
			for i, length := range lengths {
				if length > room {
					continue
				}
				longer := pricing.Column{Cost: 1, Elements: []pricing.Element{pricing.Element(i)}}
				longer.Elements = append(longer.Elements, best[room-length].Elements...)
				if q.Price(longer) < q.Price(best[room]) {
					best[room] = longer
				}
			}
		}
		return q.Cheapest(best[stock]), nil
	}
	p.AddSubproblem(pricing.OracleFunc(cheapestPattern), decomp.Block{Max: math.Inf(1), Step: 1})
	p.ObjectiveStep = 1

	s, err := decomp.Solve(context.Background(), &p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %v rolls, where the relaxation needs %.2f\n", s.Status, s.Objective, s.RootBound)
	// Output: optimal: 453 rolls, where the relaxation needs 452.25
}
