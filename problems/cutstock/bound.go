package cutstock

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/colgen/colgen/pricing"
)

// A proof is a bound on the cost, in exact arithmetic. If no pattern of stock s is worth more than K(s) at some prices y,
// then for every λ with λ K(s) <= cost(s) on each unlimited stock, no plan costs less than
//
//	λ Σ y(i) demand(i) - Σ count(s) max(0, λ K(s) - cost(s)).
//
// With one stock that is the bound of Farley (1990). If it grows with λ for ever, there is no plan.
type proof struct {
	prices     []float64 // λ y
	rollWorth  []float64 // of each stock: the greater of its cost and λ K
	bound      *big.Rat  // nil in the zero proof
	impossible bool
}

// materialProof prices each piece by its length.
func (j *job) materialProof() proof {
	capacities := make([]int64, len(j.stocks))
	for k, s := range j.stocks {
		capacities[k] = s.capacity
	}
	return j.proofFrom(j.weights, capacities)
}

// withoutItemsOf sets to zero the duals of the items that fit certain stocks, where rounding errors have left them more.
func (j *job) withoutItemsOf(duals []float64, chosen func(stock) bool) []float64 {
	duals = slices.Clone(duals)
	for _, s := range j.stocks {
		for item := 0; item < min(len(duals), len(j.weights)) && chosen(s); item++ {
			if j.weights[item] <= s.capacity {
				duals[item] = 0
			}
		}
	}
	return duals
}

// prove makes a proof from any finite duals, by rounding them to whole numbers and bounding the best patterns.
func (j *job) prove(ctx context.Context, duals []float64) (proof, error) {
	duals = j.withoutItemsOf(duals, func(s stock) bool { return s.cost == 0 && !s.counted() })
	rate := 0.0 // times the capacity, it bounds the worth of a pattern
	for item, y := range duals {
		rate = max(rate, y/float64(j.weights[item]))
	}
	top := 0.0
	for item, y := range duals {
		top += max(0, y) * float64(j.most(item))
	}
	top = min(top, rate*float64(j.capacity))
	worth, prices := make([]int64, len(duals)), make([]float64, len(duals))
	for item, y := range duals {
		if y > 0 && top > 0 {
			worth[item] = int64(math.Round(math.Ldexp(y/top, dualBits)))
			prices[item] = -float64(worth[item])
		}
	}
	most := make([]int64, len(j.stocks))
	for k := 0; k < len(most) && top > 0; k++ {
		var err error
		if most[k], err = j.mostWorth(ctx, j.stocks[k], prices, math.Ldexp(j.stocks[k].cost/top, dualBits)); err != nil {
			return proof{}, err
		}
	}
	return j.proofFrom(worth, most), nil
}

// mostWorth bounds the worth of a pattern of a stock. A knapsack may settle for a loose bound once it has beaten what is
// expected. The patterns of a scarce stock are worth more than its cost, so there it is asked again to beat its own best.
func (j *job) mostWorth(ctx context.Context, s stock, prices []float64, expected float64) (int64, error) {
	knapsack, q := j.knapsack(s.capacity), pricing.Query{Prices: prices, Targets: []float64{-expected}}
	for {
		best, err := knapsack.Price(ctx, q)
		if err != nil {
			return 0, err
		}
		found := q.Price(best.Columns[0])
		if !s.counted() || found >= q.Targets[0] || found <= best.Bounds[0] {
			return int64(math.Ceil(-best.Bounds[0])), nil
		}
		q.Targets[0] = found
	}
}

// proofFrom takes the worth of each item and the most of a pattern of each stock. The bound is concave in λ, and bends at
// each cost(s) / K(s), so it walks up those while the slope is positive.
func (j *job) proofFrom(worth, most []int64) proof {
	var bends []int
	at := make([]*big.Rat, len(j.stocks))
	for k, s := range j.stocks {
		if most[k] > 0 {
			bends, at[k] = append(bends, k), new(big.Rat).Quo(exactly(s.cost), big.NewRat(most[k], 1))
		}
	}
	slices.SortStableFunc(bends, func(a, b int) int { return at[a].Cmp(at[b]) })
	p := proof{bound: new(big.Rat)}
	slope, lambda := new(big.Rat).SetInt(j.total(worth)), new(big.Rat)
	cost, perRoll := 0.0, 1.0 // λ as a quotient of floats
	for _, k := range bends {
		if slope.Sign() <= 0 {
			break
		}
		rise := new(big.Rat).Sub(at[k], lambda)
		p.bound.Add(p.bound, rise.Mul(rise, slope))
		lambda, cost, perRoll = at[k], j.stocks[k].cost, float64(most[k])
		if j.stocks[k].counted() {
			slope.Sub(slope, rise.Mul(exactly(j.stocks[k].count), big.NewRat(most[k], 1)))
		} else {
			slope.SetInt64(0)
		}
	}
	if slope.Sign() > 0 {
		p.impossible, cost = true, 1
	}
	for _, w := range worth {
		p.prices = append(p.prices, float64(w)*cost/perRoll)
	}
	for k, s := range j.stocks {
		p.rollWorth = append(p.rollWorth, max(s.cost, float64(most[k])*cost/perRoll))
	}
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

func (p proof) beats(other proof) bool {
	return other.bound == nil || !other.impossible && (p.impossible || p.bound.Cmp(other.bound) > 0)
}

// fractional is the bound, rounded down to a float64.
func (p proof) fractional() float64 {
	x, _ := p.bound.Float64()
	switch {
	case p.impossible:
		return math.Inf(1)
	case new(big.Rat).SetFloat64(x).Cmp(p.bound) > 0:
		return math.Nextafter(x, 0)
	}
	return x
}

// whole is the bound, rounded up to a multiple of the step by which the costs of whole plans differ.
func (p proof) whole(step *big.Rat) float64 {
	if p.impossible {
		return math.Inf(1)
	}
	steps := new(big.Rat).Quo(p.bound, step)
	whole, rest := new(big.Int).QuoRem(steps.Num(), steps.Denom(), new(big.Int))
	whole.Add(whole, big.NewInt(int64(rest.Sign())))
	x, _ := steps.Mul(steps.SetInt(whole), step).Float64()
	return x
}

// mostDual is the most that a piece can be worth in a proof: a roll's cost, unless stock is scarce.
func (j *job) mostDual() float64 {
	const anySum = 1e100 // which is finite however it is added up
	if slices.ContainsFunc(j.stocks, stock.counted) {
		return anySum
	}
	return j.dearest()
}
