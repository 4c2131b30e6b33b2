package dense

// A tile is a square block stored by columns.
type tile [side * side]float64

// tiles is a run of tiles in memory: entry (i, j) of tile s is data[s*step+j*stride+i].
type tiles struct {
	data         []float64
	stride, step int
}

// Dot returns the inner product of x and the first len(x) entries of y.
func Dot(x, y []float64) float64 { return dot(x, y[:len(x)]) }

// Axpy adds alpha x to the first len(x) entries of y.
func Axpy(alpha float64, x, y []float64) { axpy(alpha, x, y[:len(x)]) }

// The kernels in Go. They define what the assembly must do.

func dotGo(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func axpyGo(alpha float64, x, y []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += alpha * v
	}
}

// multiplyGo adds alpha Aₛ Bᵀ to tile s of c, for each s below count. Aₛ is the sliver at a[s*step], B is the
// sliver b, and both have depth columns. Count and depth are positive.
func multiplyGo(c tiles, count int, alpha float64, a []float64, step int, b []float64, depth int) {
	b = b[:depth*side]
	for s := range count {
		sliver := a[s*step:][:len(b)]
		for j := 0; j < side; j += 2 {
			for i := 0; i < side; i += 4 {
				var l0, l1, l2, l3, r0, r1, r2, r3 float64
				for k := 0; k < len(b); k += side {
					u, v := sliver[k+i:k+i+4:k+i+4], b[k+j:k+j+2:k+j+2]
					l0, l1, l2, l3 = l0+u[0]*v[0], l1+u[1]*v[0], l2+u[2]*v[0], l3+u[3]*v[0]
					r0, r1, r2, r3 = r0+u[0]*v[1], r1+u[1]*v[1], r2+u[2]*v[1], r3+u[3]*v[1]
				}
				at := c.data[s*c.step+j*c.stride+i:]
				l, r := at[:4], at[c.stride:][:4]
				l[0], l[1], l[2], l[3] = l[0]+alpha*l0, l[1]+alpha*l1, l[2]+alpha*l2, l[3]+alpha*l3
				r[0], r[1], r[2], r[3] = r[0]+alpha*r0, r[1]+alpha*r1, r[2]+alpha*r2, r[3]+alpha*r3
			}
		}
	}
}

// substituteGo overwrites each of count tiles X, step apart in x, with X L⁻ᵀ. It reads only the part of l below
// the diagonal, whose reciprocals are in inverse. Count is positive.
func substituteGo(x []float64, step, count int, l *tile, inverse *[side]float64) {
	for s := range count {
		t := (*tile)(x[s*step:])
		for j := range side {
			column := t[j*side:][:side]
			for i := range column {
				column[i] *= inverse[j]
			}
			for k := j + 1; k < side; k++ {
				axpyGo(-l[j*side+k], column, t[k*side:])
			}
		}
	}
}

// copyLinesGo copies count runs of eight numbers, which lie the given steps apart. Count is positive.
func copyLinesGo(to []float64, toStep int, from []float64, fromStep, count int) {
	for s := range count {
		*(*[side]float64)(to[s*toStep:]) = [side]float64(from[s*fromStep:])
	}
}
