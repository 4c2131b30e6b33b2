package pool_test

import (
	"testing"

	"github.com/colgen/colgen/decomp/internal/fixture"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/pricing"
)

func TestAColumnIsHeldOnceAndForgottenWithItsLastHolder(t *testing.T) {
	p := pool.New(fixture.New(1, 2, 8).Problem, fixture.Form)
	column := func(i int) *pool.Column {
		return p.NewColumn(&p.Blocks[0], pricing.Column{Elements: []pricing.Element{0}, Cost: float64(i)})
	}
	const many = 100 // enough for the block to use a map
	for i := range many {
		first := p.Hold(column(i))
		if again := p.Hold(column(i)); again != first || first.ID != i {
			t.Fatalf("column %d has ID %d, and is held twice: %v", i, first.ID, again != first)
		}
	}
	for i := range many {
		held := p.Find(column(i))
		p.Release(held)
		if p.Find(column(i)) != held {
			t.Fatalf("column %d is forgotten while it has a holder", i)
		}
		p.Release(held)
		if p.Find(column(i)) != nil {
			t.Fatalf("column %d outlives its holders", i)
		}
	}
}

func TestOnlyAConvexBlockMayCombineItsColumns(t *testing.T) {
	for _, convex := range []bool{false, true} {
		p := pool.New(&pool.Problem{
			Elements:    []pool.Element{{Integer: true, Cost: 5}, {Cost: 1}},
			Subproblems: []pool.Subproblem{{Blocks: []pool.Usage{{Min: 1, Max: 1, Step: 1, Convex: convex}}}},
		}, fixture.Form)
		half := func(amount float64) pool.Use {
			c := pricing.Column{Elements: []pricing.Element{0, 1}, Amounts: []float64{1, amount}}
			return pool.Use{Column: p.NewColumn(&p.Blocks[0], c), Times: 0.5}
		}
		x := p.Round(p.NewPoint([]pool.Use{half(2), half(5)}))
		if (x != nil) != convex || convex && (len(x.Uses) != 1 || x.Cost != 8.5 || !p.Feasible(x)) {
			t.Errorf("convex %v: %+v", convex, x)
		}
	}
}
