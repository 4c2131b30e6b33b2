package comb

import (
	"math/rand/v2"
	"slices"
)

// This file lists light dominoes. The weight of a domino is its slack in x(δ(A ∪ B)) + x(E(A:B)) ≥ 3. With the
// excess e(S) = x(δ(S)) - 2 of a set, that is
//
//	(e(A) + e(B) + e(A ∪ B)) / 2 = e(A) + e(B) + 1 - x(E(A:B))
//
// and an inequality is violated only if its dominoes weigh less than 1 together. So we build light sets from single
// nodes up, by joining two that are strongly tied: each join is a domino, and its union a further set.

const (
	// maxWeight is the weight from which a domino leaves too little violation to be worth a place.
	maxWeight = 0.8

	// maxExcess is the excess up to which a union is joined further. At 1, an edge of value ½ still joins its ends.
	maxExcess = 1.0

	// setsPerNode limits the light sets. The time of the joins grows with its square, and six times as many sets
	// hardly raise the bound.
	setsPerNode = 4

	// maxSetSize limits the nodes of a light set, in the shrunk graph. Larger dominoes make dense rows.
	maxSetSize = 40
)

// excessGrades is how finely the sets are ordered by excess. Within a grade the smaller come first.
const excessGrades = 8

type lightSet struct {
	nodes  []node
	key    uint64
	excess float64
}

type lightDomino struct {
	Domino
	weight float64
}

func (d Domino) size() int { return len(d[0]) + len(d[1]) }

// A union is a set that waits to be listed.
type union struct {
	halves Domino
	excess float64
}

// A joiner builds the light sets and dominoes of one graph.
type joiner struct {
	*graph
	label []uint64 // of each edge; see cycleLabels

	sets     []lightSet
	setsWith [][]int32 // each node
	known    map[uint64]bool
	waiting  [][]union // by grade of excess, and then by size
	first    int       // no list before it has any

	dominoes []lightDomino
	ofClass  map[uint64]int // the place of the lightest domino with each sum of labels

	// Scratch: what lies between the newest set and each older one.
	ties []tie
	tied []int32
}

type tie struct {
	x       float64
	label   uint64
	overlap int32 // 1 + the last set that shares a node
}

// lightDominoes lists the dominoes that light sets make.
func (g *graph) lightDominoes(random *rand.Rand) []lightDomino {
	j := &joiner{
		graph: g, label: g.cycleLabels(random), setsWith: make([][]int32, g.size()), known: map[uint64]bool{},
		waiting: make([][]union, (excessGrades+1)*(maxSetSize+1)), ofClass: map[uint64]int{},
	}
	for v := range node(g.size()) {
		if v != g.outside {
			j.add([]node{v}, 0)
		}
	}
	for len(j.sets) < setsPerNode*g.size() && j.first < len(j.waiting) {
		list := j.waiting[j.first]
		if len(list) == 0 {
			j.first++
			continue
		}
		u := list[0]
		j.waiting[j.first] = list[1:]
		j.add(slices.Concat(u.halves[0], u.halves[1]), u.excess)
	}
	return j.dominoes
}

// add lists a set, and joins it to each older one that is disjoint from it and tied to it.
func (j *joiner) add(nodes []node, excess float64) {
	a := int32(len(j.sets))
	j.sets, j.ties = append(j.sets, lightSet{nodes, setKey(nodes), excess}), append(j.ties, tie{})
	for _, v := range nodes {
		j.setsWith[v] = append(j.setsWith[v], a)
		for _, b := range j.setsWith[v] {
			j.ties[b].overlap = a + 1
		}
	}
	j.tied = j.tied[:0]
	for _, v := range nodes {
		for _, step := range j.at(v) {
			others := j.setsWith[step.to]
			if len(others) > 0 && others[len(others)-1] == a {
				continue
			}
			for _, b := range others {
				t := &j.ties[b]
				if t.overlap == a+1 {
					continue
				}
				if t.x == 0 {
					j.tied = append(j.tied, b)
				}
				t.x, t.label = t.x+step.x, t.label^j.label[step.edge]
			}
		}
	}
	for _, b := range j.tied {
		j.join(&j.sets[a], &j.sets[b], j.ties[b])
		j.ties[b] = tie{}
	}
}

// join offers two disjoint sets as a domino, and makes their union wait if it is light.
func (j *joiner) join(a, b *lightSet, t tie) {
	d := Domino{a.nodes, b.nodes}
	if d.size() >= j.size() {
		return
	}
	weight := a.excess + b.excess + 1 - t.x
	if weight < maxWeight {
		j.offer(lightDomino{d, max(0, weight)}, t.label)
	}
	excess, key := max(0, weight+1-t.x), a.key+b.key
	if excess > maxExcess+integral || d.size() > min(maxSetSize, j.size()/2) || j.known[key] {
		return
	}
	j.known[key] = true
	at := int(excess/maxExcess*excessGrades+0.5)*(maxSetSize+1) + d.size()
	j.waiting[at] = append(j.waiting[at], union{d, excess})
	j.first = min(j.first, at)
}

// offer keeps a domino if it is the best of its class. Two whose E(A:B) differ by a cut serve the same inequalities.
func (j *joiner) offer(d lightDomino, class uint64) {
	at, seen := j.ofClass[class]
	if !seen {
		j.ofClass[class] = len(j.dominoes)
		j.dominoes = append(j.dominoes, d)
		return
	}
	old := &j.dominoes[at]
	if d.weight < old.weight-integral || d.weight < old.weight+integral && d.size() < old.size() {
		*old = d
	}
}

// cycleLabels gives the edges random labels whose exclusive or is zero on every cut and, almost surely, on no other
// set of edges (Pritchard and Thurimella, 2011). The edges outside a spanning forest are free, and decide the rest.
func (g *graph) cycleLabels(random *rand.Rand) []uint64 {
	order, up := make([]node, 0, g.size()), make([]step, g.size())
	seen := make([]bool, g.size())
	for root := range node(g.size()) {
		if seen[root] {
			continue
		}
		next := len(order)
		order, seen[root], up[root].to = append(order, root), true, none
		for ; next < len(order); next++ {
			for _, s := range g.at(order[next]) {
				if !seen[s.to] {
					order, seen[s.to], up[s.to] = append(order, s.to), true, step{to: order[next], edge: s.edge}
				}
			}
		}
	}
	label := make([]uint64, len(g.edges))
	for e := range label {
		label[e] = random.Uint64()
	}
	for _, v := range slices.Backward(order) {
		if up[v].to == none {
			continue
		}
		sum := uint64(0)
		for _, s := range g.at(v) {
			sum ^= label[s.edge]
		}
		label[up[v].edge] ^= sum
	}
	return label
}
