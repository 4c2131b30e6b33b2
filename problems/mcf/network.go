package mcf

import (
	"cmp"
	"context"
	"fmt"
	"math"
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

func newNetwork(in *Instance) (*network, error) {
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
	return n, n.refuseNegativeCycle()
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

func (n *network) refuseNegativeCycle() error {
	cost := n.lengths(n.unitCost)
	if len(cost) == 0 || slices.Min(cost) >= 0 {
		return nil
	}
	_, cycle := graphs.BellmanFord(n.graph, cost)
	if cycle == nil {
		return nil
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

// unreachable finds the first commodity that has no path over the usable arcs, or nil. It takes O(m) time for each
// source at worst, but as a rule one hub, which all sources reach and which reaches all targets, settles it.
func (n *network) unreachable(usable func(Arc) bool) *Demand {
	reverse := n.graph.Reverse()
	open := func(a graphs.Arc) bool { return usable(n.Arcs[n.arcOf(a)]) }
	var fromHub, toHub []bool
	for _, s := range n.sources {
		if toHub != nil && toHub[s.node] && !slices.ContainsFunc(s.targets, func(v graphs.Node) bool { return !fromHub[v] }) {
			continue
		}
		reached, order := reach(n.graph, s.node, open)
		if k := slices.IndexFunc(s.targets, func(v graphs.Node) bool { return !reached[v] }); k >= 0 {
			return &Demand{From: int(s.node), To: int(s.to[k]), Amount: s.demands[k]}
		}
		// A node a little way out is likely to lie in the core of the network, which a zone does not.
		hub := order[int(math.Sqrt(float64(len(order)-1)))]
		fromHub, _ = reach(n.graph, hub, open)
		toHub, _ = reach(reverse, hub, open)
	}
	return nil
}

// reach searches breadth first over the open arcs.
func reach(g *graphs.Digraph, from graphs.Node, open func(graphs.Arc) bool) (reached []bool, order []graphs.Node) {
	reached, order = make([]bool, g.Nodes()), []graphs.Node{from}
	reached[from] = true
	for i := 0; i < len(order); i++ {
		for _, s := range g.Out(order[i]) {
			if !reached[s.Head] && open(s.Arc) {
				reached[s.Head] = true
				order = append(order, s.Head)
			}
		}
	}
	return reached, order
}
