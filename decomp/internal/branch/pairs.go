package branch

import (
	"cmp"
	"context"
	"errors"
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
//
// That loses no solution in which each element appears at most once. With covers set, the rule applies only where some
// of those elements have a covering row, whose totals then need not be branched on.
type ryanFoster struct{ covers bool }

func (r ryanFoster) Candidates(_ context.Context, at *cg.Run, tolerance float64) ([]Candidate, error) {
	p := at.Solver.Master.Pool
	if !identical(p) && r.covers || slices.ContainsFunc(at.Oracles(), func(o pricing.Oracle) bool { return !cg.ObeysPairs(o) }) {
		return nil, nil
	}
	once, trimmed, untrimmed := p.UsedOnce(!at.Solver.Separates())
	switch {
	case untrimmed && at.Solver.Audits() && p.Knapsacks == nil && !slices.Contains(once, true) && identical(p):
		return nil, errNoPairs
	case r.covers && !trimmed:
		return nil, nil
	}
	shared := sharesOfPairs(at.Point, once, tolerance)
	if len(shared) == 0 {
		return nil, nil
	}
	best := slices.MinFunc(slices.Collect(maps.Keys(shared)), func(p, q pricing.Pair) int {
		return cmp.Or(cmp.Compare(math.Abs(shared[p]-idealShare), math.Abs(shared[q]-idealShare)), cmp.Compare(p.A, q.A), cmp.Compare(p.B, q.B))
	})
	return []Candidate{{Pair: best, Value: shared[best], Unit: 1, Key: digest.Start.Int(int(best.A)).Int(int(best.B))}}, nil
}

var errNoPairs = errors.New("audit: the oracles obey pairs but will get none, and the search will be slow: the rows let an element " +
	"be covered more than once. Make them equations, or declare the blocks Hereditary if a column without one of its elements is a column too")

func identical(p *pool.Pool) bool {
	for k := range p.Blocks {
		if p.Blocks[k].Max > 1 && !p.Blocks[k].Copied {
			return true
		}
	}
	return false
}

// sharesOfPairs gives the use of the columns that hold both elements, for each pair that both children would cut off:
// it is fractional, and some column holds just one of them.
func sharesOfPairs(x *pool.Point, once []bool, tolerance float64) map[pricing.Pair]float64 {
	shared := map[pricing.Pair]float64{}
	for _, u := range x.Uses {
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
	maps.DeleteFunc(shared, func(p pricing.Pair, share float64) bool {
		return !fractional(share, 1, tolerance) || share > max(x.Values[p.A], x.Values[p.B])-tolerance
	})
	return shared
}
