package mcf

import (
	"context"
	"errors"
	"math"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// Solve finds the best flow. Nil settings are good settings; their Start and Duals are not used, see [SolveFrom].
// If ctx ends first, the solution has the best flow and bound so far, and the status Limit.
func Solve(ctx context.Context, in *Instance, settings *decomp.Settings) (*Solution, error) {
	return SolveFrom(ctx, in, nil, settings)
}

// SolveFrom is Solve, starting from the paths and prices of an earlier solution, which may be nil. Demands, costs and
// capacities may have changed since, and arcs may have come and gone: they are matched by the names of their nodes.
func SolveFrom(ctx context.Context, in *Instance, earlier *Solution, settings *decomp.Settings) (*Solution, error) {
	n, err := newNetwork(ctx, in)
	if err != nil && errors.Is(err, ctx.Err()) {
		return n.stopped(ctx), nil
	}
	if err != nil {
		return nil, err
	}
	var s decomp.Settings
	if settings != nil {
		s = *settings
	}
	s.Start, s.Duals, s.Cuts = nil, nil, nil
	return n.goal.solve(n, ctx, earlier, &s)
}

// solveCost looks for a plain reason why the demands do not fit, before it solves the linear program.
func (n *network) solveCost(ctx context.Context, earlier *Solution, s *decomp.Settings) (*Solution, error) {
	solution := n.plainlyInfeasible(ctx)
	if solution != nil {
		return solution, nil
	}
	return n.solveLinear(ctx, earlier, s)
}

func (n *network) solveLinear(ctx context.Context, earlier *Solution, s *decomp.Settings) (*Solution, error) {
	f := n.formulate()
	f.warmStart(earlier, s, 1)
	result, err := decomp.Solve(ctx, &f.Problem, s)
	if err != nil {
		return nil, err
	}
	if result.Status == master.Infeasible {
		return n.explain(ctx, result.Summary, f.arcPrices(result.Farkas, -1), s.Threads), nil
	}
	solution := n.newSolution(result.Summary)
	if !math.IsInf(result.Objective, 0) {
		n.setFlows(solution, result.Uses, 1)
	}
	for a, price := range f.arcPrices(result.Duals, -f.Sense.Sign()) {
		solution.Arcs[a].Price = price
	}
	return solution, nil
}

// Oracles returns the oracles of the subproblems that Solve makes, in order, so that a worker can serve them.
func Oracles(in *Instance) ([]pricing.Oracle, error) {
	n, err := newNetwork(context.Background(), in)
	if err != nil {
		return nil, err
	}
	return n.oracles(), nil
}

func (n *network) oracles() []pricing.Oracle {
	paths := &pricing.Paths{Graph: n.graph, Cost: n.goal.pathValue}
	oracles := make([]pricing.Oracle, len(n.sources))
	for i, s := range n.sources {
		oracles[i] = paths.Oracle(s.node, s.targets...)
	}
	return oracles
}

// A formulation is a network stated for package decomp. The graph's arcs are its first elements.
type formulation struct {
	decomp.Problem
	net     *network
	limited []int // the arc behind each row
}

func (n *network) formulate() *formulation {
	f := &formulation{net: n}
	for _, cost := range n.lengths(n.unitCost) {
		f.AddElement(cost)
	}
	for a, arc := range n.Arcs {
		if arc.unlimited() {
			continue
		}
		terms := []pricing.Term{{Element: pricing.Element(a), Coef: 1}}
		if n.Undirected {
			terms = append(terms, pricing.Term{Element: pricing.Element(a + len(n.Arcs)), Coef: 1})
		}
		f.Rows = append(f.Rows, decomp.Row{Terms: terms, Lower: math.Inf(-1), Upper: arc.Capacity, Lazy: true})
		f.limited = append(f.limited, a)
	}
	share := 1.0 // of each demand that must be routed
	if n.goal.partial {
		f.Sense, share = master.Maximize, 0
	}
	for i, oracle := range n.oracles() {
		s := &n.sources[i]
		blocks := make([]decomp.Block, len(s.demands))
		for k, demand := range s.demands {
			blocks[k] = decomp.Block{Min: share * demand, Max: demand}
		}
		f.Subproblems = append(f.Subproblems, decomp.Subproblem{Name: "paths from " + n.nodeName(int(s.node)), Oracle: oracle, Blocks: blocks})
	}
	return f
}

// arcPrices turns multipliers of the rows, which may be nil, into prices of the arcs.
func (f *formulation) arcPrices(multipliers []float64, factor float64) []float64 {
	prices := make([]float64, len(f.net.Arcs))
	for i, y := range multipliers {
		prices[f.limited[i]] = max(0, factor*y)
	}
	return prices
}
