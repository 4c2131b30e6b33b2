package mcf

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/internal/parallel"
	"github.com/colgen/colgen/internal/text"
)

// A network is an instance as a plain digraph. Arc a of the instance is arc a of the graph; if it is undirected,
// its other direction follows after all the arcs. A zone is two nodes, one to leave and one to arrive at,
// so that no path can pass through.
type network struct {
	*Instance
	goal    goal
	graph   *graphs.Digraph
	arrival []graphs.Node // where each node's arcs end
	sources []source

	commodities int // of all the sources
}

// A source is the commodities that start at one node, in the order of their destinations.
type source struct {
	node    graphs.Node
	first   int // how many commodities the sources before it have
	to      []int32
	targets []graphs.Node // the arrival nodes of to
	demands []float64
}

// newNetwork returns the network with the context's error if that ends during the search for a negative cycle.
func newNetwork(ctx context.Context, in *Instance) (*network, error) {
	if err := in.validate(); err != nil {
		return nil, err
	}
	n := &network{Instance: in, goal: in.Objective.goal(), arrival: make([]graphs.Node, len(in.Nodes))}
	nodes := len(in.Nodes)
	for v, node := range in.Nodes {
		n.arrival[v] = graphs.Node(v)
		if node.Zone {
			n.arrival[v] = graphs.Node(nodes)
			nodes++
		}
	}
	ends := make([]graphs.Ends, 0, len(in.Arcs))
	for _, a := range in.Arcs {
		ends = append(ends, graphs.Ends{Tail: graphs.Node(a.From), Head: n.arrival[a.To]})
	}
	if in.Undirected {
		for _, a := range in.Arcs {
			ends = append(ends, graphs.Ends{Tail: graphs.Node(a.To), Head: n.arrival[a.From]})
		}
	}
	var err error
	if n.graph, err = graphs.NewDigraph(nodes, ends); err != nil {
		return nil, err
	}
	n.groupDemands()
	return n, n.refuseNegativeCycle(ctx)
}

func (n *network) groupDemands() {
	byEnds := func(a, b Demand) int { return cmp.Or(a.From-b.From, a.To-b.To) }
	demands := n.Demands
	if !slices.IsSortedFunc(demands, byEnds) {
		demands = slices.Clone(demands)
		slices.SortFunc(demands, func(a, b Demand) int { return cmp.Or(byEnds(a, b), cmp.Compare(a.Amount, b.Amount)) })
	}
	to, targets, amounts := make([]int32, 0, len(demands)), make([]graphs.Node, 0, len(demands)), make([]float64, 0, len(demands))
	var s *source
	for _, d := range demands {
		if d.Amount == 0 || d.From == d.To {
			continue
		}
		if s == nil || int(s.node) != d.From {
			n.sources = append(n.sources, source{node: graphs.Node(d.From), first: len(to)})
			s = &n.sources[len(n.sources)-1]
		} else if last := len(to) - 1; int(to[last]) == d.To {
			amounts[last] += d.Amount
			continue
		}
		to, targets, amounts = append(to, int32(d.To)), append(targets, n.arrival[d.To]), append(amounts, d.Amount)
		s.to, s.targets, s.demands = to[s.first:], targets[s.first:], amounts[s.first:]
	}
	n.commodities = len(to)
}

// arcOf is the instance's arc behind an arc of the graph.
func (n *network) arcOf(a graphs.Arc) int {
	if int(a) >= len(n.Arcs) {
		return int(a) - len(n.Arcs)
	}
	return int(a)
}

// lengths gives each arc of the graph the length of the instance's arc behind it.
func (n *network) lengths(of func(a int) float64) []float64 {
	lengths := make([]float64, n.graph.Arcs())
	for a := range lengths {
		lengths[a] = of(n.arcOf(graphs.Arc(a)))
	}
	return lengths
}

// onGraph is lengths, for those that are listed.
func (n *network) onGraph(lengths []float64) []float64 {
	return n.lengths(func(a int) float64 { return lengths[a] })
}

// unitCost is what the objective charges for a unit of flow on an arc.
func (n *network) unitCost(a int) float64 { return n.goal.arcWeight * n.Arcs[a].Cost }

func (n *network) refuseNegativeCycle(ctx context.Context) error {
	cost := n.lengths(n.unitCost)
	if len(cost) == 0 || slices.Min(cost) >= 0 {
		return nil
	}
	_, cycle, err := graphs.BellmanFordContext(ctx, n.graph, cost)
	if cycle == nil {
		return err
	}
	var names []string
	total := 0.0
	for _, a := range cycle {
		names = append(names, text.Printable(n.nodeName(int(n.graph.Ends(a).Tail))))
		total += cost[a]
	}
	return fmt.Errorf("the cycle %s->%s costs %g: costs may be negative only if no cycle's total is",
		strings.Join(names, "->"), names[0], total)
}

// eachTree calls visit with the shortest paths of each source, under lengths that are not negative.
// Calls for different sources may run at once.
func (n *network) eachTree(ctx context.Context, threads int, lengths []float64, visit func(i int, tree *graphs.Tree)) error {
	threads = parallel.Threads(threads)
	return parallel.For(threads, threads, func(thread int) error {
		search := graphs.NewDijkstra(n.graph)
		for i := thread; i < len(n.sources) && ctx.Err() == nil; i += threads {
			visit(i, search.Tree(n.sources[i].node, lengths, n.sources[i].targets))
		}
		return ctx.Err()
	})
}
