package pricing

import (
	"math"
	"slices"

	"github.com/colgen/colgen/pricing/internal/labels"
)

// A twoEnded graph is a network as the bidirectional search needs it, with one source and one other sink. A depot is
// two nodes in it, and several sinks each lead to a last node that is not the user's.
type twoEnded struct {
	labels.Graph
	network *network
	sinks   []int32 // as the user numbers them
	origins []int32 // the network's arc for each arc; those to the last node come at the end and have none
}

func newTwoEnded(n *network, source int32, sinks []int32) *twoEnded {
	g := &twoEnded{network: n, sinks: sinks}
	g.Nodes, g.Resources, g.Source = n.Nodes, n.Resources, source
	g.Lower, g.Upper = slices.Clip(n.Lower), slices.Clip(n.Upper)
	ends, home := slices.Clone(sinks), source // home is the source as the head of an arc
	if i := slices.Index(sinks, source); i >= 0 {
		home = g.addNode(source)
		ends[i] = home
	}
	g.Arcs, g.Use = make([]labels.Arc, 0, len(n.Arcs)), make([]float64, 0, len(n.Use))
	for a, arc := range n.Arcs {
		loop := arc.Tail == arc.Head && arc.Tail != source
		if arc.Head == source {
			arc.Head = home
		}
		if !loop && arc.Head != source && !slices.Contains(ends, arc.Tail) {
			g.addArc(arc, int32(a))
		}
	}
	g.Sink = ends[0]
	if len(ends) > 1 {
		g.joinSinks(ends)
	}
	g.Index()
	return g
}

// addNode appends a node with the windows of v.
func (g *twoEnded) addNode(v int32) int32 {
	at := int(v) * g.Resources
	g.Lower, g.Upper = append(g.Lower, g.Lower[at:at+g.Resources]...), append(g.Upper, g.Upper[at:at+g.Resources]...)
	g.Nodes++
	return int32(g.Nodes - 1)
}

func (g *twoEnded) addArc(arc labels.Arc, origin int32) {
	n := g.network
	tie, rank := labels.Hash(^uint64(origin)), n.cost(origin)
	if e := n.elements[origin]; e != NoElement {
		tie = labels.Hash(uint64(e))
		if n.elementCosts != nil {
			rank += n.elementCosts[e]
		}
	}
	g.Arcs, g.origins, g.Ties = append(g.Arcs, arc), append(g.origins, origin), append(g.Ties, uint32(tie))
	g.Use = append(g.Use, n.Use[int(origin)*n.Resources:][:n.Resources]...)
	if n.elementCosts != nil {
		g.Ranks = append(g.Ranks, rank)
	}
}

// joinSinks adds the last node, whose windows hold those of all the ends.
func (g *twoEnded) joinSinks(ends []int32) {
	g.Sink = g.addNode(ends[0])
	for _, v := range ends {
		g.Arcs, g.Ties = append(g.Arcs, labels.Arc{Tail: v, Head: g.Sink}), append(g.Ties, uint32(labels.Hash(uint64(v)<<32)))
		if g.Ranks != nil {
			g.Ranks = append(g.Ranks, 0)
		}
		for r := range g.Resources {
			from, to := int(v)*g.Resources+r, int(g.Sink)*g.Resources+r
			g.Lower[to], g.Upper[to] = math.Min(g.Lower[to], g.Lower[from]), math.Max(g.Upper[to], g.Upper[from])
			g.Use = append(g.Use, 0)
		}
	}
}

// prices turns the network's prices into this graph's, in their own memory. Rules do not count the end of a path.
func (g *twoEnded) prices(p labels.Prices, target float64) labels.Prices {
	for a, origin := range g.origins { // origins rise, and are never below a
		p.Arcs[a] = p.Arcs[origin]
	}
	p.Arcs = append(p.Arcs[:len(g.origins)], make([]float64, len(g.Arcs)-len(g.origins))...)
	for i := 0; len(g.sinks) > 1 && i < len(p.Rules); i++ {
		p.Rules[i].Nodes = slices.DeleteFunc(slices.Clone(p.Rules[i].Nodes), func(v int32) bool { return slices.Contains(g.sinks, v) })
	}
	p.Target = target
	return p
}

// original lists the network's arcs of a path.
func (g *twoEnded) original(path []int32) []int32 {
	arcs := make([]int32, 0, len(path))
	for _, a := range path {
		if int(a) < len(g.origins) {
			arcs = append(arcs, g.origins[a])
		}
	}
	return arcs
}
