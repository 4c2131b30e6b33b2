package decomp

import (
	"container/heap"
	"context"
	"errors"
	"math"

	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/internal/grace"
	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master"
)

// plungeShare is how far into the gap a child's bound may lie for the search to take it next, on the warm basis,
// instead of the best open node.
const plungeShare = 0.3

// A search is branch and bound on top of the loop: best bound first, with plunging.
type search struct {
	*loop
	lp *simplex

	step        float64 // of the objective, or 0
	totalsWhole bool    // the totals of Integer elements must be whole

	incumbent *point
	ceiling   float64 // only solutions below it are wanted; the incumbent's cost once there is one
	root      proof   // the best that holds for the whole problem, with no fixing or narrowing
	reduced   bool    // something has been fixed or narrowed by reduced costs

	open    queue
	current *node   // being solved, and so not in open
	closed  float64 // the least bound of the nodes that are done with
	limited bool    // by the number of nodes
	stuck   string  // why a node had to be closed with its gap open
	created int

	at        *node      // whose decisions are on the trail
	trail     []decision // those in force below the root, each with the bounds that it replaced
	rootFix   proof      // of the root as it was left, to fix more variables as the ceiling falls
	fixedAt   float64    // the ceiling at which that was last done
	sums      map[digest.Hash]*sumRow
	history   history
	snapshots int // pointers held by the bases of open nodes

	heuristics effort
	nested     bool // this search is another's heuristic
}

// errSplit ends a search that can go on only if its identical blocks are told apart.
var errSplit = errors.New("identical blocks must be split")

func newSearch(p *Problem, settings *Settings, sign float64, copies func(Block) int) *search {
	s := &search{
		loop:    newLoop(newStore(p, sign, true, copies), settings, true),
		ceiling: inf, closed: inf, fixedAt: inf, root: proof{bound: -inf},
		sums: map[digest.Hash]*sumRow{}, totalsWhole: true,
	}
	if sign != 0 {
		s.step = p.objectiveStep()
	}
	for k := range s.blocks {
		if b := &s.blocks[k]; b.Step > 0 && !b.Distinct {
			b.min, b.max = b.Step*math.Ceil(b.min/b.Step-exactTolerance), b.Step*math.Floor(b.max/b.Step+exactTolerance)
			s.totalsWhole = s.totalsWhole && b.Step == 1
		}
	}
	s.cutoff = func(bound float64) bool { return s.ceiling < inf && s.near(s.roundUp(bound), s.ceiling) }
	s.enough = func(bound, cost float64) bool {
		return s.near(bound, cost) || s.depth > 0 && s.step > 0 && s.roundUp(bound) >= s.roundUp(cost)
	}
	s.onPoint = func(ctx context.Context, x *point) error { return s.offer(ctx, x) }
	s.onRound = func() {
		if s.report(s.incumbent, s.lowerBound(), len(s.open)); s.stage.due() {
			s.stage.save(s.capture)
		}
	}
	s.open = queue{{bound: -inf}}
	return s
}

func solveInteger(ctx context.Context, p *Problem, settings *Settings, saving *stage) (*Solution, error) {
	s, err := searchWith(ctx, p, settings, p.Sense.Sign(), saving)
	if (err == nil || interrupted(ctx, err)) && !s.refutedAtRoot() { // that is soon done again, with its proof
		saving.save(s.capture)
	}
	if err == nil && s.ray != nil {
		return s.settleUnbounded(ctx)
	}
	return s.finish(ctx, err)
}

// searchWith runs a search, and starts it again with the identical blocks split if it comes to that.
func searchWith(ctx context.Context, p *Problem, settings *Settings, sign float64, saving *stage) (*search, error) {
	state, copies := saving.saved(), unsplit
	if state != nil && state.Search != nil && state.Search.Split {
		copies = copiesOf
	}
	s := newSearch(p, settings, sign, copies)
	s.stage = saving
	err := s.solve(ctx, state)
	if errors.Is(err, errSplit) {
		s = s.split()
		err = s.solve(ctx, nil)
	}
	return s, err
}

// solve searches the tree, from a saved state if there is one.
func (s *search) solve(ctx context.Context, state *savedState) error {
	if _, crossed := s.crossed(); crossed {
		s.open = nil
		return nil
	}
	if err := s.begin(ctx, state); err != nil {
		return err
	}
	var next *node
	for next != nil || len(s.open) > 0 {
		if next == nil {
			next = heap.Pop(&s.open).(*node)
		}
		if s.cutoff(next.bound) {
			s.close(next)
			next = nil
			continue
		}
		if limit := s.settings.NodeLimit; limit > 0 && s.stats.Nodes >= limit {
			heap.Push(&s.open, next)
			s.limited = true
			return nil
		}
		s.current = next
		children, err := s.visit(ctx, next)
		if err != nil || s.ray != nil {
			return err
		}
		s.current, next = nil, s.enqueue(children)
	}
	return nil
}

