package dense

// A Matrix is a view of numbers stored by columns: entry (i, j) is Data[j*Stride+i].
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// Reset makes m a zero matrix of the given shape, in its old storage if that is large enough.
func (m *Matrix) Reset(rows, cols int) {
	// Columns start on a cache line, and an odd number of lines apart so that a row spreads over all cache sets.
	stride := (slivers(rows) | 1) * side
	size := stride * cols
	if cap(m.Data) < size {
		m.Data = make([]float64, size, size+size/4)
	} else {
		m.Data = m.Data[:size]
		clear(m.Data)
	}
	m.Rows, m.Cols, m.Stride = rows, cols, stride
}

// Column returns all of column j, which shares the matrix's storage.
func (m Matrix) Column(j int) []float64 {
	return m.Data[j*m.Stride:][:m.Rows]
}

// View returns the block of that shape whose first entry is (i, j). It shares the matrix's storage.
func (m Matrix) View(i, j, rows, cols int) Matrix {
	if rows == 0 || cols == 0 {
		return Matrix{Rows: rows, Cols: cols}
	}
	return Matrix{rows, cols, m.Stride, m.Data[j*m.Stride+i:][:(cols-1)*m.Stride+rows]}
}
