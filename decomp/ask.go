package decomp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/colgen/colgen/internal/parallel"
	"github.com/colgen/colgen/pricing"
)

// A request ties one call of an oracle to the blocks that it is for.
type request struct {
	// blocks holds, for each of the oracle's blocks, its position in the store, or -1 if this call is not for it.
	// It is nil if the call is for them all, which then stand from first.
	blocks []int
	first  int

	found []*column
}

func (r *request) position(index int) int {
	if r.blocks == nil {
		return r.first + index
	}
	return r.blocks[index]
}

// ask calls the oracles at prices which priceKnown has just been given, and puts the columns that beat their
// targets in the pool. Quick tells them that no proof is needed.
func (l *loop) ask(ctx context.Context, p *prices, quick bool) (*quote, error) {
	defer clock(&l.stats.PricingTime, time.Now())
	calls, requests := l.calls(p, quick)
	runner := l.runner
	if l.oracles != nil { // another runner may know the problem's own oracles only
		runner = pricing.Local{Threads: l.settings.Threads}
	}
	results, err := runner.Run(ctx, calls)
	if failed, ok := errors.AsType[*pricing.CallError](err); ok {
		return nil, fmt.Errorf("pricing %s: %w", l.problem.subproblemName(failed.Subproblem), failed.Err)
	} else if err != nil {
		return nil, err
	}
	if len(results) != len(calls) {
		return nil, fmt.Errorf("the runner answered %d of %d calls", len(results), len(calls))
	}
	q := &quote{prices: p, proved: slices.Repeat([]float64{-inf}, len(l.blocks))}
	threads := l.settings.Threads
	if len(l.blocks) < parallelColumns/10 {
		threads = 1
	}
	err = parallel.For(threads, len(calls), func(i int) error { return l.receive(q, &calls[i], &requests[i], results[i]) })
	if err != nil {
		return nil, err
	}
	if l.audit != nil && l.oracles == nil {
		if err := l.audit.check(q, calls, requests, results); err != nil {
			return nil, err
		}
	}
	l.collect(q, requests)
	l.lagrangian(q)
	return q, nil
}

// calls makes one call for each subproblem, and one more for each block that has prices of its own.
func (l *loop) calls(p *prices, quick bool) ([]pricing.Call, []request) {
	shared := l.query(p, quick)
	calls := make([]pricing.Call, 0, len(l.problem.Subproblems))
	requests := make([]request, 0, len(l.problem.Subproblems))
	add := func(i int, q pricing.Query, r request) {
		sub := &l.problem.Subproblems[i]
		if obeysPairs(l.oracle(i)) {
			q.Pairs = l.pairs
		}
		q.Targets = make([]float64, len(sub.Blocks))
		wanted := false
		for j := range q.Targets {
			if q.Targets[j] = -inf; r.position(j) >= 0 {
				q.Targets[j] = l.oracleTarget(&l.blocks[r.position(j)], p)
			}
			wanted = wanted || q.Targets[j] > -inf
		}
		if wanted {
			calls, requests = append(calls, pricing.Call{Subproblem: i, Oracle: l.oracle(i), Query: q}), append(requests, r)
		}
	}
	for i, sub := range l.problem.Subproblems {
		blocks := l.blocksOf(i)
		if p.local == nil && len(blocks) == len(sub.Blocks) {
			add(i, shared, request{first: l.first[i]})
			continue
		}
		together := slices.Repeat([]int{-1}, len(sub.Blocks))
		for j := range blocks {
			b := &blocks[j]
			if !b.copied && p.local[b] == nil {
				together[b.index] = l.first[i] + j
				continue
			}
			alone := slices.Repeat([]int{-1}, len(sub.Blocks))
			alone[b.index] = l.first[i] + j
			add(i, withLocal(shared, p.local[b]), request{blocks: alone})
		}
		add(i, shared, request{blocks: together})
	}
	return calls, requests
}

// query is the part of a query that all oracles share.
func (l *loop) query(p *prices, quick bool) pricing.Query {
	q := pricing.Query{Prices: p.elements, Weight: p.weight, Quick: quick}
	for _, d := range p.rules {
		q.Rules = append(q.Rules, pricing.PricedRule{Rule: d.row.rule, Price: -d.value})
	}
	return q
}

func (l *loop) oracle(subproblem int) pricing.Oracle {
	if l.oracles != nil {
		return l.oracles[subproblem]
	}
	return l.problem.Subproblems[subproblem].Oracle
}

func obeysPairs(o pricing.Oracle) bool {
	paired, ok := o.(pricing.PairOracle)
	return ok && paired.ObeysPairs()
}

