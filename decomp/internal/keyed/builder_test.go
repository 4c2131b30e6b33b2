package keyed_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/colgen/colgen/decomp/internal/keyed"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/pricing"
)

// Whatever the shares and however the keys change, the program's rows hold what the master's own point gives.
// With so few elements, many blocks have the same choice and are merged.
func TestTheProgramHasTheRowsOfTheMaster(t *testing.T) {
	const elements, blocks = 4, 60
	rng := rand.New(rand.NewPCG(1, 4))
	problem := &pool.Problem{Elements: make([]pool.Element, elements+1), Subproblems: make([]pool.Subproblem, 1)}
	problem.Elements[elements] = pool.Element{Plain: true, Lower: -2, Upper: 5}
	for range 3 {
		var terms []pricing.Term
		for e := range pricing.Element(elements + 1) {
			terms = append(terms, e.Times(rng.NormFloat64()))
		}
		problem.Rows = append(problem.Rows, pool.Constraint{Terms: terms})
	}
	for range blocks {
		use := 1 + rng.Float64()
		problem.Subproblems[0].Blocks = append(problem.Subproblems[0].Blocks, pool.Usage{Min: use, Max: use})
	}
	m := rmp.New(pool.New(problem, pool.Form{Sign: 1}))
	for k, b := range m.Hulls {
		for _, e := range rng.Perm(elements)[:1+k%3] {
			b.Cheapest = m.Adopt(m.Pool.NewColumn(b.Def, pricing.Column{Block: k, Elements: []pricing.Element{pricing.Element(e)}}))
			m.Activate(b.Cheapest)
		}
	}
	builder := keyed.New(m)
	for round := range 5 {
		builder.Build()
		builder.AddVariable(m.Plain[0], m.Plain[0].Interval)
		p := &builder.Program
		for j := range p.X {
			p.X[j] = rng.Float64()
		}
		x := p.Guess(nil)
		p.SetShares(x)
		builder.Read(p.X)
		values := m.Point().Values
		for i, residual := range p.Residuals(x, nil) {
			if sum, _ := pool.Activity(problem.Rows[i].Terms, values); math.Abs(sum+residual) > 1e-11 {
				t.Errorf("round %d: row %d has the sum %v, but the residual %v", round, i, sum, residual)
			}
		}
	}
}
