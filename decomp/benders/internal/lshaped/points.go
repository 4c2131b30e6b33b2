package lshaped

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/benders/internal/recourse"
)

// A Point is a point of the master at which the subproblems have been solved.
type Point struct {
	X      []float64
	Groups []recourse.Group

	// Cost is that of X with the subproblems' solutions, and +Inf if there are none.
	Cost float64

	bound float64 // no solution with this X costs less
}

// errUnbounded ends a run in which a subproblem has turned out unbounded.
var errUnbounded = errors.New("a subproblem is unbounded")

// points solves the subproblems where it is asked to, and keeps the best solution that it meets.
type points struct {
	problem *Problem
	want    recourse.Request        // of a solution; the duals are wanted of every point
	stop    context.CancelCauseFunc // ends the search, which then still reports its bound

	memory *memory // of every point; as a rule nil

	best   *Point // or nil
	handed *Point // the last that the search was given
	last   *Point // the last at which the relaxations were solved as a possible solution
}

// bestCost is +Inf if there is no solution yet.
func (ps *points) bestCost() float64 {
	if ps.best == nil {
		return math.Inf(1)
	}
	return ps.best.Cost
}

// probe solves the relaxations at a point that is only of use for its cuts.
func (ps *points) probe(ctx context.Context, x []float64) (*Point, error) {
	return ps.solve(ctx, x, recourse.Request{Duals: ps.want.Duals})
}

// try solves the relaxations at a point whose integers are whole. If they have no integers, it may be the best solution.
func (ps *points) try(ctx context.Context, x []float64) (p *Point, err error) {
	switch {
	case ps.last != nil && slices.Equal(x, ps.last.X):
		return ps.last, nil
	case ps.problem.Integer:
		p, err = ps.probe(ctx, x)
	default:
		p, err = ps.tryInIntegers(ctx, x, 0)
	}
	ps.last = p
	return p, err
}

// tryInIntegers solves the subproblems with searches of so much work, and keeps the point if it is the best.
func (ps *points) tryInIntegers(ctx context.Context, x []float64, work int64) (*Point, error) {
	want := ps.want
	want.Work = work
	p, err := ps.solve(ctx, x, want)
	if err == nil && p.Cost < ps.bestCost() && ps.problem.satisfies(x) {
		ps.best = p
	}
	return p, err
}

func (ps *points) solve(ctx context.Context, x []float64, want recourse.Request) (*Point, error) {
	groups, err := ps.problem.Subproblems.At(ctx, x, want)
	if err == nil && slices.ContainsFunc(groups, func(g recourse.Group) bool { return g.Unbounded }) {
		err = errUnbounded
	}
	if _, failed := errors.AsType[*recourse.Failure](err); failed || errors.Is(err, errUnbounded) {
		ps.stop(err)
	}
	if err != nil {
		return nil, err
	}
	own := ps.problem.ownCost(x)
	p := &Point{X: x, Groups: groups, Cost: own, bound: own}
	for _, g := range groups {
		p.Cost += g.Cost
		p.bound += g.Bound
	}
	ps.memory.add(p)
	return p, nil
}

// handOver returns the best solution as one of the master, or nil if it has done so before.
func (ps *points) handOver() []float64 {
	if ps.best == ps.handed {
		return nil
	}
	ps.handed = ps.best
	values := slices.Clone(ps.best.X)
	for _, g := range ps.best.Groups {
		values = append(values, g.Cost/ps.problem.Unit)
	}
	return values
}
