package decomp_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

var inf = math.Inf(1)

// listed is an exact oracle over columns that are written out, so that a test can also solve the whole problem.
type listed struct {
	blocks   [][]pricing.Column
	distinct bool
	pairs    bool
}

func (o *listed) ObeysPairs() bool { return o.pairs }

func (o *listed) Price(_ context.Context, q pricing.Query) (pricing.Result, error) {
	r := pricing.Result{Bounds: make([]float64, len(o.blocks))}
	for k, columns := range o.blocks {
		best, negative, open := -1, 0.0, false
		for j, c := range columns {
			switch price := q.Price(c); {
			case slices.ContainsFunc(q.Pairs, func(p pricing.Pair) bool { return !p.Allows(c) }):
			case c.Ray || o.distinct:
				if price < -1e-10 {
					r.Columns, negative, open = append(r.Columns, c), negative+price, open || c.Ray && price < -1e-9
				}
			case best < 0 || price < q.Price(columns[best]):
				best = j
			}
		}
		if r.Bounds[k] = inf; best >= 0 {
			r.Columns, r.Bounds[k] = append(r.Columns, columns[best]), q.Price(columns[best])
		}
		if o.distinct {
			r.Bounds[k] = negative
		} else if open {
			r.Bounds[k] = -inf
		}
	}
	return r, nil
}

// parity is a rule that is not linear in the elements: half the number of its elements that a column holds, rounded down.
type parity []byte

func (p parity) MarshalBinary() ([]byte, error) { return p, nil }

func (p parity) of(c *pricing.Column) float64 {
	held := 0.0
	for _, e := range p {
		held += c.Amount(pricing.Element(e))
	}
	return math.Floor(held / 2)
}

func (p parity) Coefficients(b *pricing.Batch, set func(int, float64)) {
	for i, c := range b.Columns {
		if coef := p.of(c); coef != 0 {
			set(i, coef)
		}
	}
}

// ruled is a listed oracle that honours rules.
type ruled struct{ *listed }

func (ruled) UnmarshalRule(data []byte) (pricing.Rule, error) { return parity(slices.Clone(data)), nil }

// A written problem keeps what its oracles and separators know.
type written struct {
	decomp.Problem
	lists  []*listed
	hidden []cutting.Cut
}

func (w *written) add(o *listed, withRules bool, blocks ...decomp.Block) {
	if w.lists = append(w.lists, o); withRules {
		w.AddSubproblem(ruled{o}, blocks...)
	} else {
		w.AddSubproblem(o, blocks...)
	}
}

// hide makes the cuts known only through a separator, which returns them all whether or not they are violated.
func (w *written) hide(cuts ...cutting.Cut) {
	if w.hidden = append(w.hidden, cuts...); w.Separators == nil {
		w.Separators = append(w.Separators, cutting.SeparatorFunc(func(context.Context, cutting.Point) ([]cutting.Cut, error) {
			return w.hidden, nil
		}))
	}
}

func (w *written) allRows() []cutting.Cut {
	var rows []cutting.Cut
	for _, r := range w.Rows {
		rows = append(rows, cutting.Cut{Terms: r.Terms, Lower: r.Lower, Upper: r.Upper})
	}
	return append(rows, w.hidden...)
}

func coefficient(r cutting.Cut, c *pricing.Column, plain bool) float64 {
	sum := 0.0
	for _, t := range r.Terms {
		sum += t.Coef * c.Amount(t.Element)
	}
	if r.Rule != nil && !plain {
		sum += r.Rule.(parity).of(c)
	}
	return sum
}

func (w *written) cost(c *pricing.Column) float64 {
	cost := c.Cost
	for i, e := range c.Elements {
		cost += c.At(i) * w.Elements[e].Cost
	}
	return cost
}

// model writes the whole problem out, with a variable for each column that counts its steps.
func (w *written) model() *master.Model {
	m, rows := &master.Model{Sense: w.Sense, Offset: w.Offset}, w.allRows()
	for _, r := range rows {
		m.AddRow("", r.Lower, r.Upper)
	}
	add := func(c *pricing.Column, unit, lower, upper float64, plain, integer bool) master.Var {
		v := m.AddVar("", unit*w.cost(c), lower, upper)
		m.Vars[v].Integer = integer
		for i, r := range rows {
			m.Rows[i].Terms = append(m.Rows[i].Terms, master.Term{Var: v, Coef: unit * coefficient(r, c, plain)})
		}
		return v
	}
	for e, element := range w.Elements {
		if element.Plain {
			add(&pricing.Column{Elements: []pricing.Element{pricing.Element(e)}}, 1, element.Lower, element.Upper, true, element.Integer)
		}
	}
	for i, list := range w.lists {
		for k, columns := range list.blocks {
			b, unit, upper := w.Subproblems[i].Blocks[k], 1.0, inf
			if b.Step > 0 {
				unit = b.Step
			}
			if b.Distinct {
				upper, b.Max = 1, inf
			}
			var uses []master.Term
			for _, c := range columns {
				if v := add(&c, unit, 0, upper, false, b.Step > 0); !c.Ray {
					uses = append(uses, master.Term{Var: v, Coef: unit})
				}
			}
			m.AddRow("", b.Min, b.Max, uses...)
		}
	}
	return m
}

