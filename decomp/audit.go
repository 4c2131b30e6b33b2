package decomp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/colgen/colgen/pricing"
)

const (
	// auditTolerance is the relative difference between two prices that an audit takes for a mistake.
	auditTolerance = 1e-6

	// An audit holds each new column against the bounds of the last auditMemory rounds.
	auditMemory = 8

	// At the end, the oracles are asked at auditProbes other prices for columns that they should have found.
	auditProbes = 12
)

// An auditor holds what oracles say against what they have said before.
type auditor struct {
	loop   *loop
	claims []claim
}

// A claim is the bounds that the oracles gave at some prices, under some decisions.
type claim struct {
	prices *prices
	pairs  []pricing.Pair
	proved []float64
}

func below(price, bound float64) bool {
	return price < bound && (bound == inf || bound-price > auditTolerance*max(1, math.Abs(price)))
}

// check audits the results of one round, before their columns are admitted.
func (a *auditor) check(q *quote, calls []pricing.Call, requests []request, results []pricing.Result) error {
	l := a.loop
	if !slices.Equal(q.prices.elements, l.fold(q.prices.duals, q.prices.weight, 0).elements) {
		return errors.New("audit: an oracle changed Query.Prices, which all the oracles share; change a copy")
	}
	if a.claims = append(a.claims, claim{q.prices, slices.Clone(l.pairs), slices.Clone(q.proved)}); len(a.claims) > auditMemory {
		a.claims = a.claims[1:]
	}
	for k := range l.blocks {
		if b := &l.blocks[k]; b.cheapest != nil && !b.cheapest.null && below(b.cheapest.price, q.proved[k]) {
			return fmt.Errorf("audit: %s: the oracle says that no column costs less than %g, but one that is already known "+
				"costs %g; it misses columns, or does not price them as Query.Price does", l.problem.nameOf(b), q.proved[k], b.cheapest.price)
		}
	}
	for i, result := range results {
		for _, given := range result.Columns {
			if k := requests[i].position(given.Block); k >= 0 {
				if err := a.checkColumn(k, l.newColumn(&l.blocks[k], given)); err != nil {
					return err
				}
			}
		}
		if err := a.checkProgress(calls[i], &requests[i], result); err != nil {
			return err
		}
	}
	return nil
}

// checkColumn holds a column against its known twin, and against the recent bounds of its block.
func (a *auditor) checkColumn(k int, c *column) error {
	b, name := c.block, a.loop.problem.nameOf(c.block)
	for _, old := range b.columns {
		if !old.null && (below(old.Cost, c.Cost) || below(c.Cost, old.Cost)) && sameVector(&old.Column, &c.Column) {
			return fmt.Errorf("audit: %s: the same column came with Cost %g and with Cost %g; Cost is the column's own, without "+
				"prices or Query.Weight (tell different columns apart by their Payload)", name, old.Cost, c.Cost)
		}
	}
	for _, claim := range slices.Backward(a.claims) {
		if slices.ContainsFunc(claim.pairs, func(p pricing.Pair) bool { return !p.Allows(c.Column) }) {
			continue
		}
		claim.prices.evaluate([]*column{c})
		if c.Ray && claim.proved[k] > -inf && below(c.price, 0) {
			return fmt.Errorf("audit: %s: the oracle gave the bound %g at prices at which it has a ray of price %g; give -Inf", name, claim.proved[k], c.price)
		}
		if !c.Ray && below(c.price, claim.proved[k]) {
			return fmt.Errorf("audit: %s: the oracle said that no column costs less than %g, and has returned one that costs %g at those "+
				"prices; a search that may miss columns must leave Result.Bounds nil", name, claim.proved[k], c.price)
		}
	}
	return nil
}

// checkProgress catches an oracle that takes a known column for a better one, and so returns it again and again.
func (a *auditor) checkProgress(call pricing.Call, r *request, result pricing.Result) error {
	if len(r.found) > 0 || call.Query.Quick {
		return nil
	}
	for _, c := range result.Columns {
		k := r.position(c.Block)
		if k < 0 || result.Bounds == nil || c.Ray || a.loop.blocks[k].Distinct {
			continue
		}
		bound, b := result.Bounds[c.Block], &a.loop.blocks[k]
		if bound > -inf && below(bound, call.Query.Targets[c.Block]) && b.find(a.loop.newColumn(b, c)) != nil {
			return fmt.Errorf("audit: %s: the oracle returns a known column again, with the bound %g, though Query.Price "+
				"gives that column %g; does it leave out the column's own cost, or Query.Weight?", a.loop.problem.nameOf(b), bound, call.Query.Price(c))
		}
	}
	return nil
}

// probe asks for columns at prices around the best duals, and holds them against the last bounds.
func (a *auditor) probe(ctx context.Context) error {
	l := a.loop
	if l.best.prices == nil {
		return nil
	}
	random, claims := rand.New(rand.NewPCG(1, 1)), a.claims
	for i := range auditProbes {
		var y duals
		for _, d := range l.best.prices.duals {
			y = y.with(d.row, d.value*(1+float64(i+1)/auditProbes*(2*random.Float64()-1)))
		}
		p := l.pricesAt(y)
		l.reprice(p)
		a.claims = slices.Clone(claims[max(0, len(claims)-auditMemory+1):])
		if _, err := l.ask(ctx, p, false); err != nil {
			return err
		}
	}
	return nil
}
