package search

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/branch"
	"github.com/colgen/colgen/master/mip/internal/milp"
	"github.com/colgen/colgen/master/mip/internal/primal"
	"github.com/colgen/colgen/master/mip/internal/relax"
	"github.com/colgen/colgen/master/mip/internal/tree"
)

// maxTroubles is the number of nodes that are split blindly, since their relaxations could not be solved, before such
// nodes are given up.
const maxTroubles = 1000

// nearlyDown is the fraction below which the down branch is taken first.
const nearlyDown = 0.2

// A path lists the nodes whose bounds the domain holds, each with the mark of the domain before them.
type path struct {
	nodes   []*tree.Node
	marks   []int
	target  []*tree.Node
	pressed []pressed
}

// visitNext is the phase that solves a node.
func (s *Search) visitNext(ctx context.Context) phase {
	if s.rootOutdated() {
		if !s.tightenRoot() {
			return nil
		}
		if s.fixedShare() >= treeRestartShare && s.mayRestart() && s.parts.effort.nodes < treeRestartWork {
			return s.restart
		}
	}
	for s.tree.Len() > 0 {
		n := s.tree.Next(s.Cutoff())
		if n.Bound >= s.enough() {
			s.abandon(n.Bound)
			continue
		}
		s.Nodes++
		s.visit(ctx, n)
		break
	}
	if s.tree.Len() == 0 {
		return nil
	}
	return s.visitNext
}

// moveTo gives the domain the bounds of a node, and reports whether propagation leaves anything of it.
func (s *Search) moveTo(n *tree.Node) bool {
	d, p := s.parts.domain, &s.path
	p.target = n.Path(p.target[:0])
	shared := 0
	for shared < min(len(p.nodes), len(p.target)-1) && p.nodes[shared] == p.target[shared] {
		shared++
	}
	if shared < len(p.nodes) {
		d.Undo(p.marks[shared])
	}
	p.nodes, p.marks = p.nodes[:shared], p.marks[:shared]
	for _, next := range p.target[shared:] {
		p.nodes, p.marks = append(p.nodes, next), append(p.marks, d.Mark())
		for _, b := range next.Bounds {
			d.Tighten(b)
		}
		if !d.Propagate() {
			d.Learn()
			return false
		}
	}
	return true
}

// visit solves a node, and then closes it or gives it children.
func (s *Search) visit(ctx context.Context, n *tree.Node) {
	c, start := s.parts, s.meter.Work
	jumped := len(s.path.nodes) == 0 || s.path.nodes[len(s.path.nodes)-1] != n.Parent
	status, reached := relax.Infeasible, s.moveTo(n)
	inferences := c.domain.Mark() - s.path.marks[len(s.path.marks)-1] - 1
	if reached {
		if jumped && n.Basis != nil {
			c.lp.SetBasis(n.Basis)
		}
		status = s.solveNode(ctx, n)
	}
	if n.Parent != nil {
		c.rule.History.RecordOutcome(n.Bounds[0], inferences, status == relax.Infeasible)
	}
	if n.Parent != nil && reached {
		c.rule.History.RecordGain(n.Bounds[0], n.From, c.lp.Bound-n.Base)
	}
	n.Basis = nil
	c.effort.nodes += s.meter.Work - start
	if status == relax.Optimal && jumped && n.Parent != nil && c.effort.cutsDue() {
		status = s.cutNode(ctx, n)
	}
	for status == relax.Optimal && s.decide(ctx, n) {
		status = s.solveNode(ctx, n)
	}
	if status == relax.Stopped {
		s.postpone(ctx, n)
	}
}

// solveNode solves the relaxation in the present domain. A node that is not worth solving counts as infeasible.
func (s *Search) solveNode(ctx context.Context, n *tree.Node) relax.Status {
	c, cutoff := s.parts, s.Cutoff()
	status := c.lp.Solve(ctx, c.domain.Box, cutoff)
	n.Bound = max(n.Bound, c.lp.Bound)
	if c.lp.Bound >= cutoff {
		c.domain.LearnFrom(c.lp.Proof(cutoff))
	}
	switch {
	case n.Bound >= s.enough():
		s.abandon(n.Bound)
		return relax.Infeasible
	case status == relax.Optimal:
		c.lp.AgeCuts()
		return status
	}
	return relax.Stopped
}

// cutNode adds one round of cuts, which hold for the whole tree.
func (s *Search) cutNode(ctx context.Context, n *tree.Node) relax.Status {
	c := s.parts
	if !s.addCuts(ctx, true) {
		return relax.Optimal
	}
	start := s.meter.Work
	c.lp.DropCuts(treeCutAge)
	status := s.solveNode(ctx, n)
	c.effort.cuts += s.meter.Work - start
	return status
}

// decide acts on the optimum of a node's relaxation: it closes the node, or branches, or else tightens the node and
// reports that it must be solved again.
func (s *Search) decide(ctx context.Context, n *tree.Node) (again bool) {
	c := s.parts
	c.fractional = primal.Fractional(c.fractional[:0], c.integers, c.lp.X)
	if len(c.fractional) == 0 {
		s.settle(ctx, n)
		return false
	}
	c.heuristics.Round(ctx, c.lp.X, c.fractional)
	if !s.fixByReducedCosts(n) {
		return false
	}
	if slices.ContainsFunc(c.integers, s.cutOff) {
		return true
	}
	x, value := slices.Clone(c.lp.X), c.lp.Bound
	choice := c.rule.Choose(ctx, c.fractional, s.Cutoff(), c.strongBudget(s.purpose))
	if choice.Deduced != nil {
		n.Bounds = append(n.Bounds, *choice.Deduced)
		return c.domain.Try(*choice.Deduced)
	}
	s.branch(n, choice, x, value)
	if c.heuristicsDue(s.Solution() != nil, treeShare) {
		s.runHeuristic(ctx, x)
	}
	return false
}

// cutOff reports whether the domain no longer holds the variable's value in the relaxation.
func (s *Search) cutOff(j int32) bool {
	x, d := s.parts.lp.X[j], s.parts.domain
	return x < d.Lower[j] || x > d.Upper[j]
}

// fixByReducedCosts tightens the node, and reports whether anything is left of it.
func (s *Search) fixByReducedCosts(n *tree.Node) bool {
	c := s.parts
	slack := s.Cutoff() - c.lp.Bound
	if math.IsInf(slack, 0) {
		return true
	}
	s.path.pressed = c.pressedVariables(s.path.pressed[:0])
	for _, p := range s.path.pressed {
		j := p.variable
		if math.Abs(p.reducedCost)*(c.domain.Upper[j]-c.domain.Lower[j]) <= slack {
			continue
		}
		b := p.within(slack)
		if c.domain.Worthwhile(b, true) {
			n.Bounds = append(n.Bounds, b)
			c.domain.Tighten(b)
		}
	}
	return c.domain.Propagate()
}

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