// checkPlan recomputes the solution's feasibility and cost from its columns.
func (w *written) checkPlan(t *testing.T, sol *decomp.Solution) {
	t.Helper()
	rows, cost := w.allRows(), w.Offset
	sums := make([]float64, len(rows))
	add := func(c *pricing.Column, times float64, plain bool) {
		cost += times * w.cost(c)
		for i, r := range rows {
			sums[i] += times * coefficient(r, c, plain)
		}
	}
	for _, u := range sol.Uses {
		add(&u.Column, u.Times, false)
	}
	for e, element := range w.Elements {
		if element.Plain {
			add(&pricing.Column{Elements: []pricing.Element{pricing.Element(e)}}, sol.Values[e], true)
		}
	}
	for i, r := range rows {
		if sums[i] < r.Lower-1e-6 || sums[i] > r.Upper+1e-6 {
			t.Errorf("row %d is %v, outside [%v, %v]", i, sums[i], r.Lower, r.Upper)
		}
	}
	if !near(cost, sol.Objective) {
		t.Errorf("the plan costs %v, but the objective is %v", cost, sol.Objective)
	}
}

// lagrangian recomputes the bound, minimised, that the duals prove. With weight 0 it checks a Farkas ray.
func (w *written) lagrangian(rows []float64, cuts []decomp.DualCut, weight, sign float64) float64 {
	all := slices.Clone(cuts)
	for i, r := range w.Rows {
		all = append(all, decomp.DualCut{Cut: cutting.Cut{Terms: r.Terms, Lower: r.Lower, Upper: r.Upper}, Dual: rows[i]})
	}
	least := func(price, lower, upper float64) float64 {
		if math.Abs(price) < 1e-8 {
			return 0
		}
		return min(price*lower, price*upper)
	}
	price := func(c *pricing.Column, plain bool) float64 {
		price := weight * w.cost(c)
		for _, r := range all {
			price -= sign * r.Dual * coefficient(r.Cut, c, plain)
		}
		return price
	}
	bound := weight * w.Offset
	for _, r := range all {
		bound += least(sign*r.Dual, r.Lower, r.Upper)
	}
	for e, element := range w.Elements {
		if element.Plain {
			bound += least(price(&pricing.Column{Elements: []pricing.Element{pricing.Element(e)}}, true), element.Lower, element.Upper)
		}
	}
	for i, list := range w.lists {
		for k, columns := range list.blocks {
			b, cheapest := w.Subproblems[i].Blocks[k], inf
			for _, c := range columns {
				switch p := price(&c, false); {
				case c.Ray:
					bound += least(p, 0, inf)
				case b.Distinct:
					bound += least(p, 0, 1)
				default:
					cheapest = min(cheapest, p)
				}
			}
			if cheapest < inf {
				bound += least(cheapest, b.Min, b.Max)
			} else if b.Min > 0 {
				return inf
			}
		}
	}
	return bound
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-6*max(1, math.Abs(a)) }

func solve(t testing.TB, p *decomp.Problem, s *decomp.Settings) *decomp.Solution {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	sol, err := decomp.Solve(ctx, p, s)
	if err != nil {
		t.Fatal(err)
	}
	return sol
}

// seeds runs a property on many seeded cases, and on fewer with -short.
func seeds(t *testing.T, n int, property func(t *testing.T, r *rand.Rand)) {
	t.Helper()
	if testing.Short() {
		n /= 10
	}
	for seed := range n {
		if property(t, rand.New(rand.NewPCG(uint64(seed), 0))); t.Failed() {
			t.Fatalf("seed %d", seed)
		}
	}
}

func between(r *rand.Rand, low, high int) float64 { return float64(low + r.IntN(high-low+1)) }

// randomColumns makes different columns over the first elements, each amount at most most.
func randomColumns(r *rand.Rand, block, count, elements, most int) []pricing.Column {
	var columns []pricing.Column
	for range count {
		c := pricing.Column{Block: block, Cost: between(r, -2, 6)}
		for e := range elements {
			if r.IntN(5) < 2 {
				c.Add(pricing.Element(e), between(r, 1, most))
			}
		}
		if !slices.ContainsFunc(columns, func(d pricing.Column) bool { return slices.Equal(c.Elements, d.Elements) }) {
			columns = append(columns, c)
		}
	}
	return columns
}

func randomRow(r *rand.Rand, elements int) cutting.Cut {
	var c cutting.Cut
	for e := range elements {
		if r.IntN(2) == 0 {
			c.Terms = append(c.Terms, pricing.Term{Element: pricing.Element(e), Coef: between(r, -1, 3)})
		}
	}
	switch b := between(r, 0, 8); r.IntN(8) {
	case 0:
		c.Lower, c.Upper = b, b
	case 1, 2:
		c.Lower, c.Upper = b/2, inf
	case 3:
		c.Lower, c.Upper = b-3, b+4
	default:
		c.Lower, c.Upper = -inf, b+4
	}
	return c
}

// addRandomRows adds rows that are listed, lazy or hidden.
func (w *written) addRandomRows(r *rand.Rand, count int, hiding, withRules bool) {
	for range count {
		c := randomRow(r, len(w.Elements))
		if hiding && r.IntN(2) == 0 {
			if withRules {
				c.Rule = parity{0, 1, byte(r.IntN(3))}
			}
			w.hide(c)
		} else {
			w.Rows = append(w.Rows, decomp.Row{Terms: c.Terms, Lower: c.Lower, Upper: c.Upper, Lazy: r.IntN(3) == 0})
		}
	}
}
