package moat

import (
	"cmp"
	"slices"
)

// A Moat surrounds a set of places.
type Moat struct {
	Set   Set
	Width float64
}

// A nest is the trie of the cities' lists of moats, each list running from the largest set to the smallest.
// Where no two sets cross it is the tree of their inclusions. A set that crosses a larger one has several cells.
type nest struct {
	cells []cell  // cells[0] is outside every moat, and a cell comes after those of larger sets
	home  []int32 // each place's innermost cell
}

type cell struct {
	parent, moat int32
	width        float64
	depth        float64 // the sum of the positive widths from the root to here
}

// build takes time linear in the total size of the sets.
func (t *nest) build(n int, moats []Moat) {
	type sized struct{ size, index int32 }
	order := make([]sized, len(moats))
	for i, m := range moats {
		order[i] = sized{int32(m.Set.Size()), int32(i)}
	}
	slices.SortFunc(order, func(a, b sized) int { return cmp.Or(cmp.Compare(b.size, a.size), cmp.Compare(a.index, b.index)) })

	t.cells = append(t.cells[:0], cell{moat: -1})
	t.home = slices.Grow(t.home[:0], n)[:n]
	clear(t.home)
	youngest := []int32{0} // each cell's last child
	for k, o := range order {
		m, firstNew := moats[o.index], int32(len(t.cells))
		for _, span := range m.Set {
			homes := t.home[span[0]:span[1]]
			for i, c := range homes {
				if youngest[c] < firstNew {
					youngest[c] = int32(len(t.cells))
					youngest = append(youngest, 0)
					t.cells = append(t.cells, cell{c, int32(k), m.Width, t.cells[c].depth + max(0, m.Width)})
				}
				homes[i] = youngest[c]
			}
		}
	}
}

// meet is the innermost cell around two cells.
func (t *nest) meet(a, b int32) int32 {
	for a != b {
		if a > b {
			a = t.cells[a].parent
		} else {
			b = t.cells[b].parent
		}
	}
	return a
}

// crossed gives the total width of the moats that hold one of two cells and not the other, and the widest of them.
func (t *nest) crossed(a, b int32) (sum float64, widest int32) {
	widest, width := -1, 0.0
	for a != b {
		if a < b {
			a, b = b, a
		}
		inner, outer := &t.cells[a], &t.cells[b]
		if a = inner.parent; inner.moat == outer.moat {
			b = outer.parent
		} else if sum += inner.width; inner.width > width {
			widest, width = inner.moat, inner.width
		}
	}
	return sum, widest
}
