package lu

import (
	"math"
	"math/bits"

	"github.com/colgen/colgen/master/internal/sparse"
)

// A triangle is a lower triangular matrix over the slots. The part that the factorisation built is stored by rows and
// by columns. Rows appended since are stored as rows, and are threaded into a linked list for each column.
type triangle struct {
	slots []slot
	built int // the number of slots that the factorisation made
	cols  []sparse.Entry
	rows  []sparse.Entry
	links []link

	overhead int // work that solves have spent on appended rows
}

type slot struct {
	colStart, colEnd int32
	rowStart, rowEnd int32
	link             int32   // the newest appended entry of this column, or -1
	label            int32   // the slot's index in the result of a backward sweep, or -1
	scale            float64 // the reciprocal of the diagonal; zero in a retired slot
}

type link struct {
	row, next int32
	value     float64
}

// A triplet is an entry below the diagonal.
type triplet struct {
	row, col int32
	value    float64
}

// A workspace is a dense vector over the slots, with a bit for each that may be nonzero. Both are zero between sweeps.
type workspace struct {
	value []float64
	marks []uint64
}

// fill stores the entries. The slots must exist, with zero ranges.
func (t *triangle) fill(entries []triplet) {
	slots := t.slots
	for _, e := range entries {
		slots[e.col].colEnd++
		slots[e.row].rowEnd++
	}
	var cols, rows int32
	for k := range slots {
		s := &slots[k]
		s.colStart, s.colEnd, cols = cols, cols, cols+s.colEnd
		s.rowStart, s.rowEnd, rows = rows, rows, rows+s.rowEnd
	}
	t.cols = sparse.Resize(t.cols[:0], len(entries))
	t.rows = sparse.Resize(t.rows[:0], len(entries))
	for _, e := range entries {
		c, r := &slots[e.col], &slots[e.row]
		t.cols[c.colEnd] = sparse.Entry{Index: e.row, Value: e.value}
		t.rows[r.rowEnd] = sparse.Entry{Index: e.col, Value: e.value}
		c.colEnd++
		r.rowEnd++
	}
	t.built, t.links, t.overhead = len(slots), t.links[:0], 0
}

// push adds an entry to the row that the next call of closeRow ends.
func (t *triangle) push(col int32, value float64) {
	s := &t.slots[col]
	t.rows = append(t.rows, sparse.Entry{Index: col, Value: value})
	t.links = append(t.links, link{int32(len(t.slots)), s.link, value})
	s.link = int32(len(t.links) - 1)
}

func (t *triangle) closeRow(label int32, scale float64) {
	start := t.slots[len(t.slots)-1].rowEnd
	t.slots = append(t.slots, slot{rowStart: start, rowEnd: int32(len(t.rows)), link: -1, label: label, scale: scale})
}

// dropRow removes the last appended row.
func (t *triangle) dropRow() {
	last := t.slots[len(t.slots)-1]
	for _, e := range t.rows[last.rowStart:] {
		s := &t.slots[e.Index]
		s.link = t.links[s.link].next
	}
	t.links = t.links[:len(t.links)-int(last.rowEnd-last.rowStart)]
	t.rows, t.slots = t.rows[:last.rowStart], t.slots[:len(t.slots)-1]
}

// forwardSparse solves with the triangle, visiting only marked slots. It appends the result to out, by slot.
func (t *triangle) forwardSparse(w *workspace, out []sparse.Entry) []sparse.Entry {
	x, marks, slots, cols, links := w.value, w.marks[:(len(t.slots)+63)/64], t.slots, t.cols, t.links
	walked := 0
	for word := range marks {
		for marks[word] != 0 {
			k := word<<6 | bits.TrailingZeros64(marks[word])
			marks[word] &= marks[word] - 1
			s := &slots[k]
			v := x[k] * s.scale
			x[k] = 0
			if math.Abs(v) <= tiny {
				continue
			}
			out = append(out, sparse.Entry{Index: int32(k), Value: v})
			for _, e := range cols[s.colStart:s.colEnd] {
				x[e.Index] -= v * e.Value
				marks[e.Index>>6] |= 1 << (e.Index & 63)
			}
			for at := s.link; at >= 0; walked++ {
				e := &links[at]
				x[e.row] -= v * e.value
				marks[e.row>>6] |= 1 << (e.row & 63)
				at = e.next
			}
		}
	}
	t.overhead += 4 * walked
	return out
}

// forwardDense is forwardSparse for a result with many nonzeros. It uses no marks.
func (t *triangle) forwardDense(w *workspace, out []sparse.Entry) []sparse.Entry {
	x, slots, cols := w.value[:len(t.slots)], t.slots, t.cols
	for k := range x[:t.built] {
		if x[k] == 0 {
			continue
		}
		s := &slots[k]
		v := x[k] * s.scale
		if math.Abs(v) <= tiny {
			x[k] = 0
			continue
		}
		x[k] = v
		out = append(out, sparse.Entry{Index: int32(k), Value: v})
		sparse.AddTo(x, -v, cols[s.colStart:s.colEnd])
	}
	for k := t.built; k < len(x); k++ {
		s, v := &slots[k], 0.0
		if s.scale != 0 {
			v = (x[k] - sparse.Dot(t.rows[s.rowStart:s.rowEnd], x)) * s.scale
		}
		if math.Abs(v) <= tiny {
			x[k] = 0
			continue
		}
		x[k] = v
		out = append(out, sparse.Entry{Index: int32(k), Value: v})
	}
	clear(x)
	t.overhead += len(t.links) + 4*(len(x)-t.built)
	return out
}

// backwardSparse solves with the transpose, visiting only marked slots. It appends the result to out, by label.
func (t *triangle) backwardSparse(w *workspace, out []sparse.Entry) []sparse.Entry {
	x, marks, slots, rows := w.value, w.marks[:(len(t.slots)+63)/64], t.slots, t.rows
	for word := len(marks) - 1; word >= 0; word-- {
		for marks[word] != 0 {
			bit := bits.Len64(marks[word]) - 1
			marks[word] &^= 1 << (bit & 63)
			k := word<<6 | bit
			s := &slots[k]
			v := x[k] * s.scale
			x[k] = 0
			if math.Abs(v) <= tiny {
				continue
			}
			if s.label >= 0 {
				out = append(out, sparse.Entry{Index: s.label, Value: v})
			}
			if k >= t.built {
				t.overhead += 4 + 2*int(s.rowEnd-s.rowStart)
			}
			for _, e := range rows[s.rowStart:s.rowEnd] {
				x[e.Index] -= v * e.Value
				marks[e.Index>>6] |= 1 << (e.Index & 63)
			}
		}
	}
	return out
}

// backwardDense is backwardSparse for a result with many nonzeros. It uses no marks.
func (t *triangle) backwardDense(w *workspace, out []sparse.Entry) []sparse.Entry {
	x, slots, rows := w.value[:len(t.slots)], t.slots, t.rows
	for k := len(x) - 1; k >= 0; k-- {
		if x[k] == 0 {
			continue
		}
		s := &slots[k]
		v := x[k] * s.scale
		x[k] = 0
		if math.Abs(v) <= tiny {
			continue
		}
		if s.label >= 0 {
			out = append(out, sparse.Entry{Index: s.label, Value: v})
		}
		if k >= t.built {
			t.overhead += 4 + int(s.rowEnd-s.rowStart)
		}
		sparse.AddTo(x, -v, rows[s.rowStart:s.rowEnd])
	}
	return out
}
