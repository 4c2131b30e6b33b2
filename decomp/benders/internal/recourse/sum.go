package recourse

import (
	"math"
	"slices"

	"github.com/colgen/colgen/master"
)

// A sum adds up affine functions, in time linear in their terms.
type sum struct {
	constant    float64
	coefs, size []float64 // by variable: the sum, and that of the absolute terms
	touched     []master.Var
}

func newSum(vars int) *sum { return &sum{coefs: make([]float64, vars), size: make([]float64, vars)} }

func (s *sum) add(weight float64, f Affine) {
	s.constant += weight * f.Constant
	for _, t := range f.Slope {
		coef := weight * t.Coef
		if coef == 0 {
			continue
		}
		if s.size[t.Var] == 0 {
			s.touched = append(s.touched, t.Var)
		}
		s.coefs[t.Var] += coef
		s.size[t.Var] += math.Abs(coef)
	}
}

// take returns the sum, with its terms in order and none that is only rounding, and starts a new one.
func (s *sum) take() Affine {
	slices.Sort(s.touched)
	f := Affine{Constant: s.constant, Slope: make([]master.Term, 0, len(s.touched))}
	largest := 0.0
	for _, j := range s.touched {
		largest = max(largest, s.size[j])
	}
	for _, j := range s.touched {
		if math.Abs(s.coefs[j]) > cancelled*largest {
			f.Slope = append(f.Slope, j.Times(s.coefs[j]))
		}
		s.coefs[j], s.size[j] = 0, 0
	}
	s.constant, s.touched = 0, s.touched[:0]
	return f
}
