package milp

import "math"

const (
	// exactIntegers is the size up to which floating-point numbers hold every integer, with room for a sum.
	exactIntegers = 1 << 50

	// largestMultiple limits the integers that fractions are scaled to. Beyond it any numbers pass for fractions.
	largestMultiple = 1e7
)

// Step is the largest number of which every coefficient is an integer multiple, but for rounding, or 0 if there is none.
// Where the variables are integers, the sum of the terms is a multiple of it too.
func Step(terms []Term) float64 {
	smallest, largest, integers := math.Inf(1), 0.0, true
	for _, t := range terms {
		size := math.Abs(t.Value)
		smallest, largest = min(smallest, size), max(largest, size)
		integers = integers && size == math.Floor(size)
	}
	if integers && largest < exactIntegers {
		var divisor int64
		for k := 0; k < len(terms) && divisor != 1; k++ {
			divisor = GCD(divisor, int64(terms[k].Value))
		}
		return float64(divisor)
	}
	multiple := 1.0 // of the step, in the smallest coefficient
	for _, t := range terms {
		multiple *= denominator(math.Abs(t.Value) / smallest * multiple)
		if multiple*largest > largestMultiple*smallest {
			return 0
		}
	}
	return smallest / multiple
}

// denominator is the least q that makes q·x an integer, but for rounding. It runs through the convergents of the
// continued fraction of x, and gives up beyond largestMultiple.
func denominator(x float64) float64 {
	previous, q := 0.0, 1.0
	for rest := x; q <= largestMultiple && Fraction(q*x) > Rounding/4*q*x; {
		rest = 1 / (rest - math.Floor(rest))
		previous, q = q, math.Floor(rest)*q+previous
	}
	return q
}

// GCD is the greatest common divisor, which is not negative.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// Fraction is the distance from x to the nearest integer.
func Fraction(x float64) float64 { return math.Abs(x - math.RoundToEven(x)) }

// AllInteger reports whether every variable of the terms is an integer.
func (p *Problem) AllInteger(terms []Term) bool {
	for _, t := range terms {
		if !p.Integer[t.Index] {
			return false
		}
	}
	return true
}

// ObjectiveStep is the distance between the values that the objective can take, or 0 if they are not evenly spaced.
func (p *Problem) ObjectiveStep() float64 {
	var terms []Term
	for j, c := range p.Cost {
		if c == 0 {
			continue
		}
		if !p.Integer[j] {
			return 0
		}
		terms = append(terms, Term{Index: int32(j), Value: c})
	}
	return Step(terms)
}
