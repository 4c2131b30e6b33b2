package dense

import "math"

// PivotShare is the share of its diagonal entry that a pivot must keep. What is left below that is the rounding
// error of the subtractions: the row depends on those before it.
const PivotShare = 1e-15

// Cholesky overwrites the lower triangle of a with L, where L Lᵀ = A. If a has more rows than columns, it is the
// first columns of a symmetric matrix, and becomes the first columns of L. It takes O(a.Rows a.Cols²) time.
//
// It never fails. A pivot j that is not above floor[j] is dropped, as interior-point methods need when their matrix
// turns singular: its column of L is zero under an infinite diagonal entry, so the solves ignore equation j and set
// unknown j to zero (S. Wright, "Modified Cholesky factorizations in interior-point algorithms", 1999).
// A nil floor means PivotShare times the diagonal of a. The result is the number of pivots dropped.
func (w *Workspace) Cholesky(a Matrix, floor []float64) (dropped int) {
	if floor == nil {
		w.floor = w.floor[:0]
		for j := range a.Cols {
			w.floor = append(w.floor, PivotShare*math.Abs(a.Column(j)[j]))
		}
		floor = w.floor
	}
	for j := 0; j < a.Cols; j += panelWidth {
		next := min(j+panelWidth, a.Cols)
		dropped += w.factorPanel(a.View(j, j, a.Rows-j, next-j), floor[j:next])
		if next < a.Cols {
			w.update(a.View(next, next, a.Rows-next, a.Cols-next), -1, panelWidth/side)
		}
	}
	return dropped
}

// factorPanel factorises the columns of a, and leaves a packed copy of the result in the panel.
func (w *Workspace) factorPanel(a Matrix, floor []float64) (dropped int) {
	p, top, count := &w.panel, slivers(a.Cols), slivers(a.Rows)
	p.reset(a.Rows, a.Cols)
	p.pack(a, 0, top)
	for t := range top {
		p.eliminate(t, t, top)
		dropped += p.factorDiagonal(t, floor[t*side:min((t+1)*side, a.Cols)])
		p.divide(t, t+1, top)
	}
	p.unpack(a, 0, top)

	if w.worthThreads((a.Rows - a.Cols) * a.Cols * a.Cols / 2) {
		w.inBands(top, count, func(from, to int) { p.solveBand(a, from, to) })
		return dropped
	}
	for from := top; from < count; from += bandSlivers {
		p.solveBand(a, from, min(from+bandSlivers, count))
	}
	return dropped
}

// solveBand computes slivers from to to-1 of L, which lie below the panel's factorised triangle.
func (p *panel) solveBand(a Matrix, from, to int) {
	p.pack(a, from, to)
	for t := range slivers(a.Cols) {
		p.eliminate(t, from, to)
		p.divide(t, from, to)
	}
	p.unpack(a, from, to)
}

// eliminate subtracts what the earlier columns contribute to tile t of slivers from to to-1.
func (p *panel) eliminate(t, from, to int) {
	if t > 0 {
		multiply(tiles{p.at(from, t*side), side, p.step}, to-from, -1, p.at(from, 0), p.step, p.at(t, 0), t*side)
	}
}

// divide multiplies tile t of slivers from to to-1 by the inverse transpose of diagonal tile t.
func (p *panel) divide(t, from, to int) {
	if from < to {
		substitute(p.at(from, t*side), p.step, to-from, p.tile(t, t), &p.inverse[t])
	}
}

// factorDiagonal factorises the first len(floor) columns of diagonal tile t, and keeps the reciprocals of its diagonal.
func (p *panel) factorDiagonal(t int, floor []float64) (dropped int) {
	a := p.tile(t, t)
	dropped = SmallCholesky(Matrix{side, len(floor), side, a[:]}, floor)
	clear(p.inverse[t][:])
	for j := range floor {
		p.inverse[t][j] = 1 / a[j*side+j]
	}
	return dropped
}

// SmallCholesky is [Workspace.Cholesky] without blocking, for a few columns. The floor must be given.
func SmallCholesky(a Matrix, floor []float64) (dropped int) {
	for j := range a.Cols {
		column := a.Column(j)[j:]
		pivot := column[0]
		if !(pivot > floor[j] && pivot <= math.MaxFloat64) {
			clear(column)
			column[0] = math.Inf(1)
			dropped++
			continue
		}
		root := math.Sqrt(pivot)
		inverse := 1 / root
		for i := range column {
			column[i] *= inverse
		}
		column[0] = root
		for k := 1; k < a.Cols-j; k++ {
			axpyGo(-column[k], column[k:], a.Column(j + k)[j+k:])
		}
	}
	return dropped
}

// Solve overwrites x with the solution of L Lᵀ y = x, for a square factor l. It takes O(n²) time.
func Solve(l Matrix, x []float64) {
	Forward(l, x)
	Backward(l, x)
}

// Forward overwrites x with the solution of L y = x. If l has more rows than columns, the identity's columns
// complete it. The length of x is l.Rows.
func Forward(l Matrix, x []float64) {
	for j := range l.Cols {
		column := l.Column(j)[j:]
		if x[j] /= column[0]; x[j] != 0 {
			Axpy(-x[j], column[1:], x[j+1:])
		}
	}
}

// Backward overwrites x with the solution of Lᵀ y = x, with l and x as for Forward.
func Backward(l Matrix, x []float64) {
	for j := l.Cols - 1; j >= 0; j-- {
		column := l.Column(j)[j:]
		x[j] = (x[j] - Dot(column[1:], x[j+1:])) / column[0]
	}
}
