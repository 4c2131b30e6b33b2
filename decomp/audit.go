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
	// An audit holds each new column against the bounds of the last auditMemory rounds.
	auditMemory = 8

	// At the end, the oracles are asked at auditProbes pairs of other prices for columns that they should have found.
	auditProbes = 12
)

// An auditor holds what oracles say against what they have said before.
type auditor struct {
	loop   *loop
	claims []claim

	// given holds the columns of the last round as the oracles returned them, and copies what they held then.
	given, copies []pricing.Column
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
	if err := a.checkUnchanged(results); err != nil {
		return err
	}
	if a.claims = append(a.claims, claim{q.prices, slices.Clone(l.pairs), slices.Clone(q.proved)}); len(a.claims) > auditMemory {
		a.claims = a.claims[1:]
	}
	for k := range l.blocks {
		if b := &l.blocks[k]; b.cheapest != nil && !b.cheapest.null && below(b.cheapest.price, q.proved[k]) {
			return contradiction(l.problem.nameOf(b), q.proved[k], b.cheapest.price, q.prices.weight)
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

// checkUnchanged catches an oracle that has written into the columns of the round before, and keeps the new ones.
func (a *auditor) checkUnchanged(results []pricing.Result) error {
	for i, c := range a.given {
		if was := a.copies[i]; !slices.Equal(c.Elements, was.Elements) || !slices.Equal(c.Amounts, was.Amounts) || !slices.Equal(c.Payload, was.Payload) {
			return errors.New("audit: an oracle changed a column that it had returned earlier; the solve keeps a column's slices, so make new ones")
		}
	}
	a.given, a.copies = nil, nil
	for _, result := range results {
		for _, c := range result.Columns {
			a.given = append(a.given, c)
			a.copies = append(a.copies, pricing.Column{Elements: slices.Clone(c.Elements), Amounts: slices.Clone(c.Amounts), Payload: slices.Clone(c.Payload)})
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
		if !(pricing.Query{Pairs: claim.pairs}).Allows(c.Column) {
			continue
		}
		claim.prices.evaluate([]*column{c})
		if c.Ray && claim.proved[k] > -inf && below(c.price, 0) {
			return fmt.Errorf("audit: %s: the oracle gave the bound %g at prices at which it has a ray of price %g; give -Inf", name, claim.proved[k], c.price)
		}
		if !c.Ray && below(c.price, claim.proved[k]) {
			return contradiction(name, claim.proved[k], c.price, claim.prices.weight)
		}
	}
	return nil
}

// contradiction explains a bound that one of the block's own columns is below.
func contradiction(block string, bound, price, weight float64) error {
	if bound == inf {
		return fmt.Errorf("audit: %s: the oracle said that the block has no column at all, and yet has returned one; "+
			"if it only finds none below the target, give Query.Targets as the bounds", block)
	}
	return fmt.Errorf("audit: %s: the oracle said that no column has a price below %.9g, but at the same prices one of its own has %.9g. "+
		"It must minimise Query.Price: Weight, which was %g, times the column's own Cost, plus the Prices of its elements. "+
		"A search that may miss columns must leave Result.Bounds nil", block, bound, price, weight)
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

// probe asks for columns at other prices than those of the loop's proof, and holds them against the last bounds.
// A nil auditor asks nothing.
func (a *auditor) probe(ctx context.Context) error {
	if a == nil || a.loop.oracles != nil {
		return nil
	}
	l := a.loop
	proven := l.best.prices
	if l.refutation != nil {
		proven = l.refutation.prices
	}
	if proven == nil {
		return nil
	}
	random, claims := rand.New(rand.NewPCG(1, 1)), a.claims
	for i := range auditProbes {
		for _, y := range []duals{nearby(proven, i, random), l.unrelated(proven, random)} {
			p := l.pricesAt(y)
			l.reprice(p)
			a.claims = slices.Clone(claims[max(0, len(claims)-auditMemory+1):])
			if _, err := l.ask(ctx, p, false); err != nil {
				return err
			}
		}
	}
	return nil
}

// nearby returns duals that stray further from p's with each probe. A Farkas ray has no scale, so it also grows,
// until the costs count for little beside it.
func nearby(p *prices, probe int, random *rand.Rand) duals {
	spread, scale := float64(probe+1)/auditProbes, 1.0
	if p.farkas {
		scale = math.Ldexp(1, 2*probe)
	}
	var y duals
	for _, d := range p.duals {
		y = y.with(d.row, scale*d.value*(1+spread*(2*random.Float64()-1)))
	}
	return y
}

// unrelated returns random duals of about the size of p's. An oracle that has a sign wrong shuns the very columns that
// the proof's prices favour, and gives them up only at such prices as these.
func (s *store) unrelated(p *prices, random *rand.Rand) duals {
	var y duals
	for i := range s.rows {
		y = y.with(&s.rows[i], max(1, p.largest)*random.NormFloat64())
	}
	return y
}
