package textbook

import (
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/sparse"
)

// An engine represents the tableau of a form's basis. The rules see it in floating point, with every sign right;
// the one comparison on which feasibility depends, closest, is the engine's own.
//
// A variable's line is its part of the short tableau: the column of a nonbasic variable, indexed by the basic ones,
// or the row of a basic variable, indexed by the nonbasic ones. The dual method is the primal one with rows for columns,
// so each rule is written once, for lines.
type engine interface {
	value(j int) float64

	// excess is by how much a basic variable is above its upper bound or, if negative, below its lower bound.
	excess(j int) float64

	// reducedCost is zero where it is too small to act on.
	reducedCost(o objective, j int) float64

	// duals are by row.
	duals(o objective) []float64

	// combine appends to into the sum of the weighted lines, of variables that are all basic or all nonbasic.
	combine(into, weights []sparse.Entry) []sparse.Entry

	// closest returns the blockers of a move that tie in the ratio test. It may overwrite them.
	closest(m *move, blockers []blocker) []blocker

	// exchange pivots, so that the leaving variable ends at the given bound. If it is the entering variable too,
	// that is a bound flip. It reports false if the new basis is singular.
	exchange(entering, leaving int, to master.Position) bool

	// refresh clears the rounding error of the updates, and reports whether there was any.
	refresh() bool
}

// A move is the edge that a rule has chosen.
type move struct {
	variable  int     // nonbasic in the primal method, basic in the dual
	direction float64 // 1 if it rises, -1 if it falls
	line      []sparse.Entry
	dual      bool
	objective objective // in the dual method, the one that stays feasible
}

// A blocker is a variable that limits a move: in the primal method by reaching a bound, and in the dual method by its
// reduced cost reaching zero.
type blocker struct {
	variable int
	entry    float64         // in the move's line; 1 for a variable that blocks its own move
	room     float64         // the distance to that bound, or to zero
	bound    master.Position // in the primal method
}
