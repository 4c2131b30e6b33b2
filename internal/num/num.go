// Package num holds the small measures of floating-point numbers that several packages need.
package num

import "math"

// Finite reports whether x is neither infinite nor NaN.
func Finite(x float64) bool { return x-x == 0 }

// ValidBounds is false for a lower bound of +Inf, an upper bound of -Inf, and NaN.
// Bounds that cross are valid, and make a problem infeasible.
func ValidBounds(lower, upper float64) bool { return lower < math.Inf(1) && upper > math.Inf(-1) }

// Fraction is the distance from x to the nearest whole number.
func Fraction(x float64) float64 { return math.Abs(x - math.Round(x)) }

// Largest is the maximum norm. It is NaN if an entry is.
func Largest(v []float64) float64 {
	var bits uint64 // which are ordered as the sizes are
	for _, x := range v {
		bits = max(bits, math.Float64bits(x)&^(1<<63))
	}
	return math.Float64frombits(bits)
}

// Zeros returns n zeros, in the old slice's memory if they fit.
func Zeros[T any](old []T, n int) []T {
	if n > cap(old) {
		return make([]T, n, n+n/4)
	}
	clear(old[:n])
	return old[:n]
}
