package lu

import (
	"math"
	"slices"

	"github.com/colgen/colgen/master/internal/sparse"
)

// An elimination finds the pivots and the entries of L and U: singletons first, then the kernel that they leave.
type elimination struct {
	pivots           []triplet // in order
	rowSlot, colSlot []int32   // -1 until eliminated
	replaced         []Replacement
	work             int

	// While the elimination runs, lower holds (row, pivot's row) and upper holds (column, pivot's row). At the end
	// both are in slots.
	lower, upper []triplet

	rowStart, rowCols  []int32 // the pattern by rows of what unit columns leave
	rowCount, colCount []int32
	queue              []int32
	kernel             kernel
	stop               func() bool
}

// patience is the work, some tenths of a second, that a factorisation may take whatever Stop says. Most finish within
// it, and so keep the basis from which a stopped solve takes its answer.
const patience = 2e8

// stopped reports whether to give up, with so much work done beyond what is counted already.
func (e *elimination) stopped(more int) bool {
	return e.work+more > patience && e.stop != nil && e.stop()
}

func (e *elimination) run(columns [][]sparse.Entry, threshold float64) {
	m := len(columns)
	e.pivots, e.lower, e.upper, e.replaced, e.work = e.pivots[:0], e.lower[:0], e.upper[:0], e.replaced[:0], 0
	entries := 0
	for _, column := range columns {
		entries += len(column)
	}
	e.pivots, e.upper = sparse.Roomy(e.pivots, m), sparse.Roomy(e.upper, max(0, entries-m))
	e.rowSlot, e.colSlot = sparse.Filled(e.rowSlot, m, -1), sparse.Filled(e.colSlot, m, -1)
	for c, column := range columns {
		if len(column) == 1 && e.rowSlot[column[0].Index] < 0 && math.Abs(column[0].Value) >= minPivot {
			e.pivot(column[0].Index, int32(c), column[0].Value)
		}
	}
	e.indexRows(columns)
	e.columnSingletons(columns)
	e.rowSingletons(columns)
	e.kernel.core.size = 0
	if len(e.pivots) < m {
		e.kernel.run(e, columns, threshold)
	}
	if len(e.pivots) < m {
		e.replaceDependent()
	}
	if len(e.replaced) > 0 {
		e.forgetReplaced()
	}
	for i, t := range e.lower {
		e.lower[i] = triplet{e.rowSlot[t.row], e.rowSlot[t.col], t.value}
	}
	for i, t := range e.upper {
		e.upper[i] = triplet{e.colSlot[t.row], e.rowSlot[t.col], t.value}
	}
}

func (e *elimination) pivot(row, col int32, value float64) {
	e.rowSlot[row], e.colSlot[col] = int32(len(e.pivots)), int32(len(e.pivots))
	e.pivots = append(e.pivots, triplet{row, col, value})
}

// indexRows counts the active entries of each row and column, and lists each row's columns.
func (e *elimination) indexRows(columns [][]sparse.Entry) {
	m := len(columns)
	e.rowCount, e.colCount = sparse.Zeroed(e.rowCount, m), sparse.Zeroed(e.colCount, m)
	rowSlot, rowCount := e.rowSlot, e.rowCount
	for c, column := range columns {
		if e.colSlot[c] >= 0 {
			continue
		}
		var count int32
		for _, a := range column {
			active := rowSlot[a.Index] >> 31 & 1
			rowCount[a.Index] += active
			count += active
		}
		e.colCount[c] = count
	}
	e.rowStart = sparse.Resize(e.rowStart, m+1)
	var total int32
	for r, count := range rowCount {
		total += count
		e.rowStart[r] = total
	}
	e.rowStart[m] = total
	e.rowCols = sparse.Resize(e.rowCols[:0], int(total))
	for c, column := range columns {
		if e.colSlot[c] >= 0 {
			continue
		}
		for _, a := range column {
			if rowSlot[a.Index] < 0 {
				e.rowStart[a.Index]--
				e.rowCols[e.rowStart[a.Index]] = int32(c)
			}
		}
	}
}

func (e *elimination) rowPattern(r int32) []int32 { return e.rowCols[e.rowStart[r]:e.rowStart[r+1]] }

func (e *elimination) columnSingletons(columns [][]sparse.Entry) {
	e.queue = e.queue[:0]
	for c, count := range e.colCount {
		if count == 1 {
			e.queue = append(e.queue, int32(c))
		}
	}
	for next := 0; next < len(e.queue); next++ {
		c, kept := e.queue[next], len(e.upper)
		var p sparse.Entry
		for _, a := range columns[c] {
			if e.rowSlot[a.Index] < 0 {
				p = a
			} else {
				e.upper = append(e.upper, triplet{c, a.Index, a.Value})
			}
		}
		if math.Abs(p.Value) < minPivot {
			e.upper = e.upper[:kept]
			continue
		}
		e.pivot(p.Index, c, p.Value)
		for _, other := range e.rowPattern(p.Index) {
			if e.colCount[other]--; e.colCount[other] == 1 {
				e.queue = append(e.queue, other)
			}
		}
	}
}

func (e *elimination) rowSingletons(columns [][]sparse.Entry) {
	e.queue = e.queue[:0]
	for r, count := range e.rowCount {
		if count == 1 && e.rowSlot[r] < 0 {
			e.queue = append(e.queue, int32(r))
		}
	}
	for next := 0; next < len(e.queue); next++ {
		r, c := e.queue[next], int32(-1)
		for _, c = range e.rowPattern(r) {
			if e.colSlot[c] < 0 {
				break
			}
		}
		value := sparse.At(columns[c], r)
		if e.colSlot[c] >= 0 || math.Abs(value) < minPivot {
			continue
		}
		for _, a := range columns[c] {
			switch {
			case a.Index == r:
			case e.rowSlot[a.Index] >= 0:
				e.upper = append(e.upper, triplet{c, a.Index, a.Value})
			default:
				e.lower = append(e.lower, triplet{a.Index, r, a.Value / value})
				if e.rowCount[a.Index]--; e.rowCount[a.Index] == 1 {
					e.queue = append(e.queue, a.Index)
				}
			}
		}
		e.pivot(r, c, value)
	}
}

// replaceDependent pairs the rows and columns that found no pivot, and makes each such column minus a unit vector.
func (e *elimination) replaceDependent() {
	var r int32
	for c := range e.colSlot {
		if e.colSlot[c] >= 0 {
			continue
		}
		for e.rowSlot[r] >= 0 {
			r++
		}
		e.replaced = append(e.replaced, Replacement{int32(c), r})
		e.pivot(r, int32(c), -1)
	}
}

// forgetReplaced drops from U the entries of the replaced columns, which have the last slots.
func (e *elimination) forgetReplaced() {
	rank := int32(len(e.pivots) - len(e.replaced))
	e.upper = slices.DeleteFunc(e.upper, func(t triplet) bool { return e.colSlot[t.row] >= rank })
}
