package decomp

import (
	"context"
	"math"

	"github.com/colgen/colgen/decomp/internal/grouped"
	"github.com/colgen/colgen/master"
)

const (
	// minInteriorBlocks is the size from which the interior rounds beat the simplex alone.
	minInteriorBlocks = 200

	// The barrier solves each master to goalShare of the gap so far, and at the last to finalShare of the gap wanted.
	goalShare, finalShare = 0.1, 0.3

	// ignoredShare is the share of the gap so far that the columns left ungenerated may gain together.
	ignoredShare = 0.4

	// A column leaves after thinPatience rounds below thinShare of its block's use. Below supportShare, the simplex
	// starts without it.
	thinPatience, thinShare, supportShare = 2, 0.01, 1e-3

	// Finding the vertex can cost as much as all the rounds before, so a gap above vertexGap does without it.
	// Below DefaultGap, rounding would stop the interior method.
	vertexGap = 1e-8

	// With up to fewRows, the simplex finishes from the relative gap earlyGap sooner than the barrier does.
	fewRows, earlyGap = 300, 1e-6

	// maxDenseRows limits the rows of the barrier, whose matrix then takes about a gigabyte.
	maxDenseRows = 12000

	// maxInteriorRounds is far more than they need. If they do not converge, the simplex takes over.
	maxInteriorRounds = 100
)

// interior is the relaxation for many blocks that share few tight rows. It solves the master in three ways in turn:
// by descents, which close most of the gap at little cost; by a barrier method, whose central duals close the rest in
// a few rounds; and, if the gap wanted is fine, by the simplex, which finds the vertex. The cost of the first two does
// not grow with the number of blocks that change columns.
//
// The barrier holds the duals in a box around those of the best bound, which widens where it binds. A point that pays
// the box's price instead of keeping a row is just not feasible to the loop, so it is never reported.
type interior struct {
	*loop
	finisher *simplex // once it has taken over

	boxes []box   // by row of the problem
	scale float64 // of a typical dual
	reach float64 // stands for an infinite bound on a plain variable

	keys    []*column // by block
	keyLoad []float64 // the elements' values when every block is used through its key alone

	matrix  matrix
	program grouped.Program
	descent grouped.Descent
	barrier grouped.Barrier
	columns []placed

	descending bool    // the rounds so far have been descents
	give       float64 // how freely the duals move in those

	rounds, closedRounds int  // in all, and since the gap closed
	exact                bool // the last point keeps every row to within rounding

	value  float64 // of the last point, with what it pays the boxes
	beyond float64 // about how much the optimum may gain beyond the boxes and from the rows outside the master
	solved float64 // the gap to which the last master was solved
}

// newRelaxation chooses how to solve the master, once each block has been priced at the duals y.
func (l *loop) newRelaxation(y duals) (relaxation, error) {
	if !l.suitsInterior() {
		return newSimplex(l.store, y)
	}
	m := &interior{
		loop: l, boxes: make([]box, len(l.rows)), descending: true, barrier: grouped.Barrier{Threads: l.settings.Threads},
		keys: make([]*column, len(l.blocks)), keyLoad: make([]float64, len(l.problem.Elements)),
	}
	m.smoothing = false // these duals are steady enough
	m.begin(y)
	return m, nil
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

// lacking is what the columns that the last pricing found would have gained at its duals.
func (m *interior) lacking() float64 { return m.value - m.latest }

func (m *interior) solve(ctx context.Context) (answer, error) {
	if m.finisher != nil {
		return m.finisher.solve(ctx)
	}
	if err := m.tryToRefute(ctx); err != nil || m.refutation != nil {
		return answer{status: master.Limit}, err
	}
	wanted := max(m.settings.Gap, DefaultGap) * max(1, math.Abs(m.best.bound))
	m.rounds++
	closed := m.rounds > 1 && m.gap() <= wanted
	if closed {
		m.closedRounds++
	}
	if m.descending {
		if !m.descended(wanted) && m.rays == 0 {
			return m.descend(ctx)
		}
		m.endDescent()
	}
	if m.placeBoxes(closed); !m.canGoOn() {
		return m.handOver(ctx)
	}
	m.build()
	goal := max(goalShare*m.gap(), finalShare*wanted)
	m.program.MustLean = goal <= wanted
	solved, iterations, ok := m.barrier.Solve(ctx, &m.program, goal)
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
	} else if len(m.activeRows) <= fewRows && m.gap() <= earlyGap*math.Abs(m.value) {
		return false
	}
	return m.closedRounds <= patience && m.rounds <= maxInteriorRounds && len(m.activeRows) <= maxDenseRows && m.rays == 0
}

func (m *interior) retire() {
	if m.finisher != nil {
		m.finisher.retire()
		return
	}
	if m.descending {
		m.reviewDescent()
		return
	}
	m.adjustBoxes()
	m.ignore(ignoredShare * m.solved / goalShare)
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

// ignore has the oracles leave out the columns that gain least, up to that much together.
func (m *interior) ignore(gain float64) {
	m.leastGain = gain / float64(len(m.blocks))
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
	m.smoothing = !m.settings.NoSmoothing
	m.smoother = smoother{share: firstShare, centred: true, centre: m.best.prices.duals, merit: m.best.bound}
	var err error
	if m.finisher, err = newSimplex(m.store, hint); err != nil {
		return answer{}, err
	}
	m.program, m.descent, m.barrier, m.columns = grouped.Program{}, grouped.Descent{}, grouped.Barrier{}, nil
	return m.solve(ctx)
}
