package simplex

import (
	"math"

	"github.com/colgen/colgen/master/internal/sparse"
)

// A pivotRow multiplies a vector over the rows by the columns that can move.
type pivotRow struct {
	entries []sparse.Entry
	sum     []float64 // over the columns; zero between calls
	touched []int32
}

// compute returns the nonzeros of ρᵀ[A −I] at the variables that are not held. It is valid until the next call.
func (r *pivotRow) compute(v *vertex, rho []sparse.Entry) []sparse.Entry {
	p := v.problem
	n := p.Cols.Len()
	r.entries, r.sum = r.entries[:0], sparse.Resize(r.sum, n)
	work := 0
	for _, e := range rho {
		work += int(p.Rows.Size(e.Index))
		if j := int32(n) + e.Index; v.side[j] != held {
			r.entries = append(r.entries, sparse.Entry{Index: j, Value: -e.Value})
		}
	}
	switch {
	case work < n/2:
		r.byFewRows(v, rho, work)
	default:
		r.byRows(v, rho)
	}
	return r.entries
}

func (r *pivotRow) byFewRows(v *vertex, rho []sparse.Entry, work int) {
	r.touched = sparse.Resize(r.touched, work+1)
	sum, touched, count := r.sum, r.touched, 0
	for _, e := range rho {
		for _, a := range v.problem.Rows.At(e.Index) {
			before := sum[a.Index]
			sum[a.Index] = before + e.Value*a.Value
			touched[count] = a.Index
			if math.Float64bits(before) == 0 {
				count++
			}
		}
	}
	kept := len(r.entries)
	entries, sides := sparse.Resize(r.entries, kept+count+1), v.side
	for _, j := range touched[:count] {
		entries[kept] = sparse.Entry{Index: j, Value: sum[j]}
		kept += counts(sum[j], sides[j])
		sum[j] = 0
	}
	r.entries = entries[:kept]
}

func (r *pivotRow) byRows(v *vertex, rho []sparse.Entry) {
	sum := r.sum
	for _, e := range rho {
		sparse.AddTo(sum, e.Value, v.problem.Rows.At(e.Index))
	}
	kept := len(r.entries)
	entries, sides := sparse.Resize(r.entries, kept+len(sum)+1), v.side[:len(sum)]
	for j, value := range sum {
		entries[kept] = sparse.Entry{Index: int32(j), Value: value}
		kept += counts(value, sides[j])
	}
	clear(sum)
	r.entries = entries[:kept]
}

// counts is 1 for an entry that belongs in the pivot row, else 0. It has no branch, as none could be predicted.
func counts(value float64, s side) int {
	return sparse.OneIf(math.Abs(value) > negligible) & sparse.OneIf(s != held)
}
