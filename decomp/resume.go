package decomp

import (
	"container/heap"
	"errors"
	"fmt"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/pricing"
)

// A resumption is a saved state, put back into a loop.
type resumption struct {
	*loop
	columns []*column
	rowList []*row
	err     error

	incumbent *point
	proof     proof
	hint      duals
	basis     *snapshot
}

var errMisfit = errors.New("it refers to something that the problem does not have")

// resume admits the saved columns and rows. What the caller does with the rest depends on the kind of solve.
func (l *loop) resume(state *savedState) *resumption {
	r := &resumption{loop: l}
	for _, c := range l.activeColumns {
		c.times = 0
	}
	for i := 0; i < len(state.Columns) && r.err == nil; i++ {
		r.columns = append(r.columns, r.readColumn(&state.Columns[i]))
	}
	for i := 0; i < len(state.Rows) && r.err == nil; i++ {
		r.rowList = append(r.rowList, r.readRow(&state.Rows[i]))
	}
	uses := each(state.Incumbent, func(u savedUse) use { return use{r.column(u.Column), u.Times} })
	r.proof, r.hint = r.readProof(state.Proof), r.readDuals(state.Duals)
	if b := state.Basis; b != nil {
		r.basis = &snapshot{basic: each(b.Basic, r.column), atUpper: each(b.AtUpper, r.column), tightLower: each(b.TightLower, r.row), tightUpper: each(b.TightUpper, r.row)}
	}
	if r.err == nil && state.HasIncumbent {
		if r.incumbent = l.newPoint(uses); !r.incumbent.satisfies(l.store) {
			r.fail(errors.New("its solution is not feasible"))
		}
	}
	return r
}

func (r *resumption) fail(err error) {
	if r.err == nil && err != nil {
		r.err = fmt.Errorf("the checkpoint does not fit the problem: %w", err)
	}
}

// at is the item with a saved index. If there is none, the resumption fails.
func at[T any](r *resumption, items []*T, i int) *T {
	if i < 0 || i >= len(items) || items[i] == nil {
		r.fail(errMisfit)
		return new(T)
	}
	return items[i]
}

func (r *resumption) column(i int) *column { return at(r, r.columns, i) }
func (r *resumption) row(i int) *row       { return at(r, r.rowList, i) }

func (r *resumption) block(position int) *block {
	if position < 0 || position >= len(r.blocks) {
		r.fail(errMisfit)
		return new(block)
	}
	return &r.blocks[position]
}

func (r *resumption) readColumn(saved *savedColumn) *column {
	if saved.Subproblem == -1 {
		c := at(r, r.plain, saved.Block)
		c.times = saved.Times
		return c
	}
	if saved.Subproblem < 0 || saved.Subproblem >= len(r.problem.Subproblems) {
		r.fail(errMisfit)
		return nil
	}
	given := pricing.Column{Block: saved.Block, Amounts: saved.Amounts, Cost: saved.Cost, Ray: saved.Ray, Payload: saved.Payload}
	given.Elements = each(saved.Elements, func(e int32) pricing.Element { return pricing.Element(e) })
	if r.fail(r.problem.checkColumn(saved.Subproblem, &given)); r.err != nil {
		return nil
	}
	b := r.block(r.firstCopy(saved.Subproblem, saved.Block) + saved.Copy)
	if int(b.subproblem) != saved.Subproblem || int(b.index) != saved.Block {
		r.fail(errMisfit)
	}
	c := r.admit(r.newColumn(b, given))
	if saved.Active {
		r.activate(c)
		c.times = saved.Times
	}
	return c
}

