package master

import (
	"context"
	"errors"
	"math"

	"github.com/colgen/colgen/internal/grace"
	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/sparse"
)

// maxSize bounds the variables, rows and nonzeros of a model together, so that its storage can be indexed by int32.
const maxSize = 1 << 29

var errTooLarge = errors.New("the model has more than 2^29 variables, rows and nonzeros in all")

// problem validates the model, and copies it as a minimisation.
func (m *Model) problem() (*lp.Problem, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	n, entries := len(m.Vars), 0
	for i := range m.Rows {
		entries += len(m.Rows[i].Terms)
	}
	if n+len(m.Rows)+entries > maxSize {
		return nil, errTooLarge
	}
	p := &lp.Problem{}
	p.Allocate(len(m.Rows), n, entries)
	for j, v := range m.Vars {
		p.Cost[j] = m.Sense.Sign() * v.Cost
		p.Lower[j], p.Upper[j] = lp.Open(v.Lower, v.Upper)
	}
	var row []sparse.Entry
	for i, r := range m.Rows {
		p.Lower[n+i], p.Upper[n+i] = lp.Open(r.Lower, r.Upper)
		row = appendTerms(row[:0], r.Terms)
		p.Rows.AddList(p.Merge(row))
	}
	p.Index()
	return p, nil
}

func appendTerms(row []sparse.Entry, terms []Term) []sparse.Entry {
	for _, t := range terms {
		row = append(row, sparse.Entry{Index: int32(t.Var), Value: t.Coef})
	}
	return row
}

// An objective maps the cost of the minimisation to the model's.
type objective struct{ sign, offset float64 }

func (m *Model) objective() objective { return objective{m.Sense.Sign(), m.Offset} }

func (o objective) of(cost float64) float64 { return o.sign*cost + o.offset }

// A presenter turns answers into Solutions, in memory that it reuses.
type presenter struct {
	objective
	solution  Solution
	x, d, ray []float64
	positions []Position
}

func (r *presenter) present(ctx context.Context, p *lp.Problem, a *lp.Answer, position func(int) lp.Position) *Solution {
	m, n := p.Size()
	r.solution = Solution{Status: Status(a.Status), Objective: r.of(math.Inf(1)), Bound: r.of(math.Inf(-1)), Pivots: a.Pivots}
	s := &r.solution
	from := objective{r.sign, r.of(a.Base)}
	r.positions = sparse.Resize(r.positions, n+m)
	s.Basis = fillBasis(r.positions, n, position)
	if a.Feasible {
		r.x = unscaleValues(r.x, a.X, p.Scale)
		s.Values, s.Activities, s.Objective = r.x[:n:n], r.x[n:], from.of(a.Objective)
	}
	switch {
	case a.Status == lp.Infeasible:
		r.ray = unscaleDuals(r.ray, a.Ray[n:], p.Scale[n:], 1)
		s.Farkas = r.ray
	case a.Status == lp.Unbounded:
		r.ray = unscaleValues(r.ray, a.Ray[:n], p.Scale)
		s.Ray = r.ray
	case !math.IsInf(a.Bound, -1):
		r.d = unscaleDuals(r.d, a.D, p.Scale, r.sign)
		s.ReducedCosts, s.Duals, s.Bound = r.d[:n:n], r.d[n:], from.of(a.Bound)
	}
	if a.Status == lp.Limit {
		s.Reason = reason(ctx, a)
	}
	return s
}

func reason(ctx context.Context, a *lp.Answer) string {
	switch {
	case a.Troubled:
		return "numerical difficulties"
	case ctx.Err() != nil:
		return grace.Reason(ctx)
	}
	return "pivot limit"
}

func fillBasis(all []Position, n int, position func(int) lp.Position) Basis {
	for j := range all {
		all[j] = Position(position(j))
	}
	return Basis{Vars: all[:n:n], Rows: all[n:]}
}

// unscaleValues and unscaleDuals never return nil, nor a negative zero.
func unscaleValues(dst, x, scale []float64) []float64 {
	dst = sparse.Resize(dst, len(x)+1)[:len(x)]
	for j, v := range x {
		dst[j] = v*scale[j] + 0
	}
	return dst
}

func unscaleDuals(dst, d, scale []float64, sign float64) []float64 {
	dst = sparse.Resize(dst, len(d)+1)[:len(d)]
	for j, v := range d {
		dst[j] = sign*v/scale[j] + 0
	}
	return dst
}
