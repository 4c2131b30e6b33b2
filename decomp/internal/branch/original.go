package branch

import (
	"context"

	"github.com/colgen/colgen/decomp/internal/cg"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/pricing"
)

// Branching on the original variables. The decisions are rows of the master, so they reach an oracle only as other
// prices. See Vanderbeck, "Branching in branch-and-price: a generic scheme" (2011), for why not on columns.

// totals is the rule that branches on variables, and on the totals of integer elements.
type totals struct{}

func (totals) Candidates(_ context.Context, at *cg.Run, tolerance float64) (found []Candidate, _ error) {
	p := at.Solver.Master.Pool
	for _, u := range at.Point.Uses {
		if u.Column.IsVariable() && p.Step(u.Column) > 0 && fractional(u.Times, 1, tolerance) {
			found = append(found, Candidate{Column: u.Column, Value: u.Times, Unit: 1, Key: u.Column.Hash, Priority: priority(p, u.Column)})
		}
	}
	if !p.IntegralTotals || len(p.Blocks) == 0 {
		return found, nil
	}
	for e, element := range p.Problem.Elements {
		value := at.Point.Values[e]
		if element.Integer && !element.Plain && fractional(value, 1, tolerance) {
			found = append(found, ElementCandidate(p, pricing.Element(e), nil, value, 1))
		}
	}
	return found, nil
}

// priority is that of a plain variable, and 0 for a column.
func priority(p *pool.Pool, c *pool.Column) int {
	if c.Owner != nil {
		return 0
	}
	return p.Problem.Elements[c.Elements[0]].Priority
}

// ElementCandidate is the amount of an element in one block, or in all if that is nil.
func ElementCandidate(p *pool.Pool, e pricing.Element, within *pool.Block, value, unit float64) Candidate {
	c := sumCandidate(&pool.Sum{Terms: pricing.Sum(e), Block: within}, value, unit)
	c.Priority = p.Problem.Elements[e].Priority
	return c
}

// blockUse is the rule that branches on how often a block is used.
type blockUse struct{}

func (blockUse) Candidates(_ context.Context, at *cg.Run, tolerance float64) (found []Candidate, _ error) {
	eachSteppedBlock(at, func(b *pool.Block, _ []pricing.Term, used float64) {
		if fractional(used, b.Step, tolerance) {
			found = append(found, Candidate{Block: b, Value: used, Unit: b.Step, Key: digest.Start.Int(int(b.Position))})
		}
	})
	return found, nil
}

// withinBlock is the rule that branches on the amount of an integer element in the columns of one block.
type withinBlock struct{}

func (withinBlock) Candidates(_ context.Context, at *cg.Run, tolerance float64) (found []Candidate, _ error) {
	eachSteppedBlock(at, func(b *pool.Block, amounts []pricing.Term, _ float64) {
		for _, t := range amounts {
			if at.Solver.Master.Pool.IsInteger(t.Element) && fractional(t.Coef, b.Step, tolerance) {
				found = append(found, ElementCandidate(at.Solver.Master.Pool, t.Element, b, t.Coef, b.Step))
			}
		}
	})
	return found, nil
}

// eachSteppedBlock adds up the point's uses of each hull that has a step, in the order of the blocks.
func eachSteppedBlock(at *cg.Run, do func(b *pool.Block, amounts []pricing.Term, used float64)) {
	byBlock := map[*pool.Block][]pool.Use{}
	for _, u := range at.Point.Uses {
		byBlock[u.Column.Owner] = append(byBlock[u.Column.Owner], u)
	}
	for _, b := range at.Solver.Master.Hulls {
		if b.Def.Step > 0 && byBlock[b.Def] != nil {
			amounts, used := pool.Totals(byBlock[b.Def])
			do(b.Def, amounts, used)
		}
	}
}
