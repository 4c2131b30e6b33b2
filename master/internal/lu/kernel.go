package lu

import (
	"math"

	"github.com/colgen/colgen/master/internal/sparse"
)

// A kernel eliminates what the singletons leave, by Markowitz's rule with threshold pivoting (Suhl and Suhl, ORSA
// Journal on Computing 2, 1990), until the rest is dense. It numbers its rows and columns from zero.
type kernel struct {
	rowID, colID []int32 // the row and column of the whole matrix
	localRow     []int32

	cols                   sparse.Matrix       // the active entries
	rows                   sparse.Lists[int32] // their pattern
	largest                []float64           // of each column, or negative if not known
	colBuckets, rowBuckets buckets
	entries                int

	multipliers []sparse.Entry
	multiplier  []float64 // the same, scattered
	seen        []int32   // the stamp of the last column in which a row was met
	stamp       int32
	pivotRow    []int32
	core        core
}

const (
	searchLines = 4  // rows and columns to look at once there is a candidate
	minDense    = 24 // the least order that is worth a dense elimination
)

// denseFill is the share of nonzeros at which dense elimination takes over. Vector instructions gain more on long columns.
func denseFill(order int) float64 { return 0.15 + 0.5*200/float64(200+order) }

func (k *kernel) run(e *elimination, columns [][]sparse.Entry, threshold float64) {
	k.load(e, columns)
	for left := len(k.colID); left > 0; left-- {
		if left >= minDense && float64(k.entries) > denseFill(left)*float64(left)*float64(left) {
			k.core.run(e, k)
			return
		}
		r, c := k.choose(e, threshold)
		if r < 0 || e.stopped(0) {
			return
		}
		k.eliminate(e, r, c)
	}
}

func (k *kernel) load(e *elimination, columns [][]sparse.Entry) {
	k.rowID, k.colID, k.localRow = k.rowID[:0], k.colID[:0], sparse.Resize(k.localRow, len(columns))
	k.entries = 0
	for i := range int32(len(columns)) {
		if e.rowSlot[i] < 0 {
			k.localRow[i] = int32(len(k.rowID))
			k.rowID = append(k.rowID, i)
			k.entries += int(e.rowCount[i])
		}
		if e.colSlot[i] < 0 {
			k.colID = append(k.colID, i)
		}
	}
	n := len(k.rowID)
	k.rows.Reset(n, 4*k.entries+4*n)
	k.cols.Reset(n, 4*k.entries+4*n)
	for _, r := range k.rowID {
		k.rows.Add(e.rowCount[r] + 4)
	}
	for local, c := range k.colID {
		k.cols.Add(e.colCount[c] + 4)
		for _, a := range columns[c] {
			if e.rowSlot[a.Index] >= 0 {
				e.upper = append(e.upper, triplet{c, a.Index, a.Value})
				continue
			}
			k.cols.Push(int32(local), sparse.Entry{Index: k.localRow[a.Index], Value: a.Value})
			k.rows.Push(k.localRow[a.Index], int32(local))
		}
	}
	k.colBuckets.reset(n)
	k.rowBuckets.reset(n)
	for i := range int32(n) {
		k.colBuckets.insert(i, k.cols.Size(i))
		k.rowBuckets.insert(i, k.rows.Size(i))
	}
	k.largest, k.multiplier = sparse.Filled(k.largest, n, -1), sparse.Zeroed(k.multiplier, n)
	k.seen, k.stamp = sparse.Zeroed(k.seen, n), 0
	e.work += 20*k.entries + 200*n
}

// floor is the least pivot that column c may give.
func (k *kernel) floor(c int32, threshold float64) float64 {
	if k.largest[c] < 0 {
		largest := 0.0
		for _, a := range k.cols.At(c) {
			if v := math.Abs(a.Value); v > largest {
				largest = v
			}
		}
		k.largest[c] = largest
	}
	if floor := threshold * k.largest[c]; floor > minPivot {
		return floor
	}
	return minPivot
}

