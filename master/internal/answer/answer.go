package answer

import (
	"math"
	"slices"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/check"
	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/sparse"
)

// Problem copies a valid model as an unscaled minimisation.
func Problem(m *master.Model) *lp.Problem {
	entries := 0
	for _, r := range m.Rows {
		entries += len(r.Terms)
	}
	p := new(lp.Problem)
	p.Allocate(len(m.Rows), len(m.Vars), entries)
	var row []sparse.Entry
	for i, r := range m.Rows {
		row = row[:0]
		for _, t := range r.Terms {
			row = append(row, sparse.Entry{Index: int32(t.Var), Value: t.Coef})
		}
		p.Rows.AddList(p.Merge(row))
		p.SetBounds(len(m.Vars)+i, r.Lower, r.Upper)
	}
	for j, v := range m.Vars {
		p.SetCost(j, m.Sense.Sign()*v.Cost)
		p.SetBounds(j, v.Lower, v.Upper)
	}
	p.Index()
	return p
}

// Crossed returns the answer for a model in which some lower bound is above its upper bound, and nil for any other.
func Crossed(m *master.Model) *master.Solution {
	if !slices.ContainsFunc(m.Vars, func(v master.Variable) bool { return v.Lower > v.Upper }) &&
		!slices.ContainsFunc(m.Rows, func(r master.Constraint) bool { return r.Lower > r.Upper }) {
		return nil
	}
	return Check(m, master.Solution{Status: master.Infeasible, Farkas: make([]float64, len(m.Rows))})
}

// Check completes a claim about a valid model. It keeps the Values only if they are feasible and the Duals only if they
// prove a bound, computes what follows from those, and lowers the status to Limit unless [master.Verify] accepts it.
func Check(m *master.Model, claim master.Solution) *master.Solution {
	p, n, sign := Problem(m), len(m.Vars), m.Sense.Sign()
	s := &master.Solution{Status: claim.Status, Reason: claim.Reason, AllowedGap: claim.AllowedGap, Basis: claim.Basis, Pivots: claim.Pivots,
		Objective: math.Inf(int(sign)), Bound: math.Inf(-int(sign))}
	a := lp.Answer{X: make([]float64, len(p.Cost)), D: make([]float64, len(p.Cost))}
	for j := range n {
		if j < len(claim.Values) {
			a.X[j] = claim.Values[j]
		}
		a.X[j] = min(max(a.X[j], p.Lower[j]), p.Upper[j]) + 0
	}
	copy(a.D[n:], RowWeights(p, claim.Duals, sign))
	p.Price(a.D, p.Cost)
	check.NewJudge(sign*m.Offset).Vertex(p, &a, check.Accuracy)
	if a.Feasible && len(claim.Values) == n && s.Status != master.Infeasible {
		s.Values, s.Activities, s.Objective = a.X[:n:n], a.X[n:], m.Offset+sign*a.Objective
		a.Bound = min(a.Bound, a.Objective)
	}
	switch {
	case s.Status == master.Infeasible:
		s.Farkas = check.New(p, check.Accuracy).Farkas(RowWeights(p, claim.Farkas, 1)).Entries
	case s.Status == master.Unbounded && len(claim.Ray) == n:
		s.Ray = check.New(p, check.Accuracy).Direction(claim.Ray).Entries
	case a.Bound > math.Inf(-1) && a.Bound < math.Inf(1):
		for j, d := range a.D {
			a.D[j] = sign*d + 0
		}
		s.ReducedCosts, s.Duals, s.Bound = a.D[:n:n], a.D[n:], m.Offset+sign*a.Bound
	}
	switch report, err := master.Verify(m, s); {
	case err == nil && report.Err() == nil && (report.Unproved == "" || s.Status == master.Limit):
	case s.Status != master.Limit:
		claim.Status, claim.AllowedGap, claim.Reason = master.Limit, 0, "numerical difficulties: the answer failed its check"
		return Check(m, claim)
	default: // the duals are so large that their bound is rounding error
		s.Duals, s.ReducedCosts, s.Bound = nil, nil, math.Inf(-int(sign))
	}
	return s
}

// RowWeights returns the weights times a sign, and zero for those that would call for an infinite bound of their row.
func RowWeights(p *lp.Problem, weights []float64, sign float64) []float64 {
	m, n := p.Size()
	kept := make([]float64, m)
	for i, w := range weights {
		if w *= sign; w > 0 && !math.IsInf(p.Lower[n+i], -1) || w < 0 && !math.IsInf(p.Upper[n+i], 1) {
			kept[i] = w
		}
	}
	return kept
}

// KeepFreeMoves zeroes the entries of a ray that move a variable towards a finite bound.
func KeepFreeMoves(p *lp.Problem, ray []float64) {
	for j, move := range ray {
		if move > 0 && !math.IsInf(p.Upper[j], 1) || move < 0 && !math.IsInf(p.Lower[j], -1) {
			ray[j] = 0
		}
	}
}
