package pricing

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/pathcode"
	"github.com/colgen/colgen/pricing/internal/labels"
)

var errOutsideWindows = errors.New("the path exceeds a window")

// A network is the checked copy of a ResourceGraph without its ends, with the user's numbers for nodes and arcs.
// It never changes, so oracles may share it.
type network struct {
	labels.Forward
	elements     []Element
	last         Element   // the highest element
	costs        []float64 // of the arcs; nil if they are all 0
	elementCosts []float64 // ResourceGraph.Costs
	firstFalls   bool      // an arc gives back some of the first resource
	numbering    pathcode.Numbering
}

func newNetwork(g *ResourceGraph) (*network, error) {
	if err := g.checkNodes(); err != nil {
		return nil, err
	}
	n := &network{last: NoElement, elementCosts: slices.Clone(g.Costs)}
	n.Source, n.Sink, n.Nodes, n.Resources = -1, -1, len(g.Windows), len(g.Windows[0])
	n.Extend, n.Dominates = g.Extend, g.Dominates
	n.Lower, n.Upper = make([]float64, 0, n.Nodes*n.Resources), make([]float64, 0, n.Nodes*n.Resources)
	for _, node := range g.Windows {
		for _, w := range node {
			n.Lower, n.Upper = append(n.Lower, w.Lower), append(n.Upper, w.Upper)
		}
	}
	n.Arcs, n.elements = make([]labels.Arc, len(g.Arcs)), make([]Element, len(g.Arcs))
	n.Use = make([]float64, len(g.Arcs)*n.Resources)
	for i, a := range g.Arcs {
		if err := g.checkArc(a); err != nil {
			return nil, fmt.Errorf("arc %d: %w", i, err)
		}
		n.Arcs[i], n.elements[i] = labels.Arc{Tail: int32(a.Tail), Head: int32(a.Head)}, a.Element
		copy(n.Use[i*n.Resources:], a.Use)
		n.last = max(n.last, a.Element)
		n.firstFalls = n.firstFalls || n.Use[i*n.Resources] < 0
		if a.Cost != 0 {
			if n.costs == nil {
				n.costs = make([]float64, len(g.Arcs))
			}
			n.costs[i] = a.Cost
		}
	}
	n.numbering = numberingOf(g)
	n.Prepare()
	return n, nil
}

// numberingOf hashes what tells the nodes of a graph apart: the elements on the arcs into and out of each. The arcs
// at the ends differ from depot to depot, so they count only for a node that has no other arc with an element.
func numberingOf(g *ResourceGraph) pathcode.Numbering {
	const in, out = 0, 1
	end := make([]bool, len(g.Windows))
	for _, v := range append(g.sinks(), g.Source) {
		end[v] = true
	}
	inner, outer := make([][2]uint64, len(end)), make([][2]uint64, len(end))
	for _, a := range g.Arcs {
		if a.Element == NoElement {
			continue
		}
		sums := inner
		if end[a.Tail] || end[a.Head] {
			sums = outer
		}
		sums[a.Head][in] += labels.Hash(uint64(a.Element))
		sums[a.Tail][out] += labels.Hash(uint64(a.Element))
	}
	hash := uint64(0)
	for v := range end {
		if end[v] {
			continue
		}
		for side, sum := range inner[v] {
			if sum == 0 {
				sum = outer[v][side]
			}
			hash += labels.Hash(sum + labels.Hash(uint64(2*v+side)))
		}
	}
	return pathcode.Numbering(hash | 1)
}

func (n *network) cost(arc int32) float64 {
	if n.costs == nil {
		return 0
	}
	return n.costs[arc]
}

// prices puts a query in terms of arcs. The target is left for the caller.
func (n *network) prices(q Query) (labels.Prices, error) {
	if int(n.last) >= len(q.Prices) {
		return labels.Prices{}, fmt.Errorf("an arc has element %d, and the problem has %d", n.last, len(q.Prices))
	}
	p := labels.Prices{Arcs: make([]float64, len(n.Arcs))}
	for a, e := range n.elements {
		p.Arcs[a] = q.Weight * n.cost(int32(a))
		if e >= 0 {
			p.Arcs[a] += q.Prices[e]
		}
	}
	for _, priced := range q.Rules {
		row, ok := priced.Rule.(*SubsetRow)
		if !ok {
			return labels.Prices{}, fmt.Errorf("a ResourcePaths honours only *SubsetRow rules, not %T", priced.Rule)
		}
		if row.numbering.Matches(n.numbering) {
			p.Rules = append(p.Rules, n.rule(row, priced.Price))
		}
	}
	return p, nil
}

// rule is the part of a subset row that lies in the graph. The rest belongs to larger graphs.
func (n *network) rule(row *SubsetRow, price float64) labels.Rule {
	rule := labels.Rule{Nodes: row.nodes, Memory: row.memory, Price: price}
	if nodes := int32(n.Nodes); row.last >= nodes {
		rule.Nodes = slices.DeleteFunc(slices.Clone(row.nodes), func(v int32) bool { return v >= nodes })
		rule.Memory = slices.DeleteFunc(slices.Clone(row.memory), func(pair [2]int32) bool { return pair[1] >= nodes })
	}
	return rule
}

// column is the column of a path. It is an error if the path does not keep within the windows.
func (n *network) column(arcs []int32) (Column, error) {
	extra, fits := n.Follow(arcs)
	if !fits {
		return Column{}, errOutsideWindows
	}
	if math.IsNaN(extra) || math.IsInf(extra, 0) {
		return Column{}, fmt.Errorf("the graph's Extend gives a path the cost %g", extra)
	}
	if n.Arcs[arcs[0]].Head > n.Arcs[arcs[len(arcs)-1]].Tail {
		if back := n.reverse(arcs); back != nil {
			arcs = back
		}
	}
	c := Column{Cost: extra, Elements: make([]Element, 0, len(arcs)), Payload: make([]byte, 0, pathcode.Size(len(arcs)+1))}
	c.Payload = pathcode.Append(c.Payload, n.Arcs[arcs[0]].Tail)
	for _, a := range arcs {
		if e := n.elements[a]; e >= 0 {
			c.Elements = append(c.Elements, e)
		}
		c.Cost += n.cost(a)
		c.Payload = pathcode.Append(c.Payload, n.Arcs[a].Head)
	}
	c.Payload = pathcode.Seal(c.Payload, n.numbering)
	return c, nil
}

// reverse returns the same round trip in the other direction, or nil if there is none.
func (n *network) reverse(arcs []int32) []int32 {
	if n.Extend != nil || n.Arcs[arcs[0]].Tail != n.Arcs[arcs[len(arcs)-1]].Head {
		return nil
	}
	back := make([]int32, 0, len(arcs))
	for _, a := range slices.Backward(arcs) {
		between := n.Between(n.Arcs[a].Head, n.Arcs[a].Tail)
		i := slices.IndexFunc(between, func(b int32) bool { return n.elements[b] == n.elements[a] && n.cost(b) == n.cost(a) })
		if i < 0 {
			return nil
		}
		back = append(back, between[i])
	}
	if !n.Fits(back) {
		return nil
	}
	return back
}
