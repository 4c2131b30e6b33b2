package ckpt

import (
	"errors"
	"fmt"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp/internal/branch"
	"github.com/colgen/colgen/decomp/internal/cg"
	"github.com/colgen/colgen/decomp/internal/node"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/decomp/internal/tree"
	"github.com/colgen/colgen/pricing"
)

var errMisfit = errors.New("it refers to something that the problem does not have")

// Split reports whether the state, which may be nil, is of a search whose identical blocks were split.
func (s *State) Split() bool { return s != nil && s.Search != nil && s.Search.Split }

// IntoLinear puts the state back into a new run: the master's columns and rows, the incumbent, the best bound and
// the last duals. It returns the basis, or nil.
func (s *State) IntoLinear(run *cg.Run) (*rmp.Basis, error) {
	l := load(s, run.Solver)
	run.Best, run.Duals = l.proof(s.Proof), l.duals(s.Duals)
	return l.basis(s.Basis), l.err
}

// IntoSearch puts the state back into an empty tree and a new worker. It returns the basis, or nil.
func (s *State) IntoSearch(t *tree.Tree, w *node.Worker) (*rmp.Basis, error) {
	l, saved := load(s, w.Solver), s.Search
	if saved == nil {
		l.fail(errMisfit)
		return nil, l.err
	}
	w.Root, w.Fixer.Root, w.Fixer.Used = l.proof(s.Proof), l.proof(saved.RootFix), saved.Reduced
	t.Closed, t.Stuck = saved.Closed, saved.Stuck
	for _, fixed := range each(saved.Fixed, l.decision) {
		if l.err == nil {
			l.master.Restrict(fixed)
		}
	}
	l.master.Commit()
	var nodes []*tree.Node
	for _, savedNode := range saved.Nodes {
		n := &tree.Node{Decision: l.decision(savedNode.Decision), Bound: savedNode.Bound}
		if savedNode.Parent >= 0 {
			n.Parent = at(l, nodes, savedNode.Parent)
			n.Depth = n.Parent.Depth + 1
		}
		if savedNode.Open {
			t.Push(n)
		}
		nodes = append(nodes, n)
	}
	for _, h := range saved.History {
		w.Selector.PseudoCosts.Add(h.Key, branch.Gains{Sums: h.Sums, Counts: h.Counts})
	}
	return l.basis(s.Basis), l.err
}

// A loader turns saved indices back into columns and rows. After its first error, what it returns means nothing.
type loader struct {
	master  *rmp.Master
	columns []*pool.Column
	rows    []*rmp.Row
	err     error
}

// load admits the saved columns and rows, and keeps the saved solution.
func load(state *State, s *cg.Solver) *loader {
	l := &loader{master: s.Master}
	for i := 0; i < len(state.Columns) && l.err == nil; i++ {
		l.columns = append(l.columns, l.admitColumn(&state.Columns[i]))
	}
	for i := 0; i < len(state.Rows) && l.err == nil; i++ {
		l.rows = append(l.rows, l.admitRow(&state.Rows[i]))
	}
	uses := each(state.Incumbent, func(u savedUse) pool.Use { return pool.Use{Column: l.column(u.Column), Times: u.Times} })
	if l.err == nil && state.HasIncumbent {
		x := s.Master.Pool.NewPoint(uses)
		if !s.Master.Pool.Feasible(x) {
			l.fail(errors.New("its solution is not feasible"))
		}
		s.Incumbent.Keep(x)
	}
	return l
}

// fail keeps the first error, and reports whether there is one.
func (l *loader) fail(err error) bool {
	if l.err == nil && err != nil {
		l.err = fmt.Errorf("the checkpoint does not fit the problem: %w", err)
	}
	return l.err != nil
}

// fits reports whether a saved index is below n. If not, the loader fails.
func (l *loader) fits(i, n int) bool { return i >= 0 && i < n || !l.fail(errMisfit) }

// at is the item with a saved index.
func at[T any](l *loader, items []*T, i int) *T {
	if !l.fits(i, len(items)) || items[i] == nil {
		return new(T)
	}
	return items[i]
}

func (l *loader) column(i int) *pool.Column { return at(l, l.columns, i) }
func (l *loader) row(i int) *pool.Row       { return at(l, l.rows, i).Def }

func (l *loader) block(position int) *pool.Block {
	if !l.fits(position, len(l.master.Blocks)) {
		return nil
	}
	return l.master.Blocks[position].Def
}