func withLocal(q pricing.Query, local duals) pricing.Query {
	if len(local) > 0 {
		q.Prices = slices.Clone(q.Prices)
	}
	for _, d := range local {
		for _, t := range d.row.terms {
			q.Prices[t.Element] -= d.value * t.Coef
		}
	}
	return q
}

// oracleTarget is the price that a new column of the block must beat, or -Inf if the block can take none.
func (l *loop) oracleTarget(b *block, p *prices) float64 {
	if !b.Distinct && l.room(b) <= exactTolerance*b.min {
		return -inf
	}
	target := b.target
	if b.cheapest != nil {
		target = min(target, b.cheapest.price)
	}
	return l.lessMargin(b, target, p)
}

// room is the use that the block has left, beyond what a dive has fixed.
func (l *loop) room(b *block) float64 {
	if !l.integer {
		return b.max
	}
	room := b.max
	for _, c := range b.columns {
		room -= c.lower
	}
	return room
}

// lessMargin lowers a target by so little that ignoring the columns in between cannot hold the gap open.
func (l *loop) lessMargin(b *block, target float64, p *prices) float64 {
	switch {
	case target == inf:
		return target
	case b.max == inf:
		return target - marginShare*p.unboundedTolerance()
	case p.farkas:
		return target - roundoff*(math.Abs(target)+p.largest)
	case l.leastGain > 0 && b.max > 0:
		target -= l.leastGain / b.max
	}
	return target - roundoff*math.Abs(target) - l.margin
}

// receive validates the result of one call, and keeps its bounds and the columns that may be of use.
func (l *loop) receive(q *quote, call *pricing.Call, r *request, result pricing.Result) error {
	if n := len(call.Query.Targets); result.Bounds != nil && len(result.Bounds) != n {
		return fmt.Errorf("%s: the oracle gave %d bounds for %d blocks", l.problem.subproblemName(call.Subproblem), len(result.Bounds), n)
	}
	for j, bound := range result.Bounds {
		if math.IsNaN(bound) {
			return fmt.Errorf("%s: the oracle's bound is NaN", l.problem.blockName(call.Subproblem, j))
		}
		if k := r.position(j); k >= 0 {
			q.proved[k] = bound
		}
	}
	for i := range result.Columns {
		given := &result.Columns[i]
		if err := l.problem.checkColumn(call.Subproblem, given); err != nil {
			return err
		}
		k := r.position(given.Block)
		if k < 0 {
			continue
		}
		b := &l.blocks[k]
		if err := l.checkAtNode(b, given, call.Query.Pairs); err != nil {
			return err
		}
		price := call.Query.Weight*given.Cost + given.Dot(call.Query.Prices)
		if len(q.prices.rules) == 0 && !given.Ray && price >= call.Query.Targets[given.Block] {
			continue
		}
		c := l.newColumn(b, *given)
		if old := b.find(c); old == nil || !old.active && old.upper > 0 {
			c.price = price
			r.found = append(r.found, c)
		}
	}
	return nil
}

func (l *loop) checkAtNode(b *block, c *pricing.Column, pairs []pricing.Pair) error {
	if !l.integer {
		return nil
	}
	for _, pair := range pairs {
		if !pair.Allows(*c) {
			return fmt.Errorf("%s: a column breaks the decision %+v, which the oracle says that it honours", l.problem.nameOf(b), pair)
		}
	}
	return l.problem.checkWhole(b, c)
}

// collect admits the columns that beat their targets, in the order of the calls, and lowers each proved price to
// that of the cheapest column seen.
func (l *loop) collect(q *quote, requests []request) {
	var candidates []*column
	for i := range requests {
		candidates = append(candidates, requests[i].found...)
	}
	q.prices.addRules(candidates)
	for _, c := range candidates {
		b := c.block
		if c.price >= l.threshold(c, q.prices) {
			continue
		}
		known := l.admit(c)
		known.price = c.price
		q.found = append(q.found, known)
		if !c.Ray && !b.Distinct && (b.cheapest == nil || c.price < b.cheapest.price) {
			b.cheapest = known
		}
	}
	for k := range l.blocks {
		if b := &l.blocks[k]; b.cheapest != nil {
			q.proved[k] = min(q.proved[k], b.cheapest.price)
		}
	}
	for _, c := range q.found {
		if c.Ray && c.price < -q.prices.unboundedTolerance() {
			q.proved[l.positionOf(c.block)] = -inf
		}
	}
}

// threshold is the price below which a column improves on the active ones, at the prices last given to priceKnown.
func (l *loop) threshold(c *column, p *prices) float64 {
	if c.Ray {
		return rayThreshold(p)
	}
	return l.lessMargin(c.block, c.block.target, p)
}

func rayThreshold(p *prices) float64 { return -marginShare * marginShare * p.unboundedTolerance() }

func clock(total *time.Duration, start time.Time) { *total += time.Since(start) }
