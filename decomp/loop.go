package decomp

import (
	"context"
	"math"
	"time"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// cutsBeforePricing is how many rounds in a row may add cuts without pricing. Columns that are priced in the
// middle of separation are mostly wasted, but the bound waits for them. Distinct blocks are priced every round:
// their columns are the model's own variables, and the cuts of a master that lacks some are the ones wasted.
const cutsBeforePricing = 10

// A relaxation solves the restricted master that the store describes. Its duals need not be those of a vertex.
type relaxation interface {
	// solve sets the times of the active columns and the slack of the active rows.
	solve(ctx context.Context) (answer, error)

	// vertex reports whether the last answer was an exact one, on which the loop may end.
	vertex() bool

	// retire deactivates columns that have long been of no use.
	retire()

	// refine makes the next solve more exact, and reports whether it can be.
	refine() bool
}

// An answer is what a relaxation says of the restricted master.
type answer struct {
	status master.Status
	reason string // for Limit
	duals  duals  // a Farkas ray if the status is Infeasible
	ray    []use
	pivots int
}

// An outcome says why the loop ended.
type outcome int

const (
	solved     outcome = iota // the point is feasible, and meets the bound
	cutOff                    // the bound has reached the cutoff
	infeasible                // refutation proves it
	unbounded                 // ray proves it
	stalled                   // nothing more can be added, and the gap is open
	failed                    // there is no point to go on from; trouble says why
)

// A loop solves the linear relaxation of a problem, or of one node of a search.
type loop struct {
	*store
	settings *Settings
	runner   pricing.Runner
	master   relaxation
	audit    *auditor // or nil
	stage    *stage   // or nil

	required, optional cutter // the Separators and the Strengtheners

	smoothing bool
	smoother  smoother
	anchoring anchor
	totalUse  float64 // of all the blocks, at most
	margin    float64 // by which a column must beat its target
	leastGain float64 // that a column must promise besides, over the whole use of its block

	// What a search asks of the loop.
	integer bool
	quick   bool // no proof is needed
	depth   int
	oracles []pricing.Oracle               // narrowed ones, or nil for the problem's
	enough  func(bound, cost float64) bool // whether a bound is as good as the point's cost, for the search's purpose
	cutoff  func(bound float64) bool
	onPoint func(ctx context.Context, x *point) error // called with each feasible point
	onRound func()

	// The state of this run.
	point      *point
	feasible   bool // point satisfies every row, listed or not
	duals      duals
	best       proof
	latest     float64 // the bound from the last pricing
	refutation *quote
	ray        *point
	trouble    string
	unpriced   int // rounds since the last pricing

	stats Stats
}

// run alternates the master with its separators and oracles until the bound meets a feasible point.
func (l *loop) run(ctx context.Context) (outcome, error) {
	l.anchor()
	defer l.unanchor()
	for l.refutation == nil {
		a, err := l.solveMaster(ctx)
		if err != nil {
			return failed, err
		}
		var added int
		switch a.status {
		case master.Optimal:
			added, err = l.improve(ctx)
		case master.Infeasible:
			_, added, err = l.priceAt(ctx, l.farkasPrices(l.widest(a.duals)), l.quick)
		case master.Unbounded:
			added, err = l.bound(ctx, a.ray)
		}
		if err != nil {
			return failed, err
		}
		switch l.onRound(); {
		case l.refutation != nil:
		case l.ray != nil:
			return unbounded, nil
		case l.cutoff(l.best.bound):
			return cutOff, nil
		case l.anchored() && (added == 0 || l.settled()):
			l.unanchor()
		case l.closed():
			return solved, nil
		case added == 0 && !l.refine(a):
			return l.giveUp(a), nil
		}
	}
	return infeasible, nil
}

// improve adds the rows and columns that the master's solution calls for, retires idle ones, and says how many came.
func (l *loop) improve(ctx context.Context) (int, error) {
	l.retireRows()
	l.master.retire()
	l.trimPool()
	lazy, cuts, err := l.separate(ctx)
	if err == nil && l.feasible {
		err = l.onPoint(ctx, l.point)
	}
	if err != nil {
		return 0, err
	}
	if l.unpriced++; l.closed() || cuts > 0 && l.unpriced < cutsBeforePricing && !l.distinct {
		return lazy + cuts, nil
	}
	l.unpriced = 0
	columns, err := l.price(ctx)
	return lazy + cuts + columns, err
}

func (l *loop) solveMaster(ctx context.Context) (answer, error) {
	defer clock(&l.stats.MasterTime, time.Now())
	l.feasible = false
	if err := ctx.Err(); err != nil {
		return answer{}, err
	}
	a, err := l.master.solve(ctx)
	l.stats.Rounds++
	l.stats.Pivots += a.pivots
	switch {
	case err != nil:
		return a, err
	case a.status == master.Limit:
		return a, ctx.Err()
	case a.status != master.Infeasible:
		l.point, l.duals = l.masterPoint(), a.duals
		l.setMargin(l.point.cost)
	}
	return a, nil
}

// setMargin shares a little of the gap, at about that objective, among all the uses of the blocks.
func (l *loop) setMargin(objective float64) {
	l.margin = marginShare * min(l.settings.Gap, marginGap) * max(1, math.Abs(objective)) / l.totalUse
	l.leastGain = 0
}

// near reports whether a bound is within the gap of an objective.
func (l *loop) near(bound, objective float64) bool {
	return objective-bound <= l.settings.Gap*max(1, math.Abs(objective))
}

// closed reports whether the master's point is feasible and meets the bound.
func (l *loop) closed() bool {
	return l.feasible && l.master.vertex() && !l.anchored() && l.enough(l.best.bound, l.point.cost)
}

// finished reports whether more pricing would change nothing.
func (l *loop) finished() bool { return l.refutation != nil || l.cutoff(l.best.bound) || l.closed() }

// refine asks for a more exact master after a round that added nothing, if that is what holds the gap open.
func (l *loop) refine(a answer) bool {
	if l.master.vertex() && (l.quick || a.status == master.Limit || l.feasible && l.best.bound == -inf && len(l.plain) == 0) {
		return false
	}
	return l.master.refine()
}

// giveUp says why a loop with nothing to add has not closed its gap.
func (l *loop) giveUp(a answer) outcome {
	switch {
	case a.status == master.Limit:
		l.trouble = "the master could not be solved: " + a.reason
	case a.status == master.Infeasible:
		l.trouble = "no feasible solution was found, and the oracles did not prove that there is none"
	case a.status == master.Unbounded && len(l.required.separators) > 0:
		l.trouble = "the objective improves without limit as far as the separators were asked"
	case !l.feasible:
		l.trouble = "the master's solution is not accurate enough to satisfy the rows"
	default:
		l.trouble = "the oracles find no more columns, and do not prove that the solution is optimal"
		if len(l.blocks) == 0 {
			l.trouble = "the gap cannot be closed in floating point"
		}
		return stalled
	}
	return failed
}

// restart readies the loop for another node.
func (l *loop) restart() {
	l.best, l.refutation, l.ray, l.feasible, l.trouble = proof{bound: -inf}, nil, nil, false, ""
	l.smoother.reset()
	l.required.pool.Restart()
	l.optional.pool.Restart()
	for _, c := range l.activeColumns {
		c.exits = 0
	}
	for _, r := range l.activeRows {
		r.exits = 0
	}
}
