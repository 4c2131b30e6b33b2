package graphs

import "math"

// A Trace remembers the order in which a search reached its nodes. The zero value is ready for use.
type Trace struct {
	order []Node
}

// Retrace is Tree for a source that is searched again and again while the costs change, as in pricing. It sweeps
// the nodes in the order of the trace, and needs the heap only where that order has become wrong; then it updates
// the trace. The distances are those of Tree whatever the trace holds, though ties may fall otherwise.
//
// It takes O(m) time when the tree has hardly changed, and O(m log n) at worst.
func (d *Dijkstra) Retrace(source Node, cost []float64, targets []Node, trace *Trace) *Tree {
	if len(trace.order) == 0 || trace.order[0] != source || !d.sweep(cost, targets, trace.order) {
		d.Tree(source, cost, targets)
	}
	trace.order = append(trace.order[:0], d.settled...)
	return &d.tree
}

// sweep corrects labels, starting from order[0]. It gives up, and reports false, once that costs more than a
// fresh search would.
func (d *Dijkstra) sweep(cost []float64, targets, order []Node) bool {
	d.reset()
	if d.turn == nil {
		d.turn = make([]int32, len(d.marked))
	}
	for _, v := range order {
		d.turn[v] = -1
	}
	d.tree.distance[order[0]] = 0
	d.scans, d.beyond = d.scans[:0], d.beyond[:0]
	for _, v := range order {
		d.scanInTurn(v, cost)
		for len(d.heap.entries) > 0 {
			d.scanInTurn(d.heap.pop(), cost)
		}
		if len(d.scans) > 3*len(order) {
			d.abandon(order)
			return false
		}
	}
	d.keepWithin(d.extend(cost, targets))
	return true
}

// scanInTurn relaxes the arcs out of v. A node that improves after its own scan goes on the heap, and one that has
// no turn waits beyond the sweep. Both are rare; the common case has no branch, as it could not be predicted.
func (d *Dijkstra) scanInTurn(v Node, cost []float64) {
	d.scans = append(d.scans, v)
	distance := d.tree.distance
	parent, turn := d.tree.parent[:len(distance)], d.turn[:len(distance)]
	turn[v] = int32(len(d.scans))
	here := distance[v]
	for _, s := range d.tree.graph.Out(v) {
		w := s.Head
		// Floats that are not negative compare as their bits do.
		through, best, via := math.Float64bits(here+cost[s.Arc]), math.Float64bits(distance[w]), parent[w]
		if through < best&^uint64(turn[w]>>31) {
			d.outOfTurn(w, math.Float64frombits(through))
		}
		if through < best {
			best, via = through, s.Arc
		}
		distance[w], parent[w] = math.Float64frombits(best), via
	}
}

func (d *Dijkstra) outOfTurn(w Node, distance float64) {
	if d.turn[w] > 0 {
		d.heap.lower(w, distance)
	} else if math.IsInf(d.tree.distance[w], 1) {
		d.beyond = append(d.beyond, w)
	}
}

// extend goes on from the rim of the sweep by Dijkstra's method, and returns the distance of the farthest target.
// Every label up to that is then right.
func (d *Dijkstra) extend(cost []float64, targets []Node) (radius float64) {
	distance := d.tree.distance
	for _, v := range d.beyond {
		d.heap.lower(v, distance[v])
	}
	extendTo := func(limit *float64) {
		for len(d.heap.entries) > 0 && d.heap.entries[0].key < *limit {
			v := d.heap.pop()
			d.scans = append(d.scans, v)
			d.turn[v] = int32(len(d.scans))
			d.scan(v, cost)
		}
	}
	if len(targets) == 0 {
		radius = math.Inf(1)
		extendTo(&radius)
	}
	for _, v := range targets {
		extendTo(&distance[v])
		if distance[v] > radius {
			radius = distance[v]
		}
	}
	return radius
}

// keepWithin cuts the tree down to the nodes within radius. It lists them in the order of their last scans,
// in which each comes after its parent.
func (d *Dijkstra) keepWithin(radius float64) {
	distance := d.tree.distance
	for _, e := range d.heap.entries {
		d.heap.place[e.node] = 0
		d.scans = append(d.scans, e.node)
		d.turn[e.node] = int32(len(d.scans))
	}
	d.heap.entries = d.heap.entries[:0]
	for i, v := range d.scans {
		if d.turn[v] != int32(i+1) {
			continue
		}
		d.turn[v] = 0
		if distance[v] <= radius {
			d.settled = append(d.settled, v)
		} else {
			distance[v], d.tree.parent[v] = math.Inf(1), NoArc
		}
	}
}

// abandon leaves a sweep so that reset can clear it.
func (d *Dijkstra) abandon(order []Node) {
	for _, v := range order {
		d.turn[v] = 0
	}
	d.settled = append(append(d.settled, order...), d.beyond...)
}
