package cholesky

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/dense"
)

// A factor holds L, where L E Lᵀ is A D Aᵀ with its rows reordered. E is diagonal: 0 for a dropped pivot, else 1.
// It is computed from left to right, each supernode collecting its updates from those before it, as in Ng and Peyton,
// "Block sparse Cholesky algorithms on advanced uniprocessor computers" (1993).
type factor struct {
	order, place []int32 // the row in each place, and the place of each row
	a, byRow     *Matrix // A with its rows in that order, and its transpose
	nodes        []supernode
	owner        []int32   // the supernode of each column
	pivots       []float64 // E
	shares       []float64 // of its diagonal entry that each pivot must keep

	// A finished supernode waits in the list of the next one that it updates.
	waiting, nextWaiting []int32
	done                 []int32 // how many of each supernode's rows have had their update
	cursor               []int32 // the first entry of each column of A that is still to be assembled
	slot, slots          []int32 // where each row lies in the current supernode, and the same for one update's rows
	floor, scratch       []float64
	product              dense.Matrix
	work                 dense.Workspace
}

func newFactor(ctx context.Context, a *Matrix, threads int) (*factor, error) {
	byRow := a.Transpose()
	g, err := productGraph(ctx, a, byRow)
	if err != nil {
		return nil, err
	}
	order, err := minimumDegree(ctx, g)
	if err != nil {
		return nil, err
	}
	order, parent := postorder(order, eliminationTree(g, order, invert(order)))
	f := &factor{order: order, place: invert(order), byRow: byRow.pick(order), work: dense.Workspace{Threads: threads}}
	if err := f.layOut(ctx, g, parent); err != nil {
		return nil, err
	}
	f.a = f.byRow.Transpose()
	n, m := len(f.nodes), a.Rows
	f.waiting, f.nextWaiting, f.done = slices.Repeat([]int32{none}, n), make([]int32, n), make([]int32, n)
	f.slot, f.slots, f.cursor = make([]int32, m), make([]int32, m), make([]int32, a.Cols())
	f.pivots, f.floor, f.scratch = make([]float64, m), make([]float64, m), make([]float64, m)
	f.shares = slices.Repeat([]float64{dense.PivotShare}, m)
	return f, nil
}

func (s *supernode) block() dense.Matrix {
	return dense.Matrix{Rows: len(s.rows), Cols: int(s.width), Stride: len(s.rows), Data: s.values}
}

func (s *supernode) column(j int32) []float64 { return s.values[int(j)*len(s.rows):][:len(s.rows)] }

// compute factorises A D Aᵀ.
func (f *factor) compute(ctx context.Context, d []float64) error {
	copy(f.cursor, f.a.Start)
	for k := range f.waiting {
		f.waiting[k] = none
	}
	for k := range int32(len(f.nodes)) {
		s := &f.nodes[k]
		if (k%pollEvery == 0 || len(s.rows) > pollEvery) && ctx.Err() != nil {
			return ctx.Err()
		}
		f.assemble(s, d)
		for from := f.waiting[k]; from != none; {
			if f.nodes[from].width >= minBlocked && len(s.rows) > pollEvery && ctx.Err() != nil {
				return ctx.Err()
			}
			next := f.nextWaiting[from]
			f.wait(from, f.update(s, &f.nodes[from], f.done[from]))
			from = next
		}
		f.eliminate(s)
		f.wait(k, s.width)
	}
	return nil
}

// wait queues supernode k for the owner of its first row that is not done.
func (f *factor) wait(k, done int32) {
	if rows := f.nodes[k].rows; int(done) < len(rows) {
		target := f.owner[rows[done]]
		f.done[k], f.nextWaiting[k], f.waiting[target] = done, f.waiting[target], k
	}
}

