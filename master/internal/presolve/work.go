package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/sparse"
)

// work is the problem as it shrinks. A row is known by the index of its logical variable, so rows and columns share one
// numbering, and each is a line whose entries point at lines of the other kind.
type work struct {
	n                  int32 // the first row
	lines              sparse.Matrix
	size               []int32 // of each line, less its entries in lines that are gone
	gone               []bool
	left               int // lines not gone
	cost, lower, upper []float64
	offset             float64

	activities []activity // by row, from zero
	duals      []dualRange
	changed    []bool  // since the line was last looked at by reduceRows or substituteColumns
	effort     int     // entries that substitutions may still visit
	place      []int32 // scratch; zero between uses
	history    history

	ctx     context.Context
	stopped bool
}

func newWork(ctx context.Context, p *lp.Problem) *work {
	m, n := p.Size()
	w := &work{
		ctx: ctx, n: int32(n), size: make([]int32, n+m), gone: make([]bool, n+m), left: n + m,
		cost: slices.Clone(p.Cost), lower: slices.Clone(p.Lower), upper: slices.Clone(p.Upper),
		activities: make([]activity, m), changed: sparse.Filled(nil, n+m, true),
		effort: 100*p.Entries + 100000, place: make([]int32, n+m),
	}
	// Room that is never used is never touched, and so is cheaper than growing.
	w.lines.Reset(n+m, 4*p.Entries)
	w.history = history{steps: make([]step, 0, n+m), entries: make([]sparse.Entry, 0, 2*p.Entries)}
	w.duals = make([]dualRange, 0, m)
	for j := range w.n {
		w.lines.AddList(p.Cols.At(j))
		column := w.lines.At(j)
		for k := range column {
			column[k].Index += w.n
		}
	}
	for i := range int32(m) {
		w.lines.AddList(p.Rows.At(i))
	}
	for j := range w.size {
		w.size[j] = w.lines.Size(int32(j))
	}
	return w
}

// goOn reports whether a loop over the lines should go on at line j. It looks at the context now and then.
func (w *work) goOn(j int32) bool {
	const watchEvery = 1024
	if j%watchEvery == 0 {
		w.stopped = w.ctx.Err() != nil
	}
	return !w.stopped
}

// line returns the entries of a row or column. It is valid until a line grows.
func (w *work) line(j int32) []sparse.Entry {
	list := w.lines.At(j)
	if len(list) == int(w.size[j]) {
		return list
	}
	kept := list[:0]
	for _, e := range list {
		if !w.gone[e.Index] {
			kept = append(kept, e)
		}
	}
	w.lines.SetSize(j, int32(len(kept)))
	return kept
}

// remove takes a line out of the problem.
func (w *work) remove(j int32) {
	for _, e := range w.line(j) {
		w.size[e.Index]--
		w.touch(e.Index)
	}
	w.gone[j] = true
	w.left--
}

func (w *work) touch(j int32) {
	w.changed[j] = true
	if j >= w.n {
		w.activities[j-w.n].known = false
	}
}

func (w *work) setBounds(j int32, lower, upper float64) {
	w.lower[j], w.upper[j], w.changed[j] = lower, upper, true
	if j < w.n {
		for _, e := range w.line(j) {
			w.touch(e.Index)
		}
	}
}

// shiftRow subtracts a constant from both bounds of a row.
func (w *work) shiftRow(i int32, by float64) {
	w.lower[i], w.upper[i] = minus(w.lower[i], by), minus(w.upper[i], by)
}

// minus is a − b, or zero if that is only what rounding left.
func minus(a, b float64) float64 {
	if d := a - b; !(math.Abs(d) < cancelled*math.Abs(b)) {
		return d
	}
	return 0
}

// An activity is the range of a row's sum within the bounds of its variables.
type activity struct {
	least, most end
	largest     float64 // entry
	known       bool
}

// An end is one end of an activity: the sum of its finite terms, the sum of their sizes, and the number of the others.
type end struct {
	sum, size float64
	infinite  int32
}

func (e *end) add(term float64) {
	if num.Finite(term) {
		e.sum += term
		e.size += math.Abs(term)
	} else {
		e.infinite++
	}
}

// without is the sum less one of its terms, if that is finite.
func (e *end) without(term float64) (sum float64, ok bool) {
	if num.Finite(term) {
		return e.sum - term, e.infinite == 0 && math.Abs(term) <= 1e4*(1+e.size-math.Abs(term))
	}
	return e.sum, e.infinite == 1
}

// termRange is the range of a times variable j.
func (w *work) termRange(j int32, a float64) (least, most float64) {
	if a > 0 {
		return a * w.lower[j], a * w.upper[j]
	}
	return a * w.upper[j], a * w.lower[j]
}

func (w *work) activity(i int32) *activity {
	a := &w.activities[i-w.n]
	if a.known {
		return a
	}
	*a = activity{known: true}
	for _, e := range w.line(i) {
		least, most := w.termRange(e.Index, e.Value)
		a.least.add(least)
		a.most.add(most)
		if size := math.Abs(e.Value); size > a.largest {
			a.largest = size
		}
	}
	return a
}
