package cg

import (
	"context"
	"slices"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/pricing"
)

// Certify has the oracles prove that an element which has looked binary so far is so in every column, after which
// branching on it needs no row. At the price 1 for the element and 0 for all else, a block's bound is the least that
// any of its columns holds, and at the price -1 it is minus the most. Each element is tried once.
func (s *Solver) Certify(ctx context.Context, e pricing.Element) error {
	m := s.Master
	if m.Pool.AnyRules || !m.IsBinary(e) || !m.Doubt(e) {
		return nil
	}
	owner := m.Owner(e).Def
	for _, price := range []float64{1, -1} {
		q := pricing.Query{Prices: make([]float64, len(m.Pool.Problem.Elements))}
		q.Prices[e] = price
		var calls []pricing.Call
		for i, sub := range m.Pool.Problem.Subproblems {
			q.Targets = make([]float64, len(sub.Blocks))
			if price < 0 && i == int(owner.Subproblem) {
				q.Targets[owner.Index] = -1
			}
			calls = append(calls, pricing.Call{Subproblem: i, Oracle: sub.Oracle, Query: q})
		}
		s.Work += callWork * len(calls)
		results, err := s.pricer.run(ctx, calls, false)
		if err != nil {
			return err
		}
		for i, result := range results {
			proved := func(target, bound float64) bool { return bound >= target-pool.IntegralTolerance }
			if !slices.EqualFunc(calls[i].Query.Targets, result.Bounds, proved) {
				return nil
			}
		}
	}
	m.Trust(e)
	return nil
}
