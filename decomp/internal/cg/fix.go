package cg

import (
	"slices"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/pricing"
)

// FixElements is Lagrangian fixing, for a problem of knapsacks. With the bound L and the cutoff U, an element is fixed
// at 0 if every column that holds it is more than U - L dearer than its block's cheapest, and at 1 if every column
// without it is. See Posta, Ferland and Michelon, "An exact method with variable fixing for solving the generalized
// assignment problem" (2012). It reports whether it fixed any, after which the master needs to propagate.
func (r *Run) FixElements() (fixed bool) {
	s, proof := r.Solver, r.Best
	m := s.Master
	if m.Pool.Knapsacks == nil || s.Incumbent.Cutoff == inf || proof.Least == nil || proof.Prices.Local != nil {
		return false
	}
	slack := s.Incumbent.Slack(proof.Bound)
	for _, b := range m.Hulls {
		least := proof.Least[b.Def.Position]
		if b.Lower == 0 {
			least = min(least, 0)
		}
		if s.pricer.unfixedUse(b) >= 1 && least < inf {
			fixed = s.fixInBlock(b, proof.Prices, least+slack) || fixed
		}
	}
	return fixed
}

// fixInBlock fixes the block's own elements by the columns whose price is at most the limit.
func (s *Solver) fixInBlock(b *rmp.Block, prices *rmp.Prices, limit float64) (fixed bool) {
	m, knapsack := s.Master, &s.Master.Pool.Knapsacks[b.Def.Subproblem]
	capacity, taken := knapsack.Capacity, prices.Groups[b.Def.Group]
	var free []pricing.Item
	for _, item := range knapsack.Items {
		left, needed := m.Left(item.Element)
		switch {
		case needed:
			capacity, taken = capacity-item.Weight, taken+prices.Elements[item.Element]
		case left > 0.5 && item.Max > 0:
			free = append(free, item)
		}
	}
	without, with, work := s.conditional.Solve(free, capacity, prices.Elements)
	s.Work += work / cellsPerWork
	for i, item := range free {
		e := item.Element
		unused := taken+without[i] > limit && (b.Lower > 0 || limit < 0)
		switch {
		case m.Owner(e) != b:
		case taken+with[i] > limit:
			m.FixElement(e, 0)
			fixed = true
		case unused && m.IsBinary(e):
			m.FixElement(e, 1)
			fixed = true
		}
	}
	return fixed
}

// properOracles gives knapsacks that hold no more of an element than a dive has left of it, or nil if the run's own
// do not. A column that overfills a row is of no use to an integer solution, and weakens the relaxation.
func (r *Run) properOracles() (oracles []pricing.Oracle) {
	m := r.Solver.Master
	if !r.Node.Quick || !m.Assumes() {
		return nil
	}
	for i, knapsack := range m.Pool.Knapsacks {
		var items []pricing.Item
		for at, item := range knapsack.Items {
			left, _ := m.Left(item.Element)
			if left > 0.5 && left < float64(item.Max) {
				if items == nil {
					items = slices.Clone(knapsack.Items)
				}
				items[at].Max = int(left + pool.IntegralTolerance)
			}
		}
		if items != nil && oracles == nil {
			oracles = r.Oracles()
		}
		if items != nil {
			oracles[i] = pricing.NewKnapsack(items, knapsack.Capacity)
		}
	}
	return oracles
}
