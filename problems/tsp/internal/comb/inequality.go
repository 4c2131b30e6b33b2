package comb

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/colgen/colgen/graphs"
)

// An Inequality gives each edge a whole coefficient that is not negative, and says that no tour sums to less than a
// bound. A [Table] has the coefficients.
type Inequality interface {
	Bound() float64

	// Moats yields sets with widths. No edge has a coefficient above the widths of the sets that it leaves.
	Moats() iter.Seq2[[]graphs.Node, int]

	// Borders yields, with their multiples, sets whose borders make up most of the left side.
	Borders() iter.Seq2[[]graphs.Node, int]

	// mark writes each node's part in the inequality into a table.
	mark(t *Table)

	// encode appends whole numbers, which decode reads back.
	encode(numbers []int) []int
}

// MaxDominoes is the most dominoes in an inequality, so that a Table can give each a bit of one word.
// A longer row is dense, and seldom better than the short ones that it is made of.
const MaxDominoes = 63

// A DominoParity inequality (Letchford, 2000) has a handle H and an odd number p of dominoes. With F for the edges
// that are in an odd number of δ(H) and the dominoes' E(A:B), every tour has
//
//	Σ [x(δ(A ∪ B)) + x(E(A:B))] + x(F) ≥ 3p + 1
//
// because each bracket is at least 3 and the left side is even. A comb is the case where the dominoes are disjoint
// and the handle splits each into its halves. A handle alone stands for the subtour row x(δ(H)) ≥ 2.
type DominoParity struct {
	Handle   []graphs.Node
	Dominoes []Domino
}

// A Domino is two disjoint sets A and B. Neither is empty, and some node is outside both.
type Domino [2][]graphs.Node

// Subtour is the subtour row of a set among n nodes. Its moat is exact.
func Subtour(n int, set []graphs.Node) DominoParity { return DominoParity{Handle: smallerSide(n, set)} }

// Bound implements Inequality.
func (q DominoParity) Bound() float64 {
	if len(q.Dominoes) == 0 {
		return 2
	}
	return float64(3*len(q.Dominoes) + 1)
}

// Moats yields the handle and the halves of the dominoes.
func (q DominoParity) Moats() iter.Seq2[[]graphs.Node, int] {
	return func(yield func([]graphs.Node, int) bool) {
		more := yield(q.Handle, 1)
		for _, d := range q.Dominoes {
			more = more && yield(d[0], 1) && yield(d[1], 1)
		}
	}
}

// Borders yields the handle and the dominoes, which for a comb are the whole left side.
func (q DominoParity) Borders() iter.Seq2[[]graphs.Node, int] {
	return func(yield func([]graphs.Node, int) bool) {
		more := yield(q.Handle, 1)
		for _, d := range q.Dominoes {
			more = more && yield(slices.Concat(d[0], d[1]), 1)
		}
	}
}

// mark gives a node, for each half, a bit for every domino that has it there. The handle takes the last bit of the
// first half.
func (q DominoParity) mark(t *Table) {
	t.set(q.Handle, marks{handleBit, 0})
	for j, d := range q.Dominoes {
		t.set(d[0], marks{1 << j, 0})
		t.set(d[1], marks{0, 1 << j})
	}
	t.coefficient = dominoParityCoefficient
}

const handleBit = 1 << MaxDominoes

func dominoParityCoefficient(p, q marks) int {
	leaves := (p[0] | p[1]) ^ (q[0] | q[1])
	between := bits.OnesCount64(p[0]&q[1] | p[1]&q[0])
	inF := (int(leaves>>MaxDominoes) + between) & 1
	return bits.OnesCount64(leaves&^handleBit) + between + inF
}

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
