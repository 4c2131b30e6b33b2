package comb

import "slices"

// Tightening is local search on the sets of a comb: it moves single nodes in and out while that lowers the left side
// (Applegate, Bixby, Chvátal and Cook, 2006).

// theHandle stands for the handle where a tooth's number may.
const theHandle = -2

// patience is how many moves in a row may fail to improve a set: enough to cross a few paths of 1s, where moves are free.
const patience = 16

// tighten moves nodes in and out of the sets of a valid comb while that lowers its slack, and returns the new slack.
// The moves' gains assume degrees of exactly 2, so it measures the slack again to be sure of its progress.
func (d *draft) tighten(slack float64) float64 {
	for {
		change := d.tightenSet(theHandle)
		for t := range d.teeth {
			if d.boundary(d.teeth[t].nodes) > 2+integral {
				change += d.tightenSet(int32(t))
			}
		}
		if change == 0 {
			return slack
		}
		before := slack
		slack = d.slack()
		if slack > before-minViolation {
			return slack
		}
	}
}

// tightenSet makes the best move for one set again and again, even uphill, but moves no node twice, and then goes
// back to the best stage (Fiduccia and Mattheyses, 1982). It returns the change in the set's boundary.
func (d *draft) tightenSet(set int32) float64 {
	for _, v := range *d.nodesOf(set) {
		for _, s := range d.at(v) {
			if !d.holds(set, s.to) {
				d.list(v)
				d.list(s.to)
				d.adjacency[v] += s.x
				d.adjacency[s.to] += s.x
			}
		}
	}
	// Here adjacency is a node's weight across the boundary. Moving the node changes the boundary by 2 - 2·adjacency.
	d.moves = d.moves[:0]
	change, best, keep := 0.0, 0.0, 0
	for len(d.moves) < keep+patience {
		v, strongest := node(none), 1-(best+uphill-change)/2
		for _, u := range d.listed {
			if d.adjacency[u] > strongest+integral && d.state[u] == free && d.movable(set, u) {
				v, strongest = u, d.adjacency[u]
			}
		}
		if v == none {
			break
		}
		d.toggle(set, v)
		d.state[v], d.moves = locked, append(d.moves, v)
		for _, s := range d.at(v) {
			d.list(s.to)
			if d.holds(set, s.to) == d.holds(set, v) {
				d.adjacency[s.to] -= s.x
			} else {
				d.adjacency[s.to] += s.x
			}
		}
		change += 2 - 2*strongest
		if change < best-integral {
			best, keep = change, len(d.moves)
		}
	}
	for _, v := range slices.Backward(d.moves[keep:]) {
		d.toggle(set, v)
	}
	d.forget()
	d.tidy(set)
	return best
}

// trim drops from the teeth the nodes that do not lower the slack, for a sparser row.
func (d *draft) trim() {
	for t := range int32(len(d.teeth)) {
		for again := len(d.teeth[t].nodes) > 2; again; d.tidy(t) {
			again = false
			for _, v := range d.teeth[t].nodes {
				inside := 0.0
				for _, s := range d.at(v) {
					if d.toothOf[s.to] == t {
						inside += s.x
					}
				}
				if inside < 1+integral && d.movable(t, v) {
					d.toggle(t, v)
					again = true
				}
			}
		}
	}
}

func (d *draft) nodesOf(set int32) *[]node {
	if set == theHandle {
		return &d.handle
	}
	return &d.teeth[set].nodes
}

func (d *draft) holds(set int32, v node) bool {
	if set == theHandle {
		return d.inHandle[v]
	}
	return d.toothOf[v] == set
}

// movable reports whether the draft stays a comb if a node enters or leaves a set.
func (d *draft) movable(set int32, v node) bool {
	t := d.toothOf[v]
	return t == none || (set == theHandle || set == t) && d.teeth[t].sides[d.side(v)] > 1
}

// toggle moves a node into a set or out of it. The list of the set's nodes needs tidy after it.
func (d *draft) toggle(set int32, v node) {
	switch {
	case set == theHandle:
		d.toggleHandle(v)
	case d.toothOf[v] == set:
		d.toothOf[v] = none
		d.teeth[set].sides[d.side(v)]--
	default:
		d.toothOf[v] = set
		d.teeth[set].sides[d.side(v)]++
		d.teeth[set].nodes = append(d.teeth[set].nodes, v)
	}
}

func (d *draft) tidy(set int32) {
	nodes := d.nodesOf(set)
	*nodes = d.distinct(*nodes, func(v node) bool { return d.holds(set, v) })
}
