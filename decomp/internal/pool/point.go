package pool

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/pricing"
)

// A Point is a use of some columns, plain variables among them.
type Point struct {
	Uses   []Use
	Values []float64 // of the elements
	Cost   float64
}

// A Use is a column and its value.
type Use struct {
	Column *Column
	Times  float64
}

// NewPoint adds up the uses from the columns themselves, so that it owes nothing to an LP's arithmetic.
func (p *Pool) NewPoint(uses []Use) *Point {
	x := &Point{Uses: uses, Values: make([]float64, len(p.Problem.Elements)), Cost: p.Offset}
	for _, u := range uses {
		u.Column.AddTo(x.Values, u.Times)
		x.Cost += u.Times * u.Column.Objective
	}
	for _, r := range p.Convex {
		load, _ := Activity(r.Terms, x.Values)
		cost, _, _ := r.Cost.At(load)
		x.Cost += cost
	}
	return x
}

// PointOf is the point of a plan that has been validated. The pool does not hold its columns.
func (p *Pool) PointOf(plan *Plan) *Point {
	uses := make([]Use, 0, len(plan.Uses)+len(p.Plain))
	for _, u := range plan.Uses {
		uses = append(uses, Use{p.NewColumn(p.Block(u.Subproblem, u.Column.Block), u.Column), u.Times})
	}
	for _, c := range p.Plain {
		if plan.Values != nil {
			uses = append(uses, Use{c, plan.Values[c.Elements[0]]})
		}
	}
	return p.NewPoint(uses)
}

// Activity is the sum of the terms at the elements' values, and the largest of them.
func Activity(terms []pricing.Term, values []float64) (sum, size float64) {
	for _, t := range terms {
		term := t.Coef * values[t.Element]
		sum += term
		if math.Abs(term) > size {
			size = math.Abs(term)
		}
	}
	return sum, size
}

// Violation is how far a sum is outside its bounds, and the size of the numbers involved.
func Violation(sum, size, lower, upper float64) (by, scale float64) {
	switch {
	case sum < lower:
		return lower - sum, max(size, math.Abs(lower))
	case sum > upper:
		return sum - upper, max(size, math.Abs(upper))
	}
	return 0, size
}

func within(sum, size, lower, upper float64) bool {
	by, scale := Violation(sum, size, lower, upper)
	return by <= FeasibleTolerance*max(1, scale)
}

// Feasible reports whether x keeps the rows, bounds and limits of the problem as the user stated it.
// It does not ask the separators, or look at integrality.
func (p *Pool) Feasible(x *Point) bool {
	for i := range p.Rows {
		r := &p.Rows[i]
		sum, size := Activity(r.Terms, x.Values)
		if !within(sum, size, r.Lower, r.Upper) {
			return false
		}
	}
	for _, c := range p.Plain {
		e := c.Elements[0]
		if !within(x.Values[e], 0, p.Problem.Elements[e].Lower, p.Problem.Elements[e].Upper) {
			return false
		}
	}
	used := make([]float64, len(p.Blocks)) // at the first copy of each block, so that copies add up
	for _, u := range x.Uses {
		b := u.Column.Owner
		switch {
		case b == nil:
		case u.Times < 0 || u.Column.IsVariable() && !within(u.Times, 0, 0, 1):
			return false
		case !u.Column.Ray && !u.Column.IsVariable():
			used[b.Position-int32(b.Copy)] += u.Times
		}
	}
	for k := range p.Blocks {
		b := &p.Blocks[k]
		if b.Copy == 0 && !within(used[k], 0, b.Min, b.Max) {
			return false
		}
	}
	return true
}

// Merged returns the point with each column listed once, and none that is unused.
func (x *Point) Merged() *Point {
	at := make(map[*Column]int, len(x.Uses))
	var uses []Use
	for _, u := range x.Uses {
		if i, seen := at[u.Column]; seen {
			uses[i].Times += u.Times
		} else if u.Times != 0 {
			at[u.Column] = len(uses)
			uses = append(uses, u)
		}
	}
	return &Point{Uses: uses, Values: x.Values, Cost: x.Cost}
}

// Public is the point as separators and heuristics see it, at a node of that depth.
func (x *Point) Public(depth int) cutting.Point {
	out := cutting.Point{Values: x.Values, Depth: depth}
	for i, u := range x.Uses {
		if b := u.Column.Owner; b != nil {
			if out.Uses == nil {
				out.Uses = make([]pricing.Use, 0, len(x.Uses)-i)
			}
			out.Uses = append(out.Uses, pricing.Use{Subproblem: int(b.Subproblem), Column: u.Column.Column, Times: u.Times})
		}
	}
	return out
}

// Plan is the point as the user gets it, with its uses in the order of the blocks.
func (x *Point) Plan() Plan {
	type ranked struct { // the sort then need not visit the columns, which lie all over the memory
		block, id int64
		use       Use
	}
	order := make([]ranked, 0, len(x.Uses))
	for _, u := range x.Uses {
		if c := u.Column; c.Owner != nil {
			order = append(order, ranked{int64(c.Owner.Subproblem)<<32 | int64(c.Block), int64(c.ID), u})
		}
	}
	slices.SortFunc(order, func(a, b ranked) int { return cmp.Or(cmp.Compare(a.block, b.block), cmp.Compare(a.id, b.id)) })
	sorted := Point{Uses: make([]Use, len(order))}
	for i, r := range order {
		sorted.Uses[i] = r.use
	}
	return Plan{Uses: sorted.Public(0).Uses, Values: x.Values}
}
