package cutstock

import (
	"context"
	"math"
	"math/big"

	"github.com/colgen/colgen/pricing"
)

// A proof is a bound on the rolls, in exact arithmetic: if no pattern is worth more than 1 at some prices,
// the worth of all the orders is a number of rolls that no plan is below (Farley, 1990).
type proof struct {
	prices []float64
	bound  *big.Rat
}

// materialProof prices each piece by its share of a roll.
func (j *job) materialProof() proof { return j.proofFrom(j.weights, j.capacity) }

// prove makes a proof from any finite duals, by rounding them to whole numbers and bounding the best pattern.
func (j *job) prove(ctx context.Context, duals []float64) (proof, error) {
	rate := 0.0 // times the capacity, it bounds the worth of a pattern
	for item, y := range duals {
		rate = max(rate, y/float64(j.weights[item]))
	}
	top := 0.0
	for item, y := range duals {
		top += max(0, y) * float64(j.most(item))
	}
	top = min(top, rate*float64(j.capacity))
	worth, q := make([]int64, len(duals)), pricing.Query{Prices: make([]float64, len(duals)), Targets: []float64{-math.Ldexp(1/top, dualBits)}}
	for item, y := range duals {
		if y > 0 && top > 0 {
			worth[item] = int64(math.Round(math.Ldexp(y/top, dualBits)))
			q.Prices[item] = -float64(worth[item])
		}
	}
	best, err := j.knapsack().Price(ctx, q)
	if err != nil {
		return proof{}, err
	}
	return j.proofFrom(worth, max(1, int64(math.Ceil(-best.Bounds[0])))), nil
}

func (j *job) proofFrom(worth []int64, perRoll int64) proof {
	p := proof{prices: make([]float64, len(worth))}
	for item, w := range worth {
		p.prices[item] = float64(w) / float64(perRoll)
	}
	p.bound = new(big.Rat).SetFrac(j.total(worth), big.NewInt(perRoll))
	return p
}

// total is the sum over all the pieces ordered.
func (j *job) total(each []int64) *big.Int {
	var sum, term big.Int
	for item, x := range each {
		sum.Add(&sum, term.Mul(big.NewInt(x), big.NewInt(j.demands[item])))
	}
	return &sum
}

// fractional is the bound, rounded down to a float64.
func (p proof) fractional() float64 {
	x, _ := p.bound.Float64()
	if new(big.Rat).SetFloat64(x).Cmp(p.bound) > 0 {
		return math.Nextafter(x, 0)
	}
	return x
}

// whole is the bound, rounded up to whole rolls.
func (p proof) whole() float64 {
	rolls, rest := new(big.Int).QuoRem(p.bound.Num(), p.bound.Denom(), new(big.Int))
	return float64(rolls.Int64() + int64(rest.Sign()))
}
