package comb

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// This file finds violated domino-parity inequalities, as {0,½}-cuts (Caprara and Fischetti, 1996).
//
// Take these sets of edges as vectors over GF(2): δ(v) for a node, of weight 0; a single edge, of weight x; and
// E(A:B) for a domino, of the domino's weight. A selection that adds up to zero and has an odd number of dominoes is
// an inequality: its nodes are the handle, its edges are F, and its slack is its weight less 1.
//
// In a planar graph the lightest selection is a shortest odd cycle in the dual (Letchford, 2000). We need no
// embedding: Gaussian elimination takes the vectors lightest first, and each that depends on those before closes a
// circuit, as an edge does in Kruskal's algorithm. Noise in the order gives other circuits.

const (
	// eliminations is how many orders are tried. The first few give enough rows for a round.
	eliminations = 4

	// sizeCost is charged for each node of a domino and each edge of F. It is small enough to decide only between
	// circuits of about one weight.
	sizeCost = 0.002

	// noise is the most that is added to a cost in the later orders. Weights are mostly multiples of ¼ or more, so it
	// shuffles those that are equal and few others.
	noise = 0.2
)

// A generator is one of the vectors.
type generator struct {
	edges  []int32
	weight float64
	cost   float64 // the weight, and a little for each node, so that the rows are sparse
	node   node    // or none
	domino *Domino // or nil
}

// A circuit is a selection of generators that adds up to zero.
type circuit struct {
	generators   []int32
	weight, cost float64
}

// An elimination keeps each edge as a sum of the generators in the basis, which has a slot for every edge.
type elimination struct {
	generators []generator
	words      int
	sums       []uint64 // for each edge, a bit for each slot
	inSlot     []int32
	empty, odd []uint64 // the slots that hold no generator yet, and those that hold a domino
	heavy      []uint64 // the slots that hold an edge or a domino
	sum        []uint64
}

func newElimination(generators []generator, edges int) *elimination {
	words := (edges + 63) / 64
	return &elimination{
		generators: generators, words: words, sums: make([]uint64, edges*words), inSlot: make([]int32, edges),
		empty: make([]uint64, words), odd: make([]uint64, words), heavy: make([]uint64, words), sum: make([]uint64, words),
	}
}

// oddCircuits runs the elimination in several orders. The nodes always come first.
func (m *elimination) oddCircuits(random *rand.Rand) []circuit {
	var circuits []circuit
	order, priority := make([]int32, len(m.generators)), make([]float64, len(m.generators))
	for round := range eliminations {
		for i, g := range m.generators {
			order[i], priority[i] = int32(i), g.cost
			if round > 0 && g.node == none {
				priority[i] += g.cost*random.Float64() + noise*random.Float64()*random.Float64()
			}
		}
		slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(priority[a], priority[b]) })
		m.run(order, func(c circuit) { circuits = append(circuits, c) })
	}
	return circuits
}

// run takes the generators in an order, and calls found with each odd circuit that is light enough.
func (m *elimination) run(order []int32, found func(circuit)) {
	clear(m.sums)
	clear(m.odd)
	clear(m.heavy)
	for e := range m.inSlot {
		m.sums[e*m.words+e/64] = 1 << (e % 64)
		m.empty[e/64] |= 1 << (e % 64)
	}
	for _, i := range order {
		g := &m.generators[i]
		clear(m.sum)
		for _, e := range g.edges {
			addTo(m.sum, m.sums[int(e)*m.words:])
		}
		slot, dominoes := none, 0
		for w, word := range m.sum {
			if free := word & m.empty[w]; free != 0 {
				slot = 64*w + bits.TrailingZeros64(free)
			}
			dominoes += bits.OnesCount64(word & m.odd[w])
		}
		if g.domino != nil {
			dominoes++
		}
		switch {
		case slot != none:
			m.pivot(slot, i)
		case dominoes%2 == 1 && dominoes <= MaxDominoes:
			m.close(i, found)
		}
	}
}

func addTo(sum, term []uint64) {
	for w, word := range term[:len(sum)] {
		sum[w] ^= word
	}
}

