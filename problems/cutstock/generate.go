package cutstock

import (
	"fmt"
	"math/rand/v2"
)

// A Recipe describes a random instance.
type Recipe struct {
	Seed        uint64
	Orders      int
	Stock       int // the length of a roll
	MaxQuantity int // of one order
}

// Generate makes orders whose lengths are whole, from a twentieth to a half of the stock.
// The same recipe gives the same instance.
func Generate(r Recipe) (*Instance, error) {
	if r.Orders < 1 || r.Orders > mostLengths || r.Stock < 2 || r.MaxQuantity < 1 {
		return nil, fmt.Errorf("an instance needs from 1 to %d orders, a stock of 2 or more, and quantities of 1 or more", mostLengths)
	}
	rng := rand.New(rand.NewPCG(r.Seed, 0))
	in := &Instance{Stock: float64(r.Stock)}
	shortest := max(1, r.Stock/20)
	for range r.Orders {
		in.Orders = append(in.Orders, Order{float64(shortest + rng.IntN(r.Stock/2-shortest+1)), int64(1 + rng.IntN(r.MaxQuantity))})
	}
	if _, err := in.jobs(); err != nil {
		return nil, err
	}
	return in, nil
}
