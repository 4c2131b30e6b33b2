package primal

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/internal/branch"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/internal/num"
)

const (
	// The dive from the root may depart from its first choice this often, within its first levels.
	// These are the values of Sadykov et al.
	maxDiscrepancies, discrepancyLevels = 2, 3

	// Once the first plunge is over, a dive goes on only within diveShare times the work of the search before it,
	// so that the root takes a bounded multiple of its relaxation's time.
	diveShare = 3
)

// diving is the heuristic that fixes the use of columns, one after another, and solves the master again after each,
// with limited discrepancy search. See Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa, "Primal heuristics for branch
// and price: the assets of diving methods" (2019).
type diving struct{}

func (diving) Search(ctx context.Context, at Node) error {
	s := at.Run.Solver
	d := &dive{at: at, master: s.Master, deadline: (1 + diveShare) * s.Stats.Work()}
	discrepancies := 0
	if at.Run.Node.Depth == 0 && len(s.Master.Blocks) > 0 {
		discrepancies = maxDiscrepancies
	}
	return at.Run.Probing(at.Basis, func() error { return d.descend(ctx, at.Run.Point, 0, discrepancies) })
}

// A dive is the state of one search.
type dive struct {
	at       Node
	master   *rmp.Master
	deadline int  // in work
	plunged  bool // the first plunge is over
	tabu     []*pool.Column
}

func (d *dive) descend(ctx context.Context, x *pool.Point, level, discrepancies int) error {
	s, tabu := d.at.Run.Solver, len(d.tabu)
	defer func() { d.tabu, d.plunged = d.tabu[:tabu], true }()
	for failures := 0; discrepancies >= 0 && failures < 2; {
		if s.Incumbent.Prunes(d.at.Bound) || s.Incumbent.Prunes(x.Cost) || d.plunged && s.Stats.Work() > d.deadline {
			return nil
		}
		c, ok := d.pick(x)
		if !ok {
			return nil
		}
		mark := d.master.Mark()
		next, err := d.fix(ctx, x, c, nearest(c))
		if err == nil && next == nil && c.Column.Owner == nil {
			d.master.Undo(mark)
			next, err = d.fix(ctx, x, c, 1-nearest(c))
			failures++
		}
		if next != nil {
			err = d.descend(ctx, next, level+1, discrepancies)
		}
		d.master.Undo(mark)
		if err != nil || next != nil && level >= discrepancyLevels {
			return err
		}
		d.tabu = append(d.tabu, c.Column)
		if next != nil {
			discrepancies--
		} else {
			failures++
		}
	}
	return nil
}

// nearest is the side to try first. A generated column only goes up: the oracle would find it again.
func nearest(c branch.Candidate) branch.Side {
	if c.Column.Owner == nil && c.Distance(branch.Down) < 0.5 {
		return branch.Down
	}
	return branch.Up
}

// pick chooses the fractional use that has least far to go.
func (d *dive) pick(x *pool.Point) (best branch.Candidate, ok bool) {
	least := inf
	for _, u := range x.Uses {
		c := branch.Candidate{Column: u.Column, Value: u.Times, Unit: d.step(u.Column)}
		if c.Unit == 0 || num.Fraction(c.Value/c.Unit) <= pool.IntegralTolerance || slices.Contains(d.tabu, u.Column) {
			continue
		}
		if distance := c.Distance(nearest(c)); distance < least {
			best, least = c, distance
		}
	}
	return best, least < inf
}

// step is the unit in which the dive fixes a column, or 0. Integral uses of a block with no step are one way to
// integral totals.
func (d *dive) step(c *pool.Column) float64 {
	switch {
	case c.Ray || d.master.Lookup(c) == nil:
		return 0
	case c.Owner != nil && c.Owner.Step == 0 && d.master.Pool.HoldsInteger(c):
		return 1
	}
	return d.master.Pool.Step(c)
}

// fix moves one use to a side, and keeps the integral part of the generated columns.
// It returns the point to go on from, or nil.
func (d *dive) fix(ctx context.Context, x *pool.Point, chosen branch.Candidate, to branch.Side) (*pool.Point, error) {
	m := d.master
	consistent := m.Restrict(chosen.Restriction(m.Pool, to))
	for _, u := range x.Uses {
		step := d.step(u.Column)
		if step == 0 || u.Column.Owner == nil {
			continue
		}
		c, integral := m.Lookup(u.Column), step*math.Floor(u.Times/step+pool.IntegralTolerance)
		if integral > c.Lower {
			consistent = m.RestrictColumn(c, rmp.Interval{Lower: integral, Upper: inf}) && consistent
		}
	}
	if !consistent {
		return nil, nil
	}
	below, err := d.at.Run.SolveBelow(ctx)
	if below == nil {
		return nil, err
	}
	return below.Point, nil
}
