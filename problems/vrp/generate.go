package vrp

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// A Recipe describes a random instance.
type Recipe struct {
	Seed      uint64
	Customers int

	// PerRoute is about how many customers fit in one vehicle; 0 means 8.
	PerRoute int

	// Windows gives the customers time windows.
	Windows bool
}

// Generate scatters customers over a square with the depot in its middle. The instance always has a solution.
func Generate(r Recipe) (*Instance, error) {
	const side, heaviest, service = 200, 20, 10
	if r.Customers < 1 || r.Customers > maxCustomers {
		return nil, fmt.Errorf("the number of customers is %d; it must be from 1 to %d", r.Customers, maxCustomers)
	}
	if r.PerRoute < 0 || r.PerRoute > maxCustomers {
		return nil, fmt.Errorf("the number of customers a route is %d; it must be from 1 to %d", r.PerRoute, maxCustomers)
	}
	if r.PerRoute == 0 {
		r.PerRoute = 8
	}
	rng := rand.New(rand.NewPCG(r.Seed, 0))
	draw := func(from, to float64) float64 { return from + float64(rng.IntN(int(to-from)+1)) }
	in := &Instance{
		Name:     fmt.Sprintf("random-%d-%d", r.Customers, r.Seed),
		Nodes:    []Node{{X: side / 2, Y: side / 2}},
		Capacity: float64(max(heaviest, r.PerRoute*(heaviest+1)/2)),
		Rounding: Nearest,
	}
	for range r.Customers {
		in.Nodes = append(in.Nodes, Node{X: draw(0, side), Y: draw(0, side), Demand: draw(1, heaviest)})
	}
	if !r.Windows {
		return in, nil
	}
	horizon := float64(2*side + 4*service*r.PerRoute)
	in.Windows = []Window{{Due: horizon}}
	for v := 1; v <= r.Customers; v++ {
		start := draw(in.Distance(0, v), horizon-service-in.Distance(v, 0))
		half := draw(service, math.Floor(horizon/6))
		in.Windows = append(in.Windows, Window{Ready: max(start-half, 0), Due: min(start+half, horizon), Service: service})
	}
	return in, nil
}
