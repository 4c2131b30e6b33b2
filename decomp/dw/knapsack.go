package dw

import (
	"math"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// largestWhole limits the weights, amounts and capacity of a knapsack. Below it, the rounding of a scaled
// decimal is far less than one.
const largestWhole = 1e12

type knapsack struct {
	items    []pricing.Item
	capacity int64
}

// asKnapsack recognises one inequality with decimal coefficients, over integers that start at zero.
// The elements of its variables count from first. It is nil for any other model.
func asKnapsack(m *master.Model, first pricing.Element) *knapsack {
	if len(m.Rows) != 1 || math.IsInf(m.Rows[0].Lower, 0) == math.IsInf(m.Rows[0].Upper, 0) {
		return nil
	}
	sign, limit := 1.0, m.Rows[0].Upper
	if math.IsInf(limit, 0) {
		sign, limit = -1, -m.Rows[0].Lower
	}
	numbers := make([]float64, len(m.Vars), len(m.Vars)+1)
	for _, t := range m.Rows[0].Terms {
		numbers[t.Var] += sign * t.Coef
	}
	numbers, ok := wholeMultiple(append(numbers, limit))
	if !ok {
		return nil
	}
	room := numbers[len(m.Vars)]
	k := &knapsack{capacity: int64(room)}
	for j, v := range m.Vars {
		if !v.Integer || math.Ceil(v.Lower) != 0 || v.Upper < 0 {
			return nil
		}
		if numbers[j] < 0 {
			room -= numbers[j] * math.Floor(v.Upper)
		}
	}
	for j, v := range m.Vars {
		most := math.Floor(v.Upper)
		if numbers[j] > 0 {
			most = min(most, max(0, math.Floor(room/numbers[j])))
		}
		if room > largestWhole || most > math.MaxInt32 {
			return nil
		}
		k.items = append(k.items, pricing.Item{Element: first + pricing.Element(j), Weight: int64(numbers[j]), Max: int(most)})
	}
	return k
}

// wholeMultiple scales the numbers by the least power of ten that makes them all whole.
func wholeMultiple(numbers []float64) ([]float64, bool) {
	scaled := make([]float64, len(numbers))
	for factor := 1.0; factor <= largestWhole; factor *= 10 {
		whole := true
		for j, x := range numbers {
			scaled[j] = math.Round(x * factor)
			whole = whole && scaled[j]/factor == x && math.Abs(scaled[j]) <= largestWhole
		}
		if whole {
			return scaled, true
		}
	}
	return nil, false
}