func (l *loader) admitColumn(saved *savedColumn) *pool.Column {
	m := l.master
	if saved.Subproblem == -1 {
		c := at(l, m.Plain, saved.Block)
		c.Value = saved.Times
		return c.Def
	}
	given := pricing.Column{Block: saved.Block, Amounts: saved.Amounts, Cost: saved.Cost, Ray: saved.Ray, Payload: saved.Payload}
	given.Elements = each(saved.Elements, func(e int32) pricing.Element { return pricing.Element(e) })
	if l.fail(m.Pool.Problem.CheckColumn(saved.Subproblem, &given)) {
		return nil
	}
	b := l.block(int(m.Pool.Block(saved.Subproblem, saved.Block).Position) + saved.Copy)
	if b == nil || int(b.Subproblem) != saved.Subproblem || int(b.Index) != saved.Block {
		l.fail(errMisfit)
		return nil
	}
	c := m.Adopt(m.Pool.NewColumn(b, given))
	if saved.Active {
		m.Activate(c)
		c.Value = saved.Times
	}
	return c.Def
}

func (l *loader) admitRow(saved *savedRow) *rmp.Row {
	m := l.master
	if saved.Kind == pool.Linking {
		if !l.fits(saved.Index, len(m.Rows)) {
			return nil
		}
		if saved.Active {
			m.ActivateRow(&m.Rows[saved.Index])
		}
		return &m.Rows[saved.Index]
	}
	var block *pool.Block
	if saved.Index >= 0 || saved.Kind == pool.Convexity {
		block = l.block(saved.Index)
	}
	cut := l.cut(saved)
	switch {
	case l.err != nil || !l.fits(int(saved.Kind), int(pool.Convexity)+1):
		return nil
	case saved.Kind == pool.Convexity:
		return m.RowOf(&pool.Row{Kind: pool.Convexity, Block: block})
	case saved.Kind == pool.Branching:
		return m.RowOf(m.Pool.RowOf(&pool.Sum{Terms: cut.Terms, Rule: cut.Rule, EncodedRule: saved.Rule, Block: block, Uses: saved.Uses, Group: saved.Group}))
	}
	r, err := m.Cuts(saved.Kind).Add(cut, saved.Active)
	l.fail(err)
	return r
}

func (l *loader) cut(saved *savedRow) cutting.Cut {
	p, cut := l.master.Pool, cutting.Cut{Lower: saved.Lower, Upper: saved.Upper}
	if len(saved.Coefs) != len(saved.Elements) || saved.HasRule && (!p.AllRules || len(p.Blocks) == 0) {
		l.fail(errMisfit)
		return cut
	}
	for i, e := range saved.Elements {
		cut.Terms = append(cut.Terms, pricing.Element(e).Times(saved.Coefs[i]))
	}
	if saved.HasRule {
		var err error
		cut.Rule, err = p.Problem.Subproblems[0].Oracle.(pricing.RuleOracle).UnmarshalRule(saved.Rule)
		l.fail(err)
	}
	if err := p.CheckCut(cut); err != nil {
		l.fail(fmt.Errorf("a cut %w", err))
	}
	return cut
}

func (l *loader) duals(saved []savedDual) (y rmp.Duals) {
	for _, d := range saved {
		y = y.With(at(l, l.rows, d.Row), d.Value)
	}
	return y
}

func (l *loader) proof(saved *savedProof) cg.Proof {
	if saved == nil {
		return cg.NoProof
	}
	y := l.duals(saved.Duals)
	if l.err != nil {
		return cg.NoProof
	}
	return cg.Proof{Bound: saved.Bound, Prices: l.master.PricesAt(y)}
}

func (l *loader) basis(b *savedBasis) *rmp.Basis {
	if b == nil {
		return nil
	}
	return &rmp.Basis{
		Basic: each(b.Basic, l.column), AtUpper: each(b.AtUpper, l.column), TightLower: each(b.TightLower, l.row), TightUpper: each(b.TightUpper, l.row),
	}
}

func (l *loader) decision(saved savedDecision) rmp.Restriction {
	r := rmp.Restriction{Interval: rmp.Interval{Lower: saved.Lower, Upper: saved.Upper}}
	switch {
	case saved.Column >= 0:
		r.Column = l.column(saved.Column)
	case saved.Row >= 0:
		r.Row = l.row(saved.Row)
		if l.err == nil && r.Row.Kind != pool.Branching {
			l.fail(errMisfit)
		}
	case saved.Block >= 0:
		r.Block = l.block(saved.Block)
	default:
		r.Pair = pricing.Pair{A: pricing.Element(saved.A), B: pricing.Element(saved.B), Together: saved.Together}
	}
	return r
}
