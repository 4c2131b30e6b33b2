package decomp

import (
	"context"
	"math"
)

// Strengthening stops when the last few rounds together have closed less than a share of the gap that is left.
// The root gets more patience, since what it gains counts at every node.
const (
	rootRounds, rootShare = 4, 0.02
	pricedRootShare       = 0.06 // where each round of cuts takes many rounds of pricing
	nodeRounds, nodeShare = 2, 0.1

	// With no incumbent, the gap is taken to be this share of the bound.
	presumedGap = 0.01
)

// visit solves a node, and returns its children if it is still open.
func (s *search) visit(ctx context.Context, n *node) ([]*node, error) {
	s.stats.Nodes++
	if !s.moveTo(n) {
		return nil, nil
	}
	end, err := s.relax(ctx, n)
	if err == nil && (end == solved || end == stalled) {
		return s.divide(ctx, n)
	}
	if n.depth == 0 && (end == cutOff || end == infeasible) {
		err = s.audit.probe(ctx)
	}
	switch {
	case err != nil:
		return nil, err
	case end == cutOff:
		s.close(n)
	case end == failed:
		s.abandon(n, s.trouble)
	case end == unbounded && n.depth > 0:
		s.ray = nil
		s.abandon(n, "a node is unbounded, though the root is not")
	}
	return nil, nil
}

// abandon closes a node that is neither solved nor cut off. Its bound then limits what the search can prove.
func (s *search) abandon(n *node, why string) {
	s.close(n)
	s.stuck = why
}

// relax runs the loop at a node, and strengthens it with cuts for as long as that pays.
func (s *search) relax(ctx context.Context, n *node) (outcome, error) {
	var costs []float64
	for {
		end, err := s.run(ctx)
		if n.bound = max(n.bound, s.best.bound); n.depth == 0 {
			s.noteRoot()
		}
		if err != nil {
			return failed, err
		}
		if costs == nil {
			s.credit(n.origin, end)
		}
		if end != solved && end != stalled {
			return end, nil
		}
		if costs = append(costs, s.point.cost); (len(costs) == 1 || !s.distinct) && n.depth == 0 && len(s.optional.separators) > 0 {
			if err := s.round(ctx); err != nil {
				return failed, err
			}
		}
		if s.cutoff(n.bound) {
			return cutOff, nil
		}
		if err := s.reduce(ctx, n); err != nil || s.tailing(costs) {
			return end, err
		}
		if cuts, err := s.strengthen(ctx); err != nil || cuts == 0 {
			return end, err
		}
	}
}

// noteRoot keeps the loop's proof as the one to publish, if it holds for the problem as the user stated it.
func (s *search) noteRoot() {
	if !s.reduced && !s.quick && s.best.bound > s.root.bound {
		s.root = s.best
	}
}

// tailing reports whether the node's last rounds of cuts have gained too little.
func (s *search) tailing(costs []float64) bool {
	rounds, share := nodeRounds, nodeShare
	if s.depth == 0 {
		rounds, share = rootRounds, rootShare
		if !s.distinct {
			share = pricedRootShare
		}
	}
	if len(costs) <= rounds {
		return false
	}
	cost := costs[len(costs)-1]
	gap := s.ceiling - cost
	if s.ceiling == inf {
		gap = presumedGap * max(1, math.Abs(cost))
	}
	return cost-costs[len(costs)-1-rounds] <= share*max(gap, 0)
}

// divide looks for solutions near a solved node's point, and then branches.
func (s *search) divide(ctx context.Context, n *node) ([]*node, error) {
	if n.depth == 0 {
		s.rootFix, s.trail = s.best, nil // what was fixed here holds everywhere
		if err := s.audit.probe(ctx); err != nil {
			return nil, err
		}
	}
	basis := s.lp.snapshot()
	if err := s.explore(ctx, n, basis); err != nil {
		return nil, err
	}
	if s.cutoff(n.bound) {
		s.close(n)
		return nil, nil
	}
	children, err := s.branch(ctx, n, basis)
	if err != nil {
		return nil, err
	}
	for _, child := range children {
		s.created++
		child.parent, child.depth, child.serial = n, n.depth+1, s.created
		child.bound, child.narrowed = n.bound, n.narrowed
		s.hold(child, basis)
	}
	return children, nil
}

// excursion runs try with no need for proofs, below the current node, and then returns to the node.
func (s *search) excursion(basis *snapshot, try func() error) error {
	x, y, best, trouble, mark, depth := s.point, s.duals, s.best, s.trouble, len(s.trail), s.depth
	s.quick, s.depth = true, depth+1
	err := try()
	s.undo(mark)
	s.restart()
	s.restore(basis)
	s.point, s.duals, s.best, s.trouble, s.depth, s.quick = x, y, best, trouble, depth, false
	return err
}

// trial runs the loop on an excursion, and returns the master's cost, or +Inf if nothing wanted seems to lie there.
func (s *search) trial(ctx context.Context) (float64, error) {
	s.restart()
	end, err := s.run(ctx)
	if err != nil || end != solved && end != stalled || s.cutoff(s.point.cost) {
		return inf, err
	}
	return s.point.cost, nil
}
