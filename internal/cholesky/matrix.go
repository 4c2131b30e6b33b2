package cholesky

// A Matrix is a sparse matrix stored by columns. No column lists a row twice.
type Matrix struct {
	Rows  int
	Start []int32 // column j has the entries from Start[j] to Start[j+1]-1
	Index []int32
	Value []float64
}

// Cols returns the number of columns.
func (a *Matrix) Cols() int { return len(a.Start) - 1 }

// Column returns the rows and the values of column j, in the matrix's storage.
func (a *Matrix) Column(j int) ([]int32, []float64) {
	from, to := a.Start[j], a.Start[j+1]
	return a.Index[from:to], a.Value[from:to]
}

// Add appends an entry to the column that is being built.
func (a *Matrix) Add(row int32, value float64) {
	a.Index, a.Value = append(a.Index, row), append(a.Value, value)
}

// EndColumn closes the column that is being built. A matrix with no columns has Start = {0}.
func (a *Matrix) EndColumn() { a.Start = append(a.Start, int32(len(a.Index))) }

// Transpose returns Aᵀ, with the entries of each column in the order of their rows.
func (a *Matrix) Transpose() *Matrix {
	t := &Matrix{a.Cols(), make([]int32, a.Rows+2), make([]int32, len(a.Index)), make([]float64, len(a.Index))}
	for _, i := range a.Index {
		t.Start[i+2]++
	}
	for i := range a.Rows {
		t.Start[i+2] += t.Start[i+1]
	}
	for j := range a.Cols() {
		rows, values := a.Column(j)
		for k, i := range rows {
			at := t.Start[i+1]
			t.Index[at], t.Value[at] = int32(j), values[k]
			t.Start[i+1]++
		}
	}
	t.Start = t.Start[:a.Rows+1]
	return t
}

// TransposedProduct sets the first entries of x to Aᵀ y.
func (a *Matrix) TransposedProduct(y, x []float64) {
	index, value, k := a.Index, a.Value[:len(a.Index)], int32(0)
	for j, end := range a.Start[1:] {
		sum := 0.0
		for ; k < end; k++ {
			sum += value[k] * y[index[k]]
		}
		x[j] = sum
	}
}

// SubtractProduct subtracts from y the product of A and the first entries of x.
func (a *Matrix) SubtractProduct(x, y []float64) {
	index, value, k := a.Index, a.Value[:len(a.Index)], int32(0)
	for j, end := range a.Start[1:] {
		for xj := x[j]; k < end; k++ {
			y[index[k]] -= value[k] * xj
		}
	}
}

// pick returns the matrix of the given columns.
func (a *Matrix) pick(columns []int32) *Matrix {
	p := &Matrix{a.Rows, make([]int32, 1, len(columns)+1), make([]int32, 0, len(a.Index)), make([]float64, 0, len(a.Index))}
	for _, j := range columns {
		rows, values := a.Column(int(j))
		p.Index, p.Value = append(p.Index, rows...), append(p.Value, values...)
		p.EndColumn()
	}
	return p
}
