package vrp

import "math"

// wholeScale is the least power of ten that makes all the values whole, or 0 if there is no small one.
func wholeScale(lists ...[]float64) float64 {
	scale := 1.0
	for _, values := range lists {
		for _, x := range values {
			for math.Abs(x*scale-math.Round(x*scale)) > decimalTolerance*x*scale {
				if scale *= 10; scale > math.Pow10(maxDecimals) {
					return 0
				}
			}
		}
	}
	return scale
}

// makeWhole scales the lists to whole numbers, and reports whether it could.
func makeWhole(lists ...[]float64) bool {
	scale := wholeScale(lists...)
	if scale == 0 {
		return false
	}
	for _, values := range lists {
		for i, x := range values {
			values[i] = math.Round(x * scale)
		}
	}
	return true
}

// tidy removes the error that adding decimals in binary leaves in their sum.
func tidy(x float64) float64 {
	scale := math.Pow10(maxDecimals)
	if decimal := math.Round(x*scale) / scale; math.Abs(x-decimal) <= 100*decimalTolerance*x {
		return decimal
	}
	return x
}
