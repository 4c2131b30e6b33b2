package primal

import (
	"context"
	"iter"

	"github.com/colgen/colgen/decomp/internal/branch"
	"github.com/colgen/colgen/decomp/internal/cg"
	"github.com/colgen/colgen/decomp/internal/rmp"
)

const (
	// A dive may depart from its first choice this often, as in Sadykov et al.
	maxDiscrepancies = 2

	// Each level of a dive goes on from its point after about diveRounds: the tail of column generation
	// changes the point little.
	diveRounds = 10
)

// maxFailures is how many moves at one level may fail before a dive backtracks.
const maxFailures = 2

// A move is a set of restrictions that a dive makes at once.
type move []rmp.Restriction

// A mover lists the moves to try at a fractional point, the most promising first.
type mover func(d *dive, at *cg.Run) iter.Seq[move]

// diving is the heuristic that makes a move, solves the master again, and so on until its point is integral, with
// limited discrepancy search. See Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa, "Primal heuristics for branch and
// price: the assets of diving methods" (2019).
type diving struct{ moves mover }

func (h diving) Search(ctx context.Context, at Node) error {
	d := newDive(at, h.moves)
	return at.Run.Probing(at.Basis, func() error {
		d.master.Assume()
		return d.descend(ctx, at.Run, maxDiscrepancies)
	})
}

// A dive is the state of one search.
type dive struct {
	node     Node
	solver   *cg.Solver
	master   *rmp.Master
	moves    mover
	deadline int  // in work; it does not stop the first plunge
	plunged  bool // the first plunge is over
	tabu     []*rmp.Column

	costs  *branch.PseudoCosts
	origin branch.Origin // of the move being made
}

func newDive(at Node, moves mover) *dive {
	s := at.Run.Solver
	return &dive{node: at, solver: s, master: s.Master, costs: at.PseudoCosts, moves: moves, deadline: s.Work + at.Budget}
}

// late reports whether the dive has used up its work.
func (d *dive) late() bool { return d.plunged && d.solver.Work > d.deadline }

// descend tries the moves at a run's point. A move that fails at once is no discrepancy.
func (d *dive) descend(ctx context.Context, at *cg.Run, discrepancies int) error {
	in, tabu, failures := d.solver.Incumbent, len(d.tabu), 0
	defer func() { d.tabu, d.plunged = d.tabu[:tabu], true }()
	for move := range d.moves(d, at) {
		if discrepancies < 0 || failures >= maxFailures || d.late() || in.Prunes(max(d.node.Bound, at.Best.Bound)) {
			return nil
		}
		mark := d.master.Mark()
		below, err := d.try(ctx, at, move)
		if below != nil {
			err = d.descend(ctx, below, discrepancies)
			discrepancies--
		} else {
			failures++
		}
		d.master.Undo(mark)
		if err != nil {
			return err
		}
	}
	return nil
}

// try makes a move, and returns the run to go on from, or nil.
func (d *dive) try(ctx context.Context, at *cg.Run, restrictions move) (*cg.Run, error) {
	for _, r := range restrictions {
		if !d.master.Restrict(r) {
			return nil, nil
		}
	}
	below, err := at.SolveBelow(ctx, diveRounds)
	if below != nil {
		d.costs.Credit(d.origin, below.Point.Cost)
	} else if err == nil {
		d.costs.Credit(d.origin, d.solver.Incumbent.Cutoff)
	}
	d.origin = branch.Origin{}
	return below, err
}
