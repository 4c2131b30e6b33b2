package decomp_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// cheapestOf is the oracle of a block whose columns are single elements.
func cheapestOf(elements ...pricing.Element) pricing.Oracle {
	return pricing.OracleFunc(func(_ context.Context, q pricing.Query) (pricing.Result, error) {
		best := elements[0]
		for _, e := range elements {
			if q.Prices[e] < q.Prices[best] {
				best = e
			}
		}
		return q.Cheapest(pricing.Column{Elements: []pricing.Element{best}}), nil
	})
}

func square(weight float64) decomp.ConvexCost {
	return decomp.ConvexCostFunc(func(x float64) (cost, slope, curvature float64) { return weight * x * x, 2 * weight * x, 2 * weight })
}

// Twelve jobs go to two servers, whose queues cost the square of their loads, the second's twice over.
func ExampleProblem_AddConvexCost() {
	var p decomp.Problem
	fast, slow := p.AddElement(0), p.AddElement(0)
	p.AddConvexCost(square(1), fast.Times(1))
	p.AddConvexCost(square(2), slow.Times(1))
	p.AddSubproblem(cheapestOf(fast, slow), decomp.Block{Min: 12, Max: 12})

	sol, err := decomp.Solve(context.Background(), &p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %.0f, with loads %.0f and duals %.0f\n", sol.Status, sol.Objective, sol.Values, sol.Duals)
	// Output: optimal: 96, with loads [8 4] and duals [-16 -16]
}

// With convex costs on single elements, giving out the units one at a time to the cheapest is optimal.
// The costs here have kinks at the whole numbers, or the units are whole, so that is the answer in every form.
func TestConvexCostsMatchTheGreedyAllocation(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 9))
	for trial := range 80 {
		var (
			p        decomp.Problem
			elements []pricing.Element
		)
		const servers = 4
		units, integer, capped := 1+rng.IntN(15), trial%2 == 1, trial%4 >= 2
		var loads, limits [servers]float64
		for i := range servers {
			weight, e := float64(1+rng.IntN(5)), p.AddElement(float64(rng.IntN(9)))
			cost := square(weight)
			if !integer { // the chords of the square
				cost = decomp.ConvexCostFunc(func(x float64) (float64, float64, float64) {
					k := math.Floor(x)
					return weight * (k*k + (2*k+1)*(x-k)), weight * (2*k + 1), 0
				})
			}
			row := p.AddConvexCost(cost, e.Times(1))
			p.Elements[e].Integer, elements, limits[i] = integer, append(elements, e), math.Inf(1)
			if capped {
				limits[i] = float64(4 + rng.IntN(2))
				p.Rows[row].Upper = limits[i]
			}
		}
		block := decomp.Block{Min: float64(units), Max: float64(units)}
		if integer {
			block.Step = 1
		}
		p.AddSubproblem(cheapestOf(elements...), block)
		want := 0.0
		for range units {
			best, least := -1, math.Inf(1)
			for i, load := range loads {
				before, _, _ := p.Rows[i].Cost.At(load)
				after, _, _ := p.Rows[i].Cost.At(load + 1)
				if rise := p.Elements[i].Cost + after - before; load < limits[i] && rise < least {
					best, least = i, rise
				}
			}
			loads[best], want = loads[best]+1, want+least
		}
		sol, err := decomp.Solve(t.Context(), &p, nil)
		if err != nil {
			t.Fatal(err)
		}
		if sol.Status != master.Optimal || math.Abs(sol.Objective-want) > 1e-8*want || sol.Bound > want*(1+1e-12) || len(sol.Values) != servers {
			t.Errorf("trial %d: %+v, want %v", trial, sol.Summary, want)
		}
	}
}

// The least x² + 2y² with x + y = 12 and x ≤ 6 is at (6, 6), where the slopes are 12 and 24.
func TestAConvexCostBesideAHardRow(t *testing.T) {
	var p decomp.Problem
	x, y := p.AddElement(0), p.AddVar(0, 0, 100)
	p.AddConvexCost(square(0.25), x.Times(2))
	p.AddConvexCost(square(2), y.Times(1))
	p.Exactly(12, x.Times(1), y.Times(1))
	p.AddSubproblem(cheapestOf(x), decomp.Block{Max: 6})
	start := &decomp.Plan{Values: []float64{0, 12}}
	sol, err := decomp.Solve(t.Context(), &p, &decomp.Settings{Start: start})
	if err != nil || sol.Status != master.Optimal || math.Abs(sol.Objective-108) > 1e-6 || len(sol.Cuts) > 0 {
		t.Fatalf("%+v, %v", sol, err)
	}
	if math.Abs(sol.Duals[0]+6) > 1e-2 || math.Abs(sol.Duals[1]+24) > 1e-2 || math.Abs(sol.Duals[2]-24) > 1e-2 {
		t.Errorf("the duals are %v", sol.Duals)
	}
}

func TestBadConvexCostsAreErrors(t *testing.T) {
	for want, spoil := range map[string]func(*decomp.Problem){
		"needs a minimisation": func(p *decomp.Problem) { p.Sense = master.Maximize },
		"the cost NaN":         func(p *decomp.Problem) { p.Rows[0].Cost = square(math.NaN()) },
		"panic: too much": func(p *decomp.Problem) {
			p.Rows[0].Cost = decomp.ConvexCostFunc(func(x float64) (float64, float64, float64) {
				if x > 0 {
					panic("too much")
				}
				return 0, 0, 0
			})
		},
	} {
		var p decomp.Problem
		e := p.AddElement(0)
		p.AddConvexCost(square(1), e.Times(1))
		p.AddSubproblem(cheapestOf(e), decomp.Block{Min: 1, Max: 1})
		spoil(&p)
		if _, err := decomp.Solve(t.Context(), &p, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}
