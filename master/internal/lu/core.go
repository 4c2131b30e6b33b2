package lu

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/colgen/colgen/master/internal/sparse"
)

// A core eliminates the dense end of the kernel, with partial pivoting.
type core struct {
	rows, cols []int32 // the kernel's, in the order of the matrix
	place      []int32 // of each of the kernel's rows
	matrix     []float64
}

func (d *core) run(e *elimination, k *kernel) {
	d.load(e, k)
	n := len(d.rows)
	column := func(j int) []float64 { return d.matrix[j*n : (j+1)*n] }
	rank := 0
	for j, c := range d.cols {
		x := column(j)
		for t := range rank {
			if math.Abs(x[t]) > tiny {
				floats.AddScaled(x[t+1:], -x[t], column(t)[t+1:])
				e.work += (n - t) / 3
			}
		}
		best := rank
		for i := rank + 1; i < n; i++ {
			if math.Abs(x[i]) > math.Abs(x[best]) {
				best = i
			}
		}
		if math.Abs(x[best]) < minPivot {
			continue
		}
		d.rows[rank], d.rows[best] = d.rows[best], d.rows[rank]
		for at := 0; at < len(d.matrix); at += n {
			d.matrix[at+rank], d.matrix[at+best] = d.matrix[at+best], d.matrix[at+rank]
		}
		row := k.rowID[d.rows[rank]]
		e.pivot(row, k.colID[c], x[rank])
		floats.Scale(1/x[rank], x[rank+1:])
		for i, v := range x {
			switch {
			case math.Abs(v) <= tiny:
			case i < rank:
				e.upper = append(e.upper, triplet{k.colID[c], k.rowID[d.rows[i]], v})
			case i > rank:
				e.lower = append(e.lower, triplet{k.rowID[d.rows[i]], row, v})
			}
		}
		copy(column(rank), x)
		rank++
	}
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
	n := len(d.rows)
	d.matrix = sparse.Zeroed(d.matrix, n*n)
	for j, c := range d.cols {
		for _, a := range k.cols.At(c) {
			d.matrix[j*n+int(d.place[a.Index])] = a.Value
		}
	}
}
