package mcf

import (
	"context"
	"fmt"
	"math"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// congestionFloor is below any congestion, so it never binds at the optimum. Above zero, it lets the first round tell
// the worst arcs from those that merely carry flow.
const congestionFloor = 0.5

// solveConcurrent routes the demands at the least congestion, whose inverse is the factor. The congestion is
// measured in units of a lower bound on it. It is then at least 1, where a gap is relative and so carries over.
func (n *network) solveConcurrent(ctx context.Context, earlier *Solution, s *decomp.Settings) (*Solution, error) {
	d, err := n.unreachable(ctx, Arc.open)
	if err != nil {
		return n.stopped(ctx), nil
	}
	if d != nil {
		return n.nothingFits(d), nil
	}
	least, most, err := n.congestionRange(ctx, s.Threads)
	if err != nil {
		return n.stopped(ctx), nil
	}
	if most == 0 {
		return n.newSolution(decomp.Summary{
			Status: master.Unbounded, Reason: "no demand needs an arc with a limited capacity",
			Objective: math.Inf(-1), Bound: math.Inf(1),
		}), nil
	}
	f := n.formulate()
	congestion := f.AddVar(1, congestionFloor, 2*most/least)
	for i := range f.Rows {
		row := &f.Rows[i]
		row.Terms, row.Upper = append(row.Terms, pricing.Term{Element: congestion, Coef: -least * row.Upper}), 0
	}
	factor := func(congestion float64) float64 {
		if congestion <= congestionFloor { // the prices prove nothing yet
			return math.Inf(1)
		}
		return 1 / (least * congestion)
	}
	if report := s.Progress; report != nil {
		s.Progress = func(p decomp.Progress) {
			p.Objective, p.Bound, p.Master = factor(p.Objective), factor(p.Bound), factor(p.Master)
			report(p)
		}
	}
	if earlier != nil && earlier.Objective > 0 {
		f.warmStart(earlier, s, 1/(least*earlier.Objective*earlier.Objective)) // the slope of congestion against factor
	}
	result, err := decomp.Solve(ctx, &f.Problem, s)
	if err != nil {
		return nil, err
	}
	if result.Status == master.Infeasible || result.Status == master.Unbounded {
		return nil, fmt.Errorf("numerical trouble: the least congestion exists, but the solver found it %v", result.Status)
	}
	solution := n.newSolution(result.Summary)
	solution.Objective, solution.Bound = factor(result.Objective), factor(result.Bound)
	n.setFlows(solution, result.Uses, solution.Objective)
	if result.Bound > congestionFloor {
		n.setConcurrentPrices(solution, f.arcPrices(result.Duals, -1))
	}
	return solution, nil
}

// setConcurrentPrices scales lengths so that the capacities are worth the bound, which makes them derivatives of it.
func (n *network) setConcurrentPrices(s *Solution, lengths []float64) {
	capacity := n.weightedCapacity(lengths)
	if capacity > 0 {
		for a, length := range lengths {
			s.Arcs[a].Price = length * s.Bound / capacity
		}
	}
}

// congestionRange routes every demand on its shortest path under the lengths 1/capacity. Of the shares of the
// capacities that this uses, the mean is a lower bound on the least congestion, and the sum is an upper bound.
func (n *network) congestionRange(ctx context.Context, threads int) (least, most float64, err error) {
	limited := 0
	for _, arc := range n.Arcs {
		if arc.open() && !arc.unlimited() {
			limited++
		}
	}
	lengths := n.lengths(func(a int) float64 {
		if n.Arcs[a].unlimited() {
			return 0
		}
		return 1 / math.Abs(n.Arcs[a].Capacity)
	})
	total, err := n.distance(ctx, threads, lengths)
	if err != nil || total == 0 {
		return 0, 0, err
	}
	return total / float64(limited), total, nil
}

// nothingFits is the concurrent flow when a demand has no path. The closed arcs, at any price, prove it.
func (n *network) nothingFits(d *Demand) *Solution {
	s := n.newSolution(decomp.Summary{Status: master.Optimal, Reason: n.noPath(d)})
	n.setFlows(s, nil, 0)
	for a, arc := range n.Arcs {
		if arc.Capacity == 0 {
			s.Arcs[a].Price = 1 / d.Amount
		}
	}
	return s
}

// distance is the sum of the demands, each times the length of its shortest path.
func (n *network) distance(ctx context.Context, threads int, lengths []float64) (float64, error) {
	sums := make([]float64, len(n.sources))
	err := n.eachTree(ctx, threads, lengths, func(i int, tree *graphs.Tree) {
		for k, v := range n.sources[i].targets {
			sums[i] += n.sources[i].demands[k] * tree.Distance(v)
		}
	})
	total := 0.0
	for _, sum := range sums {
		total += sum
	}
	return total, err
}

// weightedCapacity is the sum of the capacities, each times its price.
func (n *network) weightedCapacity(prices []float64) float64 {
	sum := 0.0
	for a, price := range prices {
		if price > 0 {
			sum += price * n.Arcs[a].Capacity
		}
	}
	return sum
}
