package mcf_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/colgen/colgen/problems/mcf"
)

// Two demands compete for the cheap bridge. One more unit of it would save 4.
func Example() {
	var in mcf.Instance
	mill, farm, bank, town := in.AddNode("mill"), in.AddNode("farm"), in.AddNode("bank"), in.AddNode("town")
	in.AddArc(mill, bank, 1, math.Inf(1))
	in.AddArc(farm, bank, 2, math.Inf(1))
	bridge := in.AddArc(bank, town, 1, 10)
	in.AddArc(mill, town, 6, 8)
	in.AddArc(farm, town, 9, 8)
	in.AddDemand(mill, town, 7)
	in.AddDemand(farm, town, 6)

	sol, err := mcf.Solve(context.Background(), &in, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(sol.Status, sol.Objective)
	for _, c := range sol.Commodities {
		for _, p := range c.Paths {
			fmt.Println(c.From, "sends", p.Flow, "on arcs", p.Arcs)
		}
	}
	fmt.Println("the bridge's price is", sol.Arcs[bridge].Price)
	// Output:
	// optimal 44
	// mill sends 4 on arcs [0 2]
	// mill sends 3 on arcs [3]
	// farm sends 6 on arcs [1 2]
	// the bridge's price is 4
}
