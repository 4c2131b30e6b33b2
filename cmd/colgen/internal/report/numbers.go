package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Num writes a number for people, with ten significant digits at most: 18,880.5.
func Num(x float64) string { return grouped(x, 10) }

// Brief is like Num, with six digits, for the cells of a table.
func Brief(x float64) string { return grouped(x, 6) }

// Precise is like Num, with all the digits that a tolerance could concern.
func Precise(x float64) string { return grouped(x, 14) }

func grouped(x float64, digits int) string {
	size := math.Abs(x)
	switch {
	case x == 0:
		return "0"
	case math.IsInf(x, 0):
		return strings.ToLower(strings.TrimPrefix(fmt.Sprint(x), "+"))
	case !(size >= 1e-5 && size < 1e15):
		return strconv.FormatFloat(x, 'g', digits, 64)
	}
	s := strconv.FormatFloat(size, 'f', max(0, digits-1-int(math.Floor(math.Log10(size)))), 64)
	whole, fraction, _ := strings.Cut(s, ".")
	s = strings.TrimRight("."+fraction, ".0")
	for ; len(whole) > 3; whole = whole[:len(whole)-3] {
		s = "," + whole[len(whole)-3:] + s
	}
	if x < 0 {
		return "-" + whole + s
	}
	return whole + s
}

// Percent writes a share with three digits: 0.123 is 12.3%.
func Percent(share float64) string { return grouped(100*share, 3) + "%" }

// Count writes "1 arc" or "1,200 arcs"; a noun that ends in y, as "city" does, gets its own plural.
func Count(n int, noun string) string {
	if stem, ok := strings.CutSuffix(noun, "ty"); ok && n != 1 {
		noun = stem + "ties"
	} else if n != 1 {
		noun += "s"
	}
	return Num(float64(n)) + " " + noun
}

// Exact writes a number for a table, with every digit. An infinite one is left empty, as in the input.
func Exact(x float64) string {
	switch size := math.Abs(x); {
	case math.IsInf(x, 0):
		return ""
	case x == 0 || size >= 1e-5 && size < 1e15:
		return strconv.FormatFloat(x+0, 'f', -1, 64) // -0 becomes 0
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// Unrounded writes a number with the digits that tell it from its neighbours, since fewer could overstate a bound.
func Unrounded(x float64) string {
	mantissa, _, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'e', -1, 64), "e")
	return grouped(x, len(strings.Replace(mantissa, ".", "", 1)))
}
