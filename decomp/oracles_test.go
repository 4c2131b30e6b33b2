package decomp_test

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/mip"
	"github.com/colgen/colgen/pricing"
)

// fleet asks for jobs to be done by kinds of machine, each a knapsack with a fixed cost. It returns the compact model too.
func fleet(r *rand.Rand, kinds, copies, jobs int, cover bool) (*decomp.Problem, *master.Model) {
	p, m := new(decomp.Problem), new(master.Model)
	done, compactDone := make([][]pricing.Term, jobs), make([][]master.Term, jobs)
	binary := func(cost float64) master.Var {
		v := m.AddVar("", cost, 0, 1)
		m.Vars[v].Integer = true
		return v
	}
	for kind := range kinds {
		capacity := int64(12*jobs/(kinds*copies)) + r.Int64N(12)
		items := []pricing.Item{{Element: p.AddInteger(between(r, 5, 30)), Weight: -capacity, Max: 1}}
		for job := range jobs {
			x := p.AddInteger(between(r, 1, 30))
			items, done[job] = append(items, pricing.Item{Element: x, Weight: 3 + r.Int64N(12), Max: 1}), append(done[job], x.Times(1))
		}
		p.AddSubproblem(pricing.NewKnapsack(items, 0), decomp.Block{Max: float64(copies), Step: 1, Group: kind / 3})
		for range copies {
			var load []master.Term
			for i, item := range items {
				v := binary(p.Elements[item.Element].Cost)
				load = append(load, v.Times(float64(item.Weight)))
				if i > 0 {
					compactDone[i-1] = append(compactDone[i-1], v.Times(1))
				}
			}
			m.AtMost("", 0, load...)
		}
	}
	most := 1.0
	if cover {
		most = inf
	}
	for job := range jobs {
		p.AddRow(1, most, done[job]...)
		m.AddRow("", 1, most, compactDone[job]...)
	}
	return p, m
}

func TestKnapsacksAgreeWithTheCompactModel(t *testing.T) {
	seeds(t, 60, func(t *testing.T, r *rand.Rand) {
		kinds, copies, jobs := 2+r.IntN(3), 1+r.IntN(2), 8
		if r.IntN(6) == 0 {
			kinds, copies, jobs = 4, 1, 42 // enough rows for the ascent and the box
		}
		p, m := fleet(r, kinds, copies, jobs, r.IntN(3) == 0)
		want, err := mip.Solve(t.Context(), m, nil)
		if err != nil {
			t.Fatal(err)
		}
		for range 2 {
			got := solve(t, p, &decomp.Settings{Threads: 1})
			if got.Status != want.Status || got.Status == master.Optimal && !near(got.Objective, want.Objective) {
				t.Errorf("got %+v, want %v at %v", got.Summary, want.Status, want.Objective)
			}
			for i, sub := range p.Subproblems { // again, with oracles of which the search knows nothing
				p.Subproblems[i].Oracle = pricing.OracleFunc(sub.Oracle.Price)
			}
		}
	})
}

// groetzsch colours the Grötzsch graph, which needs 4 colours, with covering rows over all its independent sets.
func groetzsch(hereditary bool) *decomp.Problem {
	var adjacent [11]int
	for i := range 5 {
		for _, edge := range [][2]int{{i, (i + 1) % 5}, {5 + i, (i + 1) % 5}, {5 + i, (i + 4) % 5}, {5 + i, 10}} {
			adjacent[edge[0]] |= 1 << edge[1]
		}
	}
	p, sets := &decomp.Problem{ObjectiveStep: 1}, &listed{blocks: make([][]pricing.Column, 1), pairs: true}
	for range adjacent {
		p.AtLeast(1, p.AddInteger(0).Times(1))
	}
	for set := range 1 << len(adjacent) {
		c, independent := pricing.Column{Cost: 1}, true
		for v, neighbours := range adjacent {
			if set>>v&1 == 1 {
				c.Add(pricing.Element(v), 1)
				independent = independent && set&neighbours == 0
			}
		}
		if independent {
			sets.blocks[0] = append(sets.blocks[0], c)
		}
	}
	p.AddSubproblem(sets, decomp.Block{Max: 11, Step: 1, Hereditary: hereditary})
	return p
}

func TestCoveringRowsGetPairsOrAWordFromTheAudit(t *testing.T) {
	audit := &decomp.Settings{Audit: true}
	if sol := solve(t, groetzsch(true), audit); sol.Status != master.Optimal || sol.Objective != 4 || sol.Nodes > 20 {
		t.Errorf("%+v", sol.Summary)
	}
	if _, err := decomp.Solve(t.Context(), groetzsch(false), audit); err == nil || !strings.Contains(err.Error(), "will get none") {
		t.Errorf("got %v", err)
	}
}

// Half of each of two plans fits the capacity and is cheap, but a set-up cannot be made by halves.
func TestAnAuditCatchesABlockThatIsNotConvex(t *testing.T) {
	for want, payloads := range map[string][]string{"no Integer element": {"", "", ""}, "Payloads": {"a", "b", "c"}} {
		var p decomp.Problem
		early, late := p.AddElement(0), p.AddElement(0)
		p.AtMost(1, early.Times(1))
		p.AtMost(1, late.Times(1))
		plans := []pricing.Column{
			{Elements: []pricing.Element{early, early}, Cost: 5, Payload: []byte(payloads[0])},
			{Elements: []pricing.Element{late, late}, Cost: 5, Payload: []byte(payloads[1])},
			{Elements: []pricing.Element{early, late}, Cost: 10, Payload: []byte(payloads[2])},
		}
		p.AddSubproblem(&listed{blocks: [][]pricing.Column{plans}}, decomp.Block{Min: 1, Max: 1, Step: 1, Convex: true})
		if _, err := decomp.Solve(t.Context(), &p, &decomp.Settings{Audit: true}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a word of %q", err, want)
		}
	}
}

// counter is an oracle that is a struct value, and notes two calls at once.
type counter struct {
	inside, overlaps *atomic.Int32
	pause            func()
}

func (c counter) Price(_ context.Context, q pricing.Query) (pricing.Result, error) {
	if c.inside.Add(1) > 1 {
		c.overlaps.Add(1)
	}
	defer c.inside.Add(-1)
	c.pause()
	return q.Cheapest(unit(0)), nil
}

func TestCopiesOfAStructAreOneOracle(t *testing.T) {
	var p decomp.Problem
	p.AtLeast(8, p.AddElement(1).Times(1))
	oracle := counter{new(atomic.Int32), new(atomic.Int32), func() { time.Sleep(time.Millisecond) }}
	for range 8 {
		p.AddSubproblem(oracle, decomp.Block{Max: 1})
	}
	if sol := solve(t, &p, &decomp.Settings{Threads: 8}); math.Abs(sol.Objective-8) > 1e-9 || oracle.overlaps.Load() > 0 {
		t.Errorf("%d calls overlapped; %+v", oracle.overlaps.Load(), sol.Summary)
	}
}
