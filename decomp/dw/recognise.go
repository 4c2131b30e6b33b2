package dw

import (
	"math"

	"github.com/colgen/colgen/decomp/dw/internal/packing"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// isNetwork reports whether the rows are the nodes of a network, with whole numbers for all sides and bounds: each
// variable has at most one coefficient 1, at most one -1, and no other. Every vertex of such a model is whole.
func isNetwork(m *master.Model) bool {
	whole := func(lower, upper float64) bool { return lower == math.Floor(lower) && upper == math.Floor(upper) }
	heads, tails := make([]bool, len(m.Vars)), make([]bool, len(m.Vars))
	for _, row := range m.Rows {
		for _, t := range row.Terms {
			ends := heads
			if t.Coef < 0 {
				ends = tails
			}
			if math.Abs(t.Coef) != 1 || ends[t.Var] || !whole(row.Lower, row.Upper) {
				return false
			}
			ends[t.Var] = true
		}
	}
	for _, v := range m.Vars {
		if !whole(v.Lower, v.Upper) {
			return false
		}
	}
	return true
}

const (
	// The search of package packing gets packingWork, about what a small branch and cut takes. Where it has failed to
	// finish it gets greedyWork, as a heuristic, and the full amount again only after a wait that doubles.
	packingWork = 5e6
	greedyWork  = 1e5

	// packedColumns is the most columns that it returns. They cost it next to nothing.
	packedColumns = 10
)

// A packer prices a block of several knapsack rows.
type packer struct {
	block         *packing.Block // nil if the block is of another kind
	wait, penalty int
}

// pack searches the block, if it and the query's pairs are of the right kind.
func (p *packer) pack(b *integerBlock, q pricing.Query) packing.Answer {
	none := packing.Answer{Bound: math.Inf(-1)}
	if p.block == nil || b.mayHaveRay() {
		return none
	}
	query := packing.Query{Prices: b.prices, Cutoff: q.Targets[0], Points: packedColumns, Work: packingWork}
	for _, pair := range q.Pairs {
		first, second := master.Var(pair.A-b.class.first), master.Var(pair.B-b.class.first)
		if !p.block.IsItem(first) || !p.block.IsItem(second) {
			return none
		}
		query.Pairs = append(query.Pairs, packing.Pair{A: first, B: second, Together: pair.Together})
	}
	if p.wait > 0 {
		query.Work = greedyWork
	}
	answer := p.block.Solve(query)
	b.worked(answer.Work)
	switch {
	case answer.Exact:
		p.wait, p.penalty = 0, 0
	case p.wait > 0:
		p.wait--
	default:
		p.penalty = 2*p.penalty + 1
		p.wait = p.penalty
	}
	return answer
}
