package remote

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/colgen/colgen/pricing"
)

// encodeCalls writes what is each call's own, and which of the round's shared prices have the rest.
func encodeCalls(calls []pricing.Call, sharedOf []int) []byte {
	var e encoder
	e.int(len(calls))
	for i, c := range calls {
		e.int(c.Subproblem)
		e.int(sharedOf[i])
		e.float(c.Query.Weight)
		e.bool(c.Query.Quick)
		e.floats(c.Query.Targets)
	}
	return e
}

func decodeCalls(data []byte, r *round, oracles []pricing.Oracle) ([]pricing.Call, error) {
	d := &decoder{data: data}
	calls := make([]pricing.Call, d.length(12))
	for i := range calls {
		c := &calls[i]
		c.Subproblem = d.int()
		at := d.below(len(r.shared))
		if d.failed {
			return nil, errMalformed
		}
		if c.Subproblem >= len(oracles) {
			return nil, fmt.Errorf("asked for subproblem %d, but built only %d oracles", c.Subproblem, len(oracles))
		}
		m := &r.shared[at]
		c.Oracle = oracles[c.Subproblem]
		c.Query = pricing.Query{Prices: m.prices, Pairs: m.pairs, Weight: d.float(), Quick: d.bool(), Targets: d.floats()}
		if err := m.addRules(c); err != nil {
			return nil, fmt.Errorf("subproblem %d: %w", c.Subproblem, err)
		}
	}
	return calls, d.end()
}

// addRules restores the rules for a call, and makes sure that its oracle obeys all that the prices ask.
func (m *sharedPrices) addRules(c *pricing.Call) error {
	if o, ok := c.Oracle.(pricing.PairOracle); len(m.pairs) > 0 && (!ok || !o.ObeysPairs()) {
		return errors.New("the worker's oracle does not honour pairs")
	}
	o, ok := c.Oracle.(pricing.RuleOracle)
	if len(m.rules) > 0 && !ok {
		return errors.New("the worker's oracle does not take rules")
	}
	for _, encoded := range m.rules {
		r, err := o.UnmarshalRule(encoded.data)
		if err != nil {
			return err
		}
		c.Query.Rules = append(c.Query.Rules, pricing.PricedRule{Rule: r, Price: encoded.price})
	}
	return nil
}

// encodeReply writes the results of a batch and the time that they took, or why there are none.
func encodeReply(results []pricing.Result, took time.Duration, failure error) []byte {
	var e encoder
	if e.bool(failure != nil); failure != nil {
		e.bytes([]byte(failure.Error()))
		return e
	}
	e.int(int(took))
	for _, r := range results {
		e.floats(r.Bounds)
		e.int(len(r.Columns))
		for i := range r.Columns {
			e.column(&r.Columns[i])
		}
	}
	return e
}

func (e *encoder) column(c *pricing.Column) {
	e.int(c.Block)
	e.int(len(c.Elements))
	for _, element := range c.Elements {
		e.int(int(element))
	}
	e.floats(c.Amounts)
	extras := c.Cost != 0 || c.Ray || len(c.Payload) > 0
	if e.bool(extras); extras {
		e.float(c.Cost)
		e.bool(c.Ray)
		e.bytes(c.Payload)
	}
}

// decodeReply reads the results of calls into results. It accepts only what an oracle may return.
func decodeReply(data []byte, calls []pricing.Call, results []pricing.Result) (took time.Duration, err error) {
	d := &decoder{data: data}
	if d.bool() {
		return 0, fmt.Errorf("it failed: %q", d.bytes())
	}
	took = time.Duration(d.int())
	for i := range calls {
		q := &calls[i].Query
		r := pricing.Result{Bounds: d.floats()}
		if r.Bounds != nil && len(r.Bounds) != len(q.Targets) || slices.ContainsFunc(r.Bounds, math.IsNaN) {
			d.fail()
		}
		if n := d.length(4); n > 0 {
			r.Columns = make([]pricing.Column, n)
		}
		for k := range r.Columns {
			d.column(&r.Columns[k], q)
		}
		results[i] = r
	}
	return took, d.end()
}

func (d *decoder) column(c *pricing.Column, q *pricing.Query) {
	c.Block = d.below(len(q.Targets))
	c.Elements = make([]pricing.Element, d.length(1))
	for i := range c.Elements {
		c.Elements[i] = pricing.Element(d.below(len(q.Prices)))
	}
	if c.Amounts = d.floats(); d.bool() {
		c.Cost, c.Ray, c.Payload = d.float(), d.bool(), slices.Clone(d.bytes())
	}
	invalid := func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
	if c.Amounts != nil && len(c.Amounts) != len(c.Elements) || invalid(c.Cost) || slices.ContainsFunc(c.Amounts, invalid) {
		d.fail()
	}
}
