package simplex

import (
	"github.com/colgen/colgen/master/internal/sparse"
)

// A lineup is a packed copy of the columns that can move, for products with a vector that has many nonzeros. It skips
// the basic columns, which a pass by rows cannot, and it is sorted by length, so that the end of each loop is predicted.
// Columns that leave the basis join it at the end; those that enter stay until it is next built.
type lineup struct {
	ready   bool
	columns []placed
	entries []sparse.Entry
	listed  []bool
	order   []int32
}

type placed struct{ variable, end int32 }

// sortedLengths is the length from which columns are left in their order, as the end of their loop costs little.
const sortedLengths = 32

// build takes the columns that are not held: all, or those of an active sieve.
func (l *lineup) build(v *vertex, s *sieve) {
	cols := &v.problem.Cols
	l.listed, l.order = sparse.Zeroed(l.listed, cols.Len()), l.order[:0]
	if s.active {
		l.order = append(l.order, s.working...)
	} else {
		l.order = sparse.Resize(l.order, cols.Len())
		for j := range l.order {
			l.order[j] = int32(j)
		}
	}
	var start [sortedLengths + 2]int32
	kept, entries := 0, 0
	for _, j := range l.order {
		if v.side[j] != held {
			l.order[kept] = j
			kept++
			start[min(cols.Size(j), sortedLengths)+1]++
			entries += int(cols.Size(j))
		}
	}
	for k := range sortedLengths {
		start[k+1] += start[k]
	}
	l.columns, l.entries = sparse.Resize(l.columns[:0], kept), sparse.Roomy(l.entries[:0], entries+entries/8)
	for _, j := range l.order[:kept] {
		at := &start[min(cols.Size(j), sortedLengths)]
		l.columns[*at].variable, l.listed[j] = j, true
		*at++
	}
	for k, c := range l.columns {
		l.entries = append(l.entries, cols.At(c.variable)...)
		l.columns[k].end = int32(len(l.entries))
	}
	l.ready = true
}

// admit adds a variable that has left the basis.
func (l *lineup) admit(v *vertex, j int32) {
	if l.ready && int(j) < len(l.listed) && !l.listed[j] && v.side[j] != held {
		l.entries = append(l.entries, v.problem.Cols.At(j)...)
		l.columns, l.listed[j] = append(l.columns, placed{j, int32(len(l.entries))}), true
	}
}

// multiply writes to out the products with y that belong in a pivot row, and counts them.
func (l *lineup) multiply(out []sparse.Entry, y []float64, sides []side) (kept int) {
	entries, at := l.entries, 0
	for _, c := range l.columns {
		sum := 0.0
		for ; at < int(c.end); at++ {
			sum += entries[at].Value * y[entries[at].Index]
		}
		out[kept] = sparse.Entry{Index: c.variable, Value: sum}
		kept += belongs(sum, sides[c.variable])
	}
	return kept
}

// multiplyTwice is multiply that also writes, for each entry of out, the same column's product with z.
func (l *lineup) multiplyTwice(out []sparse.Entry, second, y, z []float64, sides []side) (kept int) {
	entries, at := l.entries, 0
	z = z[:len(y)]
	for _, c := range l.columns {
		var withY, withZ float64
		for ; at < int(c.end); at++ {
			e := entries[at]
			withY += e.Value * y[e.Index]
			withZ += e.Value * z[e.Index]
		}
		out[kept], second[kept] = sparse.Entry{Index: c.variable, Value: withY}, withZ
		kept += belongs(withY, sides[c.variable])
	}
	return kept
}

func belongs(value float64, s side) int {
	return sparse.Exceeds(value, negligible) & sparse.OneIf(s != held)
}
