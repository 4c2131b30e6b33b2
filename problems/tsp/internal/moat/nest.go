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

	// From the root to here: the sum of the positive widths, and of all.
	depth, total float64

	head  int32 // the top of the heavy path that the cell is on
	split int32 // the innermost cell, from here outwards, whose moat has several; or 0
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
					outer := t.cells[c]
					t.cells = append(t.cells, cell{parent: c, moat: int32(k), width: m.Width,
						depth: outer.depth + max(0, m.Width), total: outer.total + m.Width, split: outer.split})
				}
				homes[i] = youngest[c]
			}
		}
		if end := int32(len(t.cells)); end-firstNew > 1 {
			for c := firstNew; c < end; c++ {
				t.cells[c].split = c
			}
		}
	}
	t.findHeavyPaths()
}

// findHeavyPaths joins each cell to the child with most cells below it, so that a way to the root takes few paths
// (Sleator and Tarjan, 1983).
func (t *nest) findHeavyPaths() {
	below, heavy := make([]int32, len(t.cells)), make([]int32, len(t.cells))
	for c := int32(len(t.cells)) - 1; c > 0; c-- {
		parent := t.cells[c].parent
		below[parent] += below[c] + 1
		if heavy[parent] == 0 || below[c] > below[heavy[parent]] {
			heavy[parent] = c
		}
	}
	for c := int32(1); int(c) < len(t.cells); c++ {
		t.cells[c].head = c
		if heavy[t.cells[c].parent] == c {
			t.cells[c].head = t.cells[t.cells[c].parent].head
		}
	}
}

// commonAncestor is the innermost cell around two cells. It takes logarithmic time.
func (t *nest) commonAncestor(a, b int32) int32 {
	for {
		switch p, q := t.cells[a].head, t.cells[b].head; {
		case p > q:
			a = t.cells[p].parent
		case p < q:
			b = t.cells[q].parent
		default:
			return min(a, b)
		}
	}
}

// crossed is the total width of the moats that hold one of two cells and not the other.
func (t *nest) crossed(a, b int32) float64 {
	meet := t.commonAncestor(a, b)
	sum := (t.cells[a].total - t.cells[meet].total) + (t.cells[b].total - t.cells[meet].total)
	// Inside the cell where they meet, they can share only moats that have several cells.
	for a, b = t.cells[a].split, t.cells[b].split; min(a, b) > meet; {
		p, q := &t.cells[a], &t.cells[b]
		if p.moat == q.moat {
			sum -= 2 * p.width
		}
		if p.moat >= q.moat {
			a = t.cells[p.parent].split
		}
		if p.moat <= q.moat {
			b = t.cells[q.parent].split
		}
	}
	return sum
}

// widest is the widest moat that holds one of two cells and not the other, or -1.
func (t *nest) widest(a, b int32) int32 {
	widest, width := int32(-1), 0.0
	for a != b {
		if a < b {
			a, b = b, a
		}
		inner, other := &t.cells[a], &t.cells[b]
		a = inner.parent
		if inner.moat == other.moat {
			b = other.parent
		} else if inner.width > width {
			widest, width = inner.moat, inner.width
		}
	}
	return widest
}