// choose finds a stable pivot that causes little fill. The row is negative if no entry is large enough.
func (k *kernel) choose(e *elimination, threshold float64) (row, col int32) {
	row, col = -1, -1
	best, lines := math.MaxInt, 0
	for count := 1; count <= len(k.colID); count++ {
		for c := k.colBuckets.first[count]; c >= 0; c = k.colBuckets.next[c] {
			floor := k.floor(c, threshold)
			for _, a := range k.cols.At(c) {
				if fill := (count - 1) * int(k.rows.Size(a.Index)-1); fill < best && math.Abs(a.Value) >= floor {
					row, col, best = a.Index, c, fill
				}
			}
			e.work += 4 * count
			if lines++; row >= 0 && (lines >= searchLines || best <= (count-1)*(count-1)) {
				return row, col
			}
		}
		for r := k.rowBuckets.first[count]; r >= 0; r = k.rowBuckets.next[r] {
			for _, c := range k.rows.At(r) {
				fill := (count - 1) * int(k.cols.Size(c)-1)
				if fill < best && math.Abs(sparse.At(k.cols.At(c), r)) >= k.floor(c, threshold) {
					row, col, best = r, c, fill
				}
			}
			e.work += 8 * count
			if lines++; row >= 0 && (lines >= searchLines || best <= count*(count-1)) {
				return row, col
			}
		}
	}
	return row, col
}

func (k *kernel) eliminate(e *elimination, r, c int32) {
	pivot := sparse.At(k.cols.At(c), r)
	e.pivot(k.rowID[r], k.colID[c], pivot)
	k.colBuckets.remove(c, k.cols.Size(c))
	k.multipliers = k.multipliers[:0]
	for _, a := range k.cols.At(c) {
		k.rowBuckets.remove(a.Index, k.rows.Size(a.Index))
		k.dropFromRow(a.Index, c)
		if a.Index != r && math.Abs(a.Value) > tiny {
			k.multipliers = append(k.multipliers, sparse.Entry{Index: a.Index, Value: a.Value / pivot})
			e.lower = append(e.lower, triplet{k.rowID[a.Index], k.rowID[r], a.Value / pivot})
		}
	}
	sparse.Scatter(k.multiplier, k.multipliers)
	k.pivotRow = append(k.pivotRow[:0], k.rows.At(r)...)
	for _, other := range k.pivotRow {
		before := k.cols.Size(other)
		k.colBuckets.remove(other, before)
		if u := k.takeFromColumn(other, r); math.Abs(u) > tiny {
			e.upper = append(e.upper, triplet{k.colID[other], k.rowID[r], u})
			k.subtract(other, u)
		}
		k.colBuckets.insert(other, k.cols.Size(other))
		k.entries += int(k.cols.Size(other) - before)
		e.work += 20 + 2*int(before) + 2*len(k.multipliers)
	}
	sparse.Unscatter(k.multiplier, k.multipliers)
	for _, a := range k.cols.At(c) {
		if a.Index != r {
			k.rowBuckets.insert(a.Index, k.rows.Size(a.Index))
		}
	}
	k.entries -= int(k.cols.Size(c))
	k.cols.SetSize(c, 0)
	k.rows.SetSize(r, 0)
}

func (k *kernel) dropFromRow(r, c int32) {
	for at, other := range k.rows.At(r) {
		if other == c {
			k.rows.RemoveAt(r, at)
			return
		}
	}
}

func (k *kernel) takeFromColumn(c, r int32) float64 {
	k.largest[c] = -1
	for at, a := range k.cols.At(c) {
		if a.Index == r {
			k.cols.RemoveAt(c, at)
			return a.Value
		}
	}
	return 0
}

// subtract takes u times the multipliers from column c.
func (k *kernel) subtract(c int32, u float64) {
	if len(k.multipliers) == 0 {
		return
	}
	k.stamp++
	column, multiplier, seen, stamp := k.cols.At(c), k.multiplier, k.seen, k.stamp
	for at := range column {
		a := &column[at]
		a.Value -= u * multiplier[a.Index]
		seen[a.Index] = stamp
	}
	for _, l := range k.multipliers {
		if seen[l.Index] != stamp {
			k.cols.Push(c, sparse.Entry{Index: l.Index, Value: -u * l.Value})
			k.rows.Push(l.Index, c)
		}
	}
}

// buckets keeps a doubly linked list of the rows, or the columns, that have each count of entries.
type buckets struct{ first, next, previous []int32 }

func (b *buckets) reset(n int) {
	b.first, b.next, b.previous = sparse.Filled(b.first, n+1, -1), sparse.Resize(b.next, n), sparse.Resize(b.previous, n)
}

func (b *buckets) insert(i, count int32) {
	head := b.first[count]
	b.first[count], b.next[i], b.previous[i] = i, head, -1
	if head >= 0 {
		b.previous[head] = i
	}
}

func (b *buckets) remove(i, count int32) {
	next, previous := b.next[i], b.previous[i]
	if previous >= 0 {
		b.next[previous] = next
	} else {
		b.first[count] = next
	}
	if next >= 0 {
		b.previous[next] = previous
	}
}
