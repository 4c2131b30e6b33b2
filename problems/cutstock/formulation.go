package cutstock

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/pricing"
)

// The master is that of Gilmore and Gomory (1961):
//
//	minimise Σ c(s) x(p,s)  subject to  Σ a(i,p) x(p,s) >= demand(i)  and  Σ_p x(p,s) <= count(s),
//
// over the patterns p that fit each stock s. The items are its first elements. Each stock is one more, which has the cost
// and which the search can branch on. A plain job needs none of those: each of its columns costs 1.

// plain reports whether the job only counts rolls: it has any number of one stock, at a cost of 1.
func (j *job) plain() bool {
	return len(j.stocks) == 1 && j.stocks[0].cost == 1 && !j.stocks[0].counted()
}

func (j *job) stockElement(k int) pricing.Element { return pricing.Element(len(j.weights) + k) }

// problem asks for at most that many rolls, of the oracle's patterns, that cover the demands.
func (j *job) problem(oracle pricing.Oracle, rolls float64) *decomp.Problem {
	p := &decomp.Problem{ObjectiveStep: j.costStep()}
	for _, demand := range j.demands {
		p.AtLeast(float64(demand), p.AddInteger(0).Times(1))
	}
	p.AddSubproblem(oracle, decomp.Block{Max: rolls, Step: 1})
	if j.plain() {
		return p
	}
	for _, s := range j.stocks {
		used := p.AddInteger(s.cost)
		if s.counted() {
			p.AtMost(s.count, used.Times(1))
		}
	}
	return p
}

// mostRolls bounds the rolls of a plan that costs no more than the given one, and wastes none.
func (j *job) mostRolls(cost float64) float64 {
	if j.plain() || math.IsInf(cost, 1) {
		return cost
	}
	rolls := 0.0
	for _, s := range j.stocks {
		if s.cost > 0 && s.count*s.cost >= cost {
			return min(j.pieces(), rolls+math.Ceil(cost/s.cost))
		}
		rolls, cost = rolls+s.count, cost-min(s.count, j.pieces())*s.cost
	}
	return min(j.pieces(), rolls)
}

// column is a pattern on a stock, as the master has it.
func (j *job) column(pattern pricing.Column, stock int) pricing.Column {
	if j.plain() {
		pattern.Cost = 1
		return pattern
	}
	c := pricing.Column{Elements: slices.Clone(pattern.Elements), Amounts: slices.Clone(pattern.Amounts)}
	c.Add(j.stockElement(stock), 1)
	return c
}

// stockPrice is what a query charges for a roll of a stock.
func (j *job) stockPrice(q pricing.Query, stock int) float64 {
	if j.plain() {
		return q.Weight
	}
	return q.Prices[j.stockElement(stock)]
}

// toMaster states a plan in the master's columns.
func (j *job) toMaster(p plan) *decomp.Plan {
	var uses []pricing.Use
	for _, b := range j.assign(p).batches {
		uses = append(uses, pricing.Use{Column: j.column(b.Column, b.stock), Times: b.Times})
	}
	return &decomp.Plan{Uses: uses}
}

// fromMaster drops the stock from the master's columns.
func (j *job) fromMaster(uses []pricing.Use) plan {
	if j.plain() {
		return uses
	}
	p := make(plan, len(uses))
	for k, u := range uses {
		p[k] = pricing.Use{Column: within(u.Column, j.demands), Times: u.Times}
	}
	return p
}

// masterDuals are those of a proof, for the rows of the master.
func (j *job) masterDuals(p proof) []float64 {
	duals := slices.Clone(p.prices)
	for k, s := range j.stocks {
		if s.counted() {
			duals = append(duals, s.cost-p.rollWorth[k])
		}
	}
	return duals
}

func (j *job) knapsack(capacity int64) *pricing.Knapsack {
	var items []pricing.Item
	for item, weight := range j.weights {
		if most := min(j.demands[item], capacity/weight); most > 0 {
			items = append(items, pricing.Item{Element: pricing.Element(item), Weight: weight, Max: int(min(most, math.MaxInt))})
		}
	}
	return pricing.NewKnapsack(items, capacity)
}

// A rollOracle prices the patterns of every stock, with a knapsack for each.
type rollOracle struct {
	*job
	knapsacks []*pricing.Knapsack
	filler    *filler // nil unless the lengths are fine
}

func (j *job) newOracle() *rollOracle {
	o := &rollOracle{job: j, filler: j.newFiller()}
	for _, s := range j.stocks {
		o.knapsacks = append(o.knapsacks, j.knapsack(s.capacity))
	}
	return o
}

// ObeysPairs implements pricing.PairOracle. The knapsacks know nothing of the elements that stand for stock.
func (o *rollOracle) ObeysPairs() bool { return o.plain() }

// Price implements pricing.Oracle.
func (o *rollOracle) Price(ctx context.Context, q pricing.Query) (pricing.Result, error) {
	if o.filler != nil && len(q.Pairs) == 0 {
		quick := o.filler.price(q)
		if len(quick.Columns) > 0 {
			return quick, nil
		}
	}
	all, target := pricing.Empty(), q.Targets[0]
	for k, s := range o.stocks {
		price := o.stockPrice(q, k)
		if s.count == 0 || math.IsInf(price, 1) {
			continue
		}
		q.Targets = []float64{target - price}
		result, err := o.knapsacks[k].Price(ctx, q)
		if err != nil {
			return pricing.Result{}, err
		}
		for _, pattern := range result.Columns {
			all.Columns = append(all.Columns, o.column(pattern, k))
		}
		all.Bounds[0] = min(all.Bounds[0], result.Bounds[0]+price)
	}
	return all, nil
}
