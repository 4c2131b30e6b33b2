package graphs

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/graph"
)

// An Iterator is a graph in the form of github.com/yourbasic/graph, whose graphs have these two methods.
// The tests use a stand-in for that library.
type Iterator interface {
	// Order is the number of nodes.
	Order() int

	// Visit calls do for each arc from v, with its head and cost, until do returns true.
	Visit(v int, do func(w int, c int64) bool) bool
}

// FromIterator converts a graph, and returns each arc's cost. Nodes keep their numbers, and arcs are sorted by tail,
// head and cost, so that the result does not depend on the order of a map. It takes O(n + m log m) time.
func FromIterator(it Iterator) (g *Digraph, cost []float64, err error) {
	type arc struct {
		head int
		cost int64
	}
	var (
		ends []Ends
		out  []arc
	)
	n := it.Order()
	for v := range n {
		out = out[:0]
		it.Visit(v, func(w int, c int64) bool {
			out = append(out, arc{w, c})
			return false
		})
		slices.SortFunc(out, func(a, b arc) int { return cmp.Or(cmp.Compare(a.head, b.head), cmp.Compare(a.cost, b.cost)) })
		for _, a := range out {
			if a.head < 0 || a.head >= n {
				return nil, nil, fmt.Errorf("an arc leads from node %d to %d, but the graph has %d", v, a.head, n)
			}
			ends, cost = append(ends, Ends{Node(v), Node(a.head)}), append(cost, float64(a.cost))
		}
	}
	if g, err = NewDigraph(n, ends); err != nil {
		return nil, nil, err
	}
	return g, cost, nil
}

// FromGonum converts a gonum graph, and returns each arc's cost and each node's ID. Nodes are in the order of their
// IDs, and arcs in that of their tails and heads. An undirected edge becomes two arcs, and a graph with no weights
// has costs of 1. It takes O((n + m) log n) time.
func FromGonum(from graph.Graph) (g *Digraph, cost []float64, ids []int64, err error) {
	ids = sortedIDs(from.Nodes())
	weighted, _ := from.(graph.Weighted)
	var ends []Ends
	for tail, id := range ids {
		for _, to := range sortedIDs(from.From(id)) {
			head, known := slices.BinarySearch(ids, to)
			if !known {
				return nil, nil, nil, fmt.Errorf("an edge leads from node %d to %d, which is not in the graph", id, to)
			}
			weight := 1.0
			if weighted != nil {
				weight = weighted.WeightedEdge(id, to).Weight()
			}
			ends, cost = append(ends, Ends{Node(tail), Node(head)}), append(cost, weight)
		}
	}
	if g, err = NewDigraph(len(ids), ends); err != nil {
		return nil, nil, nil, err
	}
	return g, cost, ids, nil
}

func sortedIDs(nodes graph.Nodes) []int64 {
	var ids []int64
	for nodes.Next() {
		ids = append(ids, nodes.Node().ID())
	}
	slices.Sort(ids)
	return ids
}
