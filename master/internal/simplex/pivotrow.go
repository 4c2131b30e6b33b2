package simplex

import (
	"math"

	"github.com/colgen/colgen/master/internal/sparse"
)

// A pivotRow multiplies a vector over the rows by the columns that can move.
type pivotRow struct {
	sieve    sieve
	entries  []sparse.Entry
	products []float64
	sum      []float64 // over the columns; zero between calls
	touched  []int32
}

// matrix returns the rows to multiply by, and the number of columns in them.
func (r *pivotRow) matrix(v *vertex) (*sparse.Matrix, int) {
	if r.sieve.active {
		return &r.sieve.rows, len(r.sieve.working)
	}
	return &v.problem.Rows, v.problem.Cols.Len()
}

// work is the number of entries in the rows that y uses.
func work(rows *sparse.Matrix, y []sparse.Entry) (sum int) {
	for _, e := range y {
		sum += int(rows.Size(e.Index))
	}
	return sum
}

// compute returns the nonzeros of ρᵀ[A −I] at the variables that are not held. It is valid until the next call.
func (r *pivotRow) compute(v *vertex, rho []sparse.Entry) []sparse.Entry {
	n := v.problem.Cols.Len()
	rows, width := r.matrix(v)
	size := work(rows, rho)
	r.sum = sparse.Resize(r.sum, n)
	entries, kept := sparse.Resize(r.entries[:0], len(rho)+min(2*size, width)+1), 0
	for _, e := range rho {
		j := int32(n) + e.Index
		entries[kept] = sparse.Entry{Index: j, Value: -e.Value}
		kept += sparse.OneIf(v.side[j] != held)
	}
	if 2*size < width {
		kept += r.gather(entries[kept:], v.side, r.addFew(rows, rho, size))
	} else if r.add(rows, rho); r.sieve.active {
		kept += r.gather(entries[kept:], v.side, r.sieve.working)
	} else {
		kept += r.gatherAll(entries[kept:], v.side)
	}
	r.entries = entries[:kept]
	return r.entries
}

func (r *pivotRow) add(rows *sparse.Matrix, y []sparse.Entry) {
	sum := r.sum
	for _, e := range y {
		sparse.AddTo(sum, e.Value, rows.At(e.Index))
	}
}

// addFew is add that also lists the columns that it touches, some perhaps twice.
func (r *pivotRow) addFew(rows *sparse.Matrix, y []sparse.Entry, size int) []int32 {
	r.touched = sparse.Resize(r.touched[:0], size+1)
	sum, touched, count := r.sum, r.touched, 0
	for _, e := range y {
		for _, a := range rows.At(e.Index) {
			before := sum[a.Index]
			sum[a.Index] = before + e.Value*a.Value
			touched[count] = a.Index
			count += sparse.OneIf(math.Float64bits(before) == 0)
		}
	}
	return touched[:count]
}

// gather moves the sums of the given columns to out, and counts those that belong there.
func (r *pivotRow) gather(out []sparse.Entry, sides []side, columns []int32) (kept int) {
	sum := r.sum
	for _, j := range columns {
		value := sum[j]
		sum[j], out[kept] = 0, sparse.Entry{Index: j, Value: value}
		kept += belongs(value, sides[j])
	}
	return kept
}

func (r *pivotRow) gatherAll(out []sparse.Entry, sides []side) (kept int) {
	sides = sides[:len(r.sum)]
	for j, value := range r.sum {
		out[kept] = sparse.Entry{Index: int32(j), Value: value}
		kept += belongs(value, sides[j])
	}
	clear(r.sum)
	return kept
}

func belongs(value float64, s side) int {
	return sparse.OneIf(math.Abs(value) > negligible) & sparse.OneIf(s != held)
}

// along returns, for each entry of the latest pivot row, the product of y with that variable's column.
func (r *pivotRow) along(v *vertex, y []sparse.Entry) []float64 {
	p := v.problem
	n := int32(p.Cols.Len())
	rows, width := r.matrix(v)
	r.products = sparse.Resize(r.products[:0], len(r.entries))
	sparse.Scatter(v.dense, y)
	// Starting on a column costs as much as some eight entries.
	byRows := work(rows, y)+8*len(y)+width/2 < len(r.entries)*(8+p.Entries/int(n+1))
	if byRows {
		r.add(rows, y)
	}
	for k, e := range r.entries {
		switch {
		case e.Index >= n:
			r.products[k] = -v.dense[e.Index-n]
		case byRows:
			r.products[k] = r.sum[e.Index]
		default:
			r.products[k] = sparse.Dot(p.Cols.At(e.Index), v.dense)
		}
	}
	if byRows && r.sieve.active {
		for _, j := range r.sieve.working {
			r.sum[j] = 0
		}
	} else if byRows {
		clear(r.sum)
	}
	sparse.Unscatter(v.dense, y)
	return r.products
}
