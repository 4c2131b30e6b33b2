package lshaped

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/decomp/benders/internal/recourse"
	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/master"
)

// A ledger says where the cuts of the root came from.
type ledger struct {
	origins    map[digest.Hash]origin
	keepsDuals bool
}

type origin struct {
	x          []float64
	group      int
	infeasible bool
	duals      recourse.Details
}

func (l ledger) note(cut cutting.Cut, x []float64, group int, g recourse.Group) {
	from := origin{x: x, group: group, infeasible: g.Infeasible}
	if l.keepsDuals {
		from.duals = g.Details
	}
	l.origins[hashOf(cut)] = from
}

func hashOf(cut cutting.Cut) digest.Hash {
	h := digest.Start.Float(cut.Lower)
	for _, t := range cut.Terms {
		h = h.Int(int(t.Element)).Float(t.Coef)
	}
	return h
}

// A Proof has a multiplier for each row of the whole problem: its duals, or its Farkas ray if it is infeasible.
type Proof struct {
	Infeasible bool
	Master     []float64
	Parts      []Part
}

// A Part is multipliers for the rows of some subproblems. The parts of a proof add up, each times its Weight.
type Part struct {
	Weight float64
	Duals  recourse.Details
}

// Prove finds multipliers that prove the bound of a problem's linear relaxation, or returns nil. The problem is that
// relaxation, and the result is that of the problem itself.
//
// The multipliers of a subproblem are those behind its cuts, weighted by the cuts' own duals. Keeping them for every cut
// would take more memory than the whole model. So the few cuts that prove the result's bound are made again, now with
// their multipliers. They may come out otherwise, where duals are not unique, so a second solve goes on from them.
func Prove(ctx context.Context, relaxation *Problem, r *Result, gap float64) (*Proof, error) {
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	p := *relaxation
	p.Starts = nil
	if r.Best != nil {
		p.Starts = [][]float64{r.Best.X}
	}
	s := newSeparator(&p, cmp.Or(gap, decomp.DefaultGap), recourse.Request{Duals: true}, stop)
	cuts, err := s.remake(running, r)
	if err != nil {
		return nil, ignoreEnd(ctx, err)
	}
	again, err := s.run(ctx, running, decomp.Settings{Threads: 1}, cuts)
	if err != nil {
		return nil, err
	}
	answer := again.master
	proof := &Proof{Master: answer.Duals, Infeasible: answer.Status == master.Infeasible}
	if proof.Infeasible {
		proof.Master = answer.Farkas
	} else if math.IsInf(answer.Bound, 0) {
		return nil, nil
	}
	for _, cut := range answer.Cuts {
		from := s.ledger.origins[hashOf(cut.Cut)]
		part := Part{Weight: cut.Dual, Duals: from.duals}
		if !from.infeasible {
			part.Weight /= p.Unit
		}
		proof.Parts = append(proof.Parts, part)
	}
	return proof, nil
}

// remake solves each group again at the points of its cuts in the result's proof.
func (s *separator) remake(ctx context.Context, r *Result) ([]cutting.Cut, error) {
	var origins []origin
	for _, cut := range r.master.Cuts {
		if from, known := r.ledger.origins[hashOf(cut.Cut)]; known {
			origins = append(origins, from)
		}
	}
	slices.SortStableFunc(origins, func(a, b origin) int { return slices.Compare(a.x, b.x) })
	var cuts []cutting.Cut
	for len(origins) > 0 {
		x, wanted := origins[0].x, make([]bool, s.problem.Subproblems.Groups())
		for len(origins) > 0 && slices.Equal(origins[0].x, x) {
			wanted[origins[0].group], origins = true, origins[1:]
		}
		groups, err := s.problem.Subproblems.Some(ctx, x, s.points.want, func(group int) bool { return wanted[group] })
		if err != nil {
			return nil, err
		}
		for group, g := range groups {
			if wanted[group] && !g.Unbounded {
				cut := s.problem.cutOf(group, g, 0)
				s.ledger.note(cut, x, group, g)
				cuts = append(cuts, cut)
			}
		}
	}
	return cuts, nil
}

// ignoreEnd drops an error that only means that time or accuracy has run out.
func ignoreEnd(ctx context.Context, err error) error {
	if _, failed := errors.AsType[*recourse.Failure](err); failed || ctx.Err() != nil || errors.Is(err, errUnbounded) {
		return nil
	}
	return err
}
