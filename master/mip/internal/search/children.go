package search

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/branch"
	"github.com/colgen/colgen/master/mip/internal/milp"
	"github.com/colgen/colgen/master/mip/internal/tree"
)

// maxTroubles is the number of nodes that are split blindly, since their relaxations could not be solved, before such
// nodes are given up.
const maxTroubles = 1000

// nearlyDown is the fraction below which the down branch is taken first.
const nearlyDown = 0.2

// branch gives a node its two children. The estimate of each is that of Bénichou and others (1971): the value of the
// relaxation, plus the pseudo-cost of rounding each fractional variable the cheaper way.
func (s *Search) branch(n *tree.Node, choice branch.Choice, x []float64, value float64) {
	c := s.parts
	estimate := value
	for _, j := range c.fractional {
		if j != choice.Var {
			estimate += min(c.rule.History.Gains(j, x[j]))
		}
	}
	downGain, upGain := c.rule.History.Gains(choice.Var, choice.Value)
	basis := c.lp.Basis()
	child := func(b milp.Bound, bound, gain float64) *tree.Node {
		bound = max(bound, n.Bound)
		return &tree.Node{
			Parent: n, Bounds: []milp.Bound{b}, Bound: bound, Estimate: max(bound, (bound+estimate+gain)/2),
			From: choice.Value, Base: value, Basis: basis,
		}
	}
	first := child(milp.Above(choice.Var, choice.Value), choice.Up, upGain)
	second := child(milp.Below(choice.Var, choice.Value), choice.Down, downGain)
	if s.prefersDown(choice) {
		first, second = second, first
	}
	s.tree.Add(second)
	s.tree.Add(first)
}

// prefersDown says which child to take first. Up decides more, as a rule, but it may lead a variable without a bound
// away for ever.
func (s *Search) prefersDown(choice branch.Choice) bool {
	d := s.parts.domain
	if d.Upper[choice.Var]-d.Lower[choice.Var] > milp.Huge {
		return choice.Value > 0
	}
	return choice.Value-math.Floor(choice.Value) < nearlyDown
}

// settle deals with an optimum that is integer to within the tolerance. If rounding it breaks a row, or costs more than
// the gap, the node is split after all.
func (s *Search) settle(ctx context.Context, n *tree.Node) {
	c := s.parts
	x := c.lp.X
	verdict := s.Submit(ctx, s.reduction.Restore(x))
	j, exact := s.leastIntegral(x)
	switch {
	case n.Bound >= s.enough():
		s.abandon(n.Bound)
	case verdict >= Feasible && exact:
	case j >= 0:
		s.split(n, j, x[j])
	case verdict == Undecided:
		s.abandon(n.Bound)
	}
}

// leastIntegral is the integer variable that is not fixed and is the furthest from an integer, or -1. The point is
// exact if that is only by rounding.
func (s *Search) leastIntegral(x []float64) (variable int32, exact bool) {
	variable, furthest := int32(-1), -1.0
	for _, j := range s.parts.integers {
		if !s.parts.domain.Fixed(j) && milp.Fraction(x[j]) > furthest {
			variable, furthest = j, milp.Fraction(x[j])
		}
	}
	return variable, variable < 0 || furthest <= milp.Rounding*math.Abs(x[variable])
}

// split branches on a variable that is not fixed, next to a value that may be an integer.
func (s *Search) split(n *tree.Node, j int32, value float64) {
	value = min(math.Floor(value), s.parts.domain.Upper[j]-1)
	for _, b := range [...]milp.Bound{milp.Above(j, value), milp.Below(j, value)} {
		s.tree.Add(&tree.Node{Parent: n, Bounds: []milp.Bound{b}, Bound: n.Bound, Estimate: n.Bound, From: b.Value})
	}
}

// postpone deals with a node whose relaxation was not solved. After the end of the context it waits for another step.
func (s *Search) postpone(ctx context.Context, n *tree.Node) {
	if ctx.Err() != nil {
		s.Nodes--
		s.tree.Add(n)
		return
	}
	s.troubles++
	c := s.parts
	at := slices.IndexFunc(c.integers, func(j int32) bool { return !c.domain.Fixed(j) })
	if at < 0 || s.troubles > maxTroubles {
		s.abandon(n.Bound)
		return
	}
	s.split(n, c.integers[at], c.domain.Clamp(c.integers[at], c.lp.X[c.integers[at]]))
}
