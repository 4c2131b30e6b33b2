package cuts

import (
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

// A generator makes cuts from base inequalities, and puts them in the pool.
type generator struct {
	transformer transformer
	rounder     rounder
	coverer     coverer
	cut         knapsackCut
	pool        *Pool
	meter       *milp.Meter
}

// fromTableau cuts a row of the tableau, base = 0, if that takes at most so many terms.
func (g *generator) fromTableau(base []milp.Term, longest int) {
	g.meter.Add(15 * len(base))
	if !g.transformer.transform(base, 1, true) || g.rounder.separate(&g.transformer.knapsack, &g.cut) <= minEfficacy {
		return
	}
	cut := g.transformer.restore(&g.cut)
	if len(cut.Terms) <= longest {
		g.offer(cut)
	}
}

// fromRows cuts sign·base ≤ 0, a sum of the problem's rows. It reports whether the pool has a new cut.
func (g *generator) fromRows(base []milp.Term, sign float64) bool {
	g.meter.Add(20 * len(base))
	k := &g.transformer.knapsack
	if !g.transformer.transform(base, sign, false) || !slices.ContainsFunc(k.items, isFractional) {
		return false
	}
	efficacy := g.rounder.separate(k, &g.cut)
	rounded := g.offerCut(efficacy)
	coverEfficacy := g.coverer.separate(k, &g.cut)
	covered := coverEfficacy > coverShare*efficacy && g.offerCut(coverEfficacy)
	return rounded || covered
}

// coverShare is how deep a cover cut must be, beside the rounding cut of the same knapsack, to be offered too.
const coverShare = 0.5

func isFractional(it item) bool { return milp.Fraction(it.value) > milp.Integrality }

func (g *generator) offerCut(efficacy float64) bool {
	return efficacy > minEfficacy && g.offer(g.transformer.restore(&g.cut))
}

// offer tidies a cut, which it may overwrite, and adds it to the pool if the point still breaks it.
func (g *generator) offer(cut milp.Row) bool {
	at := g.transformer.at
	g.meter.Add(20 * len(cut.Terms))
	if !dropSmallTerms(&cut, at.Box) {
		return false
	}
	tightenCoefficients(&cut, at)
	scale(&cut, at.integer)
	return efficacy(cut, norm(cut), at.x) > minEfficacy && g.pool.Add(cut)
}

// dropSmallTerms replaces fixed variables and tiny terms by their least values. It reports false if one has none.
func dropSmallTerms(cut *milp.Row, box milp.Box) bool {
	largest := 0.0
	for _, t := range cut.Terms {
		if !box.Fixed(t.Index) {
			largest = max(largest, math.Abs(t.Value))
		}
	}
	kept := cut.Terms[:0]
	for _, t := range cut.Terms {
		if math.Abs(t.Value)*maxDynamism >= largest && !box.Fixed(t.Index) {
			kept = append(kept, t)
		} else {
			cut.Upper -= t.Value * box.Least(t.Index, t.Value)
		}
	}
	cut.Terms = kept
	return cut.Upper < math.MaxFloat64
}

// tightenCoefficients shrinks the coefficient of an integer variable to the most by which the cut can be broken.
func tightenCoefficients(cut *milp.Row, at *point) {
	most := at.LeastActivity(cut.Terms, -1)
	excess := -most.Value() + most.Error - cut.Upper
	if excess < minEfficacy {
		return
	}
	for k, t := range cut.Terms {
		if at.integer[t.Index] && math.Abs(t.Value) > excess*(1+minEfficacy) {
			cut.Terms[k].Value = math.Copysign(excess, t.Value)
			cut.Upper -= (t.Value - cut.Terms[k].Value) * at.Least(t.Index, -t.Value)
		}
	}
}

// smallInteger is the largest coefficient that a cut is scaled to in order to make them all integers.
const smallInteger = 1000

// scale makes the coefficients small integers and rounds the right-hand side, if it can, and else brings the largest
// coefficient near 1.
func scale(cut *milp.Row, integer []bool) {
	largest, allInteger := 0.0, true
	for _, t := range cut.Terms {
		largest, allInteger = max(largest, math.Abs(t.Value)), allInteger && integer[t.Index]
	}
	if largest == 0 {
		return
	}
	step := 0.0
	if allInteger {
		step = milp.Step(cut.Terms)
	}
	if step*smallInteger >= largest {
		for k, t := range cut.Terms {
			cut.Terms[k].Value = math.RoundToEven(t.Value / step)
		}
		cut.Upper = milp.Bound{Upper: true, Value: cut.Upper / step}.Rounded().Value
		return
	}
	factor := math.Ldexp(1, -math.Ilogb(largest))
	for k := range cut.Terms {
		cut.Terms[k].Value *= factor
	}
	cut.Upper *= factor
}
