package lshaped

import (
	"math"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp/benders/internal/recourse"
	"github.com/colgen/colgen/pricing"
)

// noGroup stands for the estimate that a feasibility cut does not have.
const noGroup = -1

// row states that the estimate of a group, or 0, is at least f. Its terms are in the order of the elements.
func (p *Problem) row(group int, f recourse.Affine) cutting.Cut {
	scale := 1.0
	if group != noGroup {
		scale = 1 / p.Unit
	}
	terms := make([]pricing.Term, 0, len(f.Slope)+1)
	for _, t := range f.Slope {
		terms = append(terms, pricing.Element(t.Var).Times(-scale*t.Coef))
	}
	if group != noGroup {
		terms = append(terms, p.estimate(group).Times(1))
	}
	return cutting.AtLeast(scale*f.Constant, terms...)
}

// cutOf is the cut that a group gives at a point, with the violation from which it counts.
// The estimates may together fall short by slack.
func (p *Problem) cutOf(group int, g recourse.Group, slack float64) cutting.Cut {
	if g.Infeasible {
		return withTolerance(p.row(noGroup, g.Cut), feasibilityTolerance)
	}
	return withTolerance(p.row(group, g.Cut), slack/p.Unit/float64(p.Subproblems.Groups()))
}

func withTolerance(c cutting.Cut, absolute float64) cutting.Cut {
	c.Tolerance = max(absolute/max(1, math.Abs(c.Lower)), roundoff)
	return c
}

// violates reports whether a point falls short of a cut by more than its tolerance, and by more than rounding.
func violates(at cutting.Point, c cutting.Cut) bool {
	sum, size := 0.0, 0.0
	for _, t := range c.Terms {
		term := t.Coef * at.Values[t.Element]
		sum, size = sum+term, size+math.Abs(term)
	}
	return c.Lower-sum > max(c.Tolerance*max(1, math.Abs(c.Lower)), roundoff*size)
}
