package mcf

import (
	"context"
	"math"

	"github.com/colgen/colgen/graphs"
)

// This file computes the Lagrangian bound so that rounding can only weaken it.

// down and up widen the result of one rounded operation to a limit on the exact result.
func down(x float64) float64 { return math.Nextafter(x, math.Inf(-1)) }
func up(x float64) float64   { return math.Nextafter(x, math.Inf(1)) }

// costBound is Σ d_k dist_k(c + y) − u·y, with d the demands, c the costs, u the capacities and y the prices.
func (n *network) costBound(prices []float64) float64 {
	return down(n.safeCost(n.onGraph(prices)) - n.safeCapacity(prices))
}

// concurrentBound is u·y / Σ d_k dist_k(y).
func (n *network) concurrentBound(prices []float64) float64 {
	distance := n.safeDistance(prices)
	if distance <= 0 {
		return math.Inf(1)
	}
	return up(n.safeCapacity(prices) / distance)
}

// throughputBound is u·y + Σ d_k max(0, 1 − dist_k(y)).
func (n *network) throughputBound(prices []float64) float64 {
	loss := n.safeSum(n.onGraph(prices), func(_, _ graphs.Node, distance float64) float64 { return min(0, down(distance-1)) })
	return up(n.safeCapacity(prices) - loss)
}

// safeCost is at most Σ d_k dist_k(c + y). Potentials p make the lengths non-negative. What rounding leaves below
// zero is charged to every path, which can use each arc once.
func (n *network) safeCost(prices []float64) float64 {
	cost := n.lengths(n.unitCost)
	potentials, _ := graphs.BellmanFord(n.graph, cost) // newNetwork has refused negative cycles
	p := potentials.Distance
	lengths, clipped := make([]float64, len(cost)), 0.0
	for a := range lengths {
		e := n.graph.Ends(graphs.Arc(a))
		length := addDown(addDown(cost[a], prices[a]), addDown(p(e.Tail), -p(e.Head)))
		lengths[a], clipped = max(0, length), addDown(clipped, min(0, length))
	}
	return n.safeSum(lengths, func(from, to graphs.Node, distance float64) float64 {
		return addDown(addDown(distance, clipped), addDown(p(to), -p(from)))
	})
}

func addDown(a, b float64) float64 {
	if a == 0 || b == 0 {
		return a + b
	}
	return down(a + b)
}

// safeDistance is at most Σ d_k dist_k under lengths of the instance's arcs.
func (n *network) safeDistance(lengths []float64) float64 {
	return n.safeSum(n.onGraph(lengths), func(_, _ graphs.Node, distance float64) float64 { return distance })
}

// safeSum is at most the sum over the demands, as given, of amount times value. The value must not fall as the
// distance grows, and is given a lower limit on it.
func (n *network) safeSum(lengths []float64, value func(from, to graphs.Node, distance float64) float64) float64 {
	// Rounded addition is monotone, so Dijkstra's label is at most the rounded sum along the truly shortest path.
	// That has fewer than n additions, each of which errs by at most 2⁻⁵³ of the total.
	shrink := 1 - float64(n.graph.Nodes()+1)*0x1p-52
	demands := make([][]int32, len(n.Nodes))
	for k, d := range n.Demands {
		if d.Amount > 0 && d.From != d.To {
			demands[d.From] = append(demands[d.From], int32(k))
		}
	}
	sums := make([]float64, len(n.sources))
	// There is no error without a context that ends.
	_ = n.eachTree(context.Background(), 0, lengths, func(i int, tree *graphs.Tree) {
		from := n.sources[i].node
		for _, k := range demands[from] {
			d := n.Demands[k]
			to := n.arrival[d.To]
			distance := max(0, down(tree.Distance(to)*shrink))
			sums[i] = down(sums[i] + down(d.Amount*value(from, to, distance)))
		}
	})
	total := 0.0
	for _, sum := range sums {
		total = down(total + sum)
	}
	return total
}

// safeCapacity is at least the sum of the capacities, each times its price.
func (n *network) safeCapacity(prices []float64) float64 {
	sum := 0.0
	for a, price := range prices {
		if capacity := n.Arcs[a].Capacity; price > 0 && capacity > 0 {
			sum = up(sum + up(price*capacity))
		}
	}
	return sum
}
