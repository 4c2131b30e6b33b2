package lu

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/dense"
	"github.com/colgen/colgen/master/internal/sparse"
)

// A core is the dense end of the kernel. It is factorised with partial pivoting, takes the last slots, and stays dense:
// the triangles hold none of the entries that lie inside it.
type core struct {
	size       int
	matrix     []float64 // by columns: L below the diagonal, U on and above it
	rows, cols []int32   // the kernel's, in the order of the matrix
	place      []int32   // of each of the kernel's rows
	solved     []float64
}

// panel is the number of columns that are updated together, while a column of L is in the nearest cache.
const panel = 8

func (d *core) column(j int) []float64 { return d.matrix[j*d.size : (j+1)*d.size] }

func (d *core) run(e *elimination, k *kernel) {
	d.load(e, k)
	n, end := d.size, d.size // columns from end on depend on the others
	for first := 0; first < end; {
		if e.stopped(first * first * n / 24) {
			end = first
			break
		}
		last := min(first+panel, end)
		d.reduce(0, first, first, last)
		j := first
		for j < last {
			if d.reduce(first, j, j, j+1); d.pivot(j) {
				j++
				continue
			}
			last--
			end--
			d.moveColumn(last, j)
			d.moveColumn(end, last)
		}
		first = j
	}
	for j := end; j < n; j++ {
		clear(d.column(j))
		d.column(j)[j] = -1
		e.replaced = append(e.replaced, Replacement{k.colID[d.cols[j]], k.rowID[d.rows[j]]})
	}
	for j := range n {
		e.pivot(k.rowID[d.rows[j]], k.colID[d.cols[j]], d.column(j)[j])
	}
	e.work += n * n * (n/24 + 8)
}

// reduce applies columns from..to of L to columns first..last.
func (d *core) reduce(from, to, first, last int) {
	for t := from; t < to; t++ {
		l := d.column(t)[t+1:]
		for j := first; j < last; j++ {
			if x := d.column(j); math.Abs(x[t]) > tiny {
				dense.Axpy(-x[t], l, x[t+1:])
			}
		}
	}
}

// pivot brings the largest entry left in column j to the diagonal, and reports whether it is large enough.
func (d *core) pivot(j int) bool {
	x, best := d.column(j), j
	for i := j + 1; i < len(x); i++ {
		if math.Abs(x[i]) > math.Abs(x[best]) {
			best = i
		}
	}
	if !(math.Abs(x[best]) >= minPivot) {
		return false
	}
	d.rows[j], d.rows[best] = d.rows[best], d.rows[j]
	for at := 0; at < len(d.matrix) && best != j; at += d.size {
		d.matrix[at+j], d.matrix[at+best] = d.matrix[at+best], d.matrix[at+j]
	}
	inverse := 1 / x[j]
	for i := j + 1; i < len(x); i++ {
		x[i] *= inverse
	}
	return true
}

// moveColumn overwrites a dependent column, and hands its name to the place that is vacated.
func (d *core) moveColumn(from, to int) {
	copy(d.column(to), d.column(from))
	d.cols[from], d.cols[to] = d.cols[to], d.cols[from]
}

// load copies the kernel's active entries, by columns, the sparsest first.
func (d *core) load(e *elimination, k *kernel) {
	d.rows, d.cols, d.place = d.rows[:0], d.cols[:0], sparse.Resize(d.place, len(k.rowID))
	for i := range int32(len(k.rowID)) {
		if e.rowSlot[k.rowID[i]] < 0 {
			d.place[i] = int32(len(d.rows))
			d.rows = append(d.rows, i)
		}
		if e.colSlot[k.colID[i]] < 0 {
			d.cols = append(d.cols, i)
		}
	}
	slices.SortFunc(d.cols, func(a, b int32) int { return cmp.Compare(k.cols.Size(a), k.cols.Size(b)) })
	d.size = len(d.rows)
	d.matrix, d.solved = sparse.Zeroed(d.matrix, d.size*d.size), sparse.Resize(d.solved, d.size)
	for j, c := range d.cols {
		for _, a := range k.cols.At(c) {
			d.column(j)[d.place[a.Index]] = a.Value
		}
	}
}

// forward does the core's part of a forward sweep on x, but for dividing by the diagonal, which the sweep does.
func (d *core) forward(x []float64, slots []slot, upper bool) {
	first := slices.IndexFunc(x, func(v float64) bool { return v != 0 })
	for t := first; t >= 0 && t < len(x); t++ {
		if upper {
			x[t] -= dense.Dot(d.column(t)[first:t], d.solved[first:t])
			d.solved[t] = x[t] * slots[t].scale
		} else if math.Abs(x[t]) > tiny {
			dense.Axpy(-x[t], d.column(t)[t+1:], x[t+1:])
		}
	}
}

// backward is the same for a backward sweep.
func (d *core) backward(x []float64, slots []slot, upper bool) {
	for len(x) > 0 && x[len(x)-1] == 0 {
		x = x[:len(x)-1]
	}
	for t := len(x) - 1; t >= 0; t-- {
		if !upper {
			x[t] -= dense.Dot(x[t+1:], d.column(t)[t+1:])
		} else if v := x[t] * slots[t].scale; math.Abs(v) > tiny {
			dense.Axpy(-v, d.column(t)[:t], x[:t])
		}
	}
}
