package normal

import (
	"math"
	"slices"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master/internal/check"
	"github.com/colgen/colgen/master/internal/lp"
)

const (
	// firstHorizon is the multiple of the typical bound beyond which a bound is left out. A point at a nearer one still
	// has nine digits below the typical bound.
	firstHorizon = 1e7

	// horizonStep is how far beyond a bound that proves to be needed the others are put back too, to save solves.
	horizonStep = 1e3

	// residue is the share of its terms below which what a shift leaves of a row's side is only rounding.
	residue = 0x1p-51
)

// A Form is a problem in normal form, with the way back. A value x of the form stands for Origin + x in Scaled, and a
// cost or a dual for CostUnit times itself.
type Form struct {
	// Scaled is the original problem in the new units. Its Scale leads back to the user's.
	Scaled   *lp.Problem
	Origin   []float64 // over all variables
	CostUnit float64

	lower, upper []float64 // measured from Origin
	horizon      float64
}

// New finds the normal form of a problem, which it leaves as it is. Integer, which may be nil, marks the variables that
// keep their unit, and move by whole numbers only.
func New(p *lp.Problem, integer []bool) *Form {
	f := &Form{Scaled: p.Clone(), Origin: check.AppendAnchors(nil, p), horizon: firstHorizon}
	for j, isInteger := range integer {
		if isInteger {
			f.Origin[j] = math.Round(f.Origin[j])
		}
	}
	f.shift(p)
	units, costUnit := chooseUnits(p, f.lower, f.upper)
	for j, isInteger := range integer {
		if isInteger {
			units[j] = 1
		}
	}
	f.Scaled.ChangeUnits(units)
	f.CostUnit = costUnit
	for j, unit := range units {
		f.Origin[j] /= unit
		f.lower[j] /= unit
		f.upper[j] /= unit
	}
	return f
}

// Recenter moves the origin to a point of Scaled that is nearly an answer. What the next solve finds is a correction to
// it, with all its digits, however large some of the point's values are. This is the primal half of iterative
// refinement for linear programs (Gleixner, Steffy and Wolter, INFORMS Journal on Computing 28, 2016).
func (f *Form) Recenter(x []float64) {
	f.Origin, f.horizon = slices.Clone(x[:f.Scaled.Cols.Len()]), firstHorizon
	f.shift(f.Scaled)
}

// Loosen widens each bound by most of the error that it may have from being printed with twelve digits. That spreads a
// slight infeasibility over all the numbers that may have caused it.
func (f *Form) Loosen() {
	const share = 0.75 // above the largest error of rounding to twelve digits, which is half of what the check allows
	c := check.New(f.Scaled, check.Accuracy)
	for j := range f.lower {
		f.lower[j] -= share * c.Doubt(j, f.Scaled.Lower[j])
		f.upper[j] += share * c.Doubt(j, f.Scaled.Upper[j])
	}
}

// shift extends the origin to the rows, and measures all bounds from it.
func (f *Form) shift(p *lp.Problem) {
	m, n := p.Size()
	f.lower, f.upper = slices.Clone(p.Lower), slices.Clone(p.Upper)
	for j, origin := range f.Origin {
		f.lower[j] -= origin
		f.upper[j] -= origin
	}
	for i := range m {
		start := check.Dot(p.Rows.At(int32(i)), f.Origin)
		f.Origin = append(f.Origin, start.Value())
		for _, side := range [...]*float64{&f.lower[n+i], &f.upper[n+i]} {
			*side = 0 - start.Less(*side)
			if math.Abs(*side) <= residue*start.Terms {
				*side = 0
			}
		}
	}
}

// Problem returns the normal form, without the bounds that are beyond the horizon.
func (f *Form) Problem() *lp.Problem {
	p := f.Scaled.Clone()
	copy(p.Lower, f.lower)
	copy(p.Upper, f.upper)
	f.open(p)
	for j := range p.Cost {
		p.Cost[j] /= f.CostUnit
		p.Scale[j] = 1
	}
	return p
}

// open removes the bounds of p that are beyond the horizon.
func (f *Form) open(p *lp.Problem) {
	for j := range f.lower {
		if f.lower[j] < -f.horizon {
			p.Lower[j] = math.Inf(-1)
		}
		if f.upper[j] > f.horizon {
			p.Upper[j] = math.Inf(1)
		}
	}
}

// KeepFarBounds puts every bound back, and reports whether any had been left out.
func (f *Form) KeepFarBounds() (changed bool) {
	beyond := func(bound float64) bool { return num.Finite(bound) && math.Abs(bound) > f.horizon }
	for j := range f.lower {
		changed = changed || beyond(min(f.lower[j], 0)) || beyond(max(f.upper[j], 0))
	}
	f.horizon = math.Inf(1)
	return changed
}

// Widen reports whether an answer, in the units of Scaled, breaks a bound that was left out, with its point or along its
// ray. If so it puts back the nearest such bound, with those that are not much further away.
func (f *Form) Widen(a *lp.Answer) bool {
	if !a.Feasible {
		return false
	}
	nearest := math.Inf(1)
	for j, x := range a.X {
		move := 0.0
		if a.Status == lp.Unbounded {
			move = a.Ray[j]
		}
		if f.lower[j] < -f.horizon && (x < f.Scaled.Lower[j] || move < 0) {
			nearest = min(nearest, -f.lower[j])
		}
		if f.upper[j] > f.horizon && (x > f.Scaled.Upper[j] || move > 0) {
			nearest = min(nearest, f.upper[j])
		}
	}
	if math.IsInf(nearest, 1) {
		return false
	}
	f.horizon = horizonStep * nearest
	return true
}
