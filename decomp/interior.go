package decomp

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/internal/barrier"
	"github.com/colgen/colgen/master"
)

const (
	// minInteriorBlocks is the size from which the interior rounds beat the simplex alone.
	minInteriorBlocks = 200

	// Each master is solved to goalShare of the gap so far, and at the last to finalShare of the gap wanted.
	goalShare, finalShare = 0.1, 0.3

	// ignoredShare is the share of the gap so far that the columns left ungenerated may gain together.
	ignoredShare = 0.4

	// A column leaves after thinPatience rounds below thinShare of its block's use. Below supportShare, the simplex
	// starts without it.
	thinPatience, thinShare, supportShare = 2, 0.01, 1e-3

	// Finding the vertex can cost as much as all the rounds before, so a gap above vertexGap does without it.
	// Below DefaultGap, rounding would stop the interior method.
	vertexGap = 1e-8

	// maxDenseRows limits the rows of the interior rounds, whose matrix then takes about a gigabyte.
	maxDenseRows = 12000

	// maxInteriorRounds is far more than they need. If they do not converge, the simplex takes over.
	maxInteriorRounds = 100
)

// interior is the relaxation for many blocks that share few tight rows. Its first rounds solve the master roughly, by
// an interior-point method: their central duals need far fewer rounds than a vertex's, and their cost does not
// grow with the number of blocks that change columns. Once a fine gap is closed, the simplex finds the vertex.
//
// The duals are held in a box around those of the best bound, which widens where it binds. A point that pays the
// box's price instead of keeping a row is just not feasible to the loop, so it is never reported.
type interior struct {
	*loop
	finisher *simplex // once it has taken over

	boxes []box   // by row of the problem
	scale float64 // of a typical dual
	reach float64 // stands for an infinite bound on a plain variable

	keys    []*column // by block
	keyLoad []float64 // the elements' values when every block is used through its key alone

	matrix  matrix
	program barrier.Program
	solver  barrier.Solver
	columns []placed

	rounds, closedRounds int  // in all, and since the gap closed
	exact                bool // the last point keeps every row to within rounding

	value  float64 // of the last point, with what it pays the boxes
	beyond float64 // about how much the optimum may gain beyond the boxes and from the rows outside the master
	solved float64 // the gap to which the last master was solved
}

// newRelaxation chooses how to solve the master, once each block has been priced at the duals y.
func (l *loop) newRelaxation(ctx context.Context, y duals) (relaxation, error) {
	if !l.suitsInterior() {
		return newSimplex(l.store, y)
	}
	m := &interior{
		loop: l, boxes: make([]box, len(l.rows)), solver: barrier.Solver{Threads: l.settings.Threads},
		keys: make([]*column, len(l.blocks)), keyLoad: make([]float64, len(l.problem.Elements)),
	}
	return m, m.ascend(ctx, y)
}

// suitsInterior reports whether there are many blocks, all of fixed use, with a bound to steer by.
func (l *loop) suitsInterior() bool {
	if !l.keyed || len(l.blocks) < minInteriorBlocks || l.best.bound == -inf || l.refutation != nil {
		return false
	}
	for k := range l.blocks {
		if b := &l.blocks[k]; b.Distinct || b.min != b.max || b.max > 0 && b.cheapest == nil {
			return false
		}
	}
	return len(l.required.separators) == 0 && len(l.settings.Cuts) == 0 && len(l.activeRows) <= min(maxDenseRows, len(l.blocks))
}

func (m *interior) vertex() bool { return m.finisher != nil || m.exact && m.settings.Gap > vertexGap }

func (m *interior) refine() bool { return m.finisher == nil || m.finisher.refine() }

// gap estimates how far the best bound is from the optimum.
func (m *interior) gap() float64 { return max(m.value-m.best.bound, m.solved) + m.beyond }

func (m *interior) solve(ctx context.Context) (answer, error) {
	if m.finisher != nil {
		return m.finisher.solve(ctx)
	}
	if err := m.tryToRefute(ctx); err != nil || m.refutation != nil {
		return answer{status: master.Limit}, err
	}
	wanted := max(m.settings.Gap, DefaultGap) * max(1, math.Abs(m.best.bound))
	if m.rounds++; m.rounds > 1 && m.gap() <= wanted {
		m.closedRounds++
	}
	if m.placeBoxes(m.gap() <= closingGaps*wanted); !m.canGoOn() {
		return m.handOver(ctx)
	}
	m.build()
	goal := max(goalShare*m.gap(), finalShare*wanted)
	m.program.MustLean = goal <= wanted
	solved, iterations, ok := m.solver.Solve(ctx, &m.program, goal)
	switch {
	case ctx.Err() != nil:
		return answer{}, ctx.Err()
	case !ok:
		return m.handOver(ctx)
	}
	m.solved = solved
	return answer{status: master.Optimal, duals: m.read(), pivots: iterations}, nil
}

// tryToRefute prices the last duals as a Farkas ray, once the point pays its boxes much beside its cost.
// If no point keeps the rows, the boxes widen until the duals are one.
func (m *interior) tryToRefute(ctx context.Context) error {
	if m.rounds == 0 || m.rounds%2 == 1 || m.value-m.point.cost <= math.Abs(m.point.cost)/10 || m.best.bound <= m.point.cost {
		return nil
	}
	p := m.farkasPrices(m.duals)
	m.reprice(p)
	q, err := m.ask(ctx, p, false)
	if err == nil {
		m.prove(q)
	}
	return err
}

func (m *interior) canGoOn() bool {
	patience := 0
	if m.settings.Gap > vertexGap {
		patience = 4 // for a point that keeps every row
	}
	return m.closedRounds <= patience && m.rounds <= maxInteriorRounds && len(m.activeRows) <= maxDenseRows &&
		!slices.ContainsFunc(m.activeColumns, func(c *column) bool { return c.Ray })
}

// retire also raises the margin, so that columns which gain little beside the gap are not even generated.
func (m *interior) retire() {
	if m.finisher != nil {
		m.finisher.retire()
		return
	}
	m.adjustBoxes()
	m.margin = max(m.margin, ignoredShare*m.solved/goalShare/m.totalUse)
	for _, c := range m.columns {
		if c.block == nil || c.null {
			continue
		}
		if c.times >= thinShare*c.block.max || c.column == m.keys[m.positionOf(c.block)] {
			c.idle = 0
		} else if c.idle++; c.idle >= thinPatience*int32(1+c.exits) {
			c.deactivate()
		}
	}
}

// handOver starts the simplex from the support of the last point.
func (m *interior) handOver(ctx context.Context) (answer, error) {
	for _, c := range m.activeColumns {
		if c.block != nil && c.times < supportShare*c.block.max {
			c.times = 0
		}
	}
	var hint duals
	for _, d := range m.duals {
		if !d.row.slack {
			hint = append(hint, d)
		}
	}
	var err error
	if m.finisher, err = newSimplex(m.store, hint); err != nil {
		return answer{}, err
	}
	m.program, m.solver, m.columns = barrier.Program{}, barrier.Solver{}, nil
	return m.solve(ctx)
}
