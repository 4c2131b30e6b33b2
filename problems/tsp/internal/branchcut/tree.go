package branchcut

import (
	"context"
	"fmt"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
)

// treeEffort is the number of shrunk graphs in a round of the tree.
const treeEffort = 3

// tree searches the edges that pricing has listed, and reports whether a search of more edges should follow.
func (s *solver) tree(ctx context.Context, root *prices) (more bool, err error) {
	if ctx.Err() != nil {
		return false, nil
	}
	w := newNetwork(s.space, s.tour, root.cheapest(s.space.N))
	g := s.newGuide(root)
	p := w.problem()
	p.Separators = append(p.Separators, cutting.SeparatorFunc(func(ctx context.Context, x cutting.Point) ([]cutting.Cut, error) {
		sets, err := w.subtours(ctx, w.support(x.Values))
		return w.cuts(sets), err
	}))
	rounds := 0 // since the last heuristic
	p.Strengtheners = append(p.Strengtheners, cutting.SeparatorFunc(func(ctx context.Context, x cutting.Point) ([]cutting.Cut, error) {
		rounds++
		combs, err := s.combs.Find(ctx, w.support(x.Values), s.wanted()/2, treeEffort)
		return w.cuts(combs), err
	}))
	p.Heuristic = decomp.HeuristicFunc(func(ctx context.Context, x cutting.Point) (*decomp.Plan, error) {
		tour := g.round(ctx, w.support(x.Values), rounds*s.space.N/25)
		rounds = 0
		s.offer(tour)
		return w.plan(tour), nil
	})
	settings := decomp.Settings{
		Gap: s.settings.Gap, Threads: s.settings.Threads, Checkpoint: s.settings.Checkpoint,
		Start: w.plan(s.tour), Cuts: w.cuts(root.Combs),
	}
	s.work.Stats.Nodes-- // the search counts the root again
	if s.settings.NodeLimit > 0 {
		settings.NodeLimit = s.settings.NodeLimit - s.work.Stats.Nodes
	}
	solution, err := s.solve(ctx, p, settings, root.beyond)
	if err != nil {
		return false, err
	}
	if solution.Status != master.Optimal && solution.Status != master.Limit {
		return false, fmt.Errorf("branch and cut reports a problem %v, although it holds a tour", solution.Status)
	}
	if solution.Objective < s.length {
		s.offer(g.follow(w.support(solution.Values)))
	}
	s.prove(min(solution.Bound, root.beyond))
	return solution.Status == master.Optimal && root.partial, nil
}