// pivot puts a generator, whose sum is at hand, into an empty slot.
func (m *elimination) pivot(slot int, i int32) {
	w, bit := slot/64, uint64(1)<<(slot%64)
	m.sum[w] &^= bit
	for at := 0; at < len(m.sums); at += m.words {
		if m.sums[at+w]&bit != 0 {
			addTo(m.sums[at:at+m.words], m.sum)
		}
	}
	m.inSlot[slot] = i
	m.empty[w] &^= bit
	if m.generators[i].domino != nil {
		m.odd[w] |= bit
	}
	if m.generators[i].node == none {
		m.heavy[w] |= bit
	}
}

// close reports the circuit of a generator, whose sum is at hand, if it is violated.
func (m *elimination) close(i int32, found func(circuit)) {
	c := circuit{weight: m.generators[i].weight, cost: m.generators[i].cost}
	for w, word := range m.sum {
		for word &= m.heavy[w]; word != 0; word &= word - 1 {
			g := &m.generators[m.inSlot[64*w+bits.TrailingZeros64(word)]]
			c.weight, c.cost = c.weight+g.weight, c.cost+g.cost
			if c.weight > 1-minViolation {
				return
			}
		}
	}
	c.generators = []int32{i}
	for w, word := range m.sum {
		for ; word != 0; word &= word - 1 {
			c.generators = append(c.generators, m.inSlot[64*w+bits.TrailingZeros64(word)])
		}
	}
	found(c)
}

// generators lists the vectors of the nodes, of the edges and of the dominoes.
func (g *graph) generators(dominoes []lightDomino) []generator {
	all := make([]generator, 0, g.size()+len(g.edges)+len(dominoes))
	for v := range node(g.size()) {
		star := generator{node: v}
		for _, s := range g.at(v) {
			star.edges = append(star.edges, s.edge)
		}
		all = append(all, star)
	}
	for e, edge := range g.edges {
		if edge.Weight < 1-minViolation {
			all = append(all, generator{edges: []int32{int32(e)}, weight: edge.Weight, cost: edge.Weight + sizeCost, node: none})
		}
	}
	inFirstHalf := make([]*Domino, g.size()) // of which domino, at the latest
	for i := range dominoes {
		d := &dominoes[i]
		between := generator{weight: d.weight, cost: d.weight + sizeCost*float64(d.size()), node: none, domino: &d.Domino}
		for _, v := range d.Domino[0] {
			inFirstHalf[v] = between.domino
		}
		for _, v := range d.Domino[1] {
			for _, s := range g.at(v) {
				if inFirstHalf[s.to] == between.domino {
					between.edges = append(between.edges, s.edge)
				}
			}
		}
		all = append(all, between)
	}
	return all
}

// dominoParity returns at most so many violated inequalities.
func (g *graph) dominoParity(most int, random *rand.Rand) []DominoParity {
	dominoes := g.lightDominoes(random)
	generators := g.generators(dominoes)
	circuits := newElimination(generators, len(g.edges)).oddCircuits(random)
	slices.SortStableFunc(circuits, func(c, d circuit) int { return cmp.Compare(c.cost, d.cost) })

	// Circuits that share most of their edges and dominoes do much the same work.
	var found []DominoParity
	uses := make([]int, len(generators))
	for _, c := range circuits {
		novelty := 0
		for _, i := range c.generators {
			if generators[i].node == none {
				novelty += 1 - uses[i]
			}
		}
		if novelty <= 0 || len(found) == most {
			continue
		}
		for _, i := range c.generators {
			uses[i]++
		}
		found = append(found, g.inequality(c, generators))
	}
	return found
}

// inequality states a circuit in the original nodes.
func (g *graph) inequality(c circuit, generators []generator) DominoParity {
	var q DominoParity
	for _, i := range c.generators {
		if v := generators[i].node; v != none {
			q.Handle = append(q.Handle, g.members[v]...)
		}
		if d := generators[i].domino; d != nil {
			q.Dominoes = append(q.Dominoes, Domino{g.expand(d[0]), g.expand(d[1])})
		}
	}
	q.Handle = smallerSide(len(g.nodeOf), q.Handle)
	return q
}
