package domain

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

// A conflict is kept if it has at most shortConflict bounds, and one more for every variablesPerBound variables.
// Longer ones seldom propagate.
const (
	shortConflict     = 10
	variablesPerBound = 20
)

// An analysis is a set of changes on the trail that lead to a contradiction.
type analysis struct {
	root    int32 // changes before it hold throughout the search
	members []int32
	member  []bool // by place on the trail
	units   []milp.Bound

	causes []cause
	bounds []milp.Bound
}

// A cause is a change, with how much it adds to the least activity of an inequality.
type cause struct {
	at   int32
	gain float64
}

// SetRoot says that the changes so far hold throughout the search.
func (d *Domain) SetRoot() { d.analysis.root = int32(len(d.trail)) }

// HasUnits reports whether Units has something to return.
func (d *Domain) HasUnits() bool { return len(d.analysis.units) > 0 }

// Units returns the bounds that analysis has found to hold throughout the search, and forgets them.
func (d *Domain) Units() []milp.Bound {
	units := d.analysis.units
	d.analysis.units = nil
	return units
}

// Learn analyses the contradiction that Propagate has met.
func (d *Domain) Learn() {
	switch {
	case !d.failed || d.failure == decided:
	case d.failure >= 0:
		r := &d.rows[d.failure]
		d.learn(r.terms, r.sign, r.rhs)
	default:
		d.beginAnalysis()
		d.blameBounds(d.conflicts.list[d.failure.conflict()].bounds, -1, int32(len(d.trail)))
		d.resolve()
	}
}

// LearnFrom analyses an inequality that every solution of interest meets and that the present bounds contradict.
func (d *Domain) LearnFrom(proof milp.Row) { d.learn(proof.Terms, 1, proof.Upper) }

func (d *Domain) learn(terms []milp.Term, sign, rhs float64) {
	d.beginAnalysis()
	if d.blameTerms(terms, sign, rhs+milp.Feasibility, -1, int32(len(d.trail))) {
		d.resolve()
	}
}

func (d *Domain) beginAnalysis() {
	a := &d.analysis
	for _, at := range a.members {
		a.member[at] = false
	}
	a.members = a.members[:0]
	if len(a.member) < len(d.trail) {
		a.member = make([]bool, 2*len(d.trail))
	}
}

func (a *analysis) add(at int32) {
	if at >= a.root && !a.member[at] {
		a.member[at] = true
		a.members = append(a.members, at)
	}
}

// before finds the last change of a side before a place on the trail, or -1, and the value that the side had there.
func (d *Domain) before(j int32, upper bool, place int32) (at int32, value float64) {
	at, value = d.latest[sideOf(j, upper)], d.Lower[j]
	if upper {
		value = d.Upper[j]
	}
	for at >= place {
		at, value = d.trail[at].previous, d.trail[at].old
	}
	return at, value
}

// blameBounds adds the first changes that made the bounds hold, but for that on the side to skip.
func (d *Domain) blameBounds(bounds []milp.Bound, skip, place int32) {
	for _, b := range bounds {
		if sideOf(b.Var, b.Upper) == skip {
			continue
		}
		at, _ := d.before(b.Var, b.Upper, place)
		for at >= 0 && (b.Upper && d.trail[at].old <= b.Value || !b.Upper && d.trail[at].old >= b.Value) {
			at = d.trail[at].previous
		}
		d.analysis.add(at)
	}
}

// blameTerms adds changes before a place that lift the least activity of sign·terms, without the variable to skip,
// above the limit. It leaves out as many of the smallest as it can. It reports false if all together do not suffice.
func (d *Domain) blameTerms(terms []milp.Term, sign, limit float64, skip, place int32) bool {
	a := &d.analysis
	a.causes = a.causes[:0]
	surplus, size := -limit, 0.0
	for _, t := range terms {
		if t.Index == skip {
			continue
		}
		coef := sign * t.Value
		at, value := d.before(t.Index, coef < 0, place)
		surplus += coef * value
		size += math.Abs(coef * value)
		if at >= a.root && !a.member[at] {
			_, atRoot := d.before(t.Index, coef < 0, a.root)
			a.causes = append(a.causes, cause{at, coef * (value - atRoot)})
		}
	}
	d.meter.Add(4*len(terms) + 20*len(a.causes))
	surplus -= milp.Rounding * size
	if !(surplus >= 0) {
		return false
	}
	slices.SortFunc(a.causes, func(x, y cause) int { return cmp.Or(cmp.Compare(x.gain, y.gain), cmp.Compare(y.at, x.at)) })
	for _, c := range a.causes {
		if c.gain < surplus {
			surplus -= c.gain
		} else {
			a.add(c.at)
		}
	}
	return true
}

// explain adds the changes that led to the one at a place. It reports false if that was a decision.
func (d *Domain) explain(place int32) bool {
	c := &d.trail[place]
	if c.reason == decided {
		return false
	}
	if c.reason < 0 {
		d.blameBounds(d.conflicts.list[c.reason.conflict()].bounds, sideOf(c.Var, !c.Upper), place)
		return true
	}
	r := &d.rows[c.reason]
	at := slices.IndexFunc(r.terms, func(t milp.Term) bool { return t.Index == c.Var })
	coef := r.sign * r.terms[at].Value
	limit := r.rhs - coef*c.Value - milp.Feasibility/1000 // of the others, at which the bound just follows
	if d.integer[c.Var] {
		limit = r.rhs - coef*c.Opposite().Value + milp.Feasibility
	}
	return d.blameTerms(r.terms, r.sign, limit, c.Var, place)
}

// resolve replaces changes by their reasons, from the last one back, until just one is left that came after the last
// decision among them (the first unique implication point) and all are of integer variables. It keeps that conflict.
func (d *Domain) resolve() {
	a := &d.analysis
	longest := shortConflict + len(d.integer)/variablesPerBound
	if len(a.members) == 0 || len(a.members) > 4*longest {
		return
	}
	a.bounds = a.bounds[:0]
	last := slices.Max(a.members)
	decision := last
	for decision > a.root && d.trail[decision].reason != decided {
		decision--
	}
	for at := last; at >= a.root; at-- {
		if !a.member[at] {
			continue
		}
		b := d.trail[at].Bound
		rivalled := at > decision && slices.Contains(a.member[decision:at], true)
		if (rivalled || !d.integer[b.Var]) && d.explain(at) {
			continue
		}
		if !d.integer[b.Var] || len(a.bounds) == longest {
			return
		}
		weaker := slices.ContainsFunc(a.bounds, func(later milp.Bound) bool { return later.Var == b.Var && later.Upper == b.Upper })
		if !weaker {
			a.bounds = append(a.bounds, b)
		}
	}
	d.meter.Add(int(last - a.root))
	if len(a.bounds) == 1 {
		a.units = append(a.units, a.bounds[0].Opposite())
	} else if len(a.bounds) > 1 {
		d.keep(a.bounds)
	}
}
