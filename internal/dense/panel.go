package dense

const (
	// side is the height of a sliver and the size of a tile: one cache line, and one AVX-512 register.
	side = 8
	// panelWidth is the number of columns packed at once. One sliver of them stays in the first-level cache.
	panelWidth = 192
	// bandSlivers is the number of slivers in one thread's task. They stay in the second-level cache.
	bandSlivers = 24
	// minPacked is the least size of a panel's buffer. From this size on, the allocator aligns it to a page.
	minPacked = 8192
)

// slivers returns how many slivers hold that many rows.
func slivers(rows int) int { return (rows + side - 1) / side }

// A panel is a packed copy of a few columns. Sliver s holds rows 8s to 8s+7 as a matrix of stride 8, padded with
// zeros to whole tiles.
type panel struct {
	width int // columns, without the padding
	step  int // distance between slivers
	data  []float64

	inverse [panelWidth / side][side]float64 // reciprocals of the diagonal, during a factorisation
}

// reset makes room for a block of that shape.
func (p *panel) reset(rows, cols int) {
	p.width, p.step = cols, slivers(cols)*side*side
	if size := slivers(rows) * p.step; len(p.data) < size {
		p.data = make([]float64, max(minPacked, size+size/4))
	}
}

// at returns the data from column j of sliver s on.
func (p *panel) at(s, j int) []float64 { return p.data[s*p.step+j*side:] }

// tile returns columns 8t to 8t+7 of sliver s.
func (p *panel) tile(s, t int) *tile { return (*tile)(p.at(s, t*side)) }

// pack copies slivers from to to-1 of a.
func (p *panel) pack(a Matrix, from, to int) {
	whole := min(to, a.Rows/side)
	if from < whole {
		for j := range a.Cols {
			copyLines(p.at(from, j), p.step, a.Column(j)[from*side:], side, whole-from)
		}
	}
	for s := from; s < whole; s++ {
		clear(p.at(s, 0)[a.Cols*side : p.step])
	}
	if whole < to {
		clear(p.at(whole, 0)[:p.step])
		for j := range a.Cols {
			copy(p.at(whole, j), a.Column(j)[whole*side:])
		}
	}
}

// unpack copies slivers from to to-1 back to the lower triangle of a.
func (p *panel) unpack(a Matrix, from, to int) {
	whole := min(to, a.Rows/side)
	for j := range a.Cols {
		column, s := a.Column(j), max(from, j/side)
		if s*side < j {
			copy(column[j:], p.at(s, j)[j%side:side])
			s++
		}
		if s < whole {
			copyLines(column[s*side:], side, p.at(s, j), p.step, whole-s)
			s = whole
		}
		if s < to {
			copy(column[s*side:], p.at(s, j))
		}
	}
}