// begin sets up the master: from the saved state, or else from the settings' start and one round of pricing.
func (s *search) begin(ctx context.Context, state *savedState) (err error) {
	if state != nil {
		r := s.resumeSearch(state)
		if r.err != nil {
			return r.err
		}
		if s.lp, err = newSimplex(s.store, nil); err == nil {
			s.master = s.lp
			s.restore(r.basis)
		}
		return err
	}
	start, err := s.load()
	if err == nil && start != nil {
		err = s.offer(ctx, start)
	}
	if err != nil {
		return err
	}
	y := s.guess()
	if err := s.seed(ctx, y); err != nil {
		return err
	}
	s.noteRoot()
	s.open[0].bound = max(s.open[0].bound, s.best.bound)
	s.lp, err = newSimplex(s.store, y)
	s.master = s.lp
	return err
}

// enqueue opens the children, and returns the first instead if the search should plunge into it.
func (s *search) enqueue(children []*node) *node {
	if len(children) == 0 {
		return nil
	}
	for _, child := range children[1:] {
		heap.Push(&s.open, child)
	}
	first, best := children[0], s.open[0].bound
	if s.ceiling == inf || first.bound <= best || s.near(best, first.bound) || first.bound <= best+plungeShare*(s.ceiling-best) {
		return first
	}
	heap.Push(&s.open, first)
	return nil
}

// close drops a node, and keeps its bound.
func (s *search) close(n *node) {
	s.closed = min(s.closed, s.roundUp(n.bound))
	s.release(n)
}

// lowerBound is what the search has proved so far.
func (s *search) lowerBound() float64 {
	bound := min(s.closed, s.ceiling)
	if len(s.open) > 0 {
		bound = min(bound, s.roundUp(s.open[0].bound))
	}
	if n := s.current; n != nil {
		bound = min(bound, s.roundUp(s.nodeBound(n)))
	}
	return bound
}

// nodeBound includes what the loop has proved, unless it is off on an excursion below the node.
func (s *search) nodeBound(n *node) float64 {
	if s.quick || s.at != n {
		return n.bound
	}
	return max(n.bound, s.best.bound)
}

// roundUp raises a bound to the next value that the objective can take.
func (s *search) roundUp(bound float64) float64 {
	if s.step == 0 || !num.Finite(bound) {
		return bound
	}
	steps := (bound - s.offset) / s.step
	return max(bound, s.offset+s.step*math.Ceil(steps-stepTolerance-roundoff*math.Abs(steps)))
}

// finish states the result of a search that ended with err.
func (s *search) finish(ctx context.Context, err error) (*Solution, error) {
	if err != nil && !interrupted(ctx, err) {
		return nil, err
	}
	if s.current != nil && s.current.depth == 0 {
		s.noteRoot()
	}
	bound := s.lowerBound()
	if bound == inf {
		if s.refutedAtRoot() {
			reason, _ := s.crossed()
			return s.refuted(reason), nil
		}
		sol := s.solution(nil, -inf, proof{bound: -inf})
		sol.Status, sol.Reason = master.Infeasible, "every branch of the search is infeasible"
		return sol, nil
	}
	sol := s.solution(s.incumbent, bound, s.root)
	if sol.Status == master.Limit {
		if sol.Reason = s.stuck; err != nil {
			sol.Reason = grace.Reason(ctx)
		} else if s.limited {
			sol.Reason = "node limit"
		}
	}
	return sol, nil
}

// refutedAtRoot reports whether the problem has turned out infeasible with no branching.
func (s *search) refutedAtRoot() bool {
	if s.incumbent != nil || s.current != nil || len(s.open) > 0 {
		return false
	}
	if s.at == nil {
		_, crossed := s.crossed()
		return crossed
	}
	return s.at.depth == 0 && s.refutation != nil
}

// settleUnbounded decides a problem whose relaxation is unbounded: it is unbounded too if it has any solution.
func (s *search) settleUnbounded(ctx context.Context) (*Solution, error) {
	if s.incumbent != nil {
		return s.unlimited(s.incumbent, s.ray), nil
	}
	settings := *s.settings
	settings.Progress, settings.Duals = nil, nil
	feasibility, err := searchWith(ctx, s.problem, &settings, 0, nil)
	sol, err := feasibility.finish(ctx, err)
	if err != nil {
		return nil, err
	}
	s.stats.Add(sol.Stats)
	if feasibility.incumbent != nil {
		return s.unlimited(s.planPoint(&sol.Plan), s.ray), nil
	}
	sol.Bound, sol.RootBound, sol.Duals, sol.Stats = s.inUserSense(-inf), s.inUserSense(-inf), nil, s.stats
	return sol, nil
}
