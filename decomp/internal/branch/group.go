package branch

import (
	"context"
	"slices"

	"github.com/colgen/colgen/decomp/internal/cg"
	"github.com/colgen/colgen/decomp/internal/pool"
)

// groupUse is the rule that branches on the total use of a group of blocks, as on the number of vehicles of a mixed
// fleet. One such decision often raises the bound more than many on single elements.
type groupUse struct{}

func (groupUse) Candidates(_ context.Context, at *cg.Run, tolerance float64) (found []Candidate, _ error) {
	used := map[int]float64{}
	for _, u := range at.Point.Uses {
		if b := u.Column.Owner; b != nil && !u.Column.Ray {
			used[b.Group] += u.Times
		}
	}
	for _, group := range at.Solver.Master.Pool.Groups {
		if fractional(used[group], 1, tolerance) {
			found = append(found, sumCandidate(&pool.Sum{Uses: true, Group: group}, used[group], 1))
		}
	}
	return found, nil
}

// fleetUse is the rule that branches on how often a block of a group is used, if it stands for several identical ones.
type fleetUse struct{}

func (fleetUse) Candidates(ctx context.Context, at *cg.Run, tolerance float64) ([]Candidate, error) {
	if len(at.Solver.Master.Pool.Groups) == 0 {
		return nil, nil
	}
	found, err := blockUse{}.Candidates(ctx, at, tolerance)
	return slices.DeleteFunc(found, func(c Candidate) bool { return c.Block.Copied || c.Block.Max <= c.Block.Step }), err
}
