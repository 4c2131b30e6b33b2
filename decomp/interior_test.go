package decomp_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// interiorProblem makes a problem of the shape that the interior rounds take, and the same with every column written out.
// Its rows are of every sense, and are drawn around a point that is feasible unless shift moves them.
func interiorProblem(seed uint64, shift float64) (*decomp.Problem, *master.Model) {
	const elements, blocks = 12, 250
	rng, inf := rand.New(rand.NewPCG(seed, 9)), math.Inf(1)
	p := &decomp.Problem{Sense: master.Sense(seed % 2), Offset: 5}
	m := &master.Model{Sense: p.Sense, Offset: p.Offset}
	var parts [][]master.Term // of each element
	var values []float64
	for range elements {
		p.AddElement(rng.NormFloat64())
		parts, values = append(parts, nil), append(values, 0)
	}
	for range blocks {
		columns, use := make([]pricing.Column, 1+rng.IntN(6)), 1+9*rng.Float64()
		block := decomp.Block{Min: use * float64(min(1, rng.IntN(4))), Max: use}
		var uses []master.Term
		for j := range columns {
			c := &columns[j]
			c.Cost = rng.Float64()
			x := m.AddVar("", c.Cost, 0, inf)
			for range 1 + rng.IntN(3) {
				e, amount := rng.IntN(elements), float64(1+rng.IntN(2))
				c.Add(pricing.Element(e), amount)
				m.Vars[x].Cost += amount * p.Elements[e].Cost
				parts[e] = append(parts[e], master.Term{Var: x, Coef: amount})
			}
			uses = append(uses, master.Term{Var: x, Coef: 1})
		}
		columns[0].AddTo(values, use)
		m.AddRow("", block.Min, block.Max, uses...)
		p.AddSubproblem(pricing.OracleFunc(func(_ context.Context, q pricing.Query) (pricing.Result, error) {
			best := columns[0]
			for _, c := range columns {
				if q.Price(c) < q.Price(best) {
					best = c
				}
			}
			return q.Cheapest(best), nil
		}), block)
	}
	for _, upper := range []float64{20, 0, inf}[:seed/2%4] {
		cost := p.Sense.Sign() * (1 + rng.Float64())
		p.AddVar(cost, -3, upper)
		parts, values = append(parts, []master.Term{{Var: m.AddVar("", cost, -3, upper), Coef: 1}}), append(values, 0)
	}
	for i := range 10 {
		row, sum := decomp.Row{Lazy: rng.IntN(2) == 0}, shift*rng.NormFloat64()
		var terms []master.Term
		for _, e := range rng.Perm(len(values))[:3] {
			coef := rng.NormFloat64()
			row.Terms, sum = append(row.Terms, pricing.Term{Element: pricing.Element(e), Coef: coef}), sum+coef*values[e]
			for _, part := range parts[e] {
				terms = append(terms, master.Term{Var: part.Var, Coef: coef * part.Coef})
			}
		}
		row.Lower, row.Upper = sum-[]float64{inf, 0, 0, 30, inf}[i%5], sum+[]float64{0, inf, 0, 30, inf}[i%5]
		p.Rows = append(p.Rows, row)
		m.AddRow("", row.Lower, row.Upper, terms...)
	}
	return p, m
}

func TestManyBlocksMatchTheirExplicitModel(t *testing.T) {
	seen, seeds := map[master.Status]int{}, uint64(48)
	if testing.Short() {
		seeds = 16
	}
	for seed := range seeds {
		p, m := interiorProblem(seed, []float64{0, 30, 1000}[seed%3])
		want, err := master.Solve(t.Context(), m, nil)
		if err != nil {
			t.Fatal(err)
		}
		seen[want.Status]++
		for _, gap := range []float64{1e-9, 1e-5} {
			got, err := decomp.Solve(t.Context(), p, &decomp.Settings{Gap: gap})
			if err != nil {
				t.Fatal(err)
			}
			slack := 2 * gap * max(1, math.Abs(want.Objective))
			if got.Status != want.Status || want.Status == master.Optimal &&
				max(math.Abs(got.Objective-want.Objective), math.Abs(got.Bound-want.Objective)) > slack {
				t.Errorf("seed %d, gap %v: %+v, want %v %v", seed, gap, got.Summary, want.Status, want.Objective)
			}
			if want.Status == master.Optimal && gap > 1e-9 && got.Rounds > 40 {
				t.Errorf("seed %d: %d rounds", seed, got.Rounds)
			}
		}
	}
	if seen[master.Optimal] < 5 || seen[master.Infeasible] < 2 {
		t.Errorf("some outcome is hardly tested: %v", seen)
	}
}
