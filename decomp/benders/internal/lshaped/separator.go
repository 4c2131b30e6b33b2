package lshaped

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp/benders/internal/recourse"
	"github.com/colgen/colgen/internal/digest"
)

// paretoStep is how far towards the core point the subproblems are solved below the root. Of the many duals that are
// optimal at a vertex, that picks the one whose cut is highest at the core, and so is Pareto-optimal, with no second
// solve. See Magnanti and Wong (1981), and Sherali and Lunday (2013). The step is well above the simplex's tolerance.
const paretoStep = 1e-4

// A separator finds the Benders cuts that a point of the master violates.
type separator struct {
	problem  *Problem
	gap      float64
	points   *points
	root     inOut
	rounding *rounding
	integer  *integerCuts // nil if the subproblems are linear
	scouted  *memory      // or nil
	ledger   ledger
}

// begin solves the subproblems at the starting points, and returns their cuts.
func (s *separator) begin(ctx context.Context) ([]cutting.Cut, error) {
	var cuts []cutting.Cut
	for _, start := range s.problem.Starts {
		x, whole := s.problem.decisions(start)
		p, err := s.visit(ctx, x, whole, s.problem.satisfies(x))
		if err != nil {
			return nil, err
		}
		for group, g := range p.Groups {
			cut := s.problem.cutOf(group, g, s.slack(0, whole))
			s.ledger.note(cut, p.X, group, g)
			cuts = append(cuts, cut)
		}
	}
	return cuts, nil
}

// Separate implements cutting.Separator. Below the root it leaves fractional points to strengthen.
func (s *separator) Separate(ctx context.Context, at cutting.Point) ([]cutting.Cut, error) {
	x, whole := s.problem.decisions(at.Values)
	switch {
	case whole && s.isBest(x, at):
		return nil, nil
	case at.Depth > 0 && s.problem.estimatedCost(at.Values) >= s.points.bestCost(): // the search will drop the node
		return nil, nil
	}
	recalled := s.recall(at, whole)
	switch {
	case len(recalled) > 0:
		return recalled, nil
	case at.Depth == 0:
		return s.separateAtRoot(ctx, at, x, whole)
	case whole:
		return s.separateInTree(ctx, at, x)
	}
	return nil, nil
}

// Found implements cutting.Finder.
func (s *separator) Found() []float64 { return s.points.handOver() }

// isBest reports whether a point is the best solution, with estimates that cover its costs.
func (s *separator) isBest(x []float64, at cutting.Point) bool {
	best := s.points.best
	return best != nil && slices.Equal(x, best.X) && closes(s.problem.estimatedCost(at.Values), best.Cost, cutShare*s.gap)
}

// separateAtRoot tries the point between the centre and x, and then x itself.
func (s *separator) separateAtRoot(ctx context.Context, at cutting.Point, x []float64, whole bool) ([]cutting.Cut, error) {
	moved := s.root.observe(at.Values, s.problem.estimatedCost(at.Values))
	if !whole && s.root.converged() {
		return nil, nil
	}
	if !whole && s.root.roundingIsDue() {
		if err := s.rounding.try(ctx, at.Values); err != nil {
			return nil, err
		}
	}
	if between := s.root.between(x); between != nil && moved {
		p, err := s.visit(ctx, between, !s.problem.hasIntegers(), s.root.centreIsFeasible())
		if err != nil {
			return nil, err
		}
		if cuts := s.violated(at, p, whole); len(cuts) > 0 {
			return cuts, nil
		}
	}
	p, err := s.visit(ctx, x, whole, s.problem.satisfies(x))
	if err != nil {
		return nil, err
	}
	if !whole {
		return s.violated(at, p, false), nil
	}
	return s.judge(ctx, at, p)
}

// visit solves the relaxations at a point of the root, which may become its centre.
func (s *separator) visit(ctx context.Context, x []float64, whole, satisfiesRows bool) (p *Point, err error) {
	if whole && satisfiesRows {
		p, err = s.points.try(ctx, x)
	} else {
		p, err = s.points.probe(ctx, x)
	}
	if err == nil {
		s.root.update(p, satisfiesRows)
	}
	return p, err
}

