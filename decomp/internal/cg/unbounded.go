package cg

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/internal/pool"
)

// Separators judge points, not rays, so they are shown points along the ray: each rayGrowth times as far as the last,
// up to farthest, beyond which a row's terms would drown its bound.
const rayGrowth, farthest = 1e3, 1e12

// blockRay looks for rows that stop a ray of the restricted master, and returns how many entered.
// If the problem has none, the ray is its proof of unboundedness.
func (r *Run) blockRay(ctx context.Context, ray []pool.Use) (int, error) {
	m, separated := r.Solver.Master, len(r.Solver.options.Separators) > 0
	lazy, cuts, err := r.separate(ctx)
	if err != nil {
		return 0, err
	}
	largest := 0.0
	for _, u := range ray {
		largest = max(largest, math.Abs(u.Times))
	}
	for i := range ray {
		ray[i].Times /= largest
	}
	direction := m.Pool.NewPoint(ray)
	added, holds := lazy+cuts, direction.Cost < m.Pool.Offset
	for i := range m.Rows {
		row := &m.Rows[i]
		sum, size := pool.Activity(row.Def.Terms, direction.Values)
		tolerance := pool.FeasibleTolerance * max(size, pool.FeasibleTolerance)
		blocks := sum > tolerance && row.Upper < inf || sum < -tolerance && row.Lower > -inf
		holds = holds && !blocks
		if blocks && m.ActivateRow(row) {
			added++
		}
	}
	for far := 1.0; added == 0 && far <= farthest && separated; far *= rayGrowth {
		uses := slices.Clone(r.Point.Uses)
		for _, u := range ray {
			uses = append(uses, pool.Use{Column: u.Column, Times: far * u.Times})
		}
		if added, err = r.cut(ctx, pool.RequiredCut, m.Pool.NewPoint(uses).Merged()); err != nil {
			return 0, err
		}
	}
	if added > 0 || !r.feasible {
		return added, nil
	}
	if holds && !separated {
		r.Ray = direction
	}
	return 0, r.offerPoint(ctx)
}
