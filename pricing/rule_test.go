package pricing_test

import (
	"slices"
	"testing"

	"github.com/colgen/colgen/pricing"
)

func TestBatchListsTheColumnsAtAnElement(t *testing.T) {
	b := pricing.NewBatch([]*pricing.Column{{Elements: []pricing.Element{2, 0}}, {}, {Elements: []pricing.Element{2, 2}}})
	for e, want := range [][]int32{{0}, nil, {0, 2, 2}, nil, nil} {
		if got := b.Using(pricing.Element(e)); !slices.Equal(got, want) {
			t.Errorf("element %d is in %v, want %v", e, got, want)
		}
	}
}

// length is a rule whose coefficient is the square of a column's length.
type length struct{}

func (length) MarshalBinary() ([]byte, error) { return nil, nil }

func (length) Coefficients(b *pricing.Batch, set func(int, float64)) {
	for i, c := range b.Columns {
		set(i, float64(len(c.Elements)*len(c.Elements)))
	}
}

func TestQueryPricesAWholeColumn(t *testing.T) {
	c := pricing.Column{Cost: 7}
	c.Add(0, 1)
	c.Add(1, 3)
	q := pricing.Query{Prices: []float64{10, 100}, Weight: -1, Rules: []pricing.PricedRule{{Rule: length{}, Price: 0.25}}}
	if got := q.Price(c); got != -7+10+300+1 {
		t.Errorf("price %v, want 304", got)
	}
}