func (r *resumption) readRow(saved *savedRow) *row {
	switch saved.Kind {
	case savedListed:
		if saved.Index < 0 || saved.Index >= len(r.rows) {
			r.fail(errMisfit)
			return nil
		}
		if saved.Active {
			r.activateRow(&r.rows[saved.Index])
		}
		return &r.rows[saved.Index]
	case savedConvexity:
		return r.block(saved.Index).convexityRow()
	}
	cut := r.readCut(saved)
	if r.err != nil {
		return nil
	}
	if saved.Kind == savedSum {
		sum := &row{terms: cut.Terms, rule: cut.Rule, lower: -inf, upper: inf, index: -1, slot: -1}
		if saved.Index >= 0 {
			sum.block = r.block(saved.Index)
		}
		return sum
	}
	c := &r.required
	if saved.Kind == savedOptional {
		c = &r.optional
	}
	if saved.Active {
		active, err := r.addCut(c, cut)
		r.fail(err)
		return active
	}
	e, err := c.pool.Add(cut)
	if r.fail(err); err != nil {
		return nil
	}
	return cutRow(c, e)
}

func (r *resumption) readCut(saved *savedRow) cutting.Cut {
	cut := cutting.Cut{Lower: saved.Lower, Upper: saved.Upper}
	if len(saved.Coefs) != len(saved.Elements) || saved.HasRule && (!r.ruled || len(r.blocks) == 0) {
		r.fail(errMisfit)
		return cut
	}
	for i, e := range saved.Elements {
		cut.Terms = append(cut.Terms, pricing.Term{Element: pricing.Element(e), Coef: saved.Coefs[i]})
	}
	if saved.HasRule {
		var err error
		cut.Rule, err = r.problem.Subproblems[0].Oracle.(pricing.RuleOracle).UnmarshalRule(saved.Rule)
		r.fail(err)
	}
	r.fail(r.checkCut(cut))
	return cut
}

func (r *resumption) readDuals(saved []savedDual) duals {
	var y duals
	for _, d := range saved {
		y = y.with(r.row(d.Row), d.Value)
	}
	return y
}

func (r *resumption) readProof(saved *savedProof) proof {
	if saved == nil {
		return proof{bound: -inf}
	}
	return proof{bound: saved.Bound, prices: r.pricesAt(r.readDuals(saved.Duals))}
}

func (r *resumption) readDecision(saved savedDecision) decision {
	d := decision{interval: interval{saved.Lower, saved.Upper}}
	switch {
	case saved.Column >= 0:
		d.column = r.column(saved.Column)
	case saved.Row >= 0:
		d.row = r.row(saved.Row)
	case saved.Block >= 0:
		d.block = r.block(saved.Block)
	default:
		d.pair = pricing.Pair{A: pricing.Element(saved.A), B: pricing.Element(saved.B), Together: saved.Together}
	}
	return d
}

// resumeSearch puts back the tree as well.
func (s *search) resumeSearch(state *savedState) *resumption {
	r, saved := s.resume(state), state.Search
	if saved == nil {
		r.fail(errMisfit)
		return r
	}
	if r.incumbent != nil && r.incumbent.cost < s.ceiling {
		s.incumbent, s.ceiling = r.incumbent, r.incumbent.cost
	}
	s.root, s.rootFix, s.reduced, s.closed, s.stuck = r.proof, r.readProof(saved.RootFix), saved.Reduced, saved.Closed, saved.Stuck
	for _, fixed := range saved.Fixed {
		s.apply(r.readDecision(fixed))
	}
	s.trail, s.open = nil, nil
	var nodes []*node
	for i, savedNode := range saved.Nodes {
		n := &node{decision: r.readDecision(savedNode.Decision), bound: savedNode.Bound, serial: i}
		if savedNode.Parent >= 0 {
			n.parent = at(r, nodes, savedNode.Parent)
			n.depth = n.parent.depth + 1
		}
		if nodes = append(nodes, n); savedNode.Open {
			heap.Push(&s.open, n)
		}
	}
	s.created, s.history.of = len(nodes), map[digest.Hash]*[2]mean{}
	for _, h := range saved.History {
		s.history.of[h.Key] = &[2]mean{{h.Sums[down], h.Counts[down]}, {h.Sums[up], h.Counts[up]}}
		for to := range s.history.all {
			s.history.all[to].sum += h.Sums[to]
			s.history.all[to].count += h.Counts[to]
		}
	}
	return r
}
