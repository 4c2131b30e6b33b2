package primal

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/colgen/colgen/master/internal/sparse"
	"github.com/colgen/colgen/master/mip/internal/branch"
	"github.com/colgen/colgen/master/mip/internal/domain"
	"github.com/colgen/colgen/master/mip/internal/milp"
	"github.com/colgen/colgen/master/mip/internal/relax"
)

// A Search is what the heuristics work for.
type Search interface {
	// Offer submits a point whose integer variables are nearly integers, and reports whether it is a new best solution.
	Offer(ctx context.Context, x []float64) bool

	// Best is the best solution, or nil. Presolve may have cut it off, so it is only a guide.
	Best() []float64

	// Cutoff is the value that a solution must be below to be of use.
	Cutoff() float64

	// SolveWithin searches a box for so much work, and offers what it finds. It reports whether it finished.
	SolveWithin(ctx context.Context, box milp.Box, work int64) bool
}

// A Scene is a node of the search, with its relaxation solved.
type Scene struct {
	Search  Search
	Problem *milp.Problem
	Domain  *domain.Domain
	LP      *relax.LP
	History *branch.History
	Meter   *milp.Meter

	// Root holds the bounds of the whole search, and X the optimum of the node's relaxation.
	Root milp.Box
	X    []float64

	integers           []int32
	downLocks, upLocks []int32
	columns            *sparse.Matrix
	random             *rand.Rand
	point              []float64
}

func (s *Scene) prepare() {
	s.integers, s.columns = s.Problem.Integers(), s.Problem.Columns()
	s.downLocks, s.upLocks = s.Problem.Locks()
	s.random = rand.New(rand.NewPCG(1, uint64(len(s.integers))))
}

// Fractional appends the variables among the integers whose values in x are fractional.
func Fractional(list, integers []int32, x []float64) []int32 {
	for _, j := range integers {
		if milp.Fraction(x[j]) > milp.Integrality {
			list = append(list, j)
		}
	}
	return list
}

// roundFreely rounds each fractional variable of an optimum of the relaxation in a direction that no row minds, if all
// have one, and offers the result.
func (s *Scene) roundFreely(ctx context.Context, x []float64, fractional []int32) {
	for _, j := range fractional {
		if s.downLocks[j] > 0 && s.upLocks[j] > 0 {
			return
		}
	}
	s.point = append(s.point[:0], x...)
	for _, j := range fractional {
		s.point[j] = math.Ceil(x[j])
		if s.downLocks[j] == 0 && (s.upLocks[j] > 0 || s.Problem.Cost[j] > 0) {
			s.point[j] = math.Floor(x[j])
		}
	}
	if s.Problem.Objective(s.point) < s.Search.Cutoff() {
		s.offer(ctx, s.point)
	}
}

// impose adds a bound to the domain or, if propagation refutes it, its opposite. It reports false if both fail.
func (s *Scene) impose(b milp.Bound) bool {
	mark := s.Domain.Mark()
	if s.Domain.Try(b) {
		return true
	}
	s.Domain.Learn()
	s.Domain.Undo(mark)
	return s.Domain.Try(b.Opposite())
}

// solve solves the relaxation in the present domain, with the pivots that the meter allows before it reads end.
// It reports whether there is an optimum below the cutoff.
func (s *Scene) solve(ctx context.Context, cutoff float64, end int64) bool {
	pivots := max(1, (end-s.Meter.Work)/int64(s.LP.PivotWork()))
	return s.LP.SolveWithin(ctx, s.Domain.Box, cutoff, int(pivots)) == relax.Optimal && s.LP.Bound < cutoff
}
