// Lotsizing solves capacitated lot sizing with set-up times: meet the demand for several items in every period, on
// one machine of limited capacity, at the least cost of set-ups and of stock. A column is a plan for one item, and
// the oracle is the dynamic program of Wagner and Whitin (1958).
//
// The file has the layout of Trigeiro, Thomas and McClain (1989): the numbers of items and of periods, a 1, the
// capacity, four numbers for each item, and the demands period by period, for 15 items at a time.
package main

import (
	"context"
	"io"
	"math"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/docs/examples/internal/example"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

func main() { example.Main(read) }

type instance struct {
	items    []item
	periods  int
	capacity float64
}

type item struct {
	unitTime, holdingCost, setupTime, setupCost float64
	demand                                      []float64
}

func read(r io.Reader) (*instance, error) {
	const itemsPerTable = 15
	numbers := example.NewNumbers(r)
	items := numbers.Count()
	in := &instance{periods: numbers.Count(), capacity: numbers.Table(1, 2)[0][1]}
	for _, row := range numbers.Table(items, 4) {
		in.items = append(in.items, item{unitTime: row[0], holdingCost: row[1], setupTime: row[2], setupCost: row[3]})
	}
	for first := 0; first < items; first += itemsPerTable {
		for _, period := range numbers.Table(in.periods, min(itemsPerTable, items-first)) {
			for i, demand := range period {
				in.items[first+i].demand = append(in.items[first+i].demand, demand)
			}
		}
	}
	return in, numbers.Err
}

// Problem has no variables for stock. A unit pays for being held from its period to the end, and the offset gives
// back what it would pay after it is sold.
//
// The best solution may mix plans that have the same set-ups, so the blocks are Convex.
func (in *instance) Problem() *decomp.Problem {
	var p decomp.Problem
	busy := make([][]pricing.Term, in.periods)
	for _, it := range in.items {
		oracle := &planner{demand: it.demand}
		for t := range busy {
			holding := it.holdingCost * float64(in.periods-t)
			setup, made := p.AddInteger(it.setupCost), p.AddElement(holding)
			p.Offset -= holding * it.demand[t]
			busy[t] = append(busy[t], setup.Times(it.setupTime), made.Times(it.unitTime))
			oracle.setup, oracle.made = append(oracle.setup, setup), append(oracle.made, made)
		}
		p.AddSubproblem(oracle, decomp.Block{Min: 1, Max: 1, Step: 1, Convex: true})
	}
	for _, terms := range busy {
		p.AtMost(in.capacity, terms...)
	}
	return &p
}

// A planner is the oracle for one item.
type planner struct {
	demand      []float64
	setup, made []pricing.Element // by period
}

// Price finds the cheapest plan, in which each lot covers the demand of some whole periods.
//
// A set-up with a negative price is made even if nothing is produced. Without such plans the block would lack some
// of its extreme points, and the search would miss solutions: see Degraeve and Jans (2007).
func (o *planner) Price(_ context.Context, q pricing.Query) (pricing.Result, error) {
	periods := len(o.demand)
	best := make([]float64, periods+1) // the least price of the periods from t on
	next := make([]int, periods)       // the period after the lot that starts in t
	for t := periods - 1; t >= 0; t-- {
		best[t] = math.Inf(1)
		lot := 0.0
		for end := t + 1; end <= periods; end++ {
			lot += o.demand[end-1]
			price := best[end]
			if lot > 0 {
				price += max(0, q.Prices[o.setup[t]]) + lot*q.Prices[o.made[t]]
			}
			if price < best[t] {
				best[t], next[t] = price, end
			}
		}
	}
	lots := make([]float64, periods)
	for t := 0; t < periods; t = next[t] {
		for _, demand := range o.demand[t:next[t]] {
			lots[t] += demand
		}
	}
	var plan pricing.Column
	for t, lot := range lots {
		if lot > 0 || q.Prices[o.setup[t]] < 0 {
			plan.Add(o.setup[t], 1)
		}
		if lot > 0 {
			plan.Add(o.made[t], lot)
		}
	}
	return q.Cheapest(plan), nil
}

func (in *instance) Compact() *master.Model {
	var m master.Model
	busy := make([][]master.Term, in.periods)
	for _, it := range in.items {
		remaining := 0.0
		for _, demand := range it.demand {
			remaining += demand
		}
		var carried []master.Term
		for t, demand := range it.demand {
			setup := example.Binary(&m, it.setupCost)
			made, stock := m.AddVar("", 0, 0, math.Inf(1)), m.AddVar("", it.holdingCost, 0, math.Inf(1))
			most := min(remaining, (in.capacity-it.setupTime)/it.unitTime)
			m.AddRow("", math.Inf(-1), 0, made.Times(1), setup.Times(-most))
			m.AddRow("", demand, demand, append(carried, made.Times(1), stock.Times(-1))...)
			busy[t] = append(busy[t], setup.Times(it.setupTime), made.Times(it.unitTime))
			carried, remaining = []master.Term{stock.Times(1)}, remaining-demand
		}
	}
	for _, terms := range busy {
		m.AddRow("", math.Inf(-1), in.capacity, terms...)
	}
	return &m
}
