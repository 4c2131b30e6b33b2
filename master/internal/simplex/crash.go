package simplex

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/master/internal/sparse"
)

// crashPivot is the least share of its column's largest entry that a crash pivots on. A triangular basis of small pivots
// can be as good as singular.
const crashPivot = 0.5

// crash replaces the logical variables of equations in a slack basis, which would all have to leave, by structural ones.
// It takes those with the fewest bounds first, and only while the basis stays triangular (Bixby, ORSA Journal on
// Computing 4, 1992). For the dual method it takes only free ones and those without a cost, as these leave the reduced
// costs no less feasible. It reports whether it took any.
func (b *basis) crash(method Method) (changed bool) {
	p := b.problem
	m, n := p.Size()
	bounds := func(j int32) int {
		return sparse.OneIf(!math.IsInf(p.Lower[j], 0)) + sparse.OneIf(!math.IsInf(p.Upper[j], 0))
	}
	order := make([]int32, 0, n)
	for j := range int32(n) {
		if p.Lower[j] < p.Upper[j] && (method == Primal || p.Cost[j] == 0 || bounds(j) == 0) {
			order = append(order, j)
		}
	}
	slices.SortFunc(order, func(j, k int32) int {
		return cmp.Or(bounds(j)-bounds(k), int(p.Cols.Size(j)-p.Cols.Size(k)), cmp.Compare(p.Cost[j], p.Cost[k]), int(j-k))
	})
	used := make([]bool, m) // a column that was taken has an entry in the row
	for _, j := range order {
		var best sparse.Entry
		most := 0.0
		for _, e := range p.Cols.At(j) {
			most = max(most, math.Abs(e.Value))
			if k := n + int(e.Index); !used[e.Index] && p.Lower[k] == p.Upper[k] && math.Abs(e.Value) > math.Abs(best.Value) {
				best = e
			}
		}
		if math.Abs(best.Value) <= crashPivot*most {
			continue
		}
		for _, e := range p.Cols.At(j) {
			used[e.Index] = true
		}
		b.position[b.head[best.Index]] = -1
		b.head[best.Index], b.position[j], b.side[j] = j, best.Index, held
		changed = true
	}
	return changed
}
