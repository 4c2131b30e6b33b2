package primal

import (
	"context"
	"math"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/decomp/internal/stabilise"
	"github.com/colgen/colgen/pricing"
)

// roundingLevel is the value from which an element of an estimate is taken to be 1. The volume algorithm's average is
// over so many solutions that such an element is 1 in nearly all the optimal ones.
const roundingLevel = 0.9

// rounding is the heuristic that rounds the binary elements which are nearly 1 all at once, and dives in the rest: the
// neighbourhood of Berthold, "RENS: the optimal rounding" (2014). It needs no solved master.
type rounding struct{}

func (rounding) Search(ctx context.Context, at Node) error {
	d := newDive(at, largestMoves)
	return at.Run.Probing(at.Basis, func() error {
		d.master.Assume()
		for _, r := range nearlyOne(d.master, at.values()) {
			d.master.TryRestrict(r)
		}
		below, err := at.Run.SolveBelow(ctx, diveRounds)
		if below == nil {
			return err
		}
		return d.descend(ctx, below, maxDiscrepancies)
	})
}

// nearlyOne fixes at 1 the binary elements that are nearly so.
func nearlyOne(m *rmp.Master, values []float64) (fixings move) {
	for i, value := range values {
		if e := pricing.Element(i); value >= roundingLevel && m.IsBinary(e) {
			fixings = append(fixings, fixElement(e, 1))
		}
	}
	return fixings
}

// repair is the greedy heuristic of Chvátal (1979), through the oracles. It keeps the integral part of the point, and
// then fixes the cheapest column at the duals of the rows that are still short, until none is. The master settles
// the rest. It makes one call to the oracles for each column, so it is the quickest way to a first solution.
type repair struct{}

func (repair) Search(ctx context.Context, at Node) error {
	m, run := at.Run.Solver.Master, at.Run
	if run.Point == nil {
		return nil
	}
	duals := stabilise.Dense(run.Duals, len(m.Rows))
	return run.Probing(at.Basis, func() error {
		m.Assume()
		taken := make([]float64, len(run.Point.Values))
		for _, r := range integralParts(m, run.Point) {
			m.Restrict(r)
			r.Column.AddTo(taken, r.Lower)
		}
		for range m.Rows {
			y := shortRows(m, taken, duals)
			if y == nil || !m.Propagate() {
				break
			}
			c, err := run.Cheapest(ctx, y)
			if c == nil || diveStep(m, c.Def) == 0 {
				return err
			}
			m.Restrict(atLeast(c.Def, c.Lower+diveStep(m, c.Def)))
			c.Def.AddTo(taken, diveStep(m, c.Def))
		}
		_, err := run.SolveBelow(ctx, 1)
		return err
	})
}

// shortRows gives duals to the rows that the elements taken so far violate: their own and as much again as the mean,
// so that a column which covers more of them is the cheaper.
func shortRows(m *rmp.Master, taken, duals []float64) (y rmp.Duals) {
	mean := stabilise.MeanSize(duals) + pool.IntegralTolerance
	for i := range m.Rows {
		r := &m.Rows[i]
		activity, _ := pool.Activity(r.Def.Terms, taken)
		if short := stabilise.Violation(r, 0, activity); math.Abs(short) > pool.FeasibleTolerance {
			y = y.With(r, math.Copysign(math.Abs(duals[i])+mean, short))
		}
	}
	return y
}
