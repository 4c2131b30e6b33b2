package mip

import (
	"context"
	"slices"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/check"
	"github.com/colgen/colgen/master/internal/sparse"
	"github.com/colgen/colgen/master/mip/internal/milp"
	"github.com/colgen/colgen/master/mip/internal/search"
)

// A judge decides whether a point of the search is a solution of the model as it was written, by the check of
// master.VerifyPoint.
type judge struct {
	model   *master.Model
	scaled  *scaled
	checker *check.Checker
	meter   *milp.Meter

	// strayed says that a point has broken a bound that the search does not know.
	strayed bool
}

// completionPasses is the work of a linear program for the continuous variables, in passes over the model.
const completionPasses = 100

func newJudge(m *master.Model, s *scaled, meter *milp.Meter) *judge {
	g := &judge{model: m, scaled: s, checker: check.New(s.original, check.Accuracy), meter: meter}
	g.checker.Integer = s.Integer
	return g
}

// Judge implements search.Judge. If a row fails, it looks for other values of the continuous variables.
func (g *judge) Judge(ctx context.Context, x []float64) search.Verdict {
	values := g.scaled.pointToModel(x)
	if g.scaled.relaxed && g.strays(values) {
		g.strayed = true
		return search.Undecided
	}
	point := g.checker.Point(values)
	if !point.Flaw.Passes() {
		verdict := g.complete(ctx, values, point.Flaw)
		if verdict != search.Feasible {
			return verdict
		}
		point = g.checker.Point(values)
	}
	if !point.Flaw.Passes() {
		return search.Undecided
	}
	copy(x, g.scaled.pointFromModel(point.Values))
	return search.Feasible
}

// strays reports whether the values break a side that is infinite in the search, and finite in the model.
func (g *judge) strays(values []float64) bool {
	s, p, n := g.scaled, g.scaled.original, len(values)
	beyond := func(j int, value, lower, upper float64) bool {
		return value < p.Lower[j] && lower < -milp.Huge || value > p.Upper[j] && upper > milp.Huge
	}
	for j, value := range values {
		if beyond(j, value, s.Lower[j], s.Upper[j]) {
			return true
		}
	}
	for i, row := range s.Rows {
		if beyond(n+i, sparse.Dot(p.Rows.At(int32(i)), values), row.Lower, row.Upper) {
			return true
		}
	}
	return false
}

// complete replaces the continuous values by the best for the integer ones.
func (g *judge) complete(ctx context.Context, values []float64, flaw check.Flaw) search.Verdict {
	row := flaw.Variable - len(values)
	if row >= 0 && g.scaled.AllInteger(g.scaled.Rows[row].Terms) {
		return search.Infeasible
	}
	fixed := *g.model
	fixed.Vars = slices.Clone(fixed.Vars)
	for j, v := range fixed.Vars {
		if v.Integer {
			fixed.Vars[j].Lower, fixed.Vars[j].Upper = values[j], values[j]
		}
	}
	g.meter.Add(completionPasses * g.scaled.Size())
	s, err := master.Solve(ctx, &fixed, nil)
	switch {
	case err == nil && s.Status == master.Infeasible:
		return search.Infeasible
	case err != nil || s.Values == nil:
		return search.Undecided
	}
	copy(values, s.Values)
	return search.Feasible
}
