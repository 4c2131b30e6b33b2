package cg

import (
	"cmp"
	"slices"

	"github.com/colgen/colgen/decomp/internal/rmp"
)

// Where the spans are only estimates and prove too small, the prices are boosted by boostFactor and the oracles asked
// again, up to maxBoost, beyond which rounding would drown the other prices.
const boostFactor, maxBoost = 256.0, 1 << 16

// A shift tells the oracles, through prices alone, of what they know nothing of: elements that are fixed, and duals on
// the use of a group of blocks. With no column of block k further than span(k) from the price 0, an element that must
// be in gets the price -M(k) for M(k) = 4·span(k), and one that must be out a price above any M. A column that keeps the
// fixings then looks cheaper than it is by a constant, and cheaper than any that does not.
type shift struct {
	elements []float64 // the prices for the oracles
	constant []float64 // by block: an allowed column's true price, less its price for the oracle; nil if all are 0
	empty    []float64 // by block: a true price that no allowed column reaches, if the spans are right
	sure     bool      // they are, or no proof is needed
}

func newShift(m *rmp.Master, prices *rmp.Prices, boost float64) shift {
	s, fixings := shift{elements: prices.Elements}, m.Fixings()
	if fixings == nil && prices.Groups == nil {
		return s
	}
	s.constant, s.empty = make([]float64, len(m.Blocks)), slices.Repeat([]float64{inf}, len(m.Blocks))
	for k := range m.Blocks {
		s.constant[k] = prices.Groups[m.Blocks[k].Def.Group]
	}
	if fixings == nil {
		return s
	}
	s.elements = slices.Clone(prices.Elements)
	s.sure = m.Pool.Knapsacks != nil || m.Assumes()
	spans := m.Spans(prices)
	largest := cmp.Or(slices.Max(spans), 1)
	for k, span := range spans {
		spans[k] = boost * cmp.Or(span, largest)
		s.empty[k] = s.constant[k] + 2*spans[k]
	}
	for _, e := range fixings.Out {
		s.elements[e] = 8 * boost * largest
	}
	for i, e := range fixings.In {
		k := fixings.Owners[i]
		s.elements[e] = -4 * spans[k]
		s.constant[k] += prices.Elements[e] - s.elements[e]
		s.empty[k] += prices.Elements[e]
	}
	return s
}

// target is a block's target as its oracle must have it.
func (s *shift) target(position int, target float64) float64 {
	if s.constant == nil {
		return target
	}
	if s.sure {
		target = min(target, s.empty[position])
	}
	return target - s.constant[position]
}

// bound is what an oracle's bound proves for the allowed columns of a block.
func (s *shift) bound(position int, bound float64) float64 {
	if s.constant == nil {
		return bound
	}
	bound += s.constant[position]
	if s.sure && bound > s.empty[position] {
		return inf
	}
	return bound
}
