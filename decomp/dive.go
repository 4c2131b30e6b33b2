package decomp

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/num"
)

const (
	// The dive from the root may depart from its first choice this often, within its first diveBreadth levels.
	// See Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa, "Primal heuristics for branch and price" (2019).
	diveDiscrepancies = 2
	diveBreadth       = 3

	// Once the first descent is over, a dive goes on only within diveShare times the work of the search before it.
	diveShare = 3
)

// A diver fixes the use of columns, one after another, and solves the master again after each.
type diver struct {
	*search
	node     *node
	deadline int  // in work
	landed   bool // the first descent is over
	passed   []*column
}

// dive must run as an excursion.
func (s *search) dive(ctx context.Context, n *node) error {
	d := &diver{search: s, node: n, deadline: (1 + diveShare) * s.work()}
	spare := 0
	if n.depth == 0 && len(s.blocks) > 0 {
		spare = diveDiscrepancies
	}
	return d.descend(ctx, 0, spare)
}

func (d *diver) descend(ctx context.Context, level, spare int) error {
	x, passed := d.point, len(d.passed)
	defer func() { d.passed, d.landed = d.passed[:passed], true }()
	for failures := 0; spare >= 0 && failures < 2; {
		if d.cutoff(d.node.bound) || d.cutoff(x.cost) || d.landed && d.work() > d.deadline {
			return nil
		}
		u, ok := d.pick(x)
		if !ok {
			return nil
		}
		mark := len(d.trail)
		alive, err := d.try(ctx, x, u, d.nearest(u))
		if err == nil && !alive && u.column.block == nil {
			d.undo(mark)
			alive, err = d.try(ctx, x, u, 1-d.nearest(u))
			failures++
		}
		if alive {
			err = d.descend(ctx, level+1, spare)
		}
		if d.undo(mark); err != nil || alive && level >= diveBreadth {
			return err
		}
		if d.passed = append(d.passed, u.column); alive {
			spare--
		} else {
			failures++
		}
	}
	return nil
}

// nearest is the side to try first. A generated column only goes up: the oracle would find it again.
func (d *diver) nearest(u use) side {
	if u.column.block == nil && u.times-math.Floor(u.times) < 0.5 {
		return down
	}
	return up
}

// pick chooses the fractional use that has least far to go.
func (d *diver) pick(x *point) (best use, ok bool) {
	least := inf
	for _, u := range x.uses {
		step := d.diveStep(u.column)
		if step == 0 || num.Fraction(u.times/step) <= wholeTolerance || u.column.dropped || slices.Contains(d.passed, u.column) {
			continue
		}
		c := candidate{value: u.times, unit: step}
		if distance := c.distance(d.nearest(u)); distance < least {
			best, least = u, distance
		}
	}
	return best, least < inf
}

// diveStep is the step of a column's use. Whole uses of a block with none are one way to whole totals.
func (d *diver) diveStep(c *column) float64 {
	switch b := c.block; {
	case c.Ray:
		return 0
	case b != nil && b.Step == 0 && slices.ContainsFunc(c.Elements, d.isInteger):
		return 1
	}
	return d.stepOf(c)
}

// try moves one use to a side, keeps the whole part of the generated columns, and reports whether to go on.
func (d *diver) try(ctx context.Context, x *point, chosen use, to side) (bool, error) {
	c := &candidate{column: chosen.column, value: chosen.times, unit: d.diveStep(chosen.column)}
	consistent := d.apply(d.decide(c, to))
	for _, u := range x.uses {
		if step := d.diveStep(u.column); step > 0 && u.column.block != nil && !u.column.dropped {
			if whole := step * math.Floor(u.times/step+wholeTolerance); whole > u.column.lower {
				consistent = d.apply(decision{column: u.column, interval: interval{whole, inf}}) && consistent
			}
		}
	}
	if !consistent {
		return false, nil
	}
	cost, err := d.trial(ctx)
	return cost < inf, err
}
