package remote

import (
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/colgen/colgen/pricing"
)

// A round is what the calls of one Run share. It crosses the wire once, and not with every batch.
type round struct {
	number int
	shared []sharedPrices // as a rule there is one
}

// sharedPrices are the part of a query that does not depend on the oracle.
type sharedPrices struct {
	prices []float64
	rules  []rule
	pairs  []pricing.Pair
}

type rule struct {
	data  []byte
	price float64
}

// newRound copies what the calls share, and returns the index of each call's shared prices.
func newRound(number int, calls []pricing.Call) (*round, []int, error) {
	type identity struct {
		prices  *float64
		rules   *pricing.PricedRule
		pairs   *pricing.Pair
		lengths [3]int
	}
	r, sharedOf, known := &round{number: number}, make([]int, len(calls)), map[identity]int{}
	for i := range calls {
		q := &calls[i].Query
		id := identity{
			unsafe.SliceData(q.Prices), unsafe.SliceData(q.Rules), unsafe.SliceData(q.Pairs),
			[3]int{len(q.Prices), len(q.Rules), len(q.Pairs)},
		}
		at, ok := known[id]
		if !ok {
			m := sharedPrices{prices: slices.Clone(q.Prices), pairs: slices.Clone(q.Pairs)}
			for _, priced := range q.Rules {
				data, err := priced.Rule.MarshalBinary()
				if err != nil {
					return nil, nil, fmt.Errorf("encoding a rule: %w", err)
				}
				m.rules = append(m.rules, rule{data, priced.Price})
			}
			at, known[id] = len(r.shared), len(r.shared)
			r.shared = append(r.shared, m)
		}
		sharedOf[i] = at
	}
	return r, sharedOf, nil
}

// basePrices is what the i-th shared prices are sent as changes to: nil, or the same ones in the round before.
func (r *round) basePrices(i, length int) []float64 {
	if r == nil || i >= len(r.shared) || len(r.shared[i].prices) != length {
		return nil
	}
	return r.shared[i].prices
}

// encode writes the round as changes to base, which may be nil.
func (r *round) encode(base *round) []byte {
	var e encoder
	e.int(r.number)
	if e.bool(base != nil); base != nil {
		e.int(base.number)
	}
	e.int(len(r.shared))
	for i, m := range r.shared {
		e.int(len(m.prices))
		e.changes(m.prices, base.basePrices(i, len(m.prices)))
		e.int(len(m.rules))
		for _, rule := range m.rules {
			e.float(rule.price)
			e.bytes(rule.data)
		}
		e.int(len(m.pairs))
		for _, p := range m.pairs {
			e.int(int(p.A))
			e.int(int(p.B))
			e.bool(p.Together)
		}
	}
	return e
}

// changes writes runs, each the number of prices that are as in base and the list of the new ones after them.
func (e *encoder) changes(prices, base []float64) {
	same := func(i int) bool { return base != nil && math.Float64bits(prices[i]) == math.Float64bits(base[i]) }
	for i := 0; i < len(prices); {
		start := i
		for i < len(prices) && same(i) {
			i++
		}
		e.int(i - start)
		for start = i; i < len(prices) && !same(i); {
			i++
		}
		e.floats(prices[start:i])
	}
}

// decodeRound reads a round. It fails if that was sent as changes to another than base.
func decodeRound(data []byte, base *round) (*round, error) {
	d := &decoder{data: data}
	r := &round{number: d.int()}
	if !d.bool() {
		base = nil
	} else if base == nil || d.int() != base.number {
		return nil, errMalformed
	}
	r.shared = make([]sharedPrices, d.length(3))
	for i := range r.shared {
		m, length := &r.shared[i], d.int()
		m.prices = d.changes(length, base.basePrices(i, length))
		for range d.length(9) {
			m.rules = append(m.rules, rule{price: d.float(), data: d.bytes()})
		}
		for range d.length(3) {
			a, b := d.below(math.MaxInt32), d.below(math.MaxInt32)
			m.pairs = append(m.pairs, pricing.Pair{A: pricing.Element(a), B: pricing.Element(b), Together: d.bool()})
		}
	}
	return r, d.end()
}

func (d *decoder) changes(length int, base []float64) []float64 {
	prices := make([]float64, 0, min(length, len(base)+len(d.data)/8))
	for len(prices) < length && !d.failed {
		if kept := d.below(max(len(base)-len(prices), 0) + 1); kept > 0 {
			prices = append(prices, base[len(prices):][:kept]...)
		}
		for range d.length(8) {
			prices = append(prices, d.float())
		}
	}
	if len(prices) != length {
		d.fail()
	}
	return prices
}
