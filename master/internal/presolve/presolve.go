package presolve

import (
	"context"

	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/sparse"
)

// A Reduction is a smaller problem with the way back from it.
type Reduction struct {
	Problem *lp.Problem
	Offset  float64 // to add to its objective

	original *lp.Problem
	kept     []int32 // the original index of each of its variables
	history  history
}

// maxPasses ends a long tail of passes that each find little.
const maxPasses = 30

// Reduce presolves an unscaled problem, which it leaves as it is. It returns nil if that gains nothing, or if the
// context ends.
func Reduce(ctx context.Context, p *lp.Problem) *Reduction {
	if p.Crossed() >= 0 {
		return nil
	}
	w := newWork(ctx, p)
	for pass := 0; pass < maxPasses && ctx.Err() == nil; pass++ {
		before := len(w.history.steps)
		w.reduceRows()
		w.reduceColumns()
		w.reduceRows()
		w.substituteColumns(pass)
		if pass == 1 {
			w.mergeParallelRows()
		}
		if pass > 1 && 200*(len(w.history.steps)-before) <= w.left {
			break
		}
	}
	w.reduceRows()
	if len(w.history.steps) == 0 || ctx.Err() != nil {
		return nil
	}
	return w.reduction(p)
}

// reduction packs what is left.
func (w *work) reduction(original *lp.Problem) *Reduction {
	r := &Reduction{Problem: &lp.Problem{}, Offset: w.offset, original: original, history: w.history}
	r.kept = make([]int32, 0, w.left)
	newIndex := make([]int32, len(w.gone))
	n, entries := 0, 0
	for j, gone := range w.gone {
		if gone {
			continue
		}
		newIndex[j] = int32(len(r.kept))
		r.kept = append(r.kept, int32(j))
		if int32(j) < w.n {
			n++
			entries += int(w.size[j])
		}
	}
	p := r.Problem
	p.Allocate(len(r.kept)-n, n, entries)
	var row []sparse.Entry
	for k, j := range r.kept {
		p.Cost[k], p.Lower[k], p.Upper[k] = w.cost[j], w.lower[j], w.upper[j]
		if j < w.n {
			continue
		}
		row = row[:0]
		for _, e := range w.line(j) {
			row = append(row, sparse.Entry{Index: newIndex[e.Index], Value: e.Value})
		}
		p.Rows.AddList(row)
	}
	p.Index()
	return r
}
