package benders

import (
	"github.com/colgen/colgen/decomp/benders/internal/recourse"
	"github.com/colgen/colgen/master"
)

// stages cuts the master and the blocks out of a model.
type stages struct {
	model    *master.Model
	inMaster []bool
	index    []master.Var // of each variable, within its part
	termAt   []int32      // scratch: where the row in hand has each variable, plus 1
}

func newStages(m *master.Model, masterVars []master.Var) *stages {
	n := len(m.Vars)
	s := &stages{model: m, inMaster: make([]bool, n), index: make([]master.Var, n), termAt: make([]int32, n)}
	for at, j := range masterVars {
		s.inMaster[j], s.index[j] = true, master.Var(at)
	}
	return s
}

func (s *stages) master(p Part) *master.Model {
	m := &master.Model{Offset: s.model.Offset}
	for _, j := range p.Vars {
		m.Vars = append(m.Vars, s.model.Vars[j])
	}
	for _, i := range p.Rows {
		r := s.row(i)
		m.AddRow(s.model.Rows[i].Name, r.Lower, r.Upper, r.Linked...)
	}
	return m
}

func (s *stages) block(p Part) *recourse.Block {
	b := &recourse.Block{Vars: make([]master.Variable, len(p.Vars)), Rows: make([]recourse.Row, len(p.Rows))}
	for at, j := range p.Vars {
		b.Vars[at], s.index[j] = s.model.Vars[j], master.Var(at)
	}
	for at, i := range p.Rows {
		b.Rows[at] = s.row(i)
	}
	return b
}

// row divides the terms of a row between the stages, with one term for each variable.
func (s *stages) row(i master.Row) recourse.Row {
	from := &s.model.Rows[i]
	r := recourse.Row{Lower: from.Lower, Upper: from.Upper}
	for _, t := range from.Terms {
		terms := &r.Own
		if s.inMaster[t.Var] {
			terms = &r.Linked
		}
		if at := s.termAt[t.Var]; at > 0 {
			(*terms)[at-1].Coef += t.Coef
		} else if t.Coef != 0 {
			*terms = append(*terms, s.index[t.Var].Times(t.Coef))
			s.termAt[t.Var] = int32(len(*terms))
		}
	}
	for _, t := range from.Terms {
		s.termAt[t.Var] = 0
	}
	return r
}