// assemble sets a supernode to its columns of A D Aᵀ.
func (f *factor) assemble(s *supernode, d []float64) {
	slot := f.slot
	for k, i := range s.rows {
		slot[i] = int32(k)
	}
	clear(s.values)
	for j := range s.width {
		target := s.column(j)
		columns, coefs := f.byRow.Column(int(s.first + j))
		for k, c := range columns {
			from, to := f.cursor[c], f.a.Start[c+1]
			f.cursor[c]++
			scale, values := coefs[k]*d[c], f.a.Value[from:to]
			for e, i := range f.a.Index[from:to] {
				target[slot[i]] += scale * values[e]
			}
		}
		f.floor[j] = f.shares[s.first+j] * target[j]
	}
}

// update subtracts from s what an earlier supernode contributes, and returns how many of that one's rows are now done.
func (f *factor) update(s, from *supernode, done int32) int32 {
	rows := from.rows[done:]
	slots, inside := f.slots[:len(rows)], 0
	for k, i := range rows {
		if slots[k] = f.slot[i]; slots[k] < s.width {
			inside++
		}
	}
	if from.width >= minBlocked && inside >= minBlocked {
		f.product.Reset(len(rows), inside)
		f.work.Syrk(f.product, 1, from.block().View(int(done), 0, len(rows), int(from.width)))
		for j := range inside {
			scatter(s.column(slots[j]), slots[j:], -1, f.product.Column(j)[j:])
		}
		return done + int32(inside)
	}
	for j := range inside {
		at, target := int(done)+j, s.column(slots[j])
		if from.width == 1 {
			scatter(target, slots[j:], -from.values[at], from.values[at:])
			continue
		}
		sum := f.scratch[:len(rows)-j]
		clear(sum)
		for c := range from.width {
			part := from.column(c)[at:]
			dense.Axpy(part[0], part, sum)
		}
		scatter(target, slots[j:], -1, sum)
	}
	return done + int32(inside)
}

// scatter adds alpha x[k] to y[index[k]], for each k.
func scatter(y []float64, index []int32, alpha float64, x []float64) {
	x = x[:len(index)]
	for k, i := range index {
		y[i] += alpha * x[k]
	}
}

// eliminate factorises a supernode that has had all its updates.
func (f *factor) eliminate(s *supernode) {
	if s.width >= minBlocked {
		f.work.Cholesky(s.block(), f.floor)
	} else {
		dense.SmallCholesky(s.block(), f.floor)
	}
	for j := range s.width {
		f.pivots[s.first+j] = 1
		if diagonal := &s.column(j)[j]; math.IsInf(*diagonal, 1) {
			*diagonal, f.pivots[s.first+j] = 1, 0
		}
	}
}

// forward overwrites x with L⁻¹ x.
func (f *factor) forward(x []float64) {
	for k := range f.nodes {
		s := &f.nodes[k]
		if s.width < minBlocked {
			for j := range s.width {
				column := s.column(j)
				x[s.first+j] /= column[j]
				scatter(x, s.rows[j+1:], -x[s.first+j], column[j+1:])
			}
			continue
		}
		part := f.gather(s, x)
		dense.Forward(s.block(), part)
		for k, i := range s.rows {
			x[i] = part[k]
		}
	}
}

// backward overwrites x with L⁻ᵀ x.
func (f *factor) backward(x []float64) {
	for k := len(f.nodes) - 1; k >= 0; k-- {
		s := &f.nodes[k]
		if s.width >= minBlocked {
			part := f.gather(s, x)
			dense.Backward(s.block(), part)
			copy(x[s.first:], part[:s.width])
			continue
		}
		for j := s.width - 1; j >= 0; j-- {
			column, sum := s.column(j), x[s.first+j]
			below := column[j+1:]
			for e, i := range s.rows[j+1:] {
				sum -= below[e] * x[i]
			}
			x[s.first+j] = sum / column[j]
		}
	}
}

func (f *factor) gather(s *supernode, x []float64) []float64 {
	part := f.scratch[:len(s.rows)]
	for k, i := range s.rows {
		part[k] = x[i]
	}
	return part
}
