package decomp

import (
	"cmp"
	"slices"

	"github.com/colgen/colgen/internal/digest"
)

// The saved types are the checkpoint's format, which stays readable for good: fields may be added, but none may be
// renamed or given another meaning. They refer to each other by index, and to nothing by -1.

type savedState struct {
	Columns []savedColumn // oldest first
	Rows    []savedRow

	Incumbent    []savedUse
	HasIncumbent bool
	Proof        *savedProof // the one to publish
	Finished     bool        // a linear problem is solved, and only the above is kept

	Duals []savedDual // the master's
	Basis *savedBasis

	Search *savedSearch
}

type savedColumn struct {
	Subproblem, Block, Copy int // Subproblem is -1 for a plain variable, and Block then counts those
	Elements                []int32
	Amounts                 []float64
	Cost                    float64
	Ray                     bool
	Payload                 []byte

	Active bool
	Times  float64
}

// The kinds of saved row.
const (
	savedListed = iota
	savedRequired
	savedOptional
	savedSum
	savedConvexity
)

type savedRow struct {
	Kind, Index  int // Index is the problem's row, or the position of the block of a sum or a convexity row
	Elements     []int32
	Coefs        []float64
	Rule         []byte
	HasRule      bool
	Lower, Upper float64
	Active       bool
}

type savedUse struct {
	Column int
	Times  float64
}

type savedDual struct {
	Row   int
	Value float64
}

type savedProof struct {
	Bound float64
	Duals []savedDual
}

type savedBasis struct{ Basic, AtUpper, TightLower, TightUpper []int }

type savedSearch struct {
	Split, Reduced bool
	Nodes          []savedNode // parents before their children
	Fixed          []savedDecision
	RootFix        *savedProof
	Closed         float64
	Stuck          string
	History        []savedHistory
}

type savedNode struct {
	Parent   int
	Decision savedDecision
	Bound    float64
	Open     bool
}

type savedDecision struct {
	Column, Row, Block int // all -1 for a pair
	A, B               int32
	Together           bool
	Lower, Upper       float64
}

type savedHistory struct {
	Key    digest.Hash
	Sums   [2]float64
	Counts [2]int
}

// A saver numbers columns and rows as it meets them.
type saver struct {
	*loop
	state   *savedState
	numbers map[*column]int
	rowIDs  map[*row]int
	err     error
}

// newSaver saves the incumbent and the proof, and with everything set, the pools and the basis as well.
func newSaver(l *loop, incumbent *point, best proof, everything bool) *saver {
	s := &saver{loop: l, state: &savedState{HasIncumbent: incumbent != nil}, rowIDs: map[*row]int{}}
	var columns []*column
	for k := 0; everything && k < len(l.blocks); k++ {
		columns = append(columns, l.blocks[k].columns...)
	}
	if incumbent != nil {
		for _, u := range incumbent.uses {
			if !everything || u.column.dropped {
				columns = append(columns, u.column)
			}
		}
	}
	slices.SortFunc(columns, func(a, b *column) int { return cmp.Compare(a.serial, b.serial) })
	s.numbers, s.state.Columns = make(map[*column]int, len(columns)), make([]savedColumn, 0, len(columns))
	for _, c := range columns {
		s.column(c)
	}
	if incumbent != nil {
		for _, u := range incumbent.uses {
			s.state.Incumbent = append(s.state.Incumbent, savedUse{s.column(u.column), u.times})
		}
	}
	if s.state.Proof = s.proof(best); everything {
		s.masterState()
	}
	return s
}

func (s *saver) masterState() {
	for _, r := range s.activeRows {
		if r.active && (r.lazy || r.cut != nil) {
			s.row(r)
		}
	}
	for _, c := range []*cutter{&s.required, &s.optional} {
		for _, e := range c.pool.Entries() {
			if !e.Active() {
				s.row(cutRow(c, e))
			}
		}
	}
	s.state.Duals = s.dualList(slices.DeleteFunc(slices.Clone(s.duals), func(d dual) bool { return d.row.index < 0 && d.row.cut == nil }))
	if m, ok := s.master.(*simplex); ok && m.keyLoad == nil && !slices.ContainsFunc(m.columns, isSpring) && len(m.basis.Vars) == len(m.columns) && len(m.basis.Rows) == len(m.rows) {
		b := m.snapshot()
		s.state.Basis = &savedBasis{each(b.basic, s.column), each(b.atUpper, s.column), each(b.tightLower, s.row), each(b.tightUpper, s.row)}
	}
}

func each[From, To any](items []From, convert func(From) To) []To {
	out := make([]To, len(items))
	for i, item := range items {
		out[i] = convert(item)
	}
	return out
}

