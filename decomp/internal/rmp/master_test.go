package rmp_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/colgen/colgen/decomp/internal/fixture"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/pricing"
)

// filled is a master that knows so many random columns, of which every tenth is active.
func filled(columns int) *rmp.Master {
	a, r := fixture.New(1, 4, 30), rand.New(rand.NewPCG(1, 1))
	m := rmp.New(pool.New(a.Problem, fixture.Form))
	for i := range columns {
		var c pricing.Column
		for job := range a.Jobs {
			if r.IntN(3) == 0 {
				c.Add(pricing.Element(i%a.Agents*a.Jobs+job), 1)
			}
		}
		known := m.Adopt(m.Pool.NewColumn(&m.Pool.Blocks[i%a.Agents], c))
		if i%10 == 0 {
			m.Activate(known)
		}
	}
	return m
}

func TestRepricingOnSeveralThreadsGivesTheSumsOfThePrices(t *testing.T) {
	m := filled(21000) // enough for the threads to be used
	var y rmp.Duals
	for i := range m.Rows {
		y = y.With(&m.Rows[i], float64(30+i))
	}
	m.Reprice(m.PricesAt(y), 4)
	for _, b := range m.Hulls {
		least, leastActive := math.Inf(1), 0.0
		for _, c := range b.Columns {
			want := 0.0
			for _, e := range c.Def.Elements {
				want += m.Pool.Problem.Elements[e].Cost - float64(30+int(e)%len(m.Rows))
			}
			if c.Price != want {
				t.Fatalf("price %v, want %v", c.Price, want)
			}
			least = min(least, want)
			if c.Active {
				leastActive = min(leastActive, want)
			}
		}
		if b.Cheapest.Price != least || b.ConvexityDual != leastActive {
			t.Errorf("cheapest %v and dual %v, want %v and %v", b.Cheapest.Price, b.ConvexityDual, least, leastActive)
		}
	}
}

func TestEvictionDropsTheColumnsThatHaveWaitedLongest(t *testing.T) {
	m := filled(5000)
	var all []*rmp.Column
	for _, b := range m.Hulls {
		all = append(all, b.Columns...)
	}
	for i, c := range all {
		c.Idle = int32(i)
	}
	m.Evict()
	kept, dropping := 0, false
	for _, c := range all {
		known := m.Lookup(c.Def) != nil
		switch {
		case known != (m.Pool.Find(c.Def) != nil):
			t.Fatal("the pool and its only master disagree")
		case c.Active && !known:
			t.Fatal("an active column is dropped")
		case c.Active:
		case known && dropping:
			t.Fatal("a column is kept that has waited longer than one that is dropped")
		case known:
			kept++
		default:
			dropping = true
		}
	}
	if want := 3 * len(m.ActiveColumns); kept != want {
		t.Errorf("%d wait, want %d", kept, want)
	}
}

func TestAFixingPropagatesAndIsUndone(t *testing.T) {
	m, jobs := filled(200), pricing.Element(30)
	m.FixElement(7, 1)
	if !m.Propagate() || m.Rows[7].Active || len(m.Fixings().Out) != 3 {
		t.Fatalf("the job's row is active: %v; fixings %+v", m.Rows[7].Active, m.Fixings())
	}
	for k, b := range m.Hulls {
		for _, c := range b.Columns {
			holds := c.Def.Amount(pricing.Element(k)*jobs+7) > 0
			if allowed := holds == (k == 0); allowed != (c.Upper > 0) {
				t.Fatalf("agent %d, holds the job %v, upper bound %v", k, holds, c.Upper)
			}
		}
	}
	if m.FixElement(jobs+7, 1) && m.Propagate() {
		t.Error("two agents have one job")
	}
	m.Undo(0)
	for _, c := range m.ActiveColumns {
		if c.Upper == 0 || !m.Rows[7].Active || m.Fixings() != nil {
			t.Fatal("something is left of the fixing")
		}
	}
}
