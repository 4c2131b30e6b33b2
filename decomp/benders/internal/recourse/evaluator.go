package recourse

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// A round is cut into batches of about batchSize subproblems, which can share bases. There are at least minBatches, for
// the cores of one machine, and at most maxBatches. Their number does not depend on the threads, so the answer does not.
const batchSize, minBatches, maxBatches = 16, 16, 64

// A Group is what a group of subproblems says at a point: the weighted sum of their outcomes.
type Group struct {
	// Infeasible means that the relaxation of some subproblem is, and that Cut is its feasibility cut.
	// Unbounded means that the relaxation of one with a weight is.
	Infeasible, Unbounded bool

	Cut         Affine
	Cost, Bound float64
	Details     Details
}

// An Evaluator solves all the subproblems at a point. It cuts them, in their order, into groups, each of which gives
// one cut, and apart from that into batches, which run concurrently.
type Evaluator struct {
	runner  pricing.Runner
	batches []*batch
	groups  int
	sum     *sum
}

// NewEvaluator serves a master with so many variables. There is at least one group, and at most one for each subproblem.
func NewEvaluator(families []Family, vars, groups int, runner pricing.Runner) *Evaluator {
	total := 0
	for _, f := range families {
		total += f.Len()
	}
	e := &Evaluator{runner: runner, groups: min(max(groups, 1), total), sum: newSum(vars)}
	for range min(total, max(minBatches, total/batchSize), maxBatches) {
		e.batches = append(e.batches, new(batch))
	}
	// Subproblem i is in part i*parts/total, which ends where end says.
	end := func(i, parts int) int { return ((i*parts/total+1)*total + parts - 1) / parts }
	first := 0
	for _, f := range families {
		for from := 0; from < f.Len(); {
			to := min(f.Len(), end(first+from, len(e.batches))-first)
			b, start := e.batches[(first+from)*len(e.batches)/total], from
			solver := sync.OnceValue(func() Solver { return f.NewSolver(start, to) })
			for from < to {
				stop := min(to, end(first+from, e.groups)-first)
				b.extend((first+from)*e.groups/total, run{f, solver, from, stop, first})
				from = stop
			}
		}
		first += f.Len()
	}
	return e
}

func (b *batch) extend(group int, r run) {
	if len(b.pieces) == 0 || b.pieces[len(b.pieces)-1].group != group {
		b.pieces = append(b.pieces, piece{group: group})
	}
	last := &b.pieces[len(b.pieces)-1]
	last.runs = append(last.runs, r)
}

// Groups is the number of groups.
func (e *Evaluator) Groups() int { return e.groups }

// Linking lists, for each group, the master's variables on which its integer subproblems depend.
func (e *Evaluator) Linking() [][]master.Var {
	linking := make([][]master.Var, e.groups)
	for _, b := range e.batches {
		for _, p := range b.pieces {
			for _, r := range p.runs {
				if s, ok := r.family.(*Scenarios); ok && s.Block.HasIntegers() {
					linking[p.group] = s.Block.addLinking(linking[p.group])
				}
			}
		}
	}
	return linking
}

// Oracles lists the batches, for a worker that answers the calls of an equal Evaluator.
func (e *Evaluator) Oracles() []pricing.Oracle {
	oracles := make([]pricing.Oracle, len(e.batches))
	for i, b := range e.batches {
		oracles[i] = b
	}
	return oracles
}

// At returns what each group says at x.
func (e *Evaluator) At(ctx context.Context, x []float64, want Request) ([]Group, error) {
	return e.Some(ctx, x, want, func(int) bool { return true })
}

// Some is like At, but only the groups that are wanted need to be right.
func (e *Evaluator) Some(ctx context.Context, x []float64, want Request, wanted func(group int) bool) ([]Group, error) {
	prices := encodeQuery(x, want)
	var calls []pricing.Call
	for i, b := range e.batches {
		for _, p := range b.pieces {
			if wanted(p.group) {
				calls = append(calls, pricing.Call{Subproblem: i, Oracle: b, Query: pricing.Query{Prices: prices, Targets: make([]float64, len(b.pieces))}})
				break
			}
		}
	}
	results, err := e.runner.Run(ctx, calls)
	if failed, ok := errors.AsType[*pricing.CallError](err); ok {
		return nil, failed.Err // the number of a batch means nothing to the user
	}
	if err != nil {
		return nil, err
	}
	pieces := make([][]Group, e.groups)
	for i, c := range calls {
		for block, p := range e.batches[c.Subproblem].pieces {
			g, err := decodeGroup(results[i], block, len(x))
			if err != nil {
				return nil, err
			}
			pieces[p.group] = append(pieces[p.group], g)
		}
	}
	groups := make([]Group, e.groups)
	for g := range groups {
		groups[g] = e.join(pieces[g], x)
	}
	return groups, nil
}

// join adds up the pieces of a group, as a batch adds up its subproblems.
func (e *Evaluator) join(pieces []Group, x []float64) Group {
	if len(pieces) == 1 {
		return pieces[0]
	}
	var whole, deepest Group
	depth := math.Inf(-1)
	for _, p := range pieces {
		if p.Infeasible && p.Cut.At(x) > depth {
			deepest, depth = p, p.Cut.At(x)
		}
		e.sum.add(1, p.Cut)
		whole.Unbounded = whole.Unbounded || p.Unbounded
		whole.Cost += p.Cost
		whole.Bound += p.Bound
		whole.Details = append(whole.Details, p.Details...)
	}
	whole.Cut = e.sum.take()
	if deepest.Infeasible {
		return deepest
	}
	return whole
}
