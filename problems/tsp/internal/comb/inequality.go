package comb

import (
	"math/bits"
	"slices"

	"github.com/colgen/colgen/graphs"
)

// MaxDominoes is the most dominoes in an Inequality, so that a Table can give each a bit of one word.
// A longer row is dense, and seldom better than the short ones that it is made of.
const MaxDominoes = 63

// An Inequality is a domino-parity inequality (Letchford, 2000). It has a handle H and an odd number p of dominoes.
// With F for the edges that are in an odd number of δ(H) and the dominoes' E(A:B), every tour has
//
//	Σ [x(δ(A ∪ B)) + x(E(A:B))] + x(F) ≥ 3p + 1
//
// because each bracket is at least 3 and the left side is even. A comb is the case where the dominoes are disjoint
// and the handle splits each into its halves. A handle alone stands for the subtour row x(δ(H)) ≥ 2.
type Inequality struct {
	Handle   []graphs.Node
	Dominoes []Domino
}

// A Domino is two disjoint sets A and B. Neither is empty, and some node is outside both.
type Domino [2][]graphs.Node

// Bound is the right side.
func (q Inequality) Bound() float64 {
	if len(q.Dominoes) == 0 {
		return 2
	}
	return float64(3*len(q.Dominoes) + 1)
}

// Sets yields the handle and the halves of the dominoes. No edge has a coefficient above the number that it leaves.
func (q Inequality) Sets(yield func([]graphs.Node) bool) {
	if !yield(q.Handle) {
		return
	}
	for _, d := range q.Dominoes {
		if !yield(d[0]) || !yield(d[1]) {
			return
		}
	}
}

// Subtour is the subtour row of a set among n nodes.
func Subtour(n int, set []graphs.Node) Inequality { return Inequality{Handle: smallerSide(n, set)} }

// smallerSide lists a set or its complement, whichever is smaller, in order.
func smallerSide(n int, set []node) []node {
	if 2*len(set) <= n {
		return slices.Sorted(slices.Values(set))
	}
	rest := identity(n)
	for _, v := range set {
		rest[v] = none
	}
	return slices.Clone(slices.DeleteFunc(rest, func(v node) bool { return v == none }))
}

// A Table gives the coefficients of one inequality at a time, each in constant time.
type Table struct {
	// halves holds, for each node and each half, a bit for every domino that has the node there.
	// The handle takes the last bit of the first half.
	halves [][2]uint64
	nodes  []graphs.Node
}

const handleBit = 1 << MaxDominoes

// NewTable makes a table for inequalities among n nodes.
func NewTable(n int) *Table { return &Table{halves: make([][2]uint64, n)} }

// Load replaces the inequality, and lists the nodes in its sets. An edge with no end there has the coefficient 0.
func (t *Table) Load(q Inequality) []graphs.Node {
	for _, v := range t.nodes {
		t.halves[v] = [2]uint64{}
	}
	t.nodes = t.nodes[:0]
	t.mark(q.Handle, 0, handleBit)
	for j, d := range q.Dominoes {
		t.mark(d[0], 0, 1<<j)
		t.mark(d[1], 1, 1<<j)
	}
	return t.nodes
}

func (t *Table) mark(set []node, half int, bit uint64) {
	for _, v := range set {
		if !t.Has(v) {
			t.nodes = append(t.nodes, v)
		}
		t.halves[v][half] |= bit
	}
}

// Has reports whether a node is in any of the sets.
func (t *Table) Has(v graphs.Node) bool { return t.halves[v][0]|t.halves[v][1] != 0 }

// Coefficient is that of the edge between two nodes.
func (t *Table) Coefficient(u, v graphs.Node) int {
	p, q := t.halves[u], t.halves[v]
	leaves := (p[0] | p[1]) ^ (q[0] | q[1])
	between := bits.OnesCount64(p[0]&q[1] | p[1]&q[0])
	inF := (int(leaves>>MaxDominoes) + between) & 1
	return bits.OnesCount64(leaves&^handleBit) + between + inF
}
