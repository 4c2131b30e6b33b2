package cholesky

// noiseShare is the share of a vector's largest entry below which an entry is taken for rounding error.
const noiseShare = 1e-11

// A rankOne is the unit lower triangular factor M in E + w p pᵀ = M E' Mᵀ, whose entry (i, j) is p[i] beta[j].
// Unlike the Sherman-Morrison formula, it stays accurate when the sparse part is singular: Goldfarb and Scheinberg,
// "A product-form Cholesky factorization method for handling dense columns in interior point methods" (2004).
type rankOne struct {
	column  int
	p, beta []float64
}

// absorb computes beta for the weight w, and turns the diagonal E into E'.
func (u rankOne) absorb(w float64, pivots []float64) {
	largest := 0.0
	for _, p := range u.p {
		largest = max(largest, p*p)
	}
	for j, p := range u.p {
		// In a row that depends on others in all of A, p is noise, and must not become the pivot.
		next := pivots[j] + w*p*p
		if next == 0 || pivots[j] == 0 && p*p <= noiseShare*noiseShare*largest {
			u.beta[j] = 0
			continue
		}
		u.beta[j] = w * p / next
		w *= pivots[j] / next
		pivots[j] = next
	}
}

// forward overwrites x with M⁻¹ x.
func (u rankOne) forward(x []float64) {
	sum, beta, x := 0.0, u.beta[:len(u.p)], x[:len(u.p)]
	for j, p := range u.p {
		x[j] -= p * sum
		sum += beta[j] * x[j]
	}
}

// backward overwrites x with M⁻ᵀ x.
func (u rankOne) backward(x []float64) {
	sum, beta, x := 0.0, u.beta[:len(u.p)], x[:len(u.p)]
	for j := len(u.p) - 1; j >= 0; j-- {
		x[j] -= beta[j] * sum
		sum += u.p[j] * x[j]
	}
}
