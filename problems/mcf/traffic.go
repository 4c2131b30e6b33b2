package mcf

import (
	"context"
	"math"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/internal/grace"
	"github.com/colgen/colgen/master"
)

// This file is traffic assignment. With t_a(x) an arc's travel time at the load x, Wardrop's equilibrium minimises
// Σ ∫ t_a (Beckmann, McGuire and Winsten, 1956), and the system optimum Σ x t_a(x). Each is a linear cost,
// plus a convex cost of congestion on the arcs.

// congestion is the convex part of an arc's term in the objective. Its slope is atCapacity · (load/capacity)^power.
type congestion struct {
	atCapacity, capacity, power float64
}

// congestion has atCapacity 0 for an arc whose time does not depend on its load.
func (n *network) congestion(a int) congestion {
	arc := n.Arcs[a]
	bpr := arc.bpr()
	if bpr.Power == 0 || arc.unlimited() || !arc.open() {
		return congestion{capacity: 1, power: 1}
	}
	c := congestion{atCapacity: arc.Cost * bpr.B, capacity: arc.Capacity, power: bpr.Power}
	if n.goal.social {
		c.atCapacity *= bpr.Power + 1
	}
	return c
}

// constantDelay is what a power of 0 adds to an arc's time.
func (n *network) constantDelay(a int) float64 {
	bpr := n.Arcs[a].bpr()
	if bpr.Power != 0 {
		return 0
	}
	return n.Arcs[a].Cost * bpr.B
}

// impassable reports whether an arc is closed to traffic: it has no capacity, and its time depends on that.
func (n *network) impassable(a int) bool {
	return n.goal.congested && !n.Arcs[a].open() && n.Arcs[a].bpr().B > 0
}

// At implements decomp.ConvexCost.
func (c congestion) At(load float64) (cost, slope, curvature float64) {
	if load <= 0 || c.atCapacity == 0 {
		return 0, 0, 0
	}
	slope = c.atCapacity * raise(load/c.capacity, c.power)
	return slope * load / (c.power + 1), slope, slope * c.power / load
}

// raise is math.Pow, but many times as quick for the usual power.
func raise(x, power float64) float64 {
	if power == 4 {
		return x * x * (x * x)
	}
	return math.Pow(x, power)
}

// safeConjugate is at least the largest value of price · load − cost(load), which is taken where the slope is the price.
func (c congestion) safeConjugate(price float64) float64 {
	load := c.capacity * math.Pow(price/c.atCapacity, 1/c.power)
	margin := 0x1p-44 * (1 + 1/c.power) // far above the error of the power, which magnifies that of its base
	return price * load * c.power / (c.power + 1) * (1 + margin)
}

// travelTime is an arc's time at a load, with its toll and length at their weights.
func (n *network) travelTime(a int, load float64) float64 {
	c := n.congestion(a)
	_, delay, _ := c.At(load)
	if n.goal.social {
		delay /= c.power + 1
	}
	return n.unitCost(a) + delay
}

func (n *network) solveTraffic(ctx context.Context, earlier *Solution, s *decomp.Settings) (*Solution, error) {
	solution, err := n.unroutable(ctx)
	if solution != nil || err != nil {
		return solution, err
	}
	return n.closeRelativeGap(ctx, earlier, s, func(solution *Solution) (float64, error) {
		if math.IsInf(solution.Objective, 0) {
			return 0, nil
		}
		for a := range solution.Arcs {
			solution.Arcs[a].Time = n.travelTime(a, solution.Arcs[a].Load)
		}
		return n.setRelativeGap(ctx, solution, s.Threads)
	})
}

// setRelativeGap records and returns the relative gap of a flow. If a run has stopped, it has a moment for that.
func (n *network) setRelativeGap(ctx context.Context, s *Solution, threads int) (float64, error) {
	slopes, total := n.marginalCosts(s.Arcs)
	// Where the prices are the flow's own slopes, the bound falls short of the objective by what the flow costs above
	// its shortest paths, which saves the search. An oracle for limited paths may prove a little less than it could.
	least := total - (s.Objective - s.Bound)
	for a, flow := range s.Arcs {
		if math.Abs(flow.Price-slopes[a]) > sameSlope*(slopes[a]+math.Abs(n.unitCost(a))) {
			least = math.Inf(1)
		}
	}
	if math.IsInf(least, 0) || n.constrained != nil {
		moment, cancel := grace.Extend(ctx)
		defer cancel()
		var err error
		least, err = n.shortestTotal(moment, threads, slopes)
		if moment.Err() != nil {
			s.Status, s.Reason = master.Limit, grace.Reason(ctx)
			return 0, nil
		}
		if err != nil {
			return 0, err
		}
	}
	s.RelativeGap = new(relativeGap(total, least))
	return *s.RelativeGap, nil
}

// marginalCosts gives the slope of each arc's cost of congestion, and the flow's total at the objective's slopes.
func (n *network) marginalCosts(flows []ArcFlow) (slopes []float64, total float64) {
	slopes = make([]float64, len(flows))
	for a, flow := range flows {
		_, slopes[a], _ = n.congestion(a).At(flow.Load)
		total += flow.Load * (n.unitCost(a) + slopes[a])
	}
	return slopes, total
}

// shortestTotal is what the demands would cost on their shortest paths, with the slopes added to the arcs' costs.
func (n *network) shortestTotal(ctx context.Context, threads int, slopes []float64) (float64, error) {
	potentials, _, err := graphs.BellmanFordContext(ctx, n.graph, n.lengths(n.unitCost))
	if err != nil {
		return 0, err
	}
	lengths := n.lengths(func(a int) float64 { return n.unitCost(a) + slopes[a] })
	for a := range lengths {
		e := n.graph.Ends(graphs.Arc(a))
		lengths[a] = max(0, lengths[a]+(potentials.Distance(e.Tail)-potentials.Distance(e.Head)))
	}
	total, err := n.distance(ctx, threads, lengths)
	for _, s := range n.sources {
		for k, v := range s.targets {
			total += s.demands[k] * (potentials.Distance(v) - potentials.Distance(s.node))
		}
	}
	return total, err
}

// relativeGap is total/least − 1. Where the shortest paths cost nothing, it is the difference.
func relativeGap(total, least float64) float64 {
	if least == 0 {
		return total
	}
	return max(0, total-least) / math.Abs(least)
}
