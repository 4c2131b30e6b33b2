package presolve

import (
	"math"

	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/sparse"
)

type kind int8

const (
	dropped     kind = iota // a row that always holds
	transferred             // a row's bounds, to the variable that it is a multiple of
	forced                  // a row that holds at one point only
	tightened               // a row, to an equation
	fixed                   // a variable
	substituted             // a variable, through an equation
)

// A step is one reduction, with what it takes to undo it.
type step struct {
	kind               kind
	atUpper            bool
	fixed              bool // the bounds of col were equal after a transfer, or before it was fixed
	newLower, newUpper bool // of col, by a transfer
	row, col           int32
	rowSize, colSize   int32 // the numbers of entries kept
	pivot, value, cost float64
}

// A history is a stack of steps.
type history struct {
	steps   []step
	entries []sparse.Entry
}

// add records a step with the entries of its row and its column, and returns the copies.
func (h *history) add(s step, row, column []sparse.Entry) (rowCopy, columnCopy []sparse.Entry) {
	s.rowSize, s.colSize = int32(len(row)), int32(len(column))
	h.steps = append(sparse.Roomy(h.steps, 1), s)
	start := len(h.entries)
	h.entries = append(append(sparse.Roomy(h.entries, len(row)+len(column)), row...), column...)
	return h.entries[start : start+len(row)], h.entries[start+len(row):]
}

// A solution covers all of the original's variables. The values of logical ones are not kept.
type solution struct {
	x, d     []float64
	position []lp.Position
}

// Restore maps values, reduced costs and a basis of the reduced problem, in that problem's scaled units, to the original.
// The result is always a basis, and is optimal if the given one was. The activities are left for [lp.Problem.Judge].
func (r *Reduction) Restore(x, d []float64, position func(j int) lp.Position) (*lp.Answer, []lp.Position) {
	size := len(r.original.Cost)
	s := solution{make([]float64, size), make([]float64, size), make([]lp.Position, size)}
	for k, j := range r.kept {
		scale := r.Problem.Scale[k]
		s.x[j], s.d[j], s.position[j] = x[k]*scale, d[k]/scale, position(k)
	}
	entries := r.history.entries
	for k := len(r.history.steps) - 1; k >= 0; k-- {
		t := &r.history.steps[k]
		own := entries[len(entries)-int(t.rowSize+t.colSize):]
		entries = entries[:len(entries)-len(own)]
		s.undo(t, own[:t.rowSize], own[t.rowSize:])
	}
	p := r.original
	for j := range p.Cols.Len() {
		s.x[j] = min(max(s.x[j], p.Lower[j]), p.Upper[j])
	}
	p.Price(s.d, p.Cost)
	return &lp.Answer{X: s.x, D: s.d}, s.position
}

func at(upper bool) lp.Position {
	if upper {
		return lp.AtUpper
	}
	return lp.AtLower
}

func (s *solution) undo(t *step, row, column []sparse.Entry) {
	switch t.kind {
	case dropped:
		s.position[t.row] = lp.Basic
	case transferred:
		s.undoTransfer(t)
	case forced:
		s.undoForce(t, row)
	case tightened:
		s.position[t.row] = at(t.atUpper)
	case fixed:
		s.x[t.col], s.d[t.col] = t.value, t.cost-sparse.Dot(column, s.d)
		s.position[t.col] = at(t.atUpper && !t.fixed || t.fixed && s.d[t.col] < 0)
	case substituted:
		s.undoSubstitution(t, row, column)
	}
}

// undoTransfer makes the row tight, and the variable basic, if the variable stands at a bound that came from the row.
func (s *solution) undoTransfer(t *step) {
	s.position[t.row] = lp.Basic
	if s.position[t.col] == lp.Basic {
		return
	}
	if t.fixed {
		s.position[t.col] = at(s.d[t.col] < 0)
	}
	if upper := s.position[t.col] == lp.AtUpper; upper && t.newUpper || !upper && t.newLower {
		s.position[t.row], s.position[t.col] = at(upper == (t.pivot > 0)), lp.Basic
		s.d[t.row], s.d[t.col] = s.d[t.col]/t.pivot, 0
	}
}

// undoForce gives the row the least dual under which all its variables' reduced costs have the right sign.
func (s *solution) undoForce(t *step, row []sparse.Entry) {
	dual, basic := 0.0, t.row
	for _, e := range row {
		if y := s.d[e.Index] / e.Value; (y < 0) == t.atUpper && math.Abs(y) > math.Abs(dual) {
			dual, basic = y, e.Index
		}
	}
	sparse.AddTo(s.d, -dual, row)
	s.d[t.row], s.position[t.row] = dual, at(t.atUpper)
	s.d[basic], s.position[basic] = 0, lp.Basic
}

// undoSubstitution gives the variable the position of the row that held its bounds.
func (s *solution) undoSubstitution(t *step, row, column []sparse.Entry) {
	s.x[t.col] = minus(t.value, sparse.Dot(row, s.x)) / t.pivot
	s.d[t.col], s.d[t.row] = -t.pivot*s.d[t.row], 0
	s.d[t.row] = minus(t.cost-s.d[t.col], sparse.Dot(column, s.d)) / t.pivot
	if s.position[t.col] = lp.Basic; s.position[t.row] != lp.Basic {
		s.position[t.col] = at((s.position[t.row] == lp.AtUpper) != (t.pivot > 0))
	}
	s.position[t.row] = at(s.d[t.row] < 0)
}
