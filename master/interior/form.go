package interior

import (
	"math"

	"github.com/colgen/colgen/internal/cholesky"
	"github.com/colgen/colgen/internal/dense"
	"github.com/colgen/colgen/master/internal/lp"
)

// A form is a problem in the standard form
//
//	minimise c·x  subject to  A x = b,  x ≥ 0,  and  x[boxed[k]] + s[k] = upper[k],  s ≥ 0.
//
// The slacks s are stored after x in one vector, so that all that must stay positive is treated alike.
type form struct {
	a      cholesky.Matrix
	b, c   []float64
	offset float64
	boxed  []int32
	upper  []float64

	// The problem's variable origin[j] is its shift plus sign[j] x[j]. A fixed variable has no column. A free one
	// has two in a row, and split lists the first.
	problem *lp.Problem
	origin  []int32
	sign    []float64
	shift   []float64
	split   []int32
}

// A point is an iterate, or a direction. z holds the dual slack of each entry of x.
type point struct{ x, y, z []float64 }

func (f *form) newPoint() point {
	pairs := len(f.c) + len(f.boxed)
	return point{make([]float64, pairs), make([]float64, len(f.b)), make([]float64, pairs)}
}

func (p point) set(q point) {
	copy(p.x, q.x)
	copy(p.y, q.y)
	copy(p.z, q.z)
}

func newForm(p *lp.Problem) *form {
	m, n := p.Size()
	f := &form{problem: p, b: make([]float64, m), shift: make([]float64, n+m)}
	f.a = cholesky.Matrix{Rows: m, Start: make([]int32, 1, n+m+1),
		Index: make([]int32, 0, p.Entries+m), Value: make([]float64, 0, p.Entries+m)}
	for j := range int32(n + m) {
		switch lower, upper := p.Lower[j], p.Upper[j]; {
		case lower == upper:
			f.shift[j] = lower
		case math.IsInf(lower, -1) && math.IsInf(upper, 1):
			f.split = append(f.split, int32(len(f.c)))
			f.addColumn(j, 1, upper)
			f.addColumn(j, -1, upper)
		case math.Abs(lower) <= math.Abs(upper):
			f.shift[j] = lower
			f.addColumn(j, 1, upper-lower)
		default:
			f.shift[j] = upper
			f.addColumn(j, -1, upper-lower)
		}
	}
	f.offset = p.Objective(f.shift)
	for i := range f.b {
		f.b[i] = f.shift[n+i]
		for _, e := range p.Rows.At(int32(i)) {
			f.b[i] -= e.Value * f.shift[e.Index]
		}
	}
	return f
}

func (f *form) addColumn(j int32, sign, width float64) {
	if n := int32(f.problem.Cols.Len()); j >= n {
		f.a.Add(j-n, -sign)
	} else {
		for _, e := range f.problem.Cols.At(j) {
			f.a.Add(e.Index, sign*e.Value)
		}
	}
	f.a.EndColumn()
	if !math.IsInf(width, 1) {
		f.boxed, f.upper = append(f.boxed, int32(len(f.c))), append(f.upper, width)
	}
	f.c, f.origin, f.sign = append(f.c, sign*f.problem.Cost[j]), append(f.origin, j), append(f.sign, sign)
}

// values returns the problem's variables at x.
func (f *form) values(x []float64) []float64 {
	return f.addMoves(append([]float64(nil), f.shift...), x)
}

func (f *form) addMoves(values, x []float64) []float64 {
	for j, from := range f.origin {
		values[from] += f.sign[j] * x[j]
	}
	return values
}

// allReducedCosts returns those of the problem's variables, the logical ones included.
func (f *form) allReducedCosts(y []float64) []float64 {
	d := make([]float64, len(f.shift))
	copy(d[len(d)-len(y):], y)
	f.problem.Price(d, f.problem.Cost)
	return d
}

func (f *form) objective(x []float64) float64 { return f.offset + dense.Dot(f.c, x) }

func (f *form) dualObjective(p point) float64 {
	return f.offset + dense.Dot(f.b, p.y) - dense.Dot(f.upper, p.z[len(f.c):])
}

// primalResiduals sets rows to b - A x and boxes to upper - x - s.
func (f *form) primalResiduals(x, rows, boxes []float64) {
	copy(rows, f.b)
	f.a.SubtractProduct(x, rows)
	for k, j := range f.boxed {
		boxes[k] = f.upper[k] - x[j] - x[len(f.c)+k]
	}
}

// reducedCosts sets the first entries of d to c - Aᵀ y.
func (f *form) reducedCosts(y, d []float64) {
	f.a.TransposedProduct(y, d)
	for j, c := range f.c {
		d[j] = c - d[j]
	}
}

// longestStep returns the largest t for which x + t dx is not negative, for a positive x.
func longestStep(x, dx []float64) float64 {
	step := math.MaxFloat64
	dx = dx[:len(x)]
	for j, v := range x {
		if v+step*dx[j] < 0 {
			step = -v / dx[j]
		}
	}
	return step
}
