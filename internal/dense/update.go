package dense

import "github.com/colgen/colgen/internal/parallel"

// minParallel is the least number of multiplications that pays for waking other threads.
const minParallel = 4 << 20

// A Workspace holds the buffers of the blocked routines, which grow to the largest matrix seen.
// The zero value is ready to use. It serves one call at a time.
type Workspace struct {
	// Threads limits the threads of one call; below 1 it means all cores.
	Threads int

	panel panel
	floor []float64
}

// Syrk adds alpha A Aᵀ to the lower triangle of c, which has as many rows as a. If c has fewer columns than rows,
// it receives only the first columns of the product. It takes O(c.Rows c.Cols a.Cols) time.
func (w *Workspace) Syrk(c Matrix, alpha float64, a Matrix) {
	if c.Rows == 0 || c.Cols == 0 {
		return
	}
	for j := 0; j < a.Cols; j += panelWidth {
		block := a.View(0, j, a.Rows, min(panelWidth, a.Cols-j))
		w.panel.reset(block.Rows, block.Cols)
		w.panel.pack(block, 0, slivers(block.Rows))
		w.update(c, alpha, 0)
	}
}

// update adds alpha P Pᵀ to the lower triangle of c, where P is the panel from sliver first on.
func (w *Workspace) update(c Matrix, alpha float64, first int) {
	p, count := &w.panel, slivers(c.Rows)
	if !w.worthThreads(c.Rows * c.Cols * p.width / 2) {
		for from := 0; from < count; from += bandSlivers {
			p.updateBand(c, alpha, first, from, min(from+bandSlivers, count))
		}
		return
	}
	w.inBands(0, count, func(from, to int) { p.updateBand(c, alpha, first, from, to) })
}

func (w *Workspace) worthThreads(multiplications int) bool {
	return multiplications >= minParallel && parallel.Threads(w.Threads) > 1
}

// inBands splits the slivers from first to end-1 among the threads. The last band is the longest, so it goes first.
func (w *Workspace) inBands(first, end int, do func(from, to int)) {
	bands := (end - first + bandSlivers - 1) / bandSlivers
	_ = parallel.For(w.Threads, bands, func(i int) error { // no task fails
		to := end - i*bandSlivers
		do(max(first, to-bandSlivers), to)
		return nil
	})
}

// updateBand is update for the rows of c in slivers from to to-1.
func (p *panel) updateBand(c Matrix, alpha float64, first, from, to int) {
	for t := range min(to, slivers(c.Cols)) {
		s := max(from, t)
		if s == t {
			p.updateEdge(c, alpha, first, s, t)
			s++
		}
		if whole := min(to, c.Rows/side); s < whole && (t+1)*side <= c.Cols {
			target := tiles{c.Data[(t*c.Stride+s)*side:], c.Stride, side}
			multiply(target, whole-s, alpha, p.at(first+s, 0), p.step, p.at(first+t, 0), p.width)
			s = whole
		}
		for ; s < to; s++ {
			p.updateEdge(c, alpha, first, s, t)
		}
	}
}

// updateEdge is update for tile (s, t), which the diagonal or the border of c cuts.
func (p *panel) updateEdge(c Matrix, alpha float64, first, s, t int) {
	var product tile
	multiply(tiles{product[:], side, 0}, 1, alpha, p.at(first+s, 0), p.step, p.at(first+t, 0), p.width)
	for j := t * side; j < min((t+1)*side, c.Cols); j++ {
		column, part := c.Column(j), product[j%side*side:][:side]
		for i := max(j, s*side); i < min((s+1)*side, len(column)); i++ {
			column[i] += part[i&(side-1)]
		}
	}
}
