package pricing

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/pricing/internal/labels"
)

// ResourcePaths is the oracle for one block whose columns are the paths of a ResourceGraph: vehicle routes, crew
// pairings, shifts. Prices may have any sign, and it honours SubsetRow rules.
//
// It tries heuristic passes first, and gives a bound at least when they find nothing and the query is not Quick. The exact
// search is bidirectional labelling over ng-routes whose memory grows until the best one has no cycle, and takes
// exponential time at worst. A search that would need more than about a gigabyte proves nothing.
//
// A column lists the elements of its arcs in order, and ResourcePathNodes reads its nodes. A round trip that can be made in
// reverse with the same elements always comes in the same one of its two directions.
type ResourcePaths struct {
	network *network
	finder  *labels.Finder
}

// NewResourcePaths checks and copies the graph.
func NewResourcePaths(g *ResourceGraph) (*ResourcePaths, error) {
	n, err := newNetwork(g)
	if err != nil {
		return nil, fmt.Errorf("resource graph: %w", err)
	}
	return &ResourcePaths{network: n, finder: labels.NewFinder(&n.Graph)}, nil
}

// Price implements Oracle.
func (o *ResourcePaths) Price(ctx context.Context, q Query) (Result, error) {
	prices, err := o.network.prices(q)
	if err != nil {
		return Result{}, err
	}
	paths, bound, err := o.finder.Find(ctx, prices, q.Quick)
	if err != nil {
		return Result{}, err
	}
	var result Result
	for _, p := range paths {
		result.Columns = append(result.Columns, o.network.column(p.Arcs))
	}
	if !math.IsInf(bound, -1) {
		result.Bounds = []float64{bound}
	}
	return result, nil
}

// Narrow returns a *ResourcePaths that has every path whose price at q is below the target, and perhaps no other.
// It drops the arcs that are on no such path, and lists the paths if there are few enough.
func (o *ResourcePaths) Narrow(ctx context.Context, q Query) (Oracle, error) {
	prices, err := o.network.prices(q)
	if err != nil {
		return nil, err
	}
	finder, err := o.finder.Narrow(ctx, prices)
	if err != nil {
		return nil, err
	}
	return &ResourcePaths{network: o.network, finder: finder}, nil
}

// An Effort describes an exact search. It tells a separator how much harder it may make the pricing, by a measure
// that, unlike time, is the same in every run.
type Effort struct {
	Work   int64 // roughly the comparisons of two partial paths
	Listed bool  // the search read a list of the paths, where rules cost little
}

// Effort describes the last exact search by this oracle, or by one narrowed from it.
func (o *ResourcePaths) Effort() Effort {
	work, listed := o.finder.Effort()
	return Effort{Work: work, Listed: listed}
}

// UnmarshalRule implements RuleOracle. It restores a *SubsetRow.
func (o *ResourcePaths) UnmarshalRule(data []byte) (Rule, error) {
	row, err := unmarshalSubsetRow(data)
	if err != nil {
		return nil, err
	}
	return row, o.network.checkRule(row)
}

// Column is the column of the path through the nodes, which begin with the source and end with the sink.
// Of parallel arcs it takes the first. It is an error if that is not a path of the graph.
func (o *ResourcePaths) Column(nodes []int) (Column, error) {
	n := o.network
	if len(nodes) < 2 || nodes[0] != int(n.Source) || nodes[len(nodes)-1] != n.sink {
		return Column{}, fmt.Errorf("a path must run from node %d to node %d", n.Source, n.sink)
	}
	var arcs []int32
	for i, v := range nodes[1:] {
		if v < 0 || v >= n.Nodes || v == int(n.Sink) && v != n.sink {
			return Column{}, fmt.Errorf("there is no node %d", v)
		}
		if slices.Contains(nodes[1:i+1], v) {
			return Column{}, fmt.Errorf("the path visits node %d twice", v)
		}
		between := n.Between(int32(nodes[i]), n.head(v))
		if len(between) == 0 {
			return Column{}, fmt.Errorf("no path steps from node %d to node %d", nodes[i], v)
		}
		arcs = append(arcs, between[0])
	}
	if !n.Fits(arcs) {
		return Column{}, errors.New("the path exceeds a window")
	}
	return n.column(arcs), nil
}

// ResourcePathNodes lists the nodes of a column from ResourcePaths, from the source to the sink.
func ResourcePathNodes(c Column) []int {
	nodes := make([]int, len(c.Payload)/2)
	for i := range nodes {
		nodes[i] = int(binary.LittleEndian.Uint16(c.Payload[2*i:]))
	}
	return nodes
}

func (n *network) prices(q Query) (labels.Prices, error) {
	if len(q.Targets) != 1 {
		return labels.Prices{}, fmt.Errorf("a ResourcePaths prices one block, not %d", len(q.Targets))
	}
	if int(n.last) >= len(q.Prices) {
		return labels.Prices{}, fmt.Errorf("an arc has element %d, and the problem has %d", n.last, len(q.Prices))
	}
	p := labels.Prices{Arcs: make([]float64, len(n.Arcs)), Target: q.Targets[0]}
	for a, e := range n.elements {
		if p.Arcs[a] = q.Weight * n.costs[a]; e >= 0 {
			p.Arcs[a] += q.Prices[e]
		}
	}
	for _, priced := range q.Rules {
		row, ok := priced.Rule.(*SubsetRow)
		if !ok {
			return labels.Prices{}, fmt.Errorf("a ResourcePaths honours only *SubsetRow rules, not %T", priced.Rule)
		}
		if err := n.checkRule(row); err != nil {
			return labels.Prices{}, err
		}
		p.Rules = append(p.Rules, labels.Rule{Nodes: row.nodes, Memory: row.memory, Price: priced.Price})
	}
	return p, nil
}

func (n *network) checkRule(row *SubsetRow) error {
	if int(row.last) >= n.Nodes {
		return fmt.Errorf("a subset row has node %d, which is not in the graph", row.last)
	}
	return nil
}

func (n *network) column(arcs []int32) Column {
	if n.Arcs[arcs[0]].Head > n.Arcs[arcs[len(arcs)-1]].Tail {
		if back := n.reverse(arcs); back != nil {
			arcs = back
		}
	}
	c := Column{Elements: make([]Element, 0, len(arcs)), Payload: make([]byte, 0, 2*len(arcs)+2)}
	for _, a := range arcs {
		if e := n.elements[a]; e >= 0 {
			c.Elements = append(c.Elements, e)
		}
		c.Cost += n.costs[a]
		c.Payload = binary.LittleEndian.AppendUint16(c.Payload, uint16(n.Arcs[a].Tail))
	}
	c.Payload = binary.LittleEndian.AppendUint16(c.Payload, uint16(n.sink))
	return c
}

// reverse returns the same round trip in the other direction, or nil if there is none.
func (n *network) reverse(arcs []int32) []int32 {
	if int(n.Source) != n.sink {
		return nil
	}
	back := make([]int32, 0, len(arcs))
	tail := n.Source
	for _, a := range slices.Backward(arcs) {
		between := n.Between(tail, n.head(int(n.Arcs[a].Tail)))
		i := slices.IndexFunc(between, func(b int32) bool {
			return n.elements[b] == n.elements[a] && n.costs[b] == n.costs[a]
		})
		if i < 0 {
			return nil
		}
		back, tail = append(back, between[i]), n.Arcs[a].Tail
	}
	if !n.Fits(back) {
		return nil
	}
	return back
}
