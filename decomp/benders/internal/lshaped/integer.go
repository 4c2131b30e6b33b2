package lshaped

import (
	"context"
	"encoding/binary"
	"math"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp/benders/internal/recourse"
	"github.com/colgen/colgen/master"
)

// A subproblem is first searched for firstWork, about a hundredth of a second. That mostly gives a solution, and a bound
// good enough to send the master elsewhere. Each time that it comes back, the searches get workGrowth times as much,
// so that the earlier ones cost little beside the last.
const (
	firstWork, workGrowth = 3_000_000, 4
	maxWork               = 1 << 50
)

// integerCuts makes the integer L-shaped cuts of Laporte and Louveaux (1993), on top of the linear ones. Let x̂ be a
// point at which each linking variable is an integer at one of its bounds, d(x) the sum of their distances from there,
// Q a bound on the group's cost at x̂ in integers, and f its optimality cut there. Then
//
//	θ ≥ f(x) + (Q - f(x̂)) (1 - d(x))
//
// is Q at x̂, and at any other whole point, where d ≥ 1, it is no higher than f. If Q is infinite, the cut is d(x) ≥ 1.
type integerCuts struct {
	points   *points
	gap      float64
	linking  [][]master.Var       // by group
	searched map[string]*searches // by point
}

// searches is what the searches of the subproblems have proved at one point.
type searches struct {
	work   int64     // that each had
	bounds []float64 // by group
	bound  float64   // of the point
	cost   float64
}

func newIntegerCuts(ps *points, gap float64) *integerCuts {
	return &integerCuts{points: ps, gap: gap, linking: ps.problem.Subproblems.Linking(), searched: map[string]*searches{}}
}

// separate takes a whole point with the cuts of its relaxations, none of which the master's solution violates.
// It searches the subproblems until they cut that solution off, or the point is settled.
func (c *integerCuts) separate(ctx context.Context, at cutting.Point, relaxed *Point, slack float64) ([]cutting.Cut, error) {
	if relaxed.bound >= c.points.bestCost() { // the search will drop the node for its bound
		return nil, nil
	}
	s := c.at(relaxed.X)
	for {
		cuts := c.violated(at, relaxed, s.bounds, slack)
		if len(cuts) > 0 || c.settled(s) {
			return cuts, nil
		}
		if err := c.deepen(ctx, relaxed.X, s); err != nil {
			return nil, err
		}
	}
}

// settle searches the subproblems until the point is settled, or its cost is known to within a gap.
func (c *integerCuts) settle(ctx context.Context, x []float64, gap float64) error {
	for s := c.at(x); !c.settled(s) && !closes(s.bound, s.cost, gap); {
		if err := c.deepen(ctx, x, s); err != nil {
			return err
		}
	}
	return nil
}

func (c *integerCuts) at(x []float64) *searches {
	key := keyOf(x)
	if c.searched[key] == nil {
		c.searched[key] = &searches{bound: math.Inf(-1), cost: math.Inf(1)}
	}
	return c.searched[key]
}

// settled reports whether the cost of a point is known, or is known to be no better than the best.
func (c *integerCuts) settled(s *searches) bool {
	best := min(s.cost, c.points.bestCost())
	return s.bound >= best || closes(s.bound, best, cutShare*c.gap) || s.work >= maxWork
}

// deepen searches the subproblems with more work than before.
func (c *integerCuts) deepen(ctx context.Context, x []float64, s *searches) error {
	s.work = max(firstWork, workGrowth*s.work)
	p, err := c.points.tryInIntegers(ctx, x, s.work)
	if err != nil {
		return err
	}
	s.bounds, s.bound, s.cost = s.bounds[:0], p.bound, p.Cost
	for _, g := range p.Groups {
		s.bounds = append(s.bounds, g.Bound)
	}
	return nil
}

// violated returns the cuts that the bounds of the groups give, as far as the master's solution violates them.
func (c *integerCuts) violated(at cutting.Point, relaxed *Point, bounds []float64, slack float64) []cutting.Cut {
	var cuts []cutting.Cut
	for group, bound := range bounds {
		distance, ok := c.distance(group, relaxed.X)
		if !ok {
			continue
		}
		linear := relaxed.Groups[group].Cut
		lifted := recourse.Group{Infeasible: true, Cut: lift(recourse.Affine{}, 1, distance)}
		if !math.IsInf(bound, 1) {
			lifted = recourse.Group{Cut: lift(linear, max(0, bound-linear.At(relaxed.X)), distance)}
		}
		cut := c.points.problem.cutOf(group, lifted, slack)
		if violates(at, cut) {
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

// distance is d for a group, if every one of its linking variables is an integer at a bound, or is fixed.
func (c *integerCuts) distance(group int, x []float64) (d recourse.Affine, ok bool) {
	for _, j := range c.linking[group] {
		v := c.points.problem.Master.Vars[j]
		switch {
		case v.Lower == v.Upper:
		case v.Integer && x[j] == math.Ceil(v.Lower):
			d.Constant, d.Slope = d.Constant-x[j], append(d.Slope, j.Times(1))
		case v.Integer && x[j] == math.Floor(v.Upper):
			d.Constant, d.Slope = d.Constant+x[j], append(d.Slope, j.Times(-1))
		default:
			return d, false
		}
	}
	return d, true
}

// lift is f + height·(1 - d). The terms of f and d are in order, and so are those of the result.
func lift(f recourse.Affine, height float64, d recourse.Affine) recourse.Affine {
	lifted := recourse.Affine{Constant: f.Constant + height*(1-d.Constant)}
	rest := f.Slope
	for _, t := range d.Slope {
		for len(rest) > 0 && rest[0].Var < t.Var {
			lifted.Slope, rest = append(lifted.Slope, rest[0]), rest[1:]
		}
		coef := -height * t.Coef
		if len(rest) > 0 && rest[0].Var == t.Var {
			coef, rest = coef+rest[0].Coef, rest[1:]
		}
		if coef != 0 {
			lifted.Slope = append(lifted.Slope, t.Var.Times(coef))
		}
	}
	lifted.Slope = append(lifted.Slope, rest...)
	return lifted
}

// keyOf is a point as the key of a map.
func keyOf(x []float64) string {
	key := make([]byte, 0, 8*len(x))
	for _, value := range x {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(value))
	}
	return string(key)
}
