package decomp

import (
	"context"
	"math"
	"slices"
)

// bound looks for rows that stop a ray of the restricted master, and returns how many entered.
// If the problem has none, the ray is its proof of unboundedness.
func (l *loop) bound(ctx context.Context, ray []use) (int, error) {
	lazy, cuts, err := l.separate(ctx)
	if err != nil {
		return 0, err
	}
	largest := 0.0
	for _, u := range ray {
		largest = max(largest, math.Abs(u.times))
	}
	for i := range ray {
		ray[i].times /= largest
	}
	direction := l.newPoint(ray)
	added, holds := lazy+cuts, direction.cost < l.offset
	for i := range l.rows {
		r := &l.rows[i]
		sum, size := direction.sum(r.terms)
		if tolerance := feasibleTolerance * max(size, feasibleTolerance); sum > tolerance && r.upper < inf || sum < -tolerance && r.lower > -inf {
			if holds = false; l.activateRow(r) {
				added++
			}
		}
	}
	// Separators judge points, not rays: show them ever farther ones.
	for far := 1.0; added == 0 && far <= 1e12 && len(l.required.separators) > 0; far *= 1e3 {
		uses := slices.Clone(l.point.uses)
		for _, u := range ray {
			uses = append(uses, use{u.column, far * u.times})
		}
		if added, err = l.cut(ctx, &l.required, l.newPoint(uses).merged()); err != nil {
			return 0, err
		}
	}
	if added > 0 || !l.feasible {
		return added, nil
	}
	if holds && len(l.required.separators) == 0 {
		l.ray = direction
	}
	return 0, l.onPoint(ctx, l.point)
}
