package textbook

import (
	"math"
	"slices"

	"github.com/colgen/colgen/master/internal/sparse"
)

// The rules here divide a gain by a length, so that the units of a variable matter less.

type normalized struct {
	dantzig
	entries []sparse.Entry
}

func (n *normalized) choose() int {
	return n.greatest(n.candidates(), func(j int) float64 {
		n.entries = n.line(n.entries, j)
		return 1 / math.Sqrt(sparse.SquaredNorm(n.entries))
	})
}

// perEdgeLength is one over the length of a candidate's edge, computed afresh.
func (n *normalized) perEdgeLength(j int) float64 {
	n.entries = n.line(n.entries, j)
	return 1 / math.Sqrt(1+sparse.SquaredNorm(n.entries))
}

// weighted keeps the squared length of each candidate's edge, or an estimate of it.
type weighted struct {
	dantzig
	weight []float64
	across []sparse.Entry // the blocker's line
}

func (w *weighted) choose() int {
	return w.greatest(w.candidates(), func(j int) float64 { return 1 / math.Sqrt(w.weight[j]) })
}

// steepest follows Goldfarb and Reid, "A practicable steepest-edge simplex algorithm" (1977).
type steepest struct {
	weighted
	products []sparse.Entry
	dense    []float64 // zero between calls
}

func newSteepest(base dantzig) *steepest {
	n := len(base.vars)
	s := &steepest{weighted: weighted{dantzig: base, weight: make([]float64, n)}, dense: make([]float64, n)}
	for _, j := range s.candidates() {
		if s.stopping() {
			break
		}
		s.across = s.line(s.across, j)
		s.weight[j] = 1 + sparse.SquaredNorm(s.across)
	}
	return s
}

func (s *steepest) update(b blocker) {
	own := 1 + sparse.SquaredNorm(s.move.line)
	s.across, s.products = s.line(s.across, b.variable), s.engine.combine(s.products[:0], s.move.line)
	sparse.Scatter(s.dense, s.products)
	for _, e := range s.across {
		ratio := e.Value / b.entry
		s.weight[e.Index] = max(s.weight[e.Index]-2*ratio*s.dense[e.Index]+ratio*ratio*own, 1+ratio*ratio)
	}
	sparse.Unscatter(s.dense, s.products)
	s.weight[b.variable] = own / (b.entry * b.entry)
}

// devex follows Harris, "Pivot selection methods of the Devex LP code" (1973). It measures an edge only in a
// reference set of variables, and starts a new set when an estimate proves to be three times too long.
type devex struct {
	weighted
	reference []bool
	stale     bool
}

func newDevex(base dantzig) *devex {
	return &devex{weighted: weighted{dantzig: base}, reference: make([]bool, len(base.vars)), stale: true}
}

func (d *devex) choose() int {
	if d.stale {
		d.weight, d.stale = slices.Repeat([]float64{1}, len(d.vars)), false
		clear(d.reference)
		for _, j := range d.candidates() {
			d.reference[j] = true
		}
	}
	return d.weighted.choose()
}

func (d *devex) update(b blocker) {
	own := 0.0
	if d.reference[d.move.variable] {
		own = 1
	}
	for _, e := range d.move.line {
		if d.reference[e.Index] {
			own += e.Value * e.Value
		}
	}
	own = max(own, 1)
	d.stale = d.weight[d.move.variable] > 3*3*own
	d.across = d.line(d.across, b.variable)
	for _, e := range d.across {
		ratio := e.Value / b.entry
		d.weight[e.Index] = max(d.weight[e.Index], ratio*ratio*own)
	}
	d.weight[b.variable] = max(1, own/(b.entry*b.entry))
}
