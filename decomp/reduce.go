package decomp

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/colgen/colgen/pricing"
)

// narrowShare is the share to which the gap must have fallen since the oracles were last narrowed.
const narrowShare = 0.85

// A narrowing is the oracles to use below a node.
type narrowing struct {
	oracles []pricing.Oracle
	room    float64 // at which they were narrowed
}

// room is by how much a solution's cost may exceed a bound, and still be wanted.
func (s *search) room(bound float64) float64 {
	slack := feasibleTolerance * max(1, math.Abs(s.ceiling))
	return max(0, s.ceiling-max(0, s.step-slack)-bound) + roundoff*math.Abs(s.ceiling)
}

// reduce rules out, below a node, what its reduced costs show to be too dear.
func (s *search) reduce(ctx context.Context, n *node) error {
	if s.ceiling == inf || s.best.prices == nil {
		return nil
	}
	s.fix(s.best)
	return s.narrow(ctx, n)
}

// fix tightens the integer variables and distinct columns that cannot move far from their bound within the gap.
func (s *search) fix(by proof) {
	room := s.room(by.bound)
	for _, c := range s.plain {
		if e := c.Elements[0]; c.lower < c.upper && s.problem.Elements[e].Integer {
			s.fixColumn(c, by.prices.elements[e], room)
		}
	}
	for k := range s.blocks {
		if b := &s.blocks[k]; b.Distinct && b.Step > 0 {
			free := slices.DeleteFunc(slices.Clone(b.columns), func(c *column) bool { return !c.active || c.lower == c.upper })
			by.prices.evaluate(free)
			for _, c := range free {
				s.fixColumn(c, c.price, room)
			}
		}
	}
}

func (s *search) fixColumn(c *column, price, room float64) {
	moves := math.Floor(room/math.Abs(price) + wholeTolerance)
	if !(moves < min(c.upper-c.lower, 1/wholeTolerance)) {
		return
	}
	switch {
	case price > 0 && c.lower > -inf:
		s.apply(decision{column: c, interval: interval{c.lower, c.lower + moves}})
	case price < 0 && c.upper < inf:
		s.apply(decision{column: c, interval: interval{c.upper - moves, c.upper}})
	default:
		return
	}
	s.reduced = true
}

// fixAtRoot fixes for good what the root's duals rule out, and takes the variables fixed at zero out of the LP.
// The trail must be empty.
func (s *search) fixAtRoot() {
	if s.ceiling == s.fixedAt || s.rootFix.prices == nil {
		return
	}
	s.fixedAt = s.ceiling
	s.fix(s.rootFix)
	s.trail = s.trail[:0]
	for _, c := range s.plain {
		if c.lower == 0 && c.upper == 0 {
			c.deactivate()
			c.dropped = true
		}
	}
}

// narrow lets the oracles forget the columns that are too dear for any solution that is wanted below the node.
func (s *search) narrow(ctx context.Context, n *node) error {
	room, p := s.room(s.best.bound), s.best.prices
	if p.local != nil || n.narrowed != nil && room >= narrowShare*n.narrowed.room {
		return nil
	}
	defer clock(&s.stats.PricingTime, time.Now())
	var oracles []pricing.Oracle
	for i, sub := range s.problem.Subproblems {
		narrower, ok := s.oracle(i).(pricing.Narrower)
		if !ok {
			continue
		}
		q := s.query(p, false)
		q.Targets = slices.Repeat([]float64{-inf}, len(sub.Blocks))
		for k := s.first[i]; k < s.first[i+1]; k++ {
			b := &s.blocks[k]
			q.Targets[b.index] = max(q.Targets[b.index], b.dearest(s.best.proved[k], room))
		}
		if obeysPairs(narrower) {
			q.Pairs = s.pairs
		}
		narrowed, err := guard(func() (pricing.Oracle, error) { return narrower.Narrow(ctx, q) })
		if err != nil {
			return fmt.Errorf("narrowing %s: %w", s.problem.subproblemName(i), err)
		}
		if narrowed == nil || slices.Min(q.Targets) == inf {
			continue
		}
		if oracles == nil {
			for j := range s.problem.Subproblems {
				oracles = append(oracles, s.oracle(j))
			}
		}
		oracles[i] = narrowed
	}
	if oracles != nil {
		n.narrowed, s.oracles, s.reduced = &narrowing{oracles, room}, oracles, true
	}
	return nil
}

// dearest is the price from which one step of a column would use up the room, when the block's least is proved.
func (b *block) dearest(proved, room float64) float64 {
	switch {
	case b.Step == 0:
		return inf
	case b.Distinct:
		return room
	case b.min == 0 && proved > 0, b.max == inf && proved < 0:
		return room / b.Step
	}
	return proved + room/b.Step
}
