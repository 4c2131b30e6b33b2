package tsp

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// Limits on a generated instance, which keep its file within what Read takes.
const (
	maxGenerated         = 10_000_000
	maxGeneratedDirected = 5_000
)

// A Recipe describes a random instance.
type Recipe struct {
	Seed   uint64
	Cities int

	// Clusters, if not zero, gathers the cities around that many random centres.
	Clusters int

	// Directed stretches each distance by up to a fifth, and differently each way.
	Directed bool
}

// Generate makes cities with whole coordinates in a square whose side is a million, with the metric Rounded.
// The same recipe gives the same instance.
func Generate(r Recipe) (*Instance, error) {
	const side = 1e6
	most := maxGenerated
	if r.Directed {
		most = maxGeneratedDirected
	}
	if r.Cities < 1 || r.Cities > most {
		return nil, fmt.Errorf("the number of cities must be from 1 to %d, not %d", most, r.Cities)
	}
	if r.Clusters < 0 || r.Clusters > r.Cities {
		return nil, fmt.Errorf("the number of clusters must be from 0 to the number of cities, not %d", r.Clusters)
	}
	rng := rand.New(rand.NewPCG(r.Seed, 0))
	in := &Instance{Name: fmt.Sprintf("random%d-%d", r.Cities, r.Seed), Metric: Rounded, Points: make([]Point, r.Cities)}
	for i := range in.Points {
		p := Point{X: float64(rng.IntN(side)), Y: float64(rng.IntN(side))}
		if r.Clusters > 0 && i >= r.Clusters {
			centre, spread := in.Points[rng.IntN(r.Clusters)], side/math.Sqrt(float64(r.Clusters))/10
			around := func(x float64) float64 { return math.Abs(side - math.Abs(side-x-math.Round(spread*rng.NormFloat64()))) }
			p = Point{X: around(centre.X), Y: around(centre.Y)}
		}
		in.Points[i] = p
	}
	if r.Directed {
		rows := make([][]float64, r.Cities)
		for i := range rows {
			rows[i] = make([]float64, r.Cities)
			for j := range rows {
				rows[i][j] = math.Round(in.Cost(i, j) * (1 + rng.Float64()/5))
			}
		}
		in.Matrix, in.Directed, in.Metric = rows, true, Euclidean
	}
	return in, nil
}
