package pricing

import (
	"errors"
	"fmt"
	"math"
)

// maxResourceNodes limits a ResourceGraph. Each partial path takes a bit for each node.
const maxResourceNodes = 16384

// A ResourceGraph describes paths that use up resources, such as time and load. A path starts at Source with each
// resource at the lower end of its window. Each arc adds its Use, and a level that is below the window of the arc's head
// rises to it, as a vehicle waits. No level may exceed a window, and no node may be visited twice.
type ResourceGraph struct {
	// Source and Sink may be the same node, a depot. No path passes through either.
	Source, Sink int

	// OtherSinks are further nodes at which a path may end, each within its own windows. No path passes through them.
	OtherSinks []int

	// Windows holds, for each node, a window for each resource. There must be at least one resource. The search is
	// ordered by the first, so it should be the tightest, and must start finite at the source and end so at the sink.
	Windows [][]Window

	Arcs []ResourceArc

	// Costs, if not nil, holds the cost of each element, and promises that the problem is a minimisation whose rows
	// only ask which nodes a path visits. Narrow then keeps only the cheapest path through each set of nodes.
	Costs []float64

	// Extend, if not nil, takes the place of adding an arc's Use, which may then be nil. It gets the index of the arc and
	// the levels at its tail, and changes them to those at its head, where the windows apply as usual. It returns what
	// the step adds to the column's own cost, beyond the arc's Cost, and whether the step is allowed at all.
	Extend func(arc int, levels []float64) (cost float64, ok bool)

	// Dominates reports whether a partial path that ends at the node with the levels a can go on in every way that one
	// with the levels b can, at an own cost that is no worse. Nil means that it can if no level of a is higher, which
	// holds unless Extend makes a lower level a disadvantage. Too generous an answer loses paths, and so the optimum.
	//
	// Oracles that share the graph may call both functions at once. Neither may keep its slices.
	Dominates func(node int, a, b []float64) bool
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

	// Use holds the amount of each resource that the arc takes. A negative amount gives some back, down to the lower
	// end of the head's window at most, so that -Inf is a full refill.
	Use []float64
}

func (g *ResourceGraph) sinks() []int { return append([]int{g.Sink}, g.OtherSinks...) }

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
	for _, sink := range g.sinks() {
		if sink < 0 || sink >= nodes {
			return fmt.Errorf("sink %d is not among the %d nodes that have Windows", sink, nodes)
		}
		if math.IsInf(g.Windows[sink][0].Upper-g.Windows[g.Source][0].Lower, 0) {
			return errors.New("the first resource needs a finite start at the source and a finite limit at the sink")
		}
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
	case len(a.Use) != len(g.Windows[0]) && (g.Extend == nil || a.Use != nil):
		return fmt.Errorf("it uses %d resources, and the nodes have %d", len(a.Use), len(g.Windows[0]))
	}
	for r, use := range a.Use {
		if !(use < math.Inf(1)) {
			return fmt.Errorf("it uses %g of resource %d", use, r)
		}
	}
	return nil
}
