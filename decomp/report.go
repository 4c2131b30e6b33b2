package decomp

import (
	"math"
	"slices"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/master"
)

// inUserSense turns a minimised value into the user's, with no negative zero.
func (l *loop) inUserSense(value float64) float64 { return l.problem.Sense.Sign()*value + 0 }

func (l *loop) summary(incumbent *point, bound float64) Summary {
	objective := inf
	if incumbent != nil {
		objective = incumbent.cost
	}
	s := Summary{Objective: l.inUserSense(objective), Bound: l.inUserSense(min(bound, objective)), Stats: l.stats}
	s.Columns += l.serial
	if incumbent != nil && l.near(bound, objective) {
		s.Status = master.Optimal
	}
	return s
}

func (l *loop) report(incumbent *point, bound float64, open int) {
	if l.settings.Progress == nil {
		return
	}
	s := l.summary(incumbent, bound)
	progress := Progress{Objective: s.Objective, Bound: s.Bound, Master: l.inUserSense(inf), OpenNodes: open, Stats: s.Stats}
	if l.point != nil {
		progress.Master = l.inUserSense(l.point.cost)
	}
	l.settings.Progress(progress)
}

// solution is optimal if the bound meets the incumbent. Otherwise the caller gives the reason.
func (l *loop) solution(incumbent *point, bound float64, root proof) *Solution {
	sol := &Solution{Summary: l.summary(incumbent, bound), RootBound: l.inUserSense(min(root.bound, bound))}
	if incumbent != nil {
		sol.Plan = incumbent.plan()
		sol.RootBound = l.inUserSense(min(root.bound, incumbent.cost))
	}
	if root.prices != nil {
		sol.Duals, sol.Cuts = l.publicDuals(root.prices.duals, l.problem.Sense.Sign())
	}
	return sol
}

func (l *loop) publicDuals(y duals, sign float64) ([]float64, []DualCut) {
	rows := make([]float64, len(l.rows))
	var cuts []DualCut
	for _, d := range y {
		if r := d.row; r.index >= 0 {
			rows[r.index] = sign * d.value
		} else {
			cuts = append(cuts, DualCut{cutting.Cut{Terms: r.terms, Rule: r.rule, Lower: r.lower, Upper: r.upper}, sign * d.value})
		}
	}
	return rows, cuts
}

// refuted is the solution of an infeasible problem: for the given reason, or else by the loop's refutation.
func (l *loop) refuted(reason string) *Solution {
	sol := l.solution(nil, -inf, proof{bound: -inf})
	sol.Status, sol.Reason, sol.Farkas = master.Infeasible, reason, make([]float64, len(l.rows))
	switch q := l.refutation; {
	case reason != "":
	case q.empty != nil:
		sol.Reason = l.problem.nameOf(q.empty) + " must be used, and has no column"
	default:
		sol.Reason = "no point satisfies the rows" + l.problem.idleHint()
		sol.Farkas, sol.Cuts = l.publicDuals(q.prices.duals, 1)
	}
	return sol
}

// idleHint names the likely mistake where there are blocks, and none was given a Max.
func (p *Problem) idleHint() string {
	usable := func(sub Subproblem) bool {
		return slices.ContainsFunc(sub.Blocks, func(b Block) bool { return b.Max > 0 || b.Distinct })
	}
	if len(p.Subproblems) == 0 || slices.ContainsFunc(p.Subproblems, usable) {
		return ""
	}
	return "; every block has Max 0, so no column may be used"
}

// unlimited is the solution of an unbounded problem.
func (l *loop) unlimited(x, ray *point) *Solution {
	sol := l.solution(x, math.Inf(-1), proof{bound: -inf})
	sol.Status, sol.Reason, sol.Ray = master.Unbounded, "the objective improves without limit along a ray", new(ray.plan())
	return sol
}
