package decomp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/pricing"
)

// pairings is an oracle that scans a list of the legal pairings. A real one would search for them.
type pairings []pricing.Column

func (all pairings) ObeysPairs() bool { return true }

func (all pairings) Price(_ context.Context, q pricing.Query) (pricing.Result, error) {
	result := pricing.Empty()
	for _, c := range all {
		if q.Allows(c) && q.Price(c) < result.Bounds[0] {
			result = q.Cheapest(c)
		}
	}
	return result, nil
}

// Crew pairing: each flight is flown by exactly one crew. The relaxation flies half of each of three pairings. Every
// flight is whole there, so the search branches on whether two flights share a crew.
func Example_crewPairing() {
	var p decomp.Problem
	a, b, c := p.AddInteger(0), p.AddInteger(0), p.AddInteger(0)
	for _, flight := range pricing.Sum(a, b, c) {
		p.Exactly(1, flight)
	}
	pairing := func(name string, cost float64, flights ...pricing.Element) pricing.Column {
		return pricing.Column{Elements: flights, Cost: cost, Payload: []byte(name)}
	}
	p.AddSubproblem(pairings{
		pairing("A", 8, a), pairing("B", 9, b), pairing("C", 7, c),
		pairing("A-B", 10, a, b), pairing("B-C", 10, b, c), pairing("A-C", 10, a, c),
	}, decomp.Block{Max: 3, Step: 1})

	relaxed, err := decomp.Solve(context.Background(), &p, &decomp.Settings{Relax: true, Audit: true})
	if err != nil {
		log.Fatal(err)
	}
	sol, err := decomp.Solve(context.Background(), &p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("relaxed %.0f, whole %.0f\n", relaxed.Objective, sol.Objective)
	for _, use := range sol.Uses {
		fmt.Printf("%s\n", use.Column.Payload)
	}
	// Unordered output:
	// relaxed 15, whole 17
	// A-B
	// C
}
