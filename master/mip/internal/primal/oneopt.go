package primal

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/master/internal/sparse"
	"github.com/colgen/colgen/master/mip/internal/milp"
)

// offer improves a solution, which it overwrites, by 1-opt: it moves each integer variable in the direction that the
// objective likes, as far as the rows allow. It then offers the result, if that is of use.
func (s *Scene) offer(ctx context.Context, x []float64) {
	p := s.Problem
	var movable []int32
	for _, j := range s.integers {
		x[j] = math.Round(x[j])
		if p.Cost[j] != 0 && x[j] != s.Root.Least(j, p.Cost[j]) {
			movable = append(movable, j)
		}
	}
	slices.SortStableFunc(movable, func(a, b int32) int { return cmp.Compare(math.Abs(p.Cost[b]), math.Abs(p.Cost[a])) })
	activity := make([]float64, len(p.Rows))
	for i, row := range p.Rows {
		activity[i] = sparse.Dot(row.Terms, x)
	}
	for _, j := range movable {
		move := s.freeMove(j, x[j], activity)
		x[j] += move
		sparse.AddTo(activity, move, s.columns.At(j))
	}
	s.Meter.Add(3 * p.Size())
	if p.Objective(x) < s.Search.Cutoff() {
		s.Search.Offer(ctx, x)
	}
}

// freeMove is the largest whole move of a variable, towards a lower cost, that breaks no row.
func (s *Scene) freeMove(j int32, value float64, activity []float64) float64 {
	direction := -math.Copysign(1, s.Problem.Cost[j])
	length := direction * (s.Root.Least(j, -direction) - value)
	for _, e := range s.columns.At(j) {
		row, rate := &s.Problem.Rows[e.Index], direction*e.Value
		room := row.Upper - activity[e.Index]
		if rate < 0 {
			room = activity[e.Index] - row.Lower
		}
		length = min(length, math.Floor(room/math.Abs(rate)))
	}
	if length <= 0 || length > milp.Huge {
		return 0
	}
	return direction * length
}
