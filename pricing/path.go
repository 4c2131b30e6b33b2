package pricing

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/colgen/colgen/graphs"
)

// maxTraced limits the nodes that the oracles of one Paths remember between calls, at four bytes each.
// Oracles beyond it search afresh.
const maxTraced = 1 << 27

// Paths makes shortest-path oracles on one graph, which share their workspaces.
// Do not copy it, or change its fields, once it has made an oracle.
type Paths struct {
	Graph *graphs.Digraph

	// First is the element of arc 0. The elements of the other arcs follow it in order.
	First Element

	// Cost is the own cost of every path.
	Cost float64

	searches sync.Pool // of *pathSearch
	traced   atomic.Int64
}

type pathSearch struct {
	dijkstra *graphs.Dijkstra
	arcs     []graphs.Arc
}

// Oracle returns an exact oracle with one block for each target: the paths to it from source, with their elements
// in the order of travel. One search prices all the blocks.
//
// Prices that are not negative take O(m log n) time, and about O(m) when they are near those of the last call.
// Others take Bellman-Ford's O(nm), and a cycle of negative price comes back as a ray of the first block.
func (p *Paths) Oracle(source graphs.Node, targets ...graphs.Node) Oracle {
	o := &pathOracle{paths: p, source: source, targets: slices.Clone(targets)}
	if p.Graph != nil && p.traced.Add(int64(p.Graph.Nodes())) <= maxTraced {
		o.trace = new(graphs.Trace)
	}
	return o
}

type pathOracle struct {
	paths   *Paths
	source  graphs.Node
	targets []graphs.Node
	trace   *graphs.Trace
}

func (o *pathOracle) Price(ctx context.Context, q Query) (Result, error) {
	if err := o.check(q); err != nil || len(o.targets) == 0 {
		return Result{}, err
	}
	p := o.paths
	search, ok := p.searches.Get().(*pathSearch)
	if !ok {
		search = &pathSearch{dijkstra: graphs.NewDijkstra(p.Graph)}
	}
	defer p.searches.Put(search)

	tree, cycle, err := o.search(ctx, search.dijkstra, q)
	if err != nil {
		return Result{}, err
	}
	if cycle != nil {
		return Result{Columns: []Column{{Elements: p.elements(cycle), Ray: true}}}, nil
	}
	result := Result{Bounds: make([]float64, len(o.targets))}
	wanted := 0
	for k, v := range o.targets {
		result.Bounds[k] = q.Weight*p.Cost + tree.Distance(v)
		if result.Bounds[k] < q.Targets[k] {
			wanted++
		}
	}
	result.Columns = make([]Column, 0, wanted)
	for k, v := range o.targets {
		if result.Bounds[k] < q.Targets[k] {
			search.arcs = tree.AppendPath(search.arcs[:0], v)
			result.Columns = append(result.Columns, Column{Block: k, Elements: p.elements(search.arcs), Cost: p.Cost})
		}
	}
	return result, nil
}

func (o *pathOracle) search(ctx context.Context, d *graphs.Dijkstra, q Query) (*graphs.Tree, []graphs.Arc, error) {
	prices := q.Prices[o.paths.First:][:o.paths.Graph.Arcs()]
	marked := len(prices) > 0 && q.nonNegative == &q.Prices[0]
	switch {
	case !marked && anyNegative(prices):
		return graphs.BellmanFordContext(ctx, o.paths.Graph, prices, o.source)
	case o.trace != nil:
		return d.Retrace(o.source, prices, o.targets, o.trace), nil, nil
	default:
		return d.Tree(o.source, prices, o.targets), nil, nil
	}
}

func (o *pathOracle) check(q Query) error {
	g, first := o.paths.Graph, int(o.paths.First)
	if g == nil {
		return errors.New("the shortest-path oracle has no graph")
	}
	if first < 0 || first+g.Arcs() > len(q.Prices) {
		return fmt.Errorf("the graph's arcs are elements %d to %d, but the problem has %d", first, first+g.Arcs()-1, len(q.Prices))
	}
	if len(q.Targets) != len(o.targets) {
		return fmt.Errorf("the shortest-path oracle has %d targets, but its subproblem has %d blocks", len(o.targets), len(q.Targets))
	}
	unknown := func(v graphs.Node) bool { return v < 0 || int(v) >= g.Nodes() }
	if unknown(o.source) || slices.ContainsFunc(o.targets, unknown) {
		return fmt.Errorf("the source %d or one of its targets is not among the graph's %d nodes", o.source, g.Nodes())
	}
	return nil
}

func (p *Paths) elements(arcs []graphs.Arc) []Element {
	elements := make([]Element, len(arcs))
	for i, a := range arcs {
		elements[i] = p.First + Element(a)
	}
	return elements
}

// markNonNegative looks once at the prices that the shortest-path oracles of a round share. On a large graph, that
// would take each of them longer than a short search does.
func markNonNegative(calls []Call) []Call {
	first := slices.IndexFunc(calls, func(c Call) bool {
		_, ok := c.Oracle.(*pathOracle)
		return ok && len(c.Query.Prices) > 0
	})
	if first < 0 || anyNegative(calls[first].Query.Prices) {
		return calls
	}
	calls = slices.Clone(calls)
	shared := calls[first].Query.Prices
	for i := range calls {
		if len(calls[i].Query.Prices) == len(shared) {
			calls[i].Query.nonNegative = &shared[0]
		}
	}
	return calls
}

// anyNegative looks at the sign bits first, eight at a time.
func anyNegative(prices []float64) bool {
	var signs uint64
	bits, rest := math.Float64bits, prices
	for ; len(rest) >= 8; rest = rest[8:] {
		signs |= bits(rest[0]) | bits(rest[1]) | bits(rest[2]) | bits(rest[3]) |
			bits(rest[4]) | bits(rest[5]) | bits(rest[6]) | bits(rest[7])
	}
	if signs>>63 != 0 {
		rest = prices // it may be only a negative zero
	}
	return slices.ContainsFunc(rest, func(x float64) bool { return x < 0 })
}
