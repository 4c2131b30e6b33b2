package ckpt

import (
	"errors"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/mip"
	"github.com/colgen/colgen/pricing"
)

// The branch and cut of package mip is saved as a search whose problem has only plain variables, one for each of the
// model's.

// CompactStage finds or makes the place for a branch and cut on the model. A nil File gives a nil Stage.
func (c *File) CompactStage(m *master.Model, gap float64) *Stage {
	if c == nil {
		return nil
	}
	p := &pool.Problem{Offset: m.Offset}
	for _, v := range m.Vars {
		p.Elements = append(p.Elements, pool.Element{Cost: v.Cost, Integer: v.Integer, Plain: true, Lower: v.Lower, Upper: v.Upper})
	}
	for _, r := range m.Rows {
		row := pool.Constraint{Lower: r.Lower, Upper: r.Upper}
		for _, t := range r.Terms {
			row.Terms = append(row.Terms, pricing.Term{Element: pricing.Element(t.Var), Coef: t.Coef})
		}
		p.Rows = append(p.Rows, row)
	}
	return c.Stage(Fingerprint(p, m.Sense, true, gap, 0))
}

// FromCompact is the saved form of a state. Nodes that begin with the same branches share their ancestors.
func FromCompact(m *master.Model, state *mip.State) *State {
	sign := m.Sense.Sign()
	out := &State{HasIncumbent: state.Values != nil, Search: &savedSearch{Reduced: true, Closed: sign * state.Closed}}
	for j := range m.Vars {
		out.Columns = append(out.Columns, savedColumn{Subproblem: -1, Block: j})
	}
	for j, x := range state.Values {
		if x != 0 {
			out.Incumbent = append(out.Incumbent, savedUse{j, x})
		}
	}
	none := savedDecision{Column: -1, Row: -1, Block: -1}
	nodes, known := []savedNode{{Parent: -1, Decision: none}}, map[savedNode]int{}
	for _, open := range state.Open {
		at := 0
		for _, b := range open.Branches {
			child := savedNode{Parent: at, Decision: savedDecision{Column: int(b.Var), Row: -1, Block: -1, Lower: b.Value, Upper: math.Inf(1)}}
			if b.Upper {
				child.Decision.Lower, child.Decision.Upper = math.Inf(-1), b.Value
			}
			if known[child] == 0 {
				known[child], nodes = len(nodes), append(nodes, child)
			}
			at = known[child]
		}
		if !nodes[at].Open || sign*open.Bound < nodes[at].Bound {
			nodes[at].Open, nodes[at].Bound = true, sign*open.Bound
		}
	}
	out.Search.Nodes = nodes
	return out
}

// Compact reads the state of a branch and cut on the model. It leaves out any decision but a bound on an integer
// variable, which only makes a node larger.
func (s *State) Compact(m *master.Model) (*mip.State, error) {
	if s.Search == nil || slices.ContainsFunc(s.Columns, func(c savedColumn) bool { return c.Subproblem != -1 || c.Block < 0 || c.Block >= len(m.Vars) }) {
		return nil, errCompactMisfit
	}
	sign := m.Sense.Sign()
	state := &mip.State{Closed: sign * s.Search.Closed}
	if s.HasIncumbent {
		state.Values = make([]float64, len(m.Vars))
	}
	for _, u := range s.Incumbent {
		if !s.HasIncumbent || u.Column < 0 || u.Column >= len(s.Columns) {
			return nil, errCompactMisfit
		}
		state.Values[s.Columns[u.Column].Block] += u.Times
	}
	nodes := s.Search.Nodes
	for i, n := range nodes {
		if n.Parent >= i || n.Decision.Column >= len(s.Columns) {
			return nil, errCompactMisfit
		}
		if !n.Open {
			continue
		}
		open := mip.Node{Bound: sign * n.Bound}
		for ; n.Parent >= 0; n = nodes[n.Parent] {
			open.Branches = s.appendBranches(open.Branches, m, n.Decision)
		}
		slices.Reverse(open.Branches)
		state.Open = append(state.Open, open)
	}
	return state, nil
}

var errCompactMisfit = errors.New("the checkpoint does not fit the problem: it refers to something that the model does not have")

func (s *State) appendBranches(branches []mip.Branch, m *master.Model, d savedDecision) []mip.Branch {
	if d.Column < 0 || !m.Vars[s.Columns[d.Column].Block].Integer {
		return branches
	}
	v := master.Var(s.Columns[d.Column].Block)
	if d.Lower > m.Vars[v].Lower {
		branches = append(branches, mip.Branch{Var: v, Value: math.Floor(d.Lower)})
	}
	if d.Upper < m.Vars[v].Upper {
		branches = append(branches, mip.Branch{Var: v, Upper: true, Value: math.Ceil(d.Upper)})
	}
	return branches
}
