package primal

import (
	"iter"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/internal/branch"
	"github.com/colgen/colgen/decomp/internal/cg"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/pricing"
)

// columnMoves round the fractional use that has least far to go, and keep the integral part of the generated columns.
// A plain variable is then tried on its other side. A generated column only goes up, since the oracle would find it
// again; it is then tabu, and the next is tried.
func columnMoves(d *dive, at *cg.Run) iter.Seq[move] {
	return func(yield func(move) bool) {
		if at.Point == nil {
			return
		}
		kept := integralParts(d.master, at.Point)
		for {
			c, ok := nearestUse(d, at.Point)
			if !ok || !yield(append(kept, c.Restriction(d.master.Pool, nearest(c)))) {
				return
			}
			if c.Column.Owner == nil {
				yield(append(kept, c.Restriction(d.master.Pool, 1-nearest(c))))
				return
			}
			d.tabu = append(d.tabu, d.master.Lookup(c.Column))
		}
	}
}

func nearest(c branch.Candidate) branch.Side {
	if c.Column.Owner == nil && c.Distance(branch.Down) < 0.5 {
		return branch.Down
	}
	return branch.Up
}

func nearestUse(d *dive, x *pool.Point) (best branch.Candidate, ok bool) {
	least := inf
	for _, u := range x.Uses {
		c := branch.Candidate{Column: u.Column, Value: u.Times, Unit: diveStep(d.master, u.Column)}
		if c.Unit == 0 || num.Fraction(c.Value/c.Unit) <= pool.IntegralTolerance || slices.Contains(d.tabu, d.master.Lookup(u.Column)) {
			continue
		}
		if distance := c.Distance(nearest(c)); distance < least {
			best, least = c, distance
		}
	}
	return best, least < inf
}

// diveStep is the unit in which a dive fixes a column, or 0. Integral uses of a block with no step are one way to
// integral totals.
func diveStep(m *rmp.Master, c *pool.Column) float64 {
	switch {
	case c.Ray || m.Lookup(c) == nil:
		return 0
	case c.Owner != nil && c.Owner.Step == 0 && m.Pool.HoldsInteger(c):
		return 1
	}
	return m.Pool.Step(c)
}

// integralParts keeps the integral part of the use of each generated column.
func integralParts(m *rmp.Master, x *pool.Point) (kept move) {
	for _, u := range x.Uses {
		step := diveStep(m, u.Column)
		if step == 0 || u.Column.Owner == nil {
			continue
		}
		if integral := step * math.Floor(u.Times/step+pool.IntegralTolerance); integral > 0 {
			kept = append(kept, atLeast(u.Column, integral))
		}
	}
	return slices.Clip(kept)
}

func atLeast(c *pool.Column, times float64) rmp.Restriction {
	return rmp.Restriction{Column: c, Interval: rmp.Interval{Lower: times, Upper: inf}}
}

// pseudoCostMoves fix the fractional binary element that matters most by its pseudo-costs, first on the side that is
// likely to cost less. They suit a Convex block, whose best use may be a combination of columns, and leave more to
// choose than a column does. Where no such element is left, they are columnMoves.
func pseudoCostMoves(d *dive, at *cg.Run) iter.Seq[move] {
	var (
		best  branch.Candidate
		gains [2]float64
	)
	chosen, most := pricing.NoElement, 0.0
	for e, value := range fractionalBinaries(d.master, at.Point) {
		c := branch.ElementCandidate(d.master.Pool, e, nil, value, 1)
		g := d.costs.Expect(&c)
		score := (g[branch.Down] + pool.IntegralTolerance) * (g[branch.Up] + pool.IntegralTolerance)
		if score > most {
			best, gains, chosen, most = c, g, e, score
		}
	}
	if chosen == pricing.NoElement {
		return columnMoves(d, at)
	}
	sides := []branch.Side{branch.Up, branch.Down}
	if gains[branch.Down] < gains[branch.Up] {
		slices.Reverse(sides)
	}
	return func(yield func(move) bool) {
		for _, to := range sides {
			d.origin = best.Origin(to, at.Point.Cost)
			if !yield(move{fixElement(chosen, float64(to))}) {
				return
			}
		}
	}
}

// largestMoves round the largest fractional binary element up, and then down. Where elements exclude each other, as the
// agents of one job do, rounding one up decides many. On a degenerate master, whose levels are dear, the first plunge
// for a first solution rounds all that are nearly 1 with it.
// Where no such element is left, they are columnMoves.
func largestMoves(d *dive, at *cg.Run) iter.Seq[move] {
	largest, most := pricing.NoElement, 0.0
	for e, value := range fractionalBinaries(d.master, at.Point) {
		if value > most {
			largest, most = e, value
		}
	}
	if largest == pricing.NoElement {
		return columnMoves(d, at)
	}
	up := move{fixElement(largest, 1)}
	if d.solver.Incumbent.Point == nil && !d.plunged && at.Node.Centre != nil {
		up = append(up, nearlyOne(d.master, at.Point.Values)...)
	}
	return slices.Values([]move{up, {fixElement(largest, 0)}})
}

// fractionalBinaries yields the binary elements that are fractional at x, which may be nil, with their values.
func fractionalBinaries(m *rmp.Master, x *pool.Point) iter.Seq2[pricing.Element, float64] {
	return func(yield func(pricing.Element, float64) bool) {
		for i := 0; x != nil && i < len(x.Values); i++ {
			e := pricing.Element(i)
			if num.Fraction(x.Values[e]) > pool.IntegralTolerance && m.IsBinary(e) && !yield(e, x.Values[e]) {
				return
			}
		}
	}
}

func fixElement(e pricing.Element, value float64) rmp.Restriction {
	return rmp.Restriction{Element: &e, Interval: rmp.Interval{Lower: value, Upper: value}}
}
