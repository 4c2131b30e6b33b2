package recourse

import (
	"context"
	"math"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// A batch is the oracle for a run of subproblems, which it solves one after another. Its blocks are its pieces.
type batch struct {
	pieces []piece
	sum    *sum // made at the first call
}

// A piece is the subproblems of a batch that are in one group.
type piece struct {
	group int
	runs  []run
}

// A run is consecutive members of one family.
type run struct {
	family   Family
	solver   func() Solver
	from, to int // in the family
	first    int // the index, among all subproblems, of the family's first
}

// Price implements pricing.Oracle.
func (b *batch) Price(ctx context.Context, prices pricing.Query) (pricing.Result, error) {
	q := decodeQuery(prices)
	if b.sum == nil {
		b.sum = newSum(len(q.X))
	}
	var result pricing.Result
	for block, p := range b.pieces {
		g, err := b.solve(ctx, p, q)
		if err != nil {
			b.sum = nil
			return pricing.Result{}, err
		}
		encodeGroup(&result, block, g)
	}
	return result, nil
}

// solve sums the outcomes of a piece. If any is infeasible, it gives the feasibility cut that is furthest from the point.
func (b *batch) solve(ctx context.Context, p piece, q *Query) (Group, error) {
	var feasible, deepest Group
	depth := math.Inf(-1)
	for _, r := range p.runs {
		solver := r.solver()
		for k := r.from; k < r.to; k++ {
			if err := ctx.Err(); err != nil {
				return Group{}, err
			}
			o, err := solver.Solve(ctx, k, q)
			if err != nil {
				return Group{}, err
			}
			if o.Status != master.Infeasible {
				b.add(&feasible, r.first+k, o, q.Request)
				continue
			}
			cut := b.normalised(r.first+k, o, q.Request)
			if violation := cut.Cut.At(q.X); violation > depth {
				deepest, depth = cut, violation
			}
		}
	}
	feasible.Cut = b.sum.take()
	if deepest.Infeasible {
		return deepest, nil
	}
	return feasible, nil
}

// add adds a feasible subproblem to its group.
func (b *batch) add(g *Group, index int, o *Outcome, want Request) {
	g.Details = g.Details.add(index, o, o.Weight, want)
	if o.Weight == 0 { // only its feasibility counts
		g.Cost += Recession(o.Cost)
		g.Bound += max(Recession(o.Bound), 0)
		return
	}
	g.Unbounded = g.Unbounded || o.Status == master.Unbounded
	g.Cost += o.Weight * o.Cost
	g.Bound += o.Weight * o.Bound
	b.sum.add(o.Weight, o.Cut)
}

// normalised is the group that one infeasible subproblem makes, with its cut scaled to a largest coefficient of 1.
func (b *batch) normalised(index int, o *Outcome, want Request) Group {
	largest := 0.0
	for _, t := range o.Cut.Slope {
		largest = max(largest, math.Abs(t.Coef))
	}
	scale := 1.0
	if largest > 0 {
		scale = 1 / largest
	}
	b.sum.take() // the group will have no optimality cut
	b.sum.add(scale, o.Cut)
	g := Group{Infeasible: true, Cut: b.sum.take(), Cost: math.Inf(1), Bound: math.Inf(1)}
	g.Details = g.Details.add(index, o, scale, Request{Duals: want.Duals})
	return g
}
