package cg

import (
	"context"

	"github.com/colgen/colgen/decomp/internal/rmp"
)

// Probing lets try restrict the master and solve below the run's node, and then returns the master to the node and
// to its basis. The run itself is not touched.
func (r *Run) Probing(basis *rmp.Basis, try func() error) error {
	m := r.Solver.Master
	mark := m.Mark()
	err := try()
	m.Undo(mark)
	m.Restart()
	r.Solver.Method.Restore(basis)
	return err
}

// SolveBelow solves under the restrictions now in force, with no need for a proof.
// It returns the run, or nil if nothing that is wanted seems to lie there.
func (r *Run) SolveBelow(ctx context.Context) (*Run, error) {
	below := r.Solver.NewRun(Node{Depth: r.Node.Depth + 1, Oracles: r.Node.Oracles, Quick: true})
	end, err := below.Solve(ctx)
	if err != nil || !end.HasPoint() || r.Solver.Incumbent.Prunes(below.Point.Cost) {
		return nil, err
	}
	return below, nil
}
