package vrp

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/vrp/internal/ruin"
)

// A network is an instance ready for computing. Times and loads are scaled to whole numbers where they are decimals,
// so that their sums are exact, and the windows are narrowed to what a vehicle can reach.
type network struct {
	ruin.Problem
	timed bool
	step  float64 // every distance is a multiple of it, or it is 0

	links    []graphs.Ends     // of each element
	costs    []float64         // of each element
	elements []pricing.Element // of the trip from u to v, at u·Nodes + v
}

func newNetwork(in *Instance) *network {
	size := len(in.Nodes)
	n := &network{}
	n.Nodes, n.MinRoutes, n.MaxRoutes = size, in.MinVehicles, in.fleet()
	n.Distance = make([]float64, size*size)
	for u := range size {
		for v := range size {
			if u != v {
				n.Distance[u*size+v] = in.Distance(u, v)
			}
		}
	}
	if scale := wholeScale(n.Distance); scale > 0 {
		n.step = 1 / scale
	}
	n.setLoads(in)
	n.setTimes(in)
	n.setElements()
	return n
}

// wholeScale is the least power of ten that makes all the values whole, or 0 if there is no small one.
func wholeScale(lists ...[]float64) float64 {
	scale := 1.0
	for _, values := range lists {
		for _, x := range values {
			for math.Abs(x*scale-math.Round(x*scale)) > decimalTolerance*x*scale {
				if scale *= 10; scale > math.Pow10(maxDecimals) {
					return 0
				}
			}
		}
	}
	return scale
}

// makeWhole scales the lists to whole numbers, and reports whether it could.
func makeWhole(lists ...[]float64) bool {
	scale := wholeScale(lists...)
	if scale == 0 {
		return false
	}
	for _, values := range lists {
		for i, x := range values {
			values[i] = math.Round(x * scale)
		}
	}
	return true
}

func (n *network) setLoads(in *Instance) {
	for _, node := range in.Nodes {
		n.Demand = append(n.Demand, node.Demand)
	}
	capacity := []float64{in.Capacity}
	if !makeWhole(n.Demand, capacity) {
		capacity[0] *= 1 + windowSlack
	}
	n.Capacity = capacity[0]
}

func (n *network) setTimes(in *Instance) {
	n.Time = slices.Clone(n.Distance)
	horizon := 0.0 // no route that leaves as soon as it can ends later
	for u := range n.Nodes {
		w, row := in.window(u), n.Time[u*n.Nodes:][:n.Nodes]
		for v := range row {
			row[v] += w.Service
		}
		n.Ready, n.Due = append(n.Ready, w.Ready), append(n.Due, w.Due)
		horizon += slices.Max(row)
	}
	horizon = math.Ceil(horizon+slices.Max(n.Ready)) + 1
	n.timed = slices.Min(n.Due) < horizon
	for v := range n.Due {
		n.Due[v] = min(n.Due[v], horizon)
	}
	if !makeWhole(n.Time, n.Ready, n.Due) {
		for v := range n.Due {
			n.Due[v] *= 1 + windowSlack
		}
	}
	if n.timed {
		n.narrowWindows()
	}
}

// narrowWindows finds the earliest start at each customer, and the latest from which the depot is reached in time.
// The quickest way may lead through other customers, as rounding can break the triangle inequality.
func (n *network) narrowWindows() {
	negated := func(values []float64) []float64 {
		result := make([]float64, len(values))
		for i, x := range values {
			result[i] = -x
		}
		return result
	}
	ready := earliest(n.Ready, n.Due, func(u, v int) float64 { return n.Time[u*n.Nodes+v] })
	due := negated(earliest(negated(n.Due), negated(n.Ready), func(u, v int) float64 { return n.Time[v*n.Nodes+u] }))
	n.Ready, n.Due = ready, due
}

