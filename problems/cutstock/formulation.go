package cutstock

import (
	"context"
	"math"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/pricing"
)

// problem asks for at most that many rolls, of the oracle's patterns, that cover the demands.
func (j *job) problem(oracle pricing.Oracle, rolls float64) *decomp.Problem {
	p := &decomp.Problem{ObjectiveStep: 1}
	for _, demand := range j.demands {
		p.AtLeast(float64(demand), p.AddInteger(0).Times(1))
	}
	p.AddSubproblem(oracle, decomp.Block{Max: rolls, Step: 1})
	return p
}

func (j *job) knapsack() *pricing.Knapsack {
	var items []pricing.Item
	for item, weight := range j.weights {
		if most := j.most(item); most > 0 {
			items = append(items, pricing.Item{Element: pricing.Element(item), Weight: weight, Max: int(min(most, math.MaxInt))})
		}
	}
	return pricing.NewKnapsack(items, j.capacity)
}

// A rollOracle is a knapsack whose columns each cost one roll.
type rollOracle struct{ *pricing.Knapsack }

// Price implements pricing.Oracle.
func (o rollOracle) Price(ctx context.Context, q pricing.Query) (pricing.Result, error) {
	q.Targets = []float64{q.Targets[0] - q.Weight}
	result, err := o.Knapsack.Price(ctx, q)
	if err != nil {
		return pricing.Result{}, err
	}
	for i := range result.Columns {
		result.Columns[i].Cost = 1
	}
	result.Bounds[0] += q.Weight
	return result, nil
}
