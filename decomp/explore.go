package decomp

import (
	"context"
	"fmt"
	"time"
)

const (
	// The search's own heuristics may take this share of its work: less where the user has supplied one.
	heuristicShare     = 0.2
	helpedShare        = 0.02
	pivotsPerRound     = 20 // what a round costs beside its pivots
	restrictedInterval = 3  // every so many turns go to the restricted master, and the others to dives
)

// effort accounts for the work of the search's heuristics, in counts, so that the answer does not depend on timing.
type effort struct {
	spent, turns int
}

func (s *search) work() int { return s.stats.Pivots + pivotsPerRound*s.stats.Rounds }

// explore looks for a better solution near the node's point.
func (s *search) explore(ctx context.Context, n *node, basis *snapshot) error {
	if err := s.round(ctx); err != nil {
		return err
	}
	share, rootTurns := heuristicShare, restrictedInterval-1
	if s.problem.Heuristic != nil && s.incumbent != nil {
		share, rootTurns = helpedShare, 0
	}
	h := &s.heuristics
	due := func() bool {
		if n.depth == 0 {
			return h.turns < rootTurns
		}
		return float64(h.spent) < share*float64(s.work()-h.spent)
	}
	for !s.cutoff(n.bound) && due() {
		before := s.work()
		var err error
		if h.turns++; h.turns%restrictedInterval == restrictedInterval-1 && len(s.blocks) > 0 {
			err = s.solveRestricted(ctx)
		} else if n.depth > 0 || h.turns == 1 {
			err = s.excursion(basis, func() error { return s.dive(ctx, n) })
		}
		if h.spent += s.work() - before + pivotsPerRound; err != nil || n.depth > 0 {
			return err
		}
	}
	return nil
}

// round asks the user's heuristic for a solution.
func (s *search) round(ctx context.Context) error {
	if s.problem.Heuristic == nil {
		return nil
	}
	plan, err := guard(func() (*Plan, error) { return s.problem.Heuristic.Round(ctx, s.point.public(s.depth)) })
	if err == nil && plan != nil {
		err = s.problem.checkPlan(plan)
	}
	if err != nil {
		return fmt.Errorf("the heuristic: %w", err)
	}
	if plan == nil {
		return nil
	}
	return s.offer(ctx, s.planPoint(plan).merged())
}

// strengthen adds cuts that hold for integer solutions, and returns how many.
func (s *search) strengthen(ctx context.Context) (int, error) {
	defer clock(&s.stats.SeparationTime, time.Now())
	cuts, err := s.cut(ctx, &s.optional, s.point)
	if cuts > 0 && s.incumbent != nil && s.depth == 0 && !s.distinct {
		for _, u := range s.incumbent.uses { // they keep the master feasible
			s.activate(u.column)
		}
	}
	return cuts, err
}
