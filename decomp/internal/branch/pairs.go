package branch

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/internal/cg"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/pricing"
)

// idealShare is the share of the columns in which the best pair is together. It is above a half, so that the child
// which is tried first is the likelier one.
const idealShare = 0.7

// ryanFoster is the rule for identical blocks, which can be fractional while every element's total is integral.
// It finds two elements that are together in a fractional share of the columns: in one child every column holds both
// or neither, and in the other none holds both. See Ryan and Foster, "An integer programming approach to scheduling" (1981).
type ryanFoster struct{}

func (ryanFoster) Candidates(_ context.Context, at *cg.Run, _ float64) ([]Candidate, error) {
	if slices.ContainsFunc(at.Oracles(), func(o pricing.Oracle) bool { return !cg.ObeysPairs(o) }) {
		return nil, nil
	}
	once := usedOnce(at)
	shared := map[pricing.Pair]float64{}
	for _, u := range at.Point.Uses {
		var held []pricing.Element
		for i, e := range u.Column.Elements {
			if once[e] && u.Column.At(i) != 0 {
				held = append(held, e)
			}
		}
		slices.Sort(held)
		held = slices.Compact(held)
		for i, a := range held {
			for _, b := range held[i+1:] {
				shared[pricing.Pair{A: a, B: b}] += u.Times
			}
		}
	}
	maps.DeleteFunc(shared, func(_ pricing.Pair, share float64) bool { return !fractional(share, 1, pool.IntegralTolerance) })
	if len(shared) == 0 {
		return nil, nil
	}
	best := slices.MinFunc(slices.Collect(maps.Keys(shared)), func(p, q pricing.Pair) int {
		return cmp.Or(cmp.Compare(math.Abs(shared[p]-idealShare), math.Abs(shared[q]-idealShare)), cmp.Compare(p.A, q.A), cmp.Compare(p.B, q.B))
	})
	return []Candidate{{Pair: best, Value: shared[best], Unit: 1, Key: digest.Start.Int(int(best.A)).Int(int(best.B))}}, nil
}

// usedOnce marks the integer elements whose total a row of their own holds to at most 1.
// None is marked unless every column is used an integral number of times.
func usedOnce(at *cg.Run) []bool {
	m := at.Solver.Master
	once := make([]bool, len(m.Pool.Problem.Elements))
	for k := range m.Blocks {
		if m.Blocks[k].Def.Step != 1 || len(m.Distinct) > 0 {
			return once
		}
	}
	for _, r := range m.Pool.Problem.Rows {
		if len(r.Terms) != 1 {
			continue
		}
		t := r.Terms[0]
		if m.Pool.IsInteger(t.Element) && (t.Coef > 0 && r.Upper < 2*t.Coef || t.Coef < 0 && r.Lower > 2*t.Coef) {
			once[t.Element] = true
		}
	}
	return once
}