func (s *saver) column(c *column) int {
	if i, ok := s.numbers[c]; ok {
		return i
	}
	saved := savedColumn{Subproblem: -1, Active: c.active, Times: c.times}
	if b := c.block; b == nil {
		saved.Block, _ = slices.BinarySearchFunc(s.plain, c, func(a, b *column) int { return cmp.Compare(a.Elements[0], b.Elements[0]) })
	} else {
		saved.Subproblem, saved.Block, saved.Copy = int(b.subproblem), int(b.index), b.copy
		saved.Amounts, saved.Cost, saved.Ray, saved.Payload = c.Amounts, c.Cost, c.Ray, c.Payload
		saved.Elements = make([]int32, len(c.Elements))
		for i, e := range c.Elements {
			saved.Elements[i] = int32(e)
		}
	}
	s.numbers[c], s.state.Columns = len(s.state.Columns), append(s.state.Columns, saved)
	return s.numbers[c]
}

func (s *saver) row(r *row) int {
	if i, ok := s.rowIDs[r]; ok {
		return i
	}
	saved := savedRow{Kind: savedSum, Index: -1, Active: r.active}
	switch {
	case r.index >= 0:
		saved.Kind, saved.Index = savedListed, r.index
	case r.convexity:
		saved.Kind, saved.Index = savedConvexity, s.positionOf(r.block)
	case r.block != nil:
		saved.Index = s.positionOf(r.block)
	case r.cut != nil:
		if saved.Kind, saved.Lower, saved.Upper = savedRequired, r.lower, r.upper; r.cutter.optional {
			saved.Kind = savedOptional
		}
	}
	if r.index < 0 {
		for _, t := range r.terms {
			saved.Elements, saved.Coefs = append(saved.Elements, int32(t.Element)), append(saved.Coefs, t.Coef)
		}
	}
	if saved.HasRule = r.rule != nil && len(s.blocks) > 0; saved.HasRule && s.err == nil {
		saved.Rule, s.err = r.rule.MarshalBinary()
	}
	s.rowIDs[r], s.state.Rows = len(s.state.Rows), append(s.state.Rows, saved)
	return s.rowIDs[r]
}

func (s *saver) dualList(y duals) []savedDual {
	return each(y, func(d dual) savedDual { return savedDual{s.row(d.row), d.value} })
}

func (s *saver) proof(p proof) *savedProof {
	if p.prices == nil {
		return nil
	}
	return &savedProof{p.bound, s.dualList(p.prices.duals)}
}

func (s *saver) decision(d decision) savedDecision {
	saved := savedDecision{-1, -1, -1, int32(d.pair.A), int32(d.pair.B), d.pair.Together, d.lower, d.upper}
	switch {
	case d.column != nil:
		saved.Column = s.column(d.column)
	case d.row != nil:
		saved.Row = s.row(d.row)
	case d.block != nil:
		saved.Block = s.positionOf(d.block)
	}
	return saved
}

// capture is the state of a linear solve.
func (s *linear) capture() (*savedState, error) {
	out := newSaver(s.loop, s.incumbent, s.best, !s.done)
	out.state.Finished = s.done
	return out.state, out.err
}

// capture is the state of a search. The node that it is at counts as open.
func (s *search) capture() (*savedState, error) {
	open := slices.Clone(s.open)
	if s.current != nil {
		open = append(open, s.current)
	}
	out := newSaver(s.loop, s.incumbent, s.root, len(open) > 0)
	split := slices.ContainsFunc(s.blocks, func(b block) bool { return b.copied })
	saved := &savedSearch{Split: split, Reduced: s.reduced, Closed: s.closed, Stuck: s.stuck}
	numbers := map[*node]int{nil: -1}
	var number func(n *node) int
	number = func(n *node) int {
		if _, ok := numbers[n]; !ok {
			parent := number(n.parent)
			numbers[n], saved.Nodes = len(saved.Nodes), append(saved.Nodes, savedNode{parent, out.decision(n.decision), n.bound, false})
		}
		return numbers[n]
	}
	for _, n := range open {
		i := number(n)
		if saved.Nodes[i].Open = true; n == s.current {
			saved.Nodes[i].Bound = s.nodeBound(n)
		}
	}
	if len(saved.Nodes) > 1 {
		saved.Fixed, saved.RootFix = each(s.rootBounds(), out.decision), out.proof(s.rootFix)
		for key, m := range s.history.of {
			saved.History = append(saved.History, savedHistory{key, [2]float64{m[0].sum, m[1].sum}, [2]int{m[0].count, m[1].count}})
		}
		slices.SortFunc(saved.History, func(a, b savedHistory) int { return cmp.Compare(a.Key, b.Key) })
	}
	out.state.Search = saved
	return out.state, out.err
}

// rootBounds lists the bounds that the plain variables and the fixed distinct columns have with the trail undone.
func (s *search) rootBounds() []decision {
	before := map[*column]interval{}
	for _, d := range slices.Backward(s.trail) {
		before[d.column] = d.interval
	}
	var fixed []decision
	add := func(columns []*column) {
		for _, c := range columns {
			bounds, ok := before[c]
			if !ok {
				bounds = interval{c.lower, c.upper}
			}
			if c.block == nil || bounds.lower == bounds.upper {
				fixed = append(fixed, decision{column: c, interval: bounds})
			}
		}
	}
	add(s.plain)
	for k := range s.blocks {
		if s.blocks[k].Distinct {
			add(s.blocks[k].columns)
		}
	}
	return fixed
}
