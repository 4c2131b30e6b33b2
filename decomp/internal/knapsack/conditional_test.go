package knapsack

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/pricing"
)

func TestConditionalPricesMatchEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var table Conditional
	for range 500 {
		var (
			items  []pricing.Item
			prices []float64
		)
		for e := range 1 + r.IntN(8) {
			items = append(items, pricing.Item{Element: pricing.Element(e), Weight: r.Int64N(15) - 3, Max: 1})
			prices = append(prices, float64(r.IntN(21)-14))
		}
		capacity := r.Int64N(25)
		want := [2][]float64{slices.Repeat([]float64{math.Inf(1)}, len(items)), slices.Repeat([]float64{math.Inf(1)}, len(items))}
		for set := range 1 << len(items) {
			weight, price := int64(0), 0.0
			for i, item := range items {
				weight, price = weight+int64(set>>i&1)*item.Weight, price+float64(set>>i&1)*prices[i]
			}
			for i := 0; weight <= capacity && i < len(items); i++ {
				want[set>>i&1][i] = min(want[set>>i&1][i], price)
			}
		}
		without, with, _ := table.Solve(items, capacity, prices)
		if !slices.Equal(without, want[0]) || !slices.Equal(with, want[1]) {
			t.Fatalf("%v at %v within %d: got %v and %v, want %v", items, prices, capacity, without, with, want)
		}
	}
}
