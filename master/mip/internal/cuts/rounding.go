package cuts

import (
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

const (
	// maxDivisors is the number of coefficients that are tried as divisors.
	maxDivisors = 8

	// maxComplements is the number of items that are tried from their other bound.
	maxComplements = 20
)

// A rounder finds complemented mixed-integer rounding cuts (Marchand and Wolsey, 2001). For a divisor δ, with f the
// fractional part of rhs/δ and F(a) = ⌊a⌋ + max(0, a − ⌊a⌋ − f)/(1 − f), the cut is
//
//	Σ F(aⱼ/δ)·zⱼ + Σ cₖ·tₖ/(δ·(1 − f)) ≤ ⌊rhs/δ⌋.
//
// For a row of the tableau and δ = 1 it is Gomory's mixed-integer cut.
type rounder struct {
	inside   []int // the items that are off their bounds
	divisors []float64
	trial    knapsackCut
	meter    *milp.Meter
}

// separate sets the cut to the deepest that it finds, and returns its efficacy. It may complement items.
func (r *rounder) separate(k *knapsack, cut *knapsackCut) float64 {
	r.chooseDivisors(k)
	best, divisor := 0.0, 0.0
	try := func(d float64) bool {
		if !r.violated(k, d) || !r.round(k, d, &r.trial) {
			return false
		}
		efficacy := k.efficacy(&r.trial)
		if efficacy <= best*(1+tie) {
			return false
		}
		best, divisor = efficacy, d
		*cut, r.trial = r.trial, *cut
		return true
	}
	for _, d := range r.divisors {
		try(d)
	}
	if best == 0 {
		return 0
	}
	for _, d := range [...]float64{divisor / 2, divisor / 4, divisor / 8} {
		try(d)
	}
	for _, j := range r.inside[:min(len(r.inside), maxComplements)] {
		it := &k.items[j]
		if it.width > milp.Huge {
			continue
		}
		before, rhs := *it, k.rhs
		k.complement(it)
		if !try(divisor) {
			*it, k.rhs = before, rhs
		}
	}
	return best
}

func (r *rounder) chooseDivisors(k *knapsack) {
	r.inside, r.divisors = r.inside[:0], r.divisors[:0]
	largest := 0.0
	for j := range k.items {
		it := &k.items[j]
		size := math.Abs(it.coef)
		largest = max(largest, size)
		if math.Abs(it.value) <= atBound {
			continue
		}
		r.inside = append(r.inside, j)
		known := slices.ContainsFunc(r.divisors, func(d float64) bool { return math.Abs(d-size) <= tie*size })
		if !known && len(r.divisors) < maxDivisors {
			r.divisors = append(r.divisors, size)
		}
	}
	if len(r.inside) > 0 {
		r.divisors = append(r.divisors, largest+1)
	}
	r.divisors = slices.DeleteFunc(r.divisors, func(d float64) bool { return d*maxDynamism < largest || d*milp.Huge < k.size })
}

// roundDown is F(a), where scale is 1/(1 − f).
func roundDown(a, f, scale float64) float64 {
	floor := math.Floor(a)
	if a-floor > f {
		return floor + (a-floor-f)*scale
	}
	return floor
}

// violated reports whether the divisor gives a cut that the point breaks. It looks only at the items off their bounds.
func (r *rounder) violated(k *knapsack, divisor float64) bool {
	rhs := math.Floor(k.rhs / divisor)
	f := k.rhs/divisor - rhs
	if f < minFraction || f > 1-minFraction {
		return false
	}
	r.meter.Add(10 + 4*len(r.inside))
	scale := 1 / (1 - f)
	activity := k.slackValue * scale / divisor
	for _, j := range r.inside {
		activity += roundDown(k.items[j].coef/divisor, f, scale) * k.items[j].value
	}
	return activity > rhs+minEfficacy
}

// round writes the cut for a divisor. It reports false if a free item would have to be rounded.
func (r *rounder) round(k *knapsack, divisor float64, cut *knapsackCut) bool {
	r.meter.Add(6 * len(k.items))
	rhs := math.Floor(k.rhs / divisor)
	f := k.rhs/divisor - rhs
	scale := 1 / (1 - f)
	*cut = knapsackCut{coefs: cut.coefs[:0], slackFactor: scale / divisor, rhs: rhs}
	for j := range k.items {
		a := k.items[j].coef / divisor
		if milp.Fraction(a) <= 10*milp.Rounding*math.Abs(a) {
			a = math.RoundToEven(a)
		} else if k.items[j].free {
			return false
		}
		cut.coefs = append(cut.coefs, roundDown(a, f, scale))
	}
	return true
}
