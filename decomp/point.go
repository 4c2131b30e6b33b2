package decomp

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/pricing"
)

// A point is a use of some columns, plain variables among them.
type point struct {
	uses   []use
	values []float64 // of the elements
	cost   float64
}

type use struct {
	column *column
	times  float64
}

// newPoint adds up the uses from the columns themselves, so that it owes nothing to the master's arithmetic.
func (s *store) newPoint(uses []use) *point {
	x := &point{uses: uses, values: make([]float64, len(s.problem.Elements)), cost: s.offset}
	for _, u := range uses {
		u.column.AddTo(x.values, u.times)
		x.cost += u.times * u.column.cost
	}
	return x
}

// masterPoint is the solution of the restricted master.
func (s *store) masterPoint() *point {
	n := 0
	for _, c := range s.activeColumns {
		if c.times != 0 {
			n++
		}
	}
	uses := make([]use, 0, n)
	for _, c := range s.activeColumns {
		if c.times != 0 && !c.null {
			uses = append(uses, use{c, c.times})
		}
	}
	return s.newPoint(uses)
}

// planPoint admits the columns of a plan that has been validated.
func (s *store) planPoint(plan *Plan) *point {
	uses := make([]use, 0, len(plan.Uses)+len(s.plain))
	for _, u := range plan.Uses {
		b := &s.blocks[s.firstCopy(u.Subproblem, u.Column.Block)]
		uses = append(uses, use{s.admit(s.newColumn(b, u.Column)), u.Times})
	}
	for _, c := range s.plain {
		if plan.Values != nil {
			uses = append(uses, use{c, plan.Values[c.Elements[0]]})
		}
	}
	return s.newPoint(uses)
}

// excess is how far a sum is outside its bounds, and the size of the numbers involved.
func excess(sum, size, lower, upper float64) (by, scale float64) {
	switch {
	case sum < lower:
		return lower - sum, max(size, math.Abs(lower))
	case sum > upper:
		return sum - upper, max(size, math.Abs(upper))
	}
	return 0, size
}

func within(sum, size, lower, upper float64) bool {
	by, scale := excess(sum, size, lower, upper)
	return by <= feasibleTolerance*max(1, scale)
}

// sum is the value of the terms, and the largest of them.
func (x *point) sum(terms []pricing.Term) (sum, size float64) {
	for _, t := range terms {
		term := t.Coef * x.values[t.Element]
		sum += term
		if term = math.Abs(term); term > size {
			size = term
		}
	}
	return sum, size
}

// satisfies reports whether the point keeps the rows, bounds and limits of the problem as the user stated it.
// It does not ask the separators, or look at integrality.
func (x *point) satisfies(s *store) bool {
	p := s.problem
	for i := range p.Rows {
		r := &p.Rows[i]
		if sum, size := x.sum(r.Terms); !within(sum, size, r.Lower, r.Upper) {
			return false
		}
	}
	for _, c := range s.plain {
		if e := c.Elements[0]; !within(x.values[e], 0, p.Elements[e].Lower, p.Elements[e].Upper) {
			return false
		}
	}
	used := make([]float64, len(s.blocks)) // at first[subproblem] + index, so that copies add up
	for _, u := range x.uses {
		b := u.column.block
		switch {
		case b == nil:
		case u.times < 0 || b.Distinct && !within(u.times, 0, 0, 1):
			return false
		case !u.column.Ray:
			used[s.first[b.subproblem]+int(b.index)] += u.times
		}
	}
	for k := range s.blocks {
		if b := &s.blocks[k]; !b.Distinct && !within(used[s.first[b.subproblem]+int(b.index)], 0, b.Min, b.Max) {
			return false
		}
	}
	return true
}

// merged returns the point with each column listed once, and none that is unused.
func (x *point) merged() *point {
	at := make(map[*column]int, len(x.uses))
	var uses []use
	for _, u := range x.uses {
		if i, seen := at[u.column]; seen {
			uses[i].times += u.times
		} else if u.times != 0 {
			at[u.column] = len(uses)
			uses = append(uses, u)
		}
	}
	return &point{uses: uses, values: x.values, cost: x.cost}
}

// public is the point as separators and heuristics see it.
func (x *point) public(depth int) cutting.Point {
	out := cutting.Point{Values: x.values, Depth: depth}
	for i, u := range x.uses {
		if b := u.column.block; b != nil && !u.column.null {
			if out.Uses == nil {
				out.Uses = make([]pricing.Use, 0, len(x.uses)-i)
			}
			out.Uses = append(out.Uses, pricing.Use{Subproblem: int(b.subproblem), Column: u.column.Column, Times: u.times})
		}
	}
	return out
}

// plan is the point as the user gets it, with its uses in the order of the blocks.
func (x *point) plan() Plan {
	type ranked struct { // the sort then need not visit the columns, which lie all over the memory
		block, serial int64
		use
	}
	order := make([]ranked, 0, len(x.uses))
	for _, u := range x.uses {
		if c := u.column; c.block != nil {
			order = append(order, ranked{int64(c.block.subproblem)<<32 | int64(c.Block), int64(c.serial), u})
		}
	}
	slices.SortFunc(order, func(a, b ranked) int { return cmp.Or(cmp.Compare(a.block, b.block), cmp.Compare(a.serial, b.serial)) })
	uses := make([]use, len(order))
	for i, r := range order {
		uses[i] = r.use
	}
	return Plan{Uses: (&point{uses: uses}).public(0).Uses, Values: x.values}
}
