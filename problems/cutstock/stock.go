package cutstock

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/colgen/colgen/pricing"
)

// A Stock is a kind of roll that can be bought or is at hand.
type Stock struct {
	Length float64
	Cost   float64 // of one roll
	Count  int64   // how many there are; 0 means any number

	// Material limits the stock to the orders of that material, in any letter case. A stock with none serves all.
	Material string
}

// mostStocks limits the kinds of stock, since each round of pricing solves a knapsack for each.
const mostStocks = 10_000

func (s Stock) check() error {
	const dearest = 1e15
	switch {
	case !(s.Length > 0) || math.IsInf(s.Length, 0):
		return fmt.Errorf("the stock length is %v; it must be positive", s.Length)
	case !(s.Cost >= 0 && s.Cost <= dearest):
		return fmt.Errorf("the cost %v is not between 0 and %g", s.Cost, dearest)
	case s.Count < 0 || s.Count > mostPieces:
		return fmt.Errorf("the count %d is not between 0 and %d", s.Count, mostPieces)
	}
	return nil
}

func (s Stock) serves(material string) bool {
	return s.Material == "" || strings.EqualFold(s.Material, material)
}

// A stock is a Stock as a job sees it.
type stock struct {
	number   int // in Instance.Stocks, from 1; 0 stands for Instance.Stock
	capacity int64
	cost     float64
	count    float64 // +Inf for any number
}

func (s stock) counted() bool { return !math.IsInf(s.count, 1) }

// exactly is the decimal that a number stands for.
func exactly(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(decimal(x))
	return r
}

// costStep is the greatest number of which every cost is a whole multiple, or 1 if all are zero.
func costStep(stocks []stock) *big.Rat {
	step := new(big.Rat)
	for _, s := range stocks {
		cost := exactly(s.cost)
		a, b := new(big.Int).Mul(step.Num(), cost.Denom()), new(big.Int).Mul(cost.Num(), step.Denom())
		step.SetFrac(a.GCD(nil, nil, a, b), b.Mul(step.Denom(), cost.Denom()))
	}
	if step.Sign() == 0 {
		return step.SetInt64(1)
	}
	return step
}

// A batch is a number of rolls of one stock that are cut to one pattern.
type batch struct {
	pricing.Use
	stock int // in the job's stocks
}

// An assignment says from which stock each roll of a plan is cut.
type assignment struct {
	batches []batch
	left    []float64 // of each stock
	cost    float64   // +Inf if the stock does not suffice; the batches then lack some rolls
}

// assign gives each roll, from the fullest down, the cheapest stock that is left and holds it. That is optimal: whatever
// holds a roll holds all later ones, so exchanging two stocks never hurts. A pattern that is not cut keeps a batch of none.
func (j *job) assign(p plan) assignment {
	a := assignment{batches: make([]batch, 0, len(p))}
	for _, s := range j.stocks {
		a.left = append(a.left, s.count)
	}
	if len(j.stocks) > 1 {
		p = slices.Clone(p)
		slices.SortStableFunc(p, func(u, v pricing.Use) int { return cmp.Compare(j.weight(v.Column), j.weight(u.Column)) })
	}
	for _, u := range p {
		weight, wanted := j.weight(u.Column), u.Times
		for k, s := range j.stocks {
			if s.capacity < weight || a.left[k] <= 0 {
				continue
			}
			u.Times = min(wanted, a.left[k])
			a.batches = append(a.batches, batch{u, k})
			a.left[k], a.cost, wanted = a.left[k]-u.Times, a.cost+u.Times*s.cost, wanted-u.Times
			if wanted <= countTolerance {
				break
			}
		}
		if wanted > countTolerance {
			a.cost = math.Inf(1)
		}
	}
	return a
}

// cost is that of a plan on the best stock for it, or +Inf if there is not enough.
func (j *job) cost(p plan) float64 { return j.assign(p).cost }

// weight is the room that a pattern takes.
func (j *job) weight(pattern pricing.Column) (sum int64) {
	for at, item := range pattern.Elements {
		sum += int64(pattern.At(at)) * j.weights[item]
	}
	return sum
}
