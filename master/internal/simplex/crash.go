package simplex

import (
	"cmp"
	"math"

	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/sparse"
)

// crashPivot is the least share of its column's largest entry that a crash pivots on. A triangular basis of small pivots
// can be as good as singular.
const crashPivot = 0.1

// crash replaces the logical variables of equations in a slack basis, which would all have to leave, by structural ones.
// It takes the equation with the fewest open columns, gives it one of them and closes the others, so that the basis
// stays triangular and most columns stay open. For the dual
// method it opens only free columns and those without a cost, as these leave the reduced costs no less feasible.
// It reports whether it took any.
func (b *basis) crash(method Method) (changed bool) {
	p := b.problem
	m, n := p.Size()
	open := make([]float64, n) // the largest entry of a column, or zero once it is closed
	rows := rowQueue{count: make([]int32, m)}
	for j := range int32(n) {
		if p.Lower[j] < p.Upper[j] && (method == Primal || p.Cost[j] == 0 || finiteBounds(p, j) == 0) {
			for _, e := range p.Cols.At(j) {
				open[j] = max(open[j], math.Abs(e.Value))
				rows.count[e.Index] += int32(sparse.OneIf(p.Lower[n+int(e.Index)] == p.Upper[n+int(e.Index)]))
			}
		}
	}
	for i := range int32(m) {
		rows.push(i)
	}
	for i := rows.pop(); i >= 0; i = rows.pop() {
		j := crashColumn(p, i, open)
		if j < 0 {
			continue
		}
		for _, e := range p.Rows.At(i) {
			if open[e.Index] > 0 {
				open[e.Index] = 0
				rows.lower(p.Cols.At(e.Index))
			}
		}
		b.position[b.head[i]] = -1
		b.head[i], b.position[j], b.side[j] = j, i, held
		changed = true
	}
	return changed
}

func finiteBounds(p *lp.Problem, j int32) int {
	return sparse.OneIf(!math.IsInf(p.Lower[j], 0)) + sparse.OneIf(!math.IsInf(p.Upper[j], 0))
}

// crashColumn is the open column of row i that is likeliest to stay basic, or -1 if none has a safe pivot there.
func crashColumn(p *lp.Problem, i int32, open []float64) int32 {
	best := int32(-1)
	for _, e := range p.Rows.At(i) {
		j := e.Index
		if open[j] == 0 || math.Abs(e.Value) <= crashPivot*open[j] {
			continue
		}
		if best < 0 || cmp.Or(
			finiteBounds(p, j)-finiteBounds(p, best), cmp.Compare(p.Cost[j], p.Cost[best]), int(p.Cols.Size(j)-p.Cols.Size(best)),
		) < 0 {
			best = j
		}
	}
	return best
}

// A rowQueue gives out the row with the least positive count, while counts fall. A row is listed again under each new
// count, and its older links are skipped.
type rowQueue struct {
	count []int32
	first []int32 // the newest link of each count, plus 1
	links []rowLink
	least int32
}

type rowLink struct{ row, next int32 }

func (q *rowQueue) push(i int32) {
	count := q.count[i]
	if count == 0 {
		return
	}
	for int(count) >= len(q.first) {
		q.first = append(q.first, 0)
	}
	q.links = append(sparse.Roomy(q.links, 1), rowLink{i, q.first[count]})
	q.first[count], q.least = int32(len(q.links)), min(q.least, count)
}

// lower takes one from the counts of a column's rows.
func (q *rowQueue) lower(column []sparse.Entry) {
	for _, e := range column {
		if q.count[e.Index] > 0 {
			q.count[e.Index]--
			q.push(e.Index)
		}
	}
}

// pop removes a row, or returns -1.
func (q *rowQueue) pop() int32 {
	for int(q.least) < len(q.first) {
		if q.first[q.least] == 0 {
			q.least++
			continue
		}
		link := q.links[q.first[q.least]-1]
		if q.first[q.least] = link.next; q.count[link.row] == q.least {
			q.count[link.row] = 0
			return link.row
		}
	}
	return -1
}
