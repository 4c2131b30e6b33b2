package presolve

import (
	"cmp"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/domain"
	"github.com/colgen/colgen/master/mip/internal/milp"
)

const (
	// implicationsPerProbe limits what is recorded of one probe. Long lists come from long rows, which the clique
	// table has anyway.
	implicationsPerProbe = 200

	// idleShare is the share of its work after which probing gives up, if it has found nothing in that time.
	idleShare = 0.2
)

// A prober sets binary variables to 0 and to 1, and propagates (Savelsbergh, 1994). A value that fails is excluded,
// a bound that follows from both holds, and a variable that both fix is a function of the probed one.
type prober struct {
	*reducer
	domain    *domain.Domain
	atZero    milp.Box // the bounds where the probed variable is 0
	changed   [2][]milp.Bound
	equations []milp.Row
	equated   []bool
}

func (r *reducer) probe(work int64) {
	p := prober{reducer: r, domain: domain.New(&r.Problem, r.meter), equated: make([]bool, len(r.Cost))}
	r.infeasible = !p.domain.Propagate()
	p.atZero = p.domain.Clone()
	r.implications = r.implications[:0]
	end := r.meter.Work + work
	lastFind := r.meter.Work
	for _, j := range r.probingOrder() {
		idle := float64(r.meter.Work-lastFind) > idleShare*float64(work)
		if r.infeasible || idle || r.meter.Work > end || r.ctx.Err() != nil {
			break
		}
		if !p.domain.Fixed(j) && !p.equated[j] && p.probeVariable(j) {
			lastFind = r.meter.Work
		}
	}
	for _, b := range p.domain.Since(0, nil) {
		if r.Integer[b.Var] || p.domain.Fixed(b.Var) || r.Worthwhile(b, false) {
			r.tighten(b)
		}
	}
	r.Rows = append(r.Rows, p.equations...)
	r.changes += len(p.equations)
}

// probingOrder lists the binary variables, those in the most rows first.
func (r *reducer) probingOrder() []int32 {
	down, up := r.Locks()
	order := slices.DeleteFunc(r.Integers(), func(j int32) bool { return r.gone[j] || !r.Binary(j) })
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(down[b]+up[b], down[a]+up[a]) })
	return order
}

// probeVariable reports whether it found a reduction.
func (p *prober) probeVariable(j int32) bool {
	d := p.domain
	mark, equations := d.Mark(), len(p.equations)
	branches := [2]milp.Bound{milp.Below(j, 0), milp.Above(j, 0)}
	var common []milp.Bound
	for value, branch := range branches {
		feasible := d.Try(branch)
		p.changed[value] = d.Since(mark, p.changed[value][:0])
		switch {
		case !feasible:
			common = append(common, branch.Opposite())
		case value == 0:
			p.copyBounds(p.changed[0])
		default:
			common = p.compare(j)
		}
		d.Undo(mark)
		if !feasible {
			break
		}
	}
	p.copyBounds(p.changed[0])
	for _, b := range common {
		d.Tighten(b)
	}
	p.infeasible = !d.Propagate()
	p.copyBounds(d.Since(mark, nil))
	if !d.Fixed(j) {
		p.record(branches)
	}
	return d.Mark() > mark || len(p.equations) > equations
}

// copyBounds gives atZero the present bounds of the changed variables.
func (p *prober) copyBounds(changed []milp.Bound) {
	for _, b := range changed {
		p.atZero.Lower[b.Var], p.atZero.Upper[b.Var] = p.domain.Lower[b.Var], p.domain.Upper[b.Var]
	}
}

// compare is called while the domain has x = 1. It returns the bounds that hold for both values, and notes the equation
// y = y₀ + (y₁ − y₀)·x for each variable that both fix.
func (p *prober) compare(x int32) (common []milp.Bound) {
	atZero, atOne := p.atZero, p.domain.Box
	for _, b := range p.changed[1] {
		y := b.Var
		if y == x || p.equated[y] {
			continue
		}
		if atZero.Fixed(y) && atOne.Fixed(y) && differ(atZero.Lower[y], atOne.Lower[y]) {
			terms := []milp.Term{{Index: y, Value: 1}, {Index: x, Value: atZero.Lower[y] - atOne.Lower[y]}}
			p.equations = append(p.equations, milp.Row{Terms: terms, Lower: atZero.Lower[y], Upper: atZero.Lower[y]})
			p.equated[y] = true
			continue
		}
		if b.Upper {
			b.Value = max(b.Value, atZero.Upper[y])
		} else {
			b.Value = min(b.Value, atZero.Lower[y])
		}
		if p.Worthwhile(b, p.Integer[y]) {
			common = append(common, b)
		}
	}
	return common
}

func (p *prober) record(branches [2]milp.Bound) {
	for value, changed := range p.changed {
		for _, b := range changed[1:min(len(changed), implicationsPerProbe)] {
			p.implications = append(p.implications, milp.Implication{If: branches[value], Then: b})
		}
	}
}