// earliest is Dijkstra's algorithm from node 0 with waiting. A node reached after its due time leads nowhere.
func earliest(ready, due []float64, travel func(u, v int) float64) []float64 {
	times, done := slices.Repeat([]float64{math.Inf(1)}, len(ready)), make([]bool, len(ready))
	times[0] = ready[0]
	for u := 0; u >= 0; {
		done[u] = true
		next := -1
		for v := range times {
			if done[v] {
				continue
			}
			times[v] = min(times[v], max(times[u]+travel(u, v), ready[v]))
			if times[v] <= due[v] && (next < 0 || times[v] < times[next]) {
				next = v
			}
		}
		u = next
	}
	return times
}

// setElements makes an element of each edge, or of each arc if any distance depends on the direction.
func (n *network) setElements() {
	symmetric := true
	for u := range n.Nodes {
		for v := range u {
			symmetric = symmetric && n.Distance[u*n.Nodes+v] == n.Distance[v*n.Nodes+u]
		}
	}
	n.links, n.costs = make([]graphs.Ends, 0, len(n.Distance)/2), make([]float64, 0, len(n.Distance)/2)
	n.elements = make([]pricing.Element, n.Nodes*n.Nodes)
	for u := range n.Nodes {
		for v := range n.Nodes {
			if symmetric && v < u {
				n.elements[u*n.Nodes+v] = n.elements[v*n.Nodes+u]
			} else if u != v {
				n.elements[u*n.Nodes+v] = pricing.Element(len(n.links))
				n.links = append(n.links, graphs.Ends{Tail: graphs.Node(u), Head: graphs.Node(v)})
				n.costs = append(n.costs, n.Distance[u*n.Nodes+v])
			}
		}
	}
}

// oracle makes the oracle of the routes. Its first resource is time if there are windows, and otherwise load.
// It stops with the context's error when that ends.
func (n *network) oracle(ctx context.Context) (*pricing.ResourcePaths, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	g := &pricing.ResourceGraph{Costs: n.costs, Arcs: make([]pricing.ResourceArc, 0, n.Nodes*n.Nodes)}
	first := 1
	if n.timed {
		first = 0
	}
	// A limit above all the demands together would only give the oracle's relaxation more room for cycles.
	total := 0.0
	for _, demand := range n.Demand {
		total += demand
	}
	limit := min(n.Capacity, total*(1+windowSlack))
	uses := make([]float64, 0, 2*n.Nodes*n.Nodes)
	for u := range n.Nodes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		windows := []pricing.Window{{Lower: n.Ready[u], Upper: n.Due[u]}, {Lower: n.Demand[u], Upper: limit}}
		g.Windows = append(g.Windows, windows[first:])
		for v := range n.Nodes {
			if at := u*n.Nodes + v; u != v {
				uses = append(uses, n.Time[at], n.Demand[v])
				g.Arcs = append(g.Arcs, pricing.ResourceArc{Tail: u, Head: v, Element: n.elements[at], Use: uses[len(uses)-2+first:]})
			}
		}
	}
	return pricing.NewResourcePaths(g)
}

// fits reports whether one vehicle can serve the customers in that order.
func (n *network) fits(customers []int) bool {
	at, load, time := 0, 0.0, n.Ready[0]
	for i, v := range customers {
		if v < 1 || v >= n.Nodes || slices.Contains(customers[:i], v) {
			return false
		}
		at, load, time = v, load+n.Demand[v], max(time+n.Time[at*n.Nodes+v], n.Ready[v])
		if time > n.Due[v] {
			return false
		}
	}
	return at != 0 && load <= n.Capacity && time+n.Time[at*n.Nodes] <= n.Due[0]
}

// inside lists the elements with both ends in a set of nodes.
func (n *network) inside(nodes []int) []pricing.Term {
	var terms []pricing.Term
	for _, u := range nodes {
		for _, v := range nodes {
			if e := n.elements[u*n.Nodes+v]; u != v && int(n.links[e].Tail) == u {
				terms = append(terms, pricing.Term{Element: e, Coef: 1})
			}
		}
	}
	return terms
}

// vehiclesFor is the fewest vehicles that can serve a set of customers.
func (n *network) vehiclesFor(customers []int) int {
	load := 0.0
	for _, v := range customers {
		load += n.Demand[v]
	}
	return int(max(1, math.Ceil(load/n.Capacity*(1-decimalTolerance))))
}
