// Assignment solves the generalised assignment problem: give every job to one agent, within each agent's capacity,
// at the least cost. A column is a set of jobs for one agent, and the oracle is the ready-made knapsack.
//
// The file holds the numbers of agents and of jobs, the costs agent by agent, the needs likewise, and the capacities,
// as in the OR-Library.
package main

import (
	"io"
	"math"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/docs/examples/internal/example"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

func main() { example.Main(read) }

type instance struct {
	cost, need [][]float64 // by agent and job
	capacity   []float64
}

func read(r io.Reader) (*instance, error) {
	numbers := example.NewNumbers(r)
	agents, jobs := numbers.Count(), numbers.Count()
	in := &instance{numbers.Table(agents, jobs), numbers.Table(agents, jobs), numbers.Table(1, agents)[0]}
	return in, numbers.Err
}

func (in *instance) Problem() *decomp.Problem {
	var p decomp.Problem
	done := make([][]pricing.Term, len(in.cost[0]))
	for agent, capacity := range in.capacity {
		var jobs []pricing.Item
		for job := range done {
			x := p.AddInteger(in.cost[agent][job])
			jobs = append(jobs, pricing.Item{Element: x, Weight: int64(in.need[agent][job]), Max: 1})
			done[job] = append(done[job], x.Times(1))
		}
		p.AddSubproblem(pricing.NewKnapsack(jobs, int64(capacity)), decomp.Block{Max: 1, Step: 1})
	}
	for _, terms := range done {
		p.Exactly(1, terms...)
	}
	return &p
}

func (in *instance) Compact() *master.Model {
	var m master.Model
	done := make([][]master.Term, len(in.cost[0]))
	for agent, capacity := range in.capacity {
		var load []master.Term
		for job := range done {
			x := example.Binary(&m, in.cost[agent][job])
			load = append(load, x.Times(in.need[agent][job]))
			done[job] = append(done[job], x.Times(1))
		}
		m.AddRow("", math.Inf(-1), capacity, load...)
	}
	for _, terms := range done {
		m.AddRow("", 1, 1, terms...)
	}
	return &m
}
