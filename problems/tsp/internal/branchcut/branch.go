package branchcut

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/problems/tsp/internal/comb"
)

// Branching on subsets (Clochard and Naddef, 1993). A tour crosses the border of a set S an even number of times, so
//
//	x(δ(S)) = 2   or   x(δ(S)) ≥ 4
//
// An edge is the case of two cities. A larger set decides far more, since the LP cannot evade it by a neighbouring edge.
// We propose the sets of the rows that hold the bound up, and strong branching chooses among them.

// proposals is how many sets go to strong branching, which takes two short LP solves for each.
const proposals = 10

// A set is proposed if its border lies between these. Nearer to 2 or 4, one child is nearly the parent.
const leastBorder, mostBorder = 2.2, 3.8

// A brancher proposes subsets, by the duals that the oracle has last seen.
type brancher struct {
	cutter *cutter
	oracle *oracle
}

type subset struct {
	cities []graphs.Node
	score  float64
}

// Branch implements decomp.Brancher. A set scores the duals of its rows, and more the nearer its border is to 3.
func (b brancher) Branch(_ context.Context, x cutting.Point) ([]decomp.Sum, error) {
	n := b.cutter.network.space.N
	borders := newBorders(n, b.cutter.network.support(x))
	var subsets []subset
	place := map[digest.Hash]int{}
	for _, priced := range b.oracle.priced {
		for _, set := range setsOf(priced.Rule.(*rule).Inequality) {
			border, key := borders.measure(set)
			if border < leastBorder || border > mostBorder {
				continue
			}
			if _, known := place[key]; !known {
				place[key] = len(subsets)
				subsets = append(subsets, subset{cities: set})
			}
			balance := (border - 2) * (4 - border)
			subsets[place[key]].score += math.Abs(priced.Price) * balance * balance
		}
	}
	slices.SortStableFunc(subsets, func(s, t subset) int { return cmp.Compare(t.score, s.score) })
	sums := make([]decomp.Sum, min(len(subsets), proposals))
	for i := range sums {
		row := b.cutter.cut(comb.Subtour(n, subsets[i].cities)) // half the border, less a whole constant
		sums[i] = decomp.Sum{Terms: row.Terms, Rule: row.Rule}
	}
	return sums, nil
}

// setsOf lists the sets of an inequality: the handle, the dominoes and their halves, or the parts.
func setsOf(q comb.Inequality) (sets [][]graphs.Node) {
	for set := range q.Moats() {
		sets = append(sets, set)
	}
	for set := range q.Borders() {
		if !slices.Equal(set, sets[0]) {
			sets = append(sets, set)
		}
	}
	return sets
}

// borders measures sets at one point.
type borders struct {
	from   [][]graphs.Edge // each city, which is their A
	inside []bool
}

func newBorders(cities int, support []graphs.Edge) borders {
	b := borders{make([][]graphs.Edge, cities), make([]bool, cities)}
	for _, e := range support {
		b.from[e.A] = append(b.from[e.A], e)
		b.from[e.B] = append(b.from[e.B], graphs.Edge{A: e.B, B: e.A, Weight: e.Weight})
	}
	return b
}

// measure gives the weight of the edges that leave a set, and a key of the fractional ones among them.
// Sets with one key differ only along paths of 1s, and so branch alike.
func (b borders) measure(set []graphs.Node) (border float64, key digest.Hash) {
	for _, v := range set {
		b.inside[v] = true
	}
	for _, v := range set {
		for _, e := range b.from[v] {
			if b.inside[e.B] {
				continue
			}
			border += e.Weight
			if e.Weight < 1-cutting.Tolerance {
				key += digest.Start.Int(int(min(e.A, e.B))).Int(int(max(e.A, e.B)))
			}
		}
	}
	for _, v := range set {
		b.inside[v] = false
	}
	return border, key
}
