package decomp

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/pricing"
)

// stepOf is the unit in which a column's use must be whole, or 0.
func (s *store) stepOf(c *column) float64 {
	switch {
	case c.block != nil && c.Ray && c.block.Convex:
		return 0
	case c.block != nil:
		return c.block.Step
	case s.problem.Elements[c.Elements[0]].Integer:
		return 1
	}
	return 0
}

// offer makes x the incumbent if it is whole, better, and feasible for the problem as the user stated it.
func (s *search) offer(ctx context.Context, x *point) error {
	if x.cost >= s.ceiling {
		return nil
	}
	if x = s.rounded(x); x == nil || x.cost >= s.ceiling || !x.satisfies(s.store) {
		return nil
	}
	if ok, err := s.accepts(ctx, x); !ok {
		return err
	}
	s.incumbent, s.ceiling = x, x.cost
	return nil
}

// rounded is x with everything that must be whole made exactly so, or nil if something is not nearly whole.
func (s *search) rounded(x *point) *point {
	var mixed []*block // convex blocks that are used once, through a mixture of columns
	for _, u := range x.uses {
		step, b := s.stepOf(u.column), u.column.block
		switch {
		case step == 0 || num.Fraction(u.times/step) <= wholeTolerance:
		case b == nil || !b.Convex || b.max > step:
			return nil
		case len(mixed) == 0 || mixed[len(mixed)-1] != b:
			mixed = append(mixed, b)
		}
	}
	mixtures := make(map[*block][]use, len(mixed))
	for _, b := range mixed {
		mixtures[b] = nil
	}
	uses := make([]use, 0, len(x.uses))
	for _, u := range x.uses {
		if parts, ok := mixtures[u.column.block]; ok {
			mixtures[u.column.block] = append(parts, u)
			continue
		}
		if step := s.stepOf(u.column); step > 0 {
			u.times = step * math.Round(u.times/step)
		}
		if u.times != 0 {
			uses = append(uses, u)
		}
	}
	for _, b := range mixed {
		if parts := mixtures[b]; parts != nil {
			c := s.mixture(b, parts)
			if c == nil {
				return nil
			}
			uses, mixtures[b] = append(uses, use{c, b.Step}), nil
		}
	}
	whole := s.newPoint(uses)
	for e, element := range s.problem.Elements {
		if s.totalsWhole && element.Integer && num.Fraction(whole.values[e]) > wholeTolerance {
			return nil
		}
	}
	return whole
}

// mixture is the one column that the parts of a convex block add up to, or nil if that is not whole.
func (s *search) mixture(b *block, parts []use) *column {
	terms, used := s.blockTotals(parts)
	if math.Abs(used/b.Step-1) > wholeTolerance {
		return nil
	}
	c := pricing.Column{Block: int(b.index)}
	for _, u := range parts {
		c.Cost += u.times / b.Step * u.column.Cost
	}
	for _, t := range terms {
		amount := t.Coef / b.Step
		if s.problem.Elements[t.Element].Integer {
			if num.Fraction(amount) > wholeTolerance {
				return nil
			}
			amount = math.Round(amount)
		}
		if amount != 0 {
			c.Add(t.Element, amount)
		}
	}
	return s.newColumn(b, c)
}

// blockTotals adds up the uses of one block: the amount of each element, and the use of the block.
func (s *search) blockTotals(uses []use) (terms []pricing.Term, used float64) {
	at := map[pricing.Element]int{}
	for _, u := range uses {
		if !u.column.Ray {
			used += u.times
		}
		for i, e := range u.column.Elements {
			if _, seen := at[e]; !seen {
				at[e], terms = len(terms), append(terms, pricing.Term{Element: e})
			}
			terms[at[e]].Coef += u.times * u.column.At(i)
		}
	}
	return terms, used
}

// objectiveStep is the step that the problem promises or, with plain variables only, that its costs show.
func (p *Problem) objectiveStep() float64 {
	if p.ObjectiveStep > 0 || len(p.Subproblems) > 0 {
		return p.ObjectiveStep
	}
	if slices.ContainsFunc(p.Elements, func(e Element) bool { return e.Cost != 0 && !e.Integer }) {
		return 0
	}
	const decimals = 1e4 // costs with more digits after the point have no step worth using
	divisor := 0.0
	for _, e := range p.Elements {
		cost := math.Abs(e.Cost) * decimals
		if cost >= 1<<53 || num.Fraction(cost) > 0x1p-51*cost {
			return 0
		}
		for cost = math.Round(cost); cost != 0; {
			divisor, cost = cost, math.Mod(divisor, cost)
		}
	}
	return divisor / decimals
}

func (s *store) isInteger(e pricing.Element) bool { return s.problem.Elements[e].Integer }