// separateInTree returns the Pareto-optimal cuts of a whole point. It solves the point itself too, unless they
// cut it off and show that it is no better than the best.
func (s *separator) separateInTree(ctx context.Context, at cutting.Point, x []float64) ([]cutting.Cut, error) {
	near, err := s.points.probe(ctx, blend(x, s.problem.Core, paretoStep))
	if err != nil {
		return nil, err
	}
	cuts := s.violated(at, near, true)
	if len(cuts) > 0 && (s.problem.Integer || s.boundAt(x, near) >= s.points.bestCost()) {
		return cuts, nil
	}
	p, err := s.points.try(ctx, x)
	if err != nil || len(cuts) > 0 {
		return cuts, err
	}
	return s.judge(ctx, at, p)
}

// boundAt is the cost that the cuts of another point prove for x.
func (s *separator) boundAt(x []float64, other *Point) float64 {
	bound := s.problem.ownCost(x)
	for _, g := range other.Groups {
		if g.Infeasible {
			return math.Inf(1)
		}
		bound += g.Cut.At(x)
	}
	return bound
}

// judge returns the cuts of a whole point. Integer subproblems are solved only once their relaxations accept it, as in
// Angulo, Ahmed and Dey (2016).
func (s *separator) judge(ctx context.Context, at cutting.Point, p *Point) ([]cutting.Cut, error) {
	cuts := s.violated(at, p, true)
	if len(cuts) > 0 || s.integer == nil {
		return cuts, nil
	}
	return s.integer.separate(ctx, at, p, s.slack(p.bound, true))
}

// strengthen separates a fractional point below the root. The search calls it for as long as that pays.
// After a scout, the remembered cuts do that work.
func (s *separator) strengthen(ctx context.Context, at cutting.Point) ([]cutting.Cut, error) {
	x, whole := s.problem.decisions(at.Values)
	if whole || at.Depth == 0 || s.scouted != nil {
		return nil, nil
	}
	p, err := s.points.probe(ctx, blend(x, s.problem.Core, paretoStep))
	if err != nil {
		return nil, err
	}
	return s.violated(at, p, false), nil
}

// violated returns those of a point's cuts that the master's solution violates.
func (s *separator) violated(at cutting.Point, p *Point, whole bool) []cutting.Cut {
	var cuts []cutting.Cut
	slack := s.slack(s.problem.estimatedCost(at.Values), whole)
	for group := range p.Groups {
		cuts = s.appendIfViolated(cuts, at, p, group, slack)
	}
	return cuts
}

func (s *separator) appendIfViolated(cuts []cutting.Cut, at cutting.Point, p *Point, group int, slack float64) []cutting.Cut {
	g := p.Groups[group]
	if !g.Infeasible && g.Cut.At(at.Values) <= s.problem.Unit*at.Values[s.problem.estimate(group)] {
		return cuts
	}
	cut := s.problem.cutOf(group, g, slack)
	if !violates(at, cut) {
		return cuts
	}
	if at.Depth == 0 {
		s.ledger.note(cut, p.X, group, g)
	}
	return append(cuts, cut)
}

// slack is by how much the estimates of a point with about that cost may together fall short.
func (s *separator) slack(cost float64, whole bool) float64 {
	gap := s.gap
	if !whole {
		gap = max(gap, fractionalGap)
	}
	size := min(math.Abs(cost), math.Abs(s.points.bestCost())) // the first estimates may be far off
	return cutShare * gap * max(1, size)
}

func newSeparator(p *Problem, gap float64, want recourse.Request, stop context.CancelCauseFunc) *separator {
	s := &separator{problem: p, gap: gap, root: newInOut(), points: &points{problem: p, want: want, stop: stop}}
	s.ledger = ledger{origins: map[digest.Hash]origin{}, keepsDuals: want.Duals}
	s.rounding = &rounding{points: s.points}
	if p.Integer {
		s.integer = newIntegerCuts(s.points, gap)
	}
	return s
}
