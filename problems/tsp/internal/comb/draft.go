package comb

import (
	"cmp"
	"math"
	"slices"
)

const (
	none = -1 // the tooth of a node that is in none

	// A growing tooth stops looking for a lighter boundary after maxGrowth nodes, beyond which its row would be dense,
	// or at a boundary of hopeless, from which it seldom comes back below the 3 that make it useful.
	maxGrowth = 24
	hopeless  = 4.5
)

// A draft is a comb under construction, in some graph.
type draft struct {
	*graph
	handle   []node
	inHandle []bool
	teeth    []tooth
	toothOf  []int32

	// Scratch, zero between uses.
	adjacency []float64 // the weight from each node into the set at hand
	state     []visit
	listed    []node // the nodes whose state is not unseen
	moves     []node
}

type tooth struct {
	nodes []node
	sides [2]int // how many of them are outside and inside the handle
}

type visit int8

const (
	unseen visit = iota
	free
	locked
)

func newDraft(g *graph) *draft {
	n := g.size()
	return &draft{
		graph: g, inHandle: make([]bool, n), toothOf: slices.Repeat([]int32{none}, n),
		adjacency: make([]float64, n), state: make([]visit, n),
	}
}

// start makes the draft a bare handle.
func (d *draft) start(handle []node) {
	for len(d.teeth) > 0 {
		d.dropTooth(int32(len(d.teeth) - 1))
	}
	for _, v := range d.handle {
		d.inHandle[v] = false
	}
	d.handle = append(d.handle[:0], handle...)
	for _, v := range handle {
		d.inHandle[v] = true
	}
}

func (d *draft) side(v node) int {
	if d.inHandle[v] {
		return 1
	}
	return 0
}

// toggleHandle moves a node into the handle or out of it. The list of the handle's nodes needs tidyHandle after it.
func (d *draft) toggleHandle(v node) {
	if t := d.toothOf[v]; t != none {
		d.teeth[t].sides[d.side(v)]--
		d.teeth[t].sides[1-d.side(v)]++
	}
	d.inHandle[v] = !d.inHandle[v]
	if d.inHandle[v] {
		d.handle = append(d.handle, v)
	}
}

func (d *draft) tidyHandle() {
	d.handle = d.distinct(d.handle, func(v node) bool { return d.inHandle[v] })
}

// distinct keeps, once each, the nodes that pass a test.
func (d *draft) distinct(nodes []node, keep func(node) bool) []node {
	kept := nodes[:0]
	for _, v := range nodes {
		if keep(v) && d.state[v] == unseen {
			d.state[v], kept = locked, append(kept, v)
		}
	}
	for _, v := range kept {
		d.state[v] = unseen
	}
	return kept
}

// addTooth adds a copy of a set whose nodes are in no other tooth.
func (d *draft) addTooth(nodes []node) {
	t := len(d.teeth)
	d.teeth = slices.Grow(d.teeth, 1)[:t+1]
	d.teeth[t] = tooth{nodes: append(d.teeth[t].nodes[:0], nodes...)}
	for _, v := range nodes {
		d.toothOf[v] = int32(t)
		d.teeth[t].sides[d.side(v)]++
	}
}

// dropTooth removes a tooth, whose number goes to the last.
func (d *draft) dropTooth(t int32) {
	last := len(d.teeth) - 1
	for _, v := range d.teeth[last].nodes {
		d.toothOf[v] = t
	}
	for _, v := range d.teeth[t].nodes {
		d.toothOf[v] = none
	}
	d.teeth[t], d.teeth[last] = d.teeth[last], d.teeth[t]
	d.teeth = d.teeth[:last]
}

// valid reports whether the draft is a comb.
func (d *draft) valid() bool {
	return len(d.teeth) >= 3 && len(d.teeth)%2 == 1 &&
		!slices.ContainsFunc(d.teeth, func(t tooth) bool { return min(t.sides[0], t.sides[1]) == 0 })
}

