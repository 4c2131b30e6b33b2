package node

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/internal/branch"
	"github.com/colgen/colgen/decomp/internal/cg"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/primal"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/decomp/internal/tree"
	"github.com/colgen/colgen/internal/num"
)

// Branch-price-and-cut. See Barnhart, Johnson, Nemhauser, Savelsbergh and Vance, "Branch-and-price: column generation
// for solving huge integer programs" (1998).

var inf = math.Inf(1)

// The errors that end a search without being faults.
var (
	ErrSplit     = errors.New("identical blocks must be split")
	ErrUnbounded = errors.New("the relaxation is unbounded")
)

const nothingToBranchOn = "the columns of a block are fractional where its integer elements are not, so there is nothing to " +
	"branch on: mark elements Integer and make the oracle a pricing.PairOracle, use finer elements, declare the block " +
	"Convex, or supply a Brancher"

// A Worker is a tree.Visitor, with a solver of its own.
type Worker struct {
	Solver     *cg.Solver
	Selector   branch.Selector
	Heuristics *primal.Schedule
	Fixer      Fixer

	Run  *cg.Run  // at the last node, or at the root before it is visited
	Root cg.Proof // the best that holds for the whole problem, with no fixing or narrowing

	at *tree.Node // whose decisions are in force
}

// New makes a worker that is at the root. Call Start before its first visit.
func New(s *cg.Solver, rules []branch.Rule, heuristics *primal.Schedule) *Worker {
	return &Worker{
		Solver: s, Selector: branch.Selector{Rules: rules}, Heuristics: heuristics,
		Fixer: Fixer{Root: cg.NoProof, cutoff: inf}, Run: s.NewRun(cg.Node{}), Root: cg.NoProof,
	}
}

// Start gives the solver its simplex, with a hint at the duals or a basis, both of which may be nil.
func (w *Worker) Start(hint rmp.Duals, basis *rmp.Basis) (err error) {
	if w.Selector.LP, err = rmp.NewSimplex(w.Solver.Master, hint); err != nil {
		return err
	}
	w.Solver.Method = w.Selector.LP
	w.Solver.Method.Restore(basis)
	return nil
}

// Note keeps what the run at the current node has proved: in the node, and as the proof to publish if it holds for
// the problem as the user stated it.
func (w *Worker) Note() {
	best := w.Run.Best
	if w.at != nil {
		w.at.Bound = max(w.at.Bound, best.Bound)
	}
	if w.Run.Node.Depth == 0 && !w.Fixer.Used && !w.Solver.Master.HasFixings() && best.Bound > w.Root.Bound {
		w.Root = best
	}
}

// Visit implements tree.Visitor.
func (w *Worker) Visit(ctx context.Context, n *tree.Node) (verdict tree.Verdict, err error) {
	w.Solver.Stats.Nodes++
	if !w.moveTo(n) {
		n.Bound = inf
		return verdict, nil
	}
	end, err := w.relax(ctx, n)
	if err == nil && n.Depth == 0 && end != cg.Failed && end != cg.Unbounded {
		err = w.Run.Audit(ctx)
	}
	switch {
	case err != nil:
	case end.HasPoint():
		return w.divide(ctx, n)
	case end == cg.Infeasible:
		n.Bound = inf
	case end == cg.Failed:
		verdict.Stuck = w.Run.Reason
	case end == cg.Unbounded && n.Depth == 0:
		err = ErrUnbounded
	case end == cg.Unbounded:
		verdict.Stuck = "a node is unbounded, though the root is not"
	}
	return verdict, err
}

// moveTo puts a node's decisions in force, and reports false if they contradict each other.
// A child of the last node keeps its basis and what was fixed there.
func (w *Worker) moveTo(n *tree.Node) bool {
	m, last := w.Solver.Master, w.at
	w.at = n
	if n.Parent == nil {
		return true
	}
	w.Run = w.Solver.NewRun(cg.Node{Depth: n.Depth, Oracles: n.Narrowed.Oracles, Centre: w.Run.Centre()})
	if n.Basis != nil && n.Basis.Centre != nil {
		w.Run.Node.Centre = n.Basis.Centre
	}
	if n.Parent == last {
		return m.Restrict(n.Decision)
	}
	m.Undo(0)
	w.Fixer.fixAtRoot(w.Solver)
	consistent := true
	for a := n; a.Parent != nil; a = a.Parent {
		consistent = m.Restrict(a.Decision) && consistent
	}
	w.Solver.Method.Restore(n.Basis)
	return consistent
}

// divide looks for solutions near a solved node's point, and then branches.
func (w *Worker) divide(ctx context.Context, n *tree.Node) (verdict tree.Verdict, err error) {
	m := w.Solver.Master
	if n.Depth == 0 {
		w.Fixer.Root = w.Run.Best
		m.Commit() // what was fixed here holds everywhere
	}
	if verdict.Basis = w.Solver.Method.Basis(); verdict.Basis != nil {
		verdict.Basis.Centre = w.Run.Centre()
	}
	err = w.Heuristics.Search(ctx, primal.Node{Run: w.Run, Basis: verdict.Basis, Bound: n.Bound})
	if err != nil || w.Solver.Incumbent.Prunes(n.Bound) {
		return verdict, err
	}
	verdict.Children, err = w.Selector.Branch(ctx, w.Run, verdict.Basis, pool.IntegralTolerance)
	switch {
	case err != nil || verdict.Children != nil:
	case m.Pool.Round(w.Run.Point) != nil: // the point looks integral, but rounding it did not close the node
		verdict.Children, err = w.Selector.Branch(ctx, w.Run, verdict.Basis, pool.ExactTolerance)
		if verdict.Children == nil || repeats(n, verdict.Children) {
			verdict.Children, verdict.Stuck = nil, cmp.Or(w.Run.Reason, "the gap cannot be closed in floating point")
		}
	case splittable(m.Pool, w.Run.Point):
		err = ErrSplit
	default:
		verdict.Stuck = nothingToBranchOn
	}
	return verdict, err
}

// repeats reports whether a child's decision is already in force at the node, so that the point keeps it but for the
// tolerance of the LP.
func repeats(n *tree.Node, children []branch.Child) bool {
	for ; n.Parent != nil; n = n.Parent {
		if slices.ContainsFunc(children, func(c branch.Child) bool { return c.Restriction == n.Decision }) {
			return true
		}
	}
	return false
}

// splittable reports whether splitting would tell apart the uses of a block that is fractional.
func splittable(p *pool.Pool, x *pool.Point) bool {
	return !p.Form.Split && slices.ContainsFunc(x.Uses, func(u pool.Use) bool {
		b := u.Column.Owner
		return b != nil && b.Copies() > 1 && num.Fraction(u.Times/b.Step) > pool.IntegralTolerance && (b.Convex || p.HoldsInteger(u.Column))
	})
}
