package dw

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/master"
)

// A part is one block, as a model of its own. The model has no costs, since they belong to the elements.
type part struct {
	number int // in the Structure, counted from 1
	rows   []master.Row
	vars   []master.Var
	model  *master.Model
}

// cutOut makes a part of each block that has a row or a variable.
func cutOut(m *master.Model, s *Structure) []*part {
	var parts []*part
	local, seenIn := make([]master.Var, len(m.Vars)), make([]int, len(m.Vars))
	for k, b := range s.blocks() {
		p := &part{number: k + 1, rows: slices.Clone(b.Rows)}
		b.visit(m, func(j master.Var) {
			if seenIn[j] != p.number {
				seenIn[j] = p.number
				p.vars = append(p.vars, j)
			}
		})
		if len(p.rows)+len(p.vars) > 0 {
			slices.Sort(p.vars)
			p.build(m, local)
			parts = append(parts, p)
		}
	}
	return parts
}

// build makes the part's model from its rows and variables, in their present order. Local is scratch space.
func (p *part) build(m *master.Model, local []master.Var) {
	p.model = &master.Model{Vars: make([]master.Variable, len(p.vars)), Rows: make([]master.Constraint, len(p.rows))}
	for at, j := range p.vars {
		local[j] = master.Var(at)
		p.model.Vars[at] = master.Variable{Lower: m.Vars[j].Lower, Upper: m.Vars[j].Upper, Integer: m.Vars[j].Integer}
	}
	size := 0
	for _, i := range p.rows {
		size += len(m.Rows[i].Terms)
	}
	terms := make([]master.Term, 0, size)
	for at, i := range p.rows {
		start := len(terms)
		for _, t := range m.Rows[i].Terms {
			if t.Coef != 0 {
				terms = append(terms, master.Term{Var: local[t.Var], Coef: t.Coef})
			}
		}
		p.model.Rows[at] = master.Constraint{Lower: m.Rows[i].Lower, Upper: m.Rows[i].Upper, Terms: slices.Clip(terms[start:])}
	}
}

// A matcher finds the parts that are identical: in their rows and bounds, and in the costs and linking coefficients
// of their variables. It orders each part by hashes that do not depend on the order in the model, then compares.
type matcher struct {
	model  *master.Model
	layout *Layout
	links  [][]master.Entry // each variable's coefficients in the linking rows
	local  []master.Var
}

// refinements is how often hashes pass from variables to rows and back. Each pass tells more variables apart.
const refinements = 3

// classes groups the parts into lists of identical ones, whose rows and variables then correspond by position.
func (c *matcher) classes(parts []*part, relax bool) [][]*part {
	outlines, count := make([]uint64, len(parts)), map[uint64]int{}
	for k, p := range parts {
		for _, j := range p.vars {
			outlines[k] += c.hashVar(j)
		}
		count[outlines[k]]++
	}
	var classes [][]*part
	candidates := map[uint64][]int{}
	for k, p := range parts {
		if count[outlines[k]] > 1 && c.mayMerge(p, relax) {
			hash := c.order(p)
			if at := slices.IndexFunc(candidates[hash], func(i int) bool { return c.same(classes[i][0], p) }); at >= 0 {
				i := candidates[hash][at]
				classes[i] = append(classes[i], p)
				continue
			}
			candidates[hash] = append(candidates[hash], len(classes))
		}
		classes = append(classes, []*part{p})
	}
	return classes
}

// mayMerge is false for a part with a copy of a shared variable, which has a linking row of its own, and for one
// with an unbounded integer, whose rays could not be dealt out among the parts in whole amounts.
func (c *matcher) mayMerge(p *part, relax bool) bool {
	shared := func(j master.Var) bool { return c.layout.Vars[j] == Shared }
	unbounded := func(v master.Variable) bool { return v.Integer && math.IsInf(v.Upper-v.Lower, 0) }
	return !slices.ContainsFunc(p.vars, shared) &&
		(relax || !slices.ContainsFunc(p.model.Vars, unbounded) || asKnapsack(p.model, 0) != nil)
}

func mix(h uint64, values ...float64) uint64 {
	for _, x := range values {
		h = (h ^ math.Float64bits(x+0) ^ h>>29) * 0x9e3779b97f4a7c15
		h ^= h >> 32
	}
	return h
}

func (c *matcher) hashVar(j master.Var) uint64 {
	v := c.model.Vars[j]
	h := mix(1, v.Cost, v.Lower, v.Upper)
	if v.Integer {
		h++
	}
	for _, e := range c.links[j] {
		h = mix(h, float64(e.Row), e.Coef)
	}
	return h
}

// order sorts the part's rows and variables by their hashes, and returns a hash of the whole.
func (c *matcher) order(p *part) uint64 {
	vars, rows := make([]uint64, len(p.vars)), make([]uint64, len(p.rows))
	for at, j := range p.vars {
		vars[at] = c.hashVar(j)
	}
	for range refinements {
		for i, r := range p.model.Rows {
			rows[i] = mix(2, r.Lower, r.Upper)
			for _, t := range r.Terms {
				rows[i] += mix(vars[t.Var], t.Coef)
			}
		}
		for i, r := range p.model.Rows {
			for _, t := range r.Terms {
				vars[t.Var] += mix(rows[i], t.Coef)
			}
		}
	}
	p.vars, p.rows = sortedBy(p.vars, vars), sortedBy(p.rows, rows)
	p.build(c.model, c.local)
	for _, r := range p.model.Rows {
		slices.SortStableFunc(r.Terms, func(a, b master.Term) int { return cmp.Compare(a.Var, b.Var) })
	}
	var whole uint64
	for _, h := range slices.Concat(vars, rows) {
		whole += h
	}
	return whole
}

// sortedBy is a copy of list in the order of its keys. Ties keep their order.
func sortedBy[T any, K cmp.Ordered](list []T, keys []K) []T {
	order := make([]int32, len(list))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(keys[a], keys[b]), cmp.Compare(a, b)) })
	sorted := make([]T, len(list))
	for i, at := range order {
		sorted[i] = list[at]
	}
	return sorted
}

func (c *matcher) same(a, b *part) bool {
	return slices.Equal(a.model.Vars, b.model.Vars) &&
		slices.EqualFunc(a.vars, b.vars, func(i, j master.Var) bool {
			return c.model.Vars[i].Cost == c.model.Vars[j].Cost && slices.Equal(c.links[i], c.links[j])
		}) &&
		slices.EqualFunc(a.model.Rows, b.model.Rows, func(r, s master.Constraint) bool {
			return r.Lower == s.Lower && r.Upper == s.Upper && slices.Equal(r.Terms, s.Terms)
		})
}
