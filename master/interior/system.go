package interior

import (
	"context"
	"math"

	"github.com/colgen/colgen/internal/cholesky"
	"github.com/colgen/colgen/internal/dense"
	"github.com/colgen/colgen/internal/num"
)

// A system solves the problem from which all three methods take their directions:
//
//	minimise g·dx + ½ Σ weight[j] dx[j]²  subject to  A dx = rows,  dx[boxed[k]] + ds[k] = boxes[k].
//
// With the slacks ds eliminated, the multipliers dy of the rows solve normal equations A D Aᵀ dy = r.
type system struct {
	*form
	normal *cholesky.Normal
	weight []float64
	d      []float64

	// stopping reports whether the context has ended. A solve then does without refinement.
	stopping func() bool

	miss, search, change, column []float64 // scratch
}

func newSystem(ctx context.Context, f *form, threads int) (*system, error) {
	normal, err := cholesky.Analyze(ctx, &f.a, threads)
	m, n := len(f.b), len(f.c)
	return &system{f, normal, make([]float64, n+len(f.boxed)), make([]float64, n), func() bool { return ctx.Err() != nil },
		make([]float64, m), make([]float64, m), make([]float64, m), make([]float64, n)}, err
}

// factorEven prepares for solves under weights of 1, and finds the dependent rows. It comes before any other.
func (s *system) factorEven(ctx context.Context) error {
	for j := range s.weight {
		s.weight[j] = 1
	}
	return s.normal.Reveal(ctx, s.diagonal())
}

// factor prepares for solves under the weights that the caller has set.
func (s *system) factor(ctx context.Context) error {
	if err := ctx.Err(); err != nil { // with no rows, the factorisation would not look
		return err
	}
	return s.normal.Factor(ctx, s.diagonal())
}

func (s *system) diagonal() []float64 {
	n := copy(s.d, s.weight)
	for k, j := range s.boxed {
		s.d[j] += s.weight[n+k]
	}
	for j, weight := range s.d {
		s.d[j] = 1 / weight
	}
	return s.d
}

// solve sets the x and y of a direction. Nil rows and boxes are zero. It refines the answer while the rows are missed
// by more than is allowed, and refining helps.
func (s *system) solve(g, rows, boxes []float64, allowed float64, into point) {
	n := len(s.d)
	dx, ds := into.x[:n], into.x[n:]
	clear(ds[copy(ds, boxes):])
	copy(dx, g)
	for k, j := range s.boxed {
		dx[j] -= g[n+k] + s.weight[n+k]*ds[k]
	}
	for j, d := range s.d {
		dx[j] *= -d
	}
	clear(into.y)
	clear(s.miss[copy(s.miss, rows):])
	s.a.SubtractProduct(dx, s.miss)
	s.meetRows(allowed, dx, into.y)
	for k, j := range s.boxed {
		ds[k] -= dx[j]
	}
}

// meetRows adds D Aᵀ dy to dx so that it no longer misses the rows. It runs conjugate gradients with the factor as
// preconditioner. The first step is the plain solve; the others recover what rounding has cost the factor, and they
// can because the miss is taken from dx, not from the normal equations.
func (s *system) meetRows(allowed float64, dx, dy []float64) {
	previous, miss, least := 0.0, math.Inf(1), math.Inf(1)
	for pass := range maxRefinements {
		copy(s.change, s.miss)
		s.normal.Solve(s.change)
		product := dense.Dot(s.change, s.miss)
		if pass > 0 {
			dense.Axpy(product/previous, s.search, s.change)
		}
		s.search, s.change, previous = s.change, s.search, product
		s.a.TransposedProduct(s.search, s.column)
		curvature := 0.0
		for j, d := range s.d {
			curvature += d * s.column[j] * s.column[j]
			s.column[j] *= d
		}
		step := product / curvature
		if !(step > 0 && step < maxConjugateStep) {
			return
		}
		if !math.IsInf(allowed, 1) {
			clear(s.change)
			s.a.SubtractProduct(s.column, s.change)
			dense.Axpy(step, s.change, s.miss)
			if miss = num.Largest(s.miss); !(miss <= maxSetback*least) {
				return
			}
		}
		dense.Axpy(step, s.search, dy)
		dense.Axpy(step, s.column, dx)
		if least = min(least, miss); miss <= allowed || s.stopping() {
			return
		}
	}
}
