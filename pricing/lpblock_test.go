package pricing_test

import (
	"math"
	"testing"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

func TestLPBlock(t *testing.T) {
	// The block is x - y <= 2 with x, y >= 0. They are elements 2 and 0, and x has a cost of its own.
	var m master.Model
	x, y := m.AddVar("x", 1, 0, math.Inf(1)), m.AddVar("y", 0, 0, math.Inf(1))
	m.AddRow("", math.Inf(-1), 2, master.Term{Var: x, Coef: 1}, master.Term{Var: y, Coef: -1})
	block, err := pricing.NewLPBlock(&m, []pricing.Element{2, 0})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ x, y, weight, want float64 }{
		{-4, 5, 1, -6},
		{-4, 5, 0, -8},
		{-4, 2, 1, math.Inf(-1)},
		{1, 1, 1, 0},
		{-4, 3 - 1e-12, 1, -6}, // the ray is level but for rounding
		{0, -1e-17, 0, 0},
	} {
		q := pricing.Query{Prices: []float64{c.y, 99, c.x}, Weight: c.weight}
		result, err := block.Price(t.Context(), q)
		if err != nil {
			t.Fatal(err)
		}
		last := result.Columns[len(result.Columns)-1]
		if math.IsInf(c.want, 0) {
			if !last.Ray || q.Price(last) >= 0 || last.Amount(2) > last.Amount(0) || result.Bounds != nil {
				t.Errorf("%v: %+v is no ray that pays", c, result)
			}
		} else if last.Ray || math.Abs(q.Price(last)-c.want) > 1e-9 || math.Abs(result.Bounds[0]-c.want) > 1e-9 {
			t.Errorf("%v: got %+v", c, result)
		}
	}
	if _, err := block.Price(t.Context(), pricing.Query{Prices: []float64{1}}); err == nil {
		t.Error("an element beyond the prices is accepted")
	}
	if _, err := pricing.NewLPBlock(&m, nil); err == nil {
		t.Error("too few elements are accepted")
	}

	m.AddRow("", 1, 0)
	empty, err := pricing.NewLPBlock(&m, []pricing.Element{0, 1})
	if err != nil {
		t.Fatal(err)
	}
	if result, err := empty.Price(t.Context(), pricing.Query{Prices: []float64{1, 1}}); err != nil || !math.IsInf(result.Bounds[0], 1) {
		t.Errorf("an empty block gave %+v, %v", result, err)
	}
}
