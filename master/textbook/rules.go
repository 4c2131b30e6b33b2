package textbook

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/sparse"
)

// A pivotRule makes the choices that the simplex method leaves open. It serves one phase.
type pivotRule interface {
	// choose returns the candidate to move, or -1 if none improves.
	choose() int
	// breakTie picks one of the blockers of the run's move. It may overwrite them.
	breakTie(ties []blocker) blocker
	// update is told of the pivot before it is made.
	update(b blocker)
}

func (r *run) newRule() pivotRule {
	switch base := (dantzig{r}); r.Rule {
	case Bland:
		return bland{base}
	case Best:
		return best{base}
	case Partial:
		return &partial{dantzig: base, factor: one}
	case PartialNormalized:
		return &partial{dantzig: base, factor: (&normalized{dantzig: base}).perEdgeLength}
	case Normalized:
		return &normalized{dantzig: base}
	case Devex:
		return newDevex(base)
	case Steepest:
		return newSteepest(base)
	case Lexicographic:
		return newLexicographic(base)
	case Naive:
		return naive{base}
	default:
		return base
	}
}

// greatest returns the one of the variables whose gain times its factor is greatest, or -1 if none has a gain.
func (r *run) greatest(variables []int, factor func(j int) float64) int {
	chosen, most := -1, gain{}
	for _, j := range variables {
		g, direction := r.gain(j)
		if direction == 0 || r.stopping() {
			continue
		}
		g = g.times(min(factor(j), math.MaxFloat64))
		if chosen < 0 || g.exceeds(most) || g == most && j < chosen {
			chosen, most = j, g
		}
	}
	return chosen
}

func one(int) float64 { return 1 }

// dantzig is also what the other rules do where they say nothing else.
type dantzig struct{ *run }

func (d dantzig) choose() int { return d.greatest(d.candidates(), one) }

func (dantzig) breakTie(ties []blocker) blocker {
	return slices.MinFunc(ties, func(a, b blocker) int { return a.variable - b.variable })
}

func (dantzig) update(blocker) {}

type bland struct{ dantzig }

func (b bland) choose() int {
	for j := range b.vars {
		if (b.vars[j].position == master.Basic) == b.phase.dual {
			if _, direction := b.gain(j); direction != 0 {
				return j
			}
		}
	}
	return -1
}

type naive struct{ dantzig }

func (n naive) choose() int {
	for _, j := range n.candidates() {
		if _, direction := n.gain(j); direction != 0 {
			return j
		}
	}
	return -1
}

func (n naive) breakTie(ties []blocker) blocker {
	return slices.MinFunc(ties, func(a, b blocker) int {
		return cmp.Or(n.vars[a.variable].place-n.vars[b.variable].place, a.variable-b.variable)
	})
}

type best struct{ dantzig }

func (b best) choose() int {
	return b.greatest(b.candidates(), func(j int) float64 {
		ties := b.ratioTest(j)
		if len(ties) == 0 {
			return math.Inf(1)
		}
		if ties[0].room <= feasibility {
			return 0
		}
		return ties[0].room / math.Abs(ties[0].entry)
	})
}

type partial struct {
	dantzig
	factor func(j int) float64 // of each gain
	list   []int
}

func (p *partial) choose() int {
	p.list = slices.DeleteFunc(p.list, func(j int) bool { return (p.vars[j].position == master.Basic) != p.phase.dual })
	if j := p.greatest(p.list, p.factor); j >= 0 {
		return j
	}
	gains := map[int]gain{}
	p.list = p.list[:0]
	for _, j := range p.candidates() {
		g, direction := p.gain(j)
		if direction != 0 && !p.stopping() {
			gains[j], p.list = g.times(p.factor(j)), append(p.list, j)
		}
	}
	slices.SortFunc(p.list, func(j, k int) int {
		return cmp.Or(cmp.Compare(gains[k].big, gains[j].big), cmp.Compare(gains[k].small, gains[j].small), j-k)
	})
	p.list = p.list[:min(len(p.list), int(math.Ceil(math.Sqrt(float64(len(p.candidates()))))))]
	return p.greatest(p.list, p.factor)
}

// lexicographic acts as if the k-th variable of the phase's first basis had been moved εᵏ off its bound. In the dual
// method it is the reduced cost of the k-th nonbasic variable that is moved.
type lexicographic struct {
	dantzig
	moved   []sparse.Entry // the variables, with the sign of their move
	entries []sparse.Entry
	dense   []float64 // zero between calls
}

func newLexicographic(base dantzig) *lexicographic {
	l := &lexicographic{dantzig: base, dense: make([]float64, len(base.vars))}
	others := l.basic
	if l.phase.dual {
		others = l.nonbasic
	}
	for _, j := range others {
		v, x := &l.vars[j], l.engine.value(j)
		sign := 1.0
		if v.upper-x < x-v.lower {
			sign = -1
		}
		l.moved = append(l.moved, sparse.Entry{Index: int32(j), Value: sign})
	}
	return l
}

func (l *lexicographic) breakTie(ties []blocker) blocker {
	for _, moved := range l.moved {
		if len(ties) == 1 || l.stopping() {
			break
		}
		sign := moved.Value * l.move.direction
		if (l.vars[moved.Index].position == master.Basic) == l.phase.dual {
			l.entries = l.line(l.entries, int(moved.Index))
		} else { // it is on the blockers' side, where its line is a unit vector
			l.entries = append(l.entries[:0], sparse.Entry{Index: moved.Index, Value: 1})
			if l.phase.dual {
				sign = -sign
			}
		}
		sparse.Scatter(l.dense, l.entries)
		least := math.Inf(1)
		for _, b := range ties {
			least = min(least, sign*l.dense[b.variable]/b.entry)
		}
		ties = slices.DeleteFunc(ties, func(b blocker) bool {
			return sign*l.dense[b.variable]/b.entry > least+lexicalTie*max(1, math.Abs(least))
		})
		sparse.Unscatter(l.dense, l.entries)
	}
	return ties[0]
}
