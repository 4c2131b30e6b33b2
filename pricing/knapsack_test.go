package pricing_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/colgen/colgen/pricing"
)

func ExampleKnapsack() {
	knapsack := pricing.NewKnapsack([]pricing.Item{
		{Element: 0, Weight: 45, Max: 2},
		{Element: 1, Weight: 36, Max: 2},
		{Element: 2, Weight: 14, Max: 5},
	}, 100)
	result, _ := knapsack.Price(context.Background(), pricing.Query{Prices: []float64{-8, -7, -2}})
	fmt.Println(result.Columns[0].Elements, result.Columns[0].Amounts, result.Bounds)
	// Output: [1 2] [2 2] [-18]
}

func knapsackAllows(items []pricing.Item, capacity int64, pairs []pricing.Pair, c pricing.Column) bool {
	for _, item := range items {
		amount := c.Amount(item.Element)
		if amount > float64(item.Max) {
			return false
		}
		capacity -= item.Weight * int64(amount)
	}
	for _, p := range pairs {
		if !p.Allows(c) {
			return false
		}
	}
	return capacity >= 0
}

func cheapestByEnumeration(items []pricing.Item, capacity int64, q pricing.Query) float64 {
	c := pricing.Column{Amounts: make([]float64, len(items))}
	for _, item := range items {
		c.Elements = append(c.Elements, item.Element)
	}
	best := math.Inf(1)
	for i := 0; ; i = 0 {
		if price := q.Price(c); price < best && knapsackAllows(items, capacity, q.Pairs, c) {
			best = price
		}
		for ; i < len(items) && c.Amounts[i] == float64(items[i].Max); i++ {
			c.Amounts[i] = 0
		}
		if i == len(items) {
			return best
		}
		c.Amounts[i]++
	}
}

func TestKnapsackAgreesWithEnumeration(t *testing.T) {
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		scale := []int64{10, 300, 1e12}[seed%3]
		items := make([]pricing.Item, rng.IntN(9))
		q := pricing.Query{Prices: make([]float64, len(items)+1), Targets: []float64{-rng.Float64()}}
		noise := []float64{0, 0.01, 2}[rng.IntN(3)]
		once := []pricing.Element{pricing.Element(len(items))} // which no item has
		for i := range items {
			items[i] = pricing.Item{Element: pricing.Element(i), Weight: rng.Int64N(scale) - scale/8, Max: rng.IntN(4)}
			q.Prices[i] = -float64(items[i].Weight)/float64(scale) + noise*rng.NormFloat64()
			if items[i].Max <= 1 {
				once = append(once, items[i].Element)
			}
		}
		for range rng.IntN(5) {
			a, b := once[rng.IntN(len(once))], once[rng.IntN(len(once))]
			q.Pairs = append(q.Pairs, pricing.Pair{A: a, B: b, Together: rng.IntN(2) == 0})
		}
		capacity := rng.Int64N(3*scale) - scale/4

		result, err := pricing.NewKnapsack(items, capacity).Price(t.Context(), q)
		if err != nil {
			t.Fatal(err)
		}
		want, got := cheapestByEnumeration(items, capacity, q), math.Inf(1)
		for _, c := range result.Columns {
			if !knapsackAllows(items, capacity, q.Pairs, c) {
				t.Fatalf("seed %d: %v is not allowed", seed, c)
			}
			got = min(got, q.Price(c))
		}
		if math.Abs(got-want) > 1e-12 || math.Abs(result.Bounds[0]-want) > 1e-12 {
			t.Fatalf("seed %d: price %v and bound %v, want %v", seed, got, result.Bounds[0], want)
		}
	}
}

// correlatedItems have prices that are proportional to their weights, up to the noise.
func correlatedItems(n int, capacity int64, noise float64) ([]pricing.Item, pricing.Query) {
	rng := rand.New(rand.NewPCG(uint64(n), 2))
	items, q := make([]pricing.Item, n), pricing.Query{Prices: make([]float64, n), Targets: []float64{math.Inf(-1)}}
	for i := range items {
		items[i] = pricing.Item{Element: pricing.Element(i), Weight: 1 + rng.Int64N(capacity/3), Max: 1}
		q.Prices[i] = -float64(items[i].Weight) / float64(capacity) * (1 + noise*rng.Float64())
	}
	return items, q
}

// With prices equal to weights no state dominates another, and the list of states has to be split.
func TestKnapsackFindsAPlantedSubsetSum(t *testing.T) {
	items, q := correlatedItems(23, 1<<45, 0)
	var capacity int64
	for i := 0; i < len(items); i += 2 {
		capacity += items[i].Weight
	}
	result, err := pricing.NewKnapsack(items, capacity).Price(t.Context(), q)
	if err != nil {
		t.Fatal(err)
	}
	if c := result.Columns[0]; !knapsackAllows(items, capacity, nil, c) || -q.Price(c)*(1<<45) != float64(capacity) {
		t.Errorf("%v does not fill the knapsack", c)
	}
}

func TestKnapsackOnAProblemTooHardToFinish(t *testing.T) {
	items, q := correlatedItems(200, 1<<58, 1e-9)
	k := pricing.NewKnapsack(items, 1<<58)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := k.Price(ctx, q); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	q.Targets[0] = -0.99
	result, err := k.Price(t.Context(), q)
	if err != nil || q.Price(result.Columns[0]) >= -0.99 || result.Bounds[0] > -1 {
		t.Errorf("an easy target gave %v, %v", result, err)
	}
}

func TestKnapsackExplainsBadItems(t *testing.T) {
	for want, items := range map[string][]pricing.Item{
		"twice":           {{Weight: 1, Max: 1}, {Weight: 2, Max: 1}},
		"negative":        {{Weight: 1, Max: -1}},
		"weighs":          {{Weight: math.MaxInt64, Max: 1}},
		"room":            {{Weight: math.MinInt64, Max: 2}},
		"the problem has": {{Element: 7, Weight: 1, Max: 1}},
	} {
		_, err := pricing.NewKnapsack(items, 5).Price(t.Context(), pricing.Query{Prices: []float64{-1}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkKnapsack(b *testing.B) {
	for _, capacity := range []int64{1e3, 1e5, 1e12} {
		for _, noise := range []float64{1, 1e-3} {
			b.Run(fmt.Sprintf("capacity=%g/noise=%g", float64(capacity), noise), func(b *testing.B) {
				items, q := correlatedItems(200, capacity, noise)
				k := pricing.NewKnapsack(items, capacity)
				for b.Loop() {
					if _, err := k.Price(b.Context(), q); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
