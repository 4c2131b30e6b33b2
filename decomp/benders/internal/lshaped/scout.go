package lshaped

import (
	"context"
	"math"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/decomp/benders/internal/recourse"
	"github.com/colgen/colgen/internal/grace"
)

const (
	// The scout stops at scoutGap, which is about what the subproblems' integers add to their cost, or after scoutNodes,
	// so that a hard master still gets a solution early.
	scoutGap, scoutNodes = 0.01, 1000

	// maxRemembered is the most terms in the cuts that the scout hands on: about 100 MB.
	maxRemembered = 1 << 22
)

// scout finds a first solution to a problem with integer subproblems, by a search that takes them as linear.
// The search proper then needs their integer solutions only at the few points whose relaxations are better than that.
// It also gets the scout's cuts, and so need not solve those relaxations again.
func (s *separator) scout(ctx, running context.Context, settings decomp.Settings) (*Result, error) {
	linear := *s.problem
	linear.Integer = false
	scouting, stop := context.WithCancelCause(running)
	defer stop(nil)
	scout := newSeparator(&linear, max(s.gap, scoutGap), recourse.Request{}, stop)
	scout.points.memory, scout.ledger = &memory{}, s.ledger
	limits := decomp.Settings{NodeLimit: scoutNodes, Threads: settings.Threads}
	if settings.NodeLimit > 0 {
		limits.NodeLimit = min(scoutNodes, settings.NodeLimit)
	}
	if settings.Progress != nil {
		limits.Progress = func(p decomp.Progress) {
			p.Objective = math.Inf(1) // that of a relaxation
			settings.Progress(p)
		}
	}
	r, err := scout.run(ctx, scouting, limits, nil)
	if err != nil || r.Best == nil {
		return r, err
	}
	s.scouted = scout.points.memory
	longer, cancel := grace.Extend(ctx)
	defer cancel()
	return r, ignoreEnd(longer, s.integer.settle(longer, r.Best.X, scoutGap/10))
}

// A memory holds points with their cuts. A nil one holds none, and takes none.
type memory struct {
	points []*Point
	terms  int
}

func (m *memory) add(p *Point) {
	if m == nil || m.terms > maxRemembered {
		return
	}
	m.points = append(m.points, p)
	for _, g := range p.Groups {
		m.terms += 1 + len(g.Cut.Slope)
	}
}

// recall returns, for each group, the remembered optimality cut that is highest at the master's solution, if that violates it.
func (s *separator) recall(at cutting.Point, whole bool) []cutting.Cut {
	if s.scouted == nil {
		return nil
	}
	var cuts []cutting.Cut
	for group := range s.problem.Subproblems.Groups() {
		var highest *Point
		height := math.Inf(-1)
		for _, p := range s.scouted.points {
			if g := &p.Groups[group]; !g.Infeasible && g.Cut.At(at.Values) > height {
				highest, height = p, g.Cut.At(at.Values)
			}
		}
		if highest != nil {
			cuts = s.appendIfViolated(cuts, at, highest, group, s.slack(s.problem.estimatedCost(at.Values), whole))
		}
	}
	return cuts
}
