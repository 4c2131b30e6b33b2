package cuts

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/clique"
	"github.com/colgen/colgen/master/mip/internal/milp"
)

// impliedBounds makes a cut of each implication that the point breaks. If y = 1 implies x ≤ v, and x ≤ u anyway, it is
//
//	x ≤ u − (u − v)·y.
type impliedBounds []milp.Implication

func (s impliedBounds) separate(_ context.Context, at *point, g *generator, _ int64) {
	g.meter.Add(3 * len(s))
	for _, imp := range s {
		x, y := imp.Then.Var, imp.If.Var
		cause, gain := clique.Of(y, !imp.If.Upper), at.Gain(imp.Then)
		sign, room := 1.0, at.Upper[x]-at.x[x]
		if !imp.Then.Upper {
			sign, room = -1, at.x[x]-at.Lower[x]
		}
		if gain <= 0 || math.IsInf(gain, 0) || gain*cause.Value(at.x) <= room+minEfficacy {
			continue
		}
		cut := milp.AtMost([]milp.Term{{Index: x, Value: sign}, {Index: y, Value: gain}}, sign*imp.Then.Value+gain)
		if imp.If.Upper {
			cut.Terms[1].Value, cut.Upper = -gain, sign*imp.Then.Value
		}
		g.offer(cut)
	}
}

const (
	// graphSize is the most literals among which cliques are sought.
	graphSize = 1024

	// cliqueViolation is by how much a clique must weigh more than 1.
	cliqueViolation = 0.02

	// extensionWork is the work for adding literals of value 0 to one clique.
	extensionWork = 100_000
)

// cliques looks for cliques that weigh more than 1 among the fractional literals. From each literal it adds, greedily,
// the heaviest that conflicts with all so far.
type cliques struct {
	table    *clique.Table
	problem  *milp.Problem
	literals []clique.Literal // the heaviest first
	adjacent []literalSet
}

type literalSet [graphSize / 64]uint64

func (s *literalSet) add(k int) { s[k/64] |= 1 << (k % 64) }

func (s *literalSet) has(k int) bool { return s[k/64]&(1<<(k%64)) != 0 }

// first is the least member, or -1.
func (s *literalSet) first() int {
	for w, word := range s {
		if word != 0 {
			return 64*w + bits.TrailingZeros64(word)
		}
	}
	return -1
}

func (s *cliques) separate(ctx context.Context, at *point, g *generator, end int64) {
	s.buildGraph(at, g.meter)
	var covered literalSet
	for start := range s.literals {
		if covered.has(start) || g.meter.Work > end || ctx.Err() != nil {
			continue
		}
		members, weight := s.grow(start, at.x)
		g.meter.Add(20 * len(members))
		if weight <= 1+cliqueViolation {
			continue
		}
		literals := make([]clique.Literal, len(members))
		for k, member := range members {
			literals[k] = s.literals[member]
			covered.add(member)
		}
		g.offer(clique.Row(s.table.Extend(literals, extensionWork)))
	}
}

func (s *cliques) buildGraph(at *point, meter *milp.Meter) {
	s.literals = s.literals[:0]
	for j := range at.n {
		if s.problem.Binary(j) && milp.Fraction(at.x[j]) > milp.Integrality {
			s.literals = append(s.literals, clique.Of(j, true), clique.Of(j, false))
		}
	}
	s.literals = slices.DeleteFunc(s.literals, func(l clique.Literal) bool { return len(s.table.Holding(l)) == 0 })
	slices.SortStableFunc(s.literals, func(a, b clique.Literal) int { return cmp.Compare(b.Value(at.x), a.Value(at.x)) })
	s.literals = s.literals[:min(len(s.literals), graphSize)]
	s.adjacent = make([]literalSet, len(s.literals))
	holders := map[int32]*literalSet{} // the members of each clique of the table
	for k, l := range s.literals {
		for _, c := range s.table.Holding(l) {
			if holders[c] == nil {
				holders[c] = new(literalSet)
			}
			holders[c].add(k)
		}
	}
	for k, l := range s.literals {
		meter.Add(50 * len(s.table.Holding(l)))
		for _, c := range s.table.Holding(l) {
			for w, word := range holders[c] {
				s.adjacent[k][w] |= word
			}
		}
	}
}

func (s *cliques) grow(start int, x []float64) (members []int, weight float64) {
	candidates := s.adjacent[start]
	for k := start; k >= 0; k = candidates.first() {
		candidates[k/64] &^= 1 << (k % 64)
		if slices.ContainsFunc(members, func(member int) bool { return s.literals[member] == s.literals[k].Not() }) {
			continue
		}
		members, weight = append(members, k), weight+s.literals[k].Value(x)
		for w, word := range s.adjacent[k] {
			candidates[w] &= word
		}
	}
	return members, weight
}
