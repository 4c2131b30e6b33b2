package pricing

import (
	"errors"
	"fmt"
	"math"

	"github.com/colgen/colgen/pricing/internal/labels"
)

// maxResourceNodes limits a ResourceGraph. Each partial path takes a bit for each node.
const maxResourceNodes = 16384

// A ResourceGraph describes paths that use up resources, such as time and load. A path starts at Source with each
// resource at the lower end of its window. Each arc adds its Use, and a level that is below the window of the arc's head
// rises to it, as a vehicle waits. No level may exceed a window, and no node may be visited twice.
type ResourceGraph struct {
	// Source and Sink may be the same node, a depot. No path passes through either.
	Source, Sink int

	// Windows holds, for each node, a window for each resource. There must be at least one resource. The search is
	// ordered by the first, so it should be the tightest, and must start finite at the source and end so at the sink.
	Windows [][]Window

	Arcs []ResourceArc

	// Costs, if not nil, holds the cost of each element, and promises that the problem is a minimisation whose rows
	// only ask which nodes a path visits. Narrow then keeps only the cheapest path through each set of nodes.
	Costs []float64
}

// A Window is the range that a resource's level must be in.
type Window struct {
	Lower, Upper float64
}

// A ResourceArc is a step that a path may take.
type ResourceArc struct {
	Tail, Head int

	// Element is what the arc adds to a column, or NoElement. Arcs may share one, as the two directions of
	// an edge do, or all the arcs into a node.
	Element Element

	// Cost is added to the column's own cost.
	Cost float64

	// Use holds the amount of each resource that the arc takes. None may be negative.
	Use []float64
}

// A network is a ResourceGraph in the form that labelling needs, in which a depot is two nodes.
type network struct {
	labels.Graph
	sink     int // as the user numbers it
	elements []Element
	costs    []float64
	last     Element // the highest element
}

func newNetwork(g *ResourceGraph) (*network, error) {
	if err := g.checkNodes(); err != nil {
		return nil, err
	}
	n := &network{sink: g.Sink, last: NoElement}
	n.Source, n.Sink, n.Resources, n.Ranked = int32(g.Source), int32(g.Sink), len(g.Windows[0]), g.Costs != nil
	windows := g.Windows
	if g.Source == g.Sink {
		n.Sink = int32(len(windows))
		windows = append(windows[:n.Sink:n.Sink], windows[g.Sink])
	}
	n.Nodes = len(windows)
	for _, node := range windows {
		for _, w := range node {
			n.Lower, n.Upper = append(n.Lower, w.Lower), append(n.Upper, w.Upper)
		}
	}
	n.Arcs, n.Use = make([]labels.Arc, 0, len(g.Arcs)), make([]float64, 0, len(g.Arcs)*n.Resources)
	n.elements, n.costs = make([]Element, 0, len(g.Arcs)), make([]float64, 0, len(g.Arcs))
	for i, a := range g.Arcs {
		if err := g.checkArc(a); err != nil {
			return nil, fmt.Errorf("arc %d: %w", i, err)
		}
		arc := labels.Arc{Tail: int32(a.Tail), Head: n.head(a.Head), Rank: a.Cost}
		if arc.Tail == arc.Head || arc.Head == n.Source || arc.Tail == n.Sink {
			continue
		}
		if a.Element == NoElement {
			arc.Tie = uint32(labels.Hash(^uint64(i)))
		} else if arc.Tie = uint32(labels.Hash(uint64(a.Element))); n.Ranked {
			arc.Rank += g.Costs[a.Element]
		}
		n.Arcs, n.Use = append(n.Arcs, arc), append(n.Use, a.Use...)
		n.elements, n.costs = append(n.elements, a.Element), append(n.costs, a.Cost)
		n.last = max(n.last, a.Element)
	}
	n.Index()
	return n, nil
}

// head is the number that a node has at the head of an arc.
func (n *network) head(v int) int32 {
	if v == n.sink {
		return n.Sink
	}
	return int32(v)
}

func (g *ResourceGraph) checkNodes() error {
	if g == nil {
		return errors.New("the graph is nil")
	}
	nodes := len(g.Windows)
	switch {
	case nodes > maxResourceNodes:
		return fmt.Errorf("the graph has %d nodes; the limit is %d", nodes, maxResourceNodes)
	case min(g.Source, g.Sink) < 0 || max(g.Source, g.Sink) >= nodes:
		return fmt.Errorf("source %d and sink %d must be among the %d nodes that have Windows", g.Source, g.Sink, nodes)
	case len(g.Windows[0]) == 0:
		return errors.New("the graph has no resource; give it one that counts arcs")
	}
	for v, windows := range g.Windows {
		if len(windows) != len(g.Windows[0]) {
			return fmt.Errorf("node %d has %d windows, and node 0 has %d", v, len(windows), len(g.Windows[0]))
		}
		for r, w := range windows {
			if !(w.Lower < math.Inf(1) && w.Upper > math.Inf(-1)) {
				return fmt.Errorf("node %d: resource %d has the window [%g, %g]", v, r, w.Lower, w.Upper)
			}
		}
	}
	if math.IsInf(g.Windows[g.Sink][0].Upper-g.Windows[g.Source][0].Lower, 0) {
		return errors.New("the first resource needs a finite start at the source and a finite limit at the sink")
	}
	return nil
}

func (g *ResourceGraph) checkArc(a ResourceArc) error {
	switch {
	case min(a.Tail, a.Head) < 0 || max(a.Tail, a.Head) >= len(g.Windows):
		return fmt.Errorf("it runs from %d to %d, and there are %d nodes", a.Tail, a.Head, len(g.Windows))
	case a.Element < NoElement:
		return fmt.Errorf("it has element %d", a.Element)
	case g.Costs != nil && int(a.Element) >= len(g.Costs):
		return fmt.Errorf("it has element %d, and there are %d Costs", a.Element, len(g.Costs))
	case math.IsNaN(a.Cost) || math.IsInf(a.Cost, 0):
		return fmt.Errorf("it costs %g", a.Cost)
	case len(a.Use) != len(g.Windows[0]):
		return fmt.Errorf("it uses %d resources, and the nodes have %d", len(a.Use), len(g.Windows[0]))
	}
	for r, use := range a.Use {
		if !(use >= 0) || math.IsInf(use, 1) {
			return fmt.Errorf("it uses %g of resource %d", use, r)
		}
	}
	return nil
}
