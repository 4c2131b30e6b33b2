package mcf

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/colgen/colgen/graphs"
)

const (
	// maxGenerated limits the nodes and the demands of a generated instance.
	maxGenerated = 10_000_000

	// The shortest-path trees behind the capacities hold about treeBudget nodes together, which takes a second or two.
	// A larger network still gets about minTrees, so that its flow does not all meet in one place.
	treeBudget, minTrees = 1 << 24, 9
)

// A Recipe describes a random instance.
type Recipe struct {
	Seed           uint64
	Nodes, Demands int
}

// Generate makes a random road-like instance: a ragged grid with some diagonals, an arc each way along every road,
// and demands between random nodes. The capacities are drawn around a flow that ignores the costs,
// so the demands always fit, but not all on their cheapest paths. The same recipe gives the same instance.
// The time is at most a constant plus O(n log n) in the size of the instance.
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
	return in, drawCapacities(in, side, rng)
}

// drawCapacities routes the demands under random lengths, and gives each arc its load and some more.
// The sources in one square of the grid share a tree: their flow goes to the first of them, the hub, and on from there.
// The squares are single nodes while the budget allows a tree for each source.
func drawCapacities(in *Instance, side int, rng *rand.Rand) error {
	n, err := newNetwork(context.Background(), in)
	if err != nil {
		return err
	}
	lengths := n.lengths(func(int) float64 { return float64(10 + rng.IntN(10)) })
	loads := make([]float64, len(in.Arcs))
	search := graphs.NewDijkstra(n.graph)
	for _, square := range n.sourcesBySquare(side) {
		if len(square) == 0 {
			continue
		}
		sent, received := make([]float64, len(in.Nodes)), make([]float64, len(in.Nodes))
		var ends []graphs.Node
		for _, s := range square {
			ends = append(append(ends, s.node), s.targets...)
			for k, v := range s.targets {
				sent[s.node] += s.demands[k]
				received[v] += s.demands[k]
			}
		}
		tree := search.Tree(square[0].node, lengths, ends)
		for _, a := range leavesFirst(n.graph, tree, ends) {
			e := n.graph.Ends(a)
			loads[a] += received[e.Head]
			loads[a^1] += sent[e.Head] // the other way along the same road
			received[e.Tail] += received[e.Head]
			sent[e.Tail] += sent[e.Head]
		}
	}
	total := 0.0
	for _, load := range loads {
		total += load
	}
	mean := int(total) / len(loads)
	for a, load := range loads {
		in.Arcs[a].Capacity = load + float64(1+rng.IntN(1+2*mean))
	}
	return nil
}

// sourcesBySquare divides the sources among squares of a grid with that many nodes in a row.
func (n *network) sourcesBySquare(side int) [][]*source {
	trees, across := max(minTrees, treeBudget/len(n.Nodes)), side
	if len(n.sources) > trees {
		across = int(math.Sqrt(float64(trees)))
	}
	squares := make([][]*source, across*across)
	for i := range n.sources {
		s := &n.sources[i]
		row, column := int(s.node)/side*across/side, int(s.node)%side*across/side
		squares[row*across+column] = append(squares[row*across+column], s)
	}
	return squares
}

// leavesFirst lists the arcs on the tree's paths to the ends, each once and after all those below it.
func leavesFirst(g *graphs.Digraph, tree *graphs.Tree, ends []graphs.Node) []graphs.Arc {
	var arcs []graphs.Arc
	listed := make([]bool, g.Nodes())
	for _, v := range ends {
		start := len(arcs)
		for ; !listed[v] && tree.Parent(v) != graphs.NoArc; v = g.Ends(tree.Parent(v)).Tail {
			listed[v], arcs = true, append(arcs, tree.Parent(v))
		}
		slices.Reverse(arcs[start:])
	}
	slices.Reverse(arcs)
	return arcs
}
