package cuts

import (
	"math"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

// A knapsack is an inequality over variables that have been shifted, or mirrored, to start at zero:
//
//	Σ aⱼ·zⱼ + Σ cₖ·tₖ ≤ rhs,  zⱼ integer in [0, widthⱼ],  tₖ ≥ 0 continuous,  cₖ < 0.
//
// Continuous terms with positive coefficients have been dropped, which only loosens it.
type knapsack struct {
	items  []item
	slacks []slack
	rhs    float64
	size   float64 // of the constants that went into rhs

	slackValue, slackSquares float64 // Σ cₖ·tₖ at the point, and Σ cₖ²
}

// An item is z = direction·(x − origin), for an integer variable x. One with no bound has the origin 0, and is free.
type item struct {
	variable           int32
	coef, value, width float64
	origin, direction  float64
	free               bool
}

// A slack is t = direction·(x − bound), for a continuous variable x.
type slack struct {
	variable        int32
	coef, direction float64
	bound           variableBound
}

// A knapsackCut is Σ coefs[j]·zⱼ + slackFactor·Σ cₖ·tₖ ≤ rhs.
type knapsackCut struct {
	coefs            []float64
	slackFactor, rhs float64
}

// efficacy is the distance by which the cut cuts off the point, in the knapsack's variables.
func (k *knapsack) efficacy(cut *knapsackCut) float64 {
	violation, squares := cut.slackFactor*k.slackValue-cut.rhs, cut.slackFactor*cut.slackFactor*k.slackSquares
	for j, coef := range cut.coefs {
		violation += coef * k.items[j].value
		squares += coef * coef
	}
	return violation / math.Sqrt(squares+tie)
}

// complement measures an item from its other bound.
func (k *knapsack) complement(it *item) {
	k.rhs -= it.coef * it.width
	it.origin += it.direction * it.width
	it.coef, it.value, it.direction = -it.coef, it.width-it.value, -it.direction
}

// A transformer turns base inequalities into knapsacks, and their cuts back (Marchand and Wolsey, 2001).
type transformer struct {
	at       *point
	knapsack knapsack
	sum      milp.Sum
	terms    []milp.Term
}

// transform makes the knapsack of sign·base ≤ 0. Activities of rows count as integers only if integerRows is set.
// It reports false if a continuous variable has no bound.
func (t *transformer) transform(base []milp.Term, sign float64, integerRows bool) bool {
	at, k := t.at, &t.knapsack
	*k = knapsack{items: k.items[:0], slacks: k.slacks[:0]}
	t.sum.Clear()
	for _, term := range base {
		j, coef := term.Index, sign*term.Value
		switch {
		case at.Fixed(j):
			k.moveConstant(coef * at.Lower[j])
		case at.integer[j] && (j < at.n || integerRows):
			t.sum.Add(j, coef)
		case !t.substituteBound(j, coef):
			return false
		}
	}
	t.terms = t.sum.AppendTo(t.terms[:0])
	for _, term := range t.terms {
		t.addItem(term.Index, term.Value)
	}
	return true
}

func (k *knapsack) moveConstant(constant float64) {
	k.rhs -= constant
	k.size += math.Abs(constant)
}

// substituteBound writes a continuous variable as its distance from its nearest bound. Of two that are as near it
// takes a variable bound, or else the one that lets the term be dropped.
func (t *transformer) substituteBound(j int32, coef float64) bool {
	k, below, above := &t.knapsack, &t.at.below[j], &t.at.above[j]
	useAbove := above.distance < below.distance
	if math.Abs(above.distance-below.distance) <= atBound {
		useAbove = coef < 0
		if (above.slope == 0) != (below.slope == 0) {
			useAbove = above.slope != 0
		}
	}
	s := slack{variable: j, coef: coef, direction: 1, bound: *below}
	if useAbove {
		s = slack{variable: j, coef: -coef, direction: -1, bound: *above}
	}
	if math.IsInf(s.bound.constant, 0) {
		return false
	}
	k.moveConstant(coef * s.bound.constant)
	if s.bound.slope != 0 {
		t.sum.Add(s.bound.y, coef*s.bound.slope)
	}
	if s.coef < 0 {
		k.slacks = append(k.slacks, s)
		k.slackValue += s.coef * s.bound.distance
		k.slackSquares += s.coef * s.coef
	}
	return true
}

func (t *transformer) addItem(j int32, coef float64) {
	at := t.at
	it := item{variable: j, origin: at.Lower[j], direction: 1, width: at.Upper[j] - at.Lower[j]}
	if at.Upper[j]-at.x[j] < at.x[j]-at.Lower[j] {
		it.origin, it.direction = at.Upper[j], -1
	}
	if math.IsInf(it.origin, 0) {
		it.origin, it.free = 0, true
	}
	it.coef, it.value = it.direction*coef, it.direction*(at.x[j]-it.origin)
	t.knapsack.moveConstant(coef * it.origin)
	t.knapsack.items = append(t.knapsack.items, it)
}

// restore states a cut of the knapsack in the problem's own variables. The terms are valid until the next call.
func (t *transformer) restore(cut *knapsackCut) milp.Row {
	k := &t.knapsack
	t.sum.Clear()
	rhs, size := cut.rhs, 0.0
	add := func(j int32, coef, origin float64) {
		rhs += coef * origin
		size += math.Abs(coef * origin)
		if j < t.at.n {
			t.sum.Add(j, coef)
		} else {
			t.sum.AddAll(coef, t.at.rows[j-t.at.n].Terms)
		}
	}
	for j, coef := range cut.coefs {
		if coef != 0 {
			add(k.items[j].variable, coef*k.items[j].direction, k.items[j].origin)
		}
	}
	for _, s := range k.slacks {
		coef := cut.slackFactor * s.coef * s.direction
		add(s.variable, coef, s.bound.constant)
		if s.bound.slope != 0 {
			t.sum.Add(s.bound.y, -coef*s.bound.slope)
		}
	}
	t.terms = t.sum.AppendTo(t.terms[:0])
	return milp.AtMost(t.terms, rhs+safety*size+milp.Rounding*cut.slackFactor*k.size)
}