// boundary is the weight of the edges that leave a set.
func (d *draft) boundary(set []node) float64 {
	for _, v := range set {
		d.state[v] = locked
	}
	sum := 0.0
	for _, v := range set {
		for _, s := range d.at(v) {
			if d.state[s.to] == unseen {
				sum += s.x
			}
		}
	}
	for _, v := range set {
		d.state[v] = unseen
	}
	return sum
}

// slack is negative if the comb is violated.
func (d *draft) slack() float64 {
	slack := d.boundary(d.handle) - 1
	for _, t := range d.teeth {
		slack += d.boundary(t.nodes) - 3
	}
	return slack
}

// A candidate is a set that crosses the handle. As a tooth it would add its boundary, less 3, to the slack.
type candidate struct {
	nodes    []node
	boundary float64
}

// addTeeth gives a bare handle an odd number of teeth: the best of the hints and of the edges that leave it, and sets
// grown from the lighter edges (Naddef and Thienel, 2002).
func (d *draft) addTeeth(hints [][]node, candidates []candidate) []candidate {
	candidates = candidates[:0]
	for _, v := range d.handle {
		for _, s := range d.at(v) {
			if !d.inHandle[s.to] {
				candidates = append(candidates, candidate{[]node{v, s.to}, 4 - 2*s.x})
			}
		}
	}
	for _, hint := range hints {
		inside := slices.ContainsFunc(hint, func(v node) bool { return d.inHandle[v] })
		outside := slices.ContainsFunc(hint, func(v node) bool { return !d.inHandle[v] })
		if inside && outside && len(hint) > 2 {
			candidates = append(candidates, candidate{hint, d.boundary(hint)})
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.boundary, b.boundary) })
	spare, worst, worstAt := candidate{boundary: math.Inf(1)}, math.Inf(-1), 0
	for _, o := range candidates {
		if !d.available(o.nodes) {
			continue
		}
		if o.boundary > 2+integral {
			o = d.grow(o)
		}
		if o.boundary < 3 {
			if o.boundary > worst {
				worst, worstAt = o.boundary, len(d.teeth)
			}
			d.addTooth(o.nodes)
		} else if o.boundary < spare.boundary {
			spare = candidate{slices.Clone(o.nodes), o.boundary}
		}
	}
	switch {
	case len(d.teeth)%2 == 1:
	case spare.nodes != nil && d.available(spare.nodes) && (spare.boundary-3 < 3-worst || len(d.teeth) == 2):
		d.addTooth(spare.nodes)
	case len(d.teeth) > 0:
		d.dropTooth(int32(worstAt))
	}
	return candidates
}

func (d *draft) available(set []node) bool {
	return !slices.ContainsFunc(set, func(v node) bool { return d.toothOf[v] != none })
}

// grow adds to a set, one by one, the nodes most strongly tied to it that are in no tooth, and returns the stage with
// the lightest boundary. The nodes are valid until the next call.
func (d *draft) grow(o candidate) candidate {
	d.moves = d.moves[:0]
	take := func(v node) {
		d.list(v)
		d.state[v], d.moves = locked, append(d.moves, v)
		for _, s := range d.at(v) {
			d.list(s.to)
			d.adjacency[s.to] += s.x
		}
	}
	for _, v := range o.nodes {
		take(v)
	}
	size, boundary := len(o.nodes), o.boundary
	for len(d.moves) < len(o.nodes)+maxGrowth && o.boundary > 2+integral && boundary < hopeless {
		best, strongest := node(none), 0.0
		for _, v := range d.listed {
			if d.adjacency[v] > strongest+integral && d.state[v] == free && d.toothOf[v] == none {
				best, strongest = v, d.adjacency[v]
			}
		}
		if best == none {
			break
		}
		take(best)
		boundary += 2 - 2*strongest
		if boundary < o.boundary-integral {
			size, o.boundary = len(d.moves), boundary
		}
	}
	d.forget()
	return candidate{d.moves[:size], o.boundary}
}

func (d *draft) list(v node) {
	if d.state[v] == unseen {
		d.state[v], d.listed = free, append(d.listed, v)
	}
}

func (d *draft) forget() {
	for _, v := range d.listed {
		d.state[v], d.adjacency[v] = unseen, 0
	}
	d.listed = d.listed[:0]
}
