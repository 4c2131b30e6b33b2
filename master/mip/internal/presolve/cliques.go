package presolve

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/clique"
	"github.com/colgen/colgen/master/mip/internal/milp"
)

// A packing is a row that says just that at most one of its literals is true.
type packing struct {
	row      *milp.Row
	literals []clique.Literal
}

// asPacking returns the literals of an inequality that is a clique, or nil.
func (r *reducer) asPacking(row *milp.Row) []clique.Literal {
	sign := 1.0
	if math.IsInf(row.Upper, 0) {
		sign = -1
	}
	other := func(t milp.Term) bool { return !r.Binary(t.Index) || math.Abs(t.Value) != 1 }
	if !math.IsInf(row.Side(-sign), 0) || slices.ContainsFunc(row.Terms, other) {
		return nil
	}
	if row.Side(sign)-r.LeastActivity(row.Terms, sign).Finite != 1 {
		return nil
	}
	literals := make([]clique.Literal, len(row.Terms))
	for k, t := range row.Terms {
		literals[k] = clique.Of(t.Index, sign*t.Value > 0)
	}
	return literals
}

// mergeCliques extends packing rows in the conflict graph, where the longer row then stands for several. This turns the
// edges of an independent-set problem into cliques.
func (r *reducer) mergeCliques(work int64) {
	var packings []packing
	for i := range r.Rows {
		literals := r.asPacking(&r.Rows[i])
		if literals != nil {
			packings = append(packings, packing{&r.Rows[i], literals})
		}
	}
	if len(packings) < 2 {
		return
	}
	slices.SortStableFunc(packings, func(a, b packing) int { return cmp.Compare(len(b.literals), len(a.literals)) })
	startingWith := make([][]*packing, 2*len(r.Cost))
	for k := range packings {
		first := packings[k].literals[0]
		startingWith[first] = append(startingWith[first], &packings[k])
	}

	end := r.meter.Work + work
	table := clique.New(&r.Problem, r.implications, r.meter)
	member := make([]bool, 2*len(r.Cost))
	for k := range packings {
		p := &packings[k]
		if r.meter.Work > end || r.ctx.Err() != nil {
			return
		}
		if len(p.row.Terms) == 0 {
			continue
		}
		extended := table.Extend(slices.Clone(p.literals), end-r.meter.Work)
		if r.dropSubsets(p, extended, startingWith, member) {
			*p.row, p.literals = clique.Row(extended), extended
		}
	}
}

// dropSubsets drops the other packings that lie within the extension of p, and reports whether there were any.
// Member is scratch space.
func (r *reducer) dropSubsets(p *packing, extended []clique.Literal, startingWith [][]*packing, member []bool) bool {
	before := r.changes
	for _, l := range extended {
		member[l] = true
	}
	outside := func(l clique.Literal) bool { return !member[l] }
	for _, l := range extended {
		r.meter.Add(3 * len(startingWith[l]))
		for _, other := range startingWith[l] {
			if other != p && len(other.row.Terms) > 0 && !slices.ContainsFunc(other.literals, outside) {
				r.drop(other.row)
			}
		}
	}
	for _, l := range extended {
		member[l] = false
	}
	return r.changes > before
}
