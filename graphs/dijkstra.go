package graphs

import "math"

// A Dijkstra is a workspace for shortest paths in one graph, under costs that are not negative.
// An arc that costs +Inf is never used. It is not safe for concurrent use.
type Dijkstra struct {
	tree    Tree
	heap    nodeHeap
	settled []Node // the nodes in the tree, in the order in which they joined it
	marked  []bool // all false between calls

	// For Retrace.
	scans  []Node  // the nodes scanned, some more than once
	beyond []Node  // the nodes reached that the trace does not have
	turn   []int32 // one more than each node's last place in scans; -1 while it waits; 0 between calls
}

// NewDijkstra makes a workspace for g.
func NewDijkstra(g *Digraph) *Dijkstra {
	n := g.Nodes()
	return &Dijkstra{tree: newTree(g), heap: newNodeHeap(n), settled: make([]Node, 0, n), marked: make([]bool, n)}
}

// Tree finds shortest paths from source, and stops once every target is settled. With no targets it finds them all.
// The result is valid until the next call. It takes O(m log n) time and does not allocate.
func (d *Dijkstra) Tree(source Node, cost []float64, targets []Node) *Tree {
	return d.AStar(source, cost, targets, nil)
}

// AStar is Tree, guided by an estimate of each node's distance to the nearest target. The estimates must be
// consistent: along no arc do they fall by more than its cost. Distances to the targets under any lower costs are
// so. A node whose estimate is +Inf is left out.
func (d *Dijkstra) AStar(source Node, cost []float64, targets []Node, estimate []float64) *Tree {
	d.reset()
	waiting := 0
	for _, v := range targets {
		if !d.marked[v] {
			d.marked[v] = true
			waiting++
		}
	}
	d.tree.distance[source] = 0
	d.heap.lower(source, 0)
	for len(d.heap.entries) > 0 {
		v := d.heap.pop()
		d.settled = append(d.settled, v)
		if d.marked[v] {
			if waiting--; waiting == 0 {
				break
			}
		}
		if estimate == nil {
			d.scan(v, cost)
		} else {
			d.scanGuided(v, cost, estimate)
		}
	}
	for _, v := range targets {
		d.marked[v] = false
	}
	d.dropUnsettled()
	return &d.tree
}

func (d *Dijkstra) scan(v Node, cost []float64) {
	distance := d.tree.distance
	here := distance[v]
	for _, s := range d.tree.graph.Out(v) {
		if through := here + cost[s.Arc]; through < distance[s.Head] {
			distance[s.Head], d.tree.parent[s.Head] = through, s.Arc
			d.heap.lower(s.Head, through)
		}
	}
}

func (d *Dijkstra) scanGuided(v Node, cost, estimate []float64) {
	distance := d.tree.distance
	here := distance[v]
	for _, s := range d.tree.graph.Out(v) {
		through := here + cost[s.Arc]
		if through >= distance[s.Head] || estimate[s.Head] > math.MaxFloat64 {
			continue
		}
		// Rounding can make consistent estimates slightly inconsistent. A settled node stays settled.
		if d.heap.place[s.Head] == 0 && distance[s.Head] <= math.MaxFloat64 {
			continue
		}
		distance[s.Head], d.tree.parent[s.Head] = through, s.Arc
		d.heap.lower(s.Head, through+estimate[s.Head])
	}
}

// reset empties the tree, in time linear in its size.
func (d *Dijkstra) reset() {
	for _, v := range d.settled {
		d.tree.distance[v], d.tree.parent[v] = math.Inf(1), NoArc
	}
	d.settled = d.settled[:0]
}

// dropUnsettled takes the nodes that are still in the heap out of the tree, so that all its paths are shortest.
func (d *Dijkstra) dropUnsettled() {
	for _, e := range d.heap.entries {
		d.tree.distance[e.node], d.tree.parent[e.node], d.heap.place[e.node] = math.Inf(1), NoArc, 0
	}
	d.heap.entries = d.heap.entries[:0]
}
