package mcf

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/colgen/colgen/graphs"
)

// maxGenerated limits the nodes and the demands of a generated instance.
const maxGenerated = 10_000_000

// A Recipe describes a random instance.
type Recipe struct {
	Seed           uint64
	Nodes, Demands int
}

// Generate makes a random road-like instance: a ragged grid with some diagonals, an arc each way along every road,
// and demands between random nodes. The capacities are drawn around a flow that ignores the costs,
// so the demands always fit, but not all on their cheapest paths. The same recipe gives the same instance.
func Generate(r Recipe) (*Instance, error) {
	nodes, demands := r.Nodes, r.Demands
	if nodes < 2 || nodes > maxGenerated || demands < 0 || demands > maxGenerated {
		return nil, fmt.Errorf("cannot generate %d nodes and %d demands: there must be from 2 to %d nodes, and no more demands",
			nodes, demands, maxGenerated)
	}
	rng := rand.New(rand.NewPCG(r.Seed, 0))
	in := new(Instance)
	for v := range nodes {
		in.AddNode(fmt.Sprint(v + 1))
	}
	road := func(u, v, length int) {
		cost := float64(length + rng.IntN(2*length))
		in.AddArc(u, v, cost, 0)
		in.AddArc(v, u, cost, 0)
	}
	side := int(math.Ceil(math.Sqrt(float64(nodes))))
	for v := range nodes {
		if v%side > 0 {
			road(v-1, v, 10)
		}
		if v >= side && (v%side == 0 || rng.IntN(8) > 0) {
			road(v-side, v, 10)
		}
		if v >= side && v%side > 0 && rng.IntN(6) == 0 {
			road(v-side-1, v, 14)
		}
	}
	for range demands {
		from := rng.IntN(nodes)
		in.AddDemand(from, (from+1+rng.IntN(nodes-1))%nodes, float64(1+rng.IntN(20)))
	}
	return in, drawCapacities(in, rng)
}

func drawCapacities(in *Instance, rng *rand.Rand) error {
	n, err := newNetwork(in)
	if err != nil {
		return err
	}
	lengths := n.lengths(func(int) float64 { return float64(10 + rng.IntN(10)) })
	loads, total := make([]float64, len(in.Arcs)), 0.0
	var path []graphs.Arc
	err = n.eachTree(context.Background(), 1, lengths, func(i int, tree *graphs.Tree) {
		for k, v := range n.sources[i].targets {
			path = tree.AppendPath(path[:0], v)
			for _, a := range path {
				loads[a] += n.sources[i].demands[k]
				total += n.sources[i].demands[k]
			}
		}
	})
	mean := int(total) / len(loads)
	for a, load := range loads {
		in.Arcs[a].Capacity = load + float64(1+rng.IntN(1+2*mean))
	}
	return err
}
