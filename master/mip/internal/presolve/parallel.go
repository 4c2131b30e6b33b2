package presolve

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

func byIndex(a, b milp.Term) int { return cmp.Compare(a.Index, b.Index) }

// mergeParallelRows keeps one of the rows that are multiples of each other, with the tightest of their sides.
func (r *reducer) mergeParallelRows() {
	first := make(map[uint64]*milp.Row, len(r.Rows))
	for i := range r.Rows {
		row := &r.Rows[i]
		if !slices.IsSortedFunc(row.Terms, byIndex) {
			slices.SortFunc(row.Terms, byIndex)
		}
		hash := milp.Direction(row.Terms)
		kept := first[hash]
		if kept == nil {
			first[hash] = row
			continue
		}
		ratio := kept.Terms[0].Value / row.Terms[0].Value
		parallel := slices.EqualFunc(kept.Terms, row.Terms, func(a, b milp.Term) bool {
			return a.Index == b.Index && cancel(a.Value, -ratio*b.Value) == 0
		})
		if !parallel {
			continue
		}
		lower := max(kept.Lower, min(ratio*row.Lower, ratio*row.Upper))
		upper := min(kept.Upper, max(ratio*row.Lower, ratio*row.Upper))
		if lower > upper && differ(lower, upper) && differ(lower/math.Abs(ratio), upper/math.Abs(ratio)) {
			r.infeasible = true
		}
		kept.Lower, kept.Upper = min(lower, upper), upper
		r.drop(row)
	}
}
