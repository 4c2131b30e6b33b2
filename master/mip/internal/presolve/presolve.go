package presolve

import (
	"context"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

// Options say what presolve may do.
type Options struct {
	// Dual allows the steps that drop solutions which are no better than others.
	Dual bool

	// Probing is the work that probing may take.
	Probing int64
}

const (
	// maxPasses ends passes that keep finding a little.
	maxPasses = 25

	// maxProbings is how often probing is repeated while it removes a share of worthwhileShare of the variables.
	maxProbings     = 3
	worthwhileShare = 0.02
)

// A step is one pass over the problem.
type step func(*reducer)

var (
	primalSteps = []step{(*reducer).reduceRows, (*reducer).mergeParallelRows, (*reducer).substituteVariables, (*reducer).findIntegers}
	dualSteps   = []step{(*reducer).tightenByLocks, (*reducer).fixDominated}
)

// A reducer is a problem under presolve. Its variables keep their numbers, and a row that goes loses its terms.
type reducer struct {
	milp.Problem
	ctx   context.Context
	meter *milp.Meter

	gone         []bool
	definitions  []definition
	implications []milp.Implication
	changes      int
	infeasible   bool

	// boundsContinuous lets rows bound continuous variables. That waits until the free ones have been substituted.
	boundsContinuous bool
}

// Reduce presolves a problem, which it does not change. The result is nil if the problem is infeasible.
// When the context ends, it returns what it has.
func Reduce(ctx context.Context, p *milp.Problem, options Options, meter *milp.Meter) *Reduction {
	r := newReducer(ctx, p, meter)
	steps := primalSteps
	if options.Dual {
		steps = slices.Concat(steps, dualSteps)
	}
	r.repeat(steps)
	r.boundsContinuous = true
	r.repeat(steps)
	r.run((*reducer).checkLattice)
	for range maxProbings {
		before := len(r.definitions)
		r.run(func(r *reducer) { r.probe(options.Probing) })
		r.run(func(r *reducer) { r.mergeCliques(options.Probing) })
		r.repeat(steps)
		if float64(len(r.definitions)-before) <= worthwhileShare*float64(len(r.Cost)-before) {
			break
		}
	}
	return r.finish()
}

func newReducer(ctx context.Context, p *milp.Problem, meter *milp.Meter) *reducer {
	r := &reducer{ctx: ctx, meter: meter, gone: make([]bool, len(p.Cost))}
	r.Problem = milp.Problem{
		Box: p.Clone(), Cost: slices.Clone(p.Cost), Offset: p.Offset, Integer: slices.Clone(p.Integer), Rows: slices.Clone(p.Rows),
	}
	arena := make([]milp.Term, 0, p.Size())
	for i := range r.Rows {
		start := len(arena)
		arena = append(arena, r.Rows[i].Terms...)
		r.Rows[i].Terms = slices.Clip(arena[start:])
		r.infeasible = r.infeasible || r.Rows[i].Lower > r.Rows[i].Upper
	}
	for j, lower := range r.Lower {
		r.infeasible = r.infeasible || lower > r.Upper[j]
	}
	r.sweep()
	return r
}

// repeat runs the steps in turn, until all have run without a change.
func (r *reducer) repeat(steps []step) {
	idle := 0
	for k := 0; k < maxPasses*len(steps) && idle < len(steps); k++ {
		idle++
		if r.run(steps[k%len(steps)]) {
			idle = 0
		}
	}
}

// run takes a step, and reports whether it changed the problem.
func (r *reducer) run(s step) bool {
	if r.infeasible || r.ctx.Err() != nil {
		return false
	}
	r.changes = 0
	r.meter.Add(5 * r.Size())
	s(r)
	if r.changes > 0 {
		r.sweep()
	}
	return r.changes > 0
}

// sweep removes the variables that are fixed, and the rows that are empty.
func (r *reducer) sweep() {
	for j := range int32(len(r.Cost)) {
		if !r.gone[j] && r.Fixed(j) {
			r.define(definition{variable: j, constant: r.Lower[j]})
		}
	}
	kept := r.Rows[:0]
	for _, row := range r.Rows {
		rounding := r.dropFixed(&row)
		if len(row.Terms) > 0 {
			kept = append(kept, row)
		} else if max(row.Lower, -row.Upper) > milp.Feasibility+rounding {
			r.infeasible = true
		}
	}
	r.Rows = kept
}

// tighten imposes a bound.
func (r *reducer) tighten(b milp.Bound) {
	if r.Integer[b.Var] {
		b = b.Rounded()
	}
	if !(r.Gain(b) > 0) {
		return
	}
	within := r.Clamp(b.Var, b.Value)
	if differ(within, b.Value) {
		r.infeasible = true
	}
	b.Value = within
	r.Set(b)
	r.changes++
}

func (r *reducer) fix(j int32, value float64) {
	r.tighten(milp.Bound{Var: j, Value: value})
	r.tighten(milp.Bound{Var: j, Upper: true, Value: value})
}

// drop removes a row.
func (r *reducer) drop(row *milp.Row) {
	*row = milp.Row{}
	r.changes++
}
