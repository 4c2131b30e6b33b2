package check

import (
	"math"

	"github.com/colgen/colgen/master/internal/sparse"
)

// A Sum adds products in twice the working precision (Ogita, Rump and Oishi, "Accurate sum and dot product", 2005).
type Sum struct {
	high, low float64

	// Terms is the sum of the sizes of the products.
	Terms float64
}

// Add adds a times b.
func (s *Sum) Add(a, b float64) {
	term := float64(a * b)
	next := s.high + term
	part := next - s.high
	s.low += (s.high - (next - part)) + (term - part) + math.FMA(a, b, -term)
	s.high = next
	s.Terms += math.Abs(term)
}

// Value is the sum.
func (s *Sum) Value() float64 { return s.high + s.low }

// Less is the sum less x, which may be infinite.
func (s *Sum) Less(x float64) float64 { return (s.high - x) + s.low }

// Dot is the product of a row or a column with x.
func Dot(line []sparse.Entry, x []float64) (s Sum) {
	for _, e := range line {
		if v := x[e.Index]; v != 0 {
			s.Add(e.Value, v)
		}
	}
	return s
}
