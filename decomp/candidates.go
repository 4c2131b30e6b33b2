package decomp

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/pricing"
)

// A candidate is a quantity that must be a whole number of units and is not: the use of a column, the use of a
// block, or a sum, which a block then confines to its own columns.
type candidate struct {
	column *column
	block  *block
	sum    *Sum
	rule   []byte // sum.Rule, encoded

	value, unit float64
	key         digest.Hash

	gain  [2]float64 // expected, on each side
	score float64
}

// A sumRow is the row for a sum that has been branched on. All the nodes share it.
type sumRow struct {
	row  *row
	rule []byte
}

// A collector gathers the candidates that are further than its tolerance from being whole.
type collector struct {
	tolerance float64
	found     []candidate
}

func (f *collector) fractional(value, unit float64) bool {
	return num.Fraction(value/unit) > f.tolerance
}

func (f *collector) addSum(sum Sum, rule []byte, b *block, position int, value, unit float64) {
	key := digest.Start.Int(position).Bytes(rule)
	for _, t := range sum.Terms {
		key = key.Int(int(t.Element)).Float(t.Coef)
	}
	f.found = append(f.found, candidate{sum: &sum, rule: rule, block: b, value: value, unit: unit, key: key})
}

func one(e pricing.Element) Sum { return Sum{Terms: []pricing.Term{{Element: e, Coef: 1}}} }

// candidates lists the first kind that there is any of: the user's sums; variables and the totals of elements;
// the use of a block; elements within one block.
func (s *search) candidates(ctx context.Context, tolerance float64) ([]candidate, error) {
	f := &collector{tolerance: tolerance}
	if err := s.userCandidates(ctx, f); err != nil {
		return nil, fmt.Errorf("the brancher: %w", err)
	}
	if f.found == nil {
		s.totalCandidates(f)
	}
	if f.found == nil {
		s.blockCandidates(f)
	}
	return f.found, nil
}

func (s *search) userCandidates(ctx context.Context, f *collector) error {
	if s.problem.Brancher == nil {
		return nil
	}
	x := s.point.public(s.depth)
	sums, err := guard(func() ([]Sum, error) { return s.problem.Brancher.Branch(ctx, x) })
	if err != nil {
		return err
	}
	batch := x.Batch()
	for _, sum := range sums {
		if err := s.problem.checkRow(sum.Terms, 0, 0); err != nil {
			return fmt.Errorf("a sum %w", err)
		}
		if sum.Rule != nil && !s.ruled {
			return fmt.Errorf("a sum %w", errRule)
		}
		value := x.Sum(sum.Terms...) + x.RuleSum(sum.Rule, batch)
		if !f.fractional(value, 1) {
			continue
		}
		var rule []byte
		if sum.Rule != nil {
			if rule, err = sum.Rule.MarshalBinary(); err != nil {
				return err
			}
		}
		f.addSum(Sum{slices.Clone(sum.Terms), sum.Rule}, rule, nil, -1, value, 1)
	}
	return nil
}

func (s *search) totalCandidates(f *collector) {
	for _, u := range s.point.uses {
		if c := u.column; (c.block == nil || c.block.Distinct) && s.stepOf(c) > 0 && f.fractional(u.times, 1) {
			f.found = append(f.found, candidate{column: c, value: u.times, unit: 1, key: c.hash})
		}
	}
	if !s.totalsWhole || len(s.blocks) == 0 {
		return
	}
	for e, element := range s.problem.Elements {
		if value := s.point.values[e]; element.Integer && !element.Plain && f.fractional(value, 1) {
			f.addSum(one(pricing.Element(e)), nil, nil, -1, value, 1)
		}
	}
}

func (s *search) blockCandidates(f *collector) {
	byBlock := map[*block][]use{}
	for _, u := range s.point.uses {
		if b := u.column.block; b != nil && b.Step > 0 && !b.Distinct {
			byBlock[b] = append(byBlock[b], u)
		}
	}
	within := collector{tolerance: f.tolerance}
	for k := range s.blocks {
		b := &s.blocks[k]
		terms, used := s.blockTotals(byBlock[b])
		if len(byBlock[b]) > 0 && f.fractional(used, b.Step) {
			f.found = append(f.found, candidate{block: b, value: used, unit: b.Step, key: digest.Start.Int(k)})
		}
		for _, t := range terms {
			if s.problem.Elements[t.Element].Integer && f.fractional(t.Coef, b.Step) {
				within.addSum(one(t.Element), nil, b, k, t.Coef, b.Step)
			}
		}
	}
	if f.found == nil {
		f.found = within.found
	}
}

// decide is the decision that moves a candidate to one side.
func (s *search) decide(c *candidate, to side) decision {
	d := decision{interval: interval{-inf, c.unit * math.Floor(c.value/c.unit)}}
	if to == up {
		d.interval = interval{d.upper + c.unit, inf}
	}
	switch {
	case c.column != nil:
		d.column = c.column
	case c.sum != nil:
		d.row = s.rowOf(c)
	default:
		d.block = c.block
	}
	return d
}

// rowOf is the row for a candidate's sum. It has no bounds until a decision gives it some.
func (s *search) rowOf(c *candidate) *row {
	if old := s.sums[c.key]; old != nil && old.row.block == c.block && slices.Equal(old.row.terms, c.sum.Terms) && bytes.Equal(old.rule, c.rule) {
		return old.row
	}
	r := &row{terms: c.sum.Terms, rule: c.sum.Rule, block: c.block, lower: -inf, upper: inf, index: -1, slot: -1}
	s.sums[c.key] = &sumRow{r, c.rule}
	return r
}

// distance is how far, in units, the candidate is from one side.
func (c *candidate) distance(to side) float64 {
	below := c.value/c.unit - math.Floor(c.value/c.unit)
	if to == up {
		return 1 - below
	}
	return below
}
