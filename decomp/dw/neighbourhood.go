package dw

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/mip"
)

const (
	// nearShare is the share of the decomposition's work that goes to searches near its points.
	nearShare = 0.2

	// One such search gets nearPasses over the model, or nearShare of the decomposition's work if that is more.
	nearPasses = 3000
)

// searchNear is RENS (Berthold, 2014) on the model's own variables. The decomposition's point is nearer to a solution
// than that of the linear relaxation, so it leaves a smaller problem.
func (t *race) searchNear(ctx context.Context, x cutting.Point) error {
	due := int64(nearShare*float64(t.clock)) - t.nearWork
	if due <= 0 || t.clock < headStart {
		return nil
	}
	cutoff := t.combine(t.seen).Objective
	settings := &mip.Settings{Gap: t.gap, Cutoff: &cutoff, WorkLimit: max(due, nearPasses*t.size)}
	s, err := mip.Solve(ctx, t.near(x), settings)
	if err != nil {
		return err
	}
	t.nearWork += s.Work
	if s.Values == nil {
		return nil
	}
	return t.compact.offer(ctx, s.Values)
}

// near is the model in which each integer variable may only be rounded from its value at x. Of identical blocks, some
// are fixed at the columns that x uses in full, and the others may hold only what x does.
func (r *reformulation) near(x cutting.Point) *master.Model {
	m := *r.model
	m.Vars = slices.Clone(m.Vars)
	confine := func(j master.Var, least, most float64) {
		v := &m.Vars[j]
		if v.Integer {
			v.Lower, v.Upper = max(v.Lower, math.Floor(least+useTolerance)), min(v.Upper, math.Ceil(most-useTolerance))
		}
	}
	for e, j := range r.plain {
		confine(j, x.Values[e], x.Values[e])
	}
	free := make([][]*part, len(r.classes))
	for k, c := range r.classes {
		free[k] = c.parts
	}
	for _, u := range x.Uses {
		c, left := r.classes[u.Subproblem], &free[u.Subproblem]
		for times := u.Times; times > 1-useTolerance && len(*left) > 0 && !u.Column.Ray && len(c.parts) > 1; times-- {
			point := c.point(u.Column)
			for at, j := range (*left)[0].vars {
				confine(j, point[at], point[at])
			}
			*left = (*left)[1:]
		}
	}
	for k, c := range r.classes {
		for _, p := range free[k] {
			for at, j := range p.vars {
				total := x.Values[int(c.first)+at]
				if len(c.parts) == 1 {
					confine(j, total, total)
				} else if m.Vars[j].Lower >= 0 {
					confine(j, 0, total)
				}
			}
		}
	}
	return &m
}
