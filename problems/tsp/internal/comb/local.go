package comb

import (
	"iter"

	"github.com/colgen/colgen/graphs"
)

// A local cut (Applegate, Bixby, Chvátal and Cook, 2001) follows no template. It has a few disjoint parts, a weight
// a(u,v) ≥ 0 for each pair of them, and a limit b that no linear forest on the parts weighs more than.
//
// A tour may visit a part several times, so the cut is put in tight triangular form (Naddef and Rinaldi, 1993). Give
// each part the least potential p with p(v) ≥ a(u,v) + a(v,w) - a(u,w) and p(v) ≥ a(u,v), and all other nodes 0. Then
//
//	c(u,v) = p(u) + p(v) - 2a(u,v)
//
// obeys the triangle inequality, so that skipping the later visits costs nothing, and every tour has c·x ≥ 2Σp - 2b.
type local struct {
	parts      [][]node
	weights    [][]int
	limit      int
	potentials []int
}

func newLocal(parts [][]node, chords []chord, limit int) *local {
	l := &local{parts: parts, limit: limit, potentials: make([]int, len(parts))}
	for range parts {
		l.weights = append(l.weights, make([]int, len(parts)))
	}
	for _, c := range chords {
		l.weights[c.u][c.v], l.weights[c.v][c.u] = int(c.weight), int(c.weight)
	}
	for v, at := range l.weights {
		for u := range at {
			l.potentials[v] = max(l.potentials[v], at[u])
			for w := range u {
				l.potentials[v] = max(l.potentials[v], at[u]+at[w]-l.weights[u][w])
			}
		}
	}
	return l
}

func (l *local) Bound() float64 {
	sum := -l.limit
	for _, p := range l.potentials {
		sum += p
	}
	return float64(2 * sum)
}

// Moats yields the parts with their potentials.
func (l *local) Moats() iter.Seq2[[]graphs.Node, int] {
	return func(yield func([]graphs.Node, int) bool) {
		for v, part := range l.parts {
			if !yield(part, l.potentials[v]) {
				return
			}
		}
	}
}

func (l *local) Borders() iter.Seq2[[]graphs.Node, int] { return l.Moats() }

// mark gives a node its part, counted from 1, and that part's potential.
func (l *local) mark(t *Table) {
	for v, part := range l.parts {
		t.set(part, marks{uint64(v + 1), uint64(l.potentials[v])})
	}
	t.coefficient = l.coefficient
}

func (l *local) coefficient(p, q marks) int {
	sum := int(p[1] + q[1])
	if p[0] == 0 || q[0] == 0 {
		return sum
	}
	return sum - 2*l.weights[p[0]-1][q[0]-1]
}
