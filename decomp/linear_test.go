package decomp_test

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// randomLinear has every kind of block, row and variable. Those with separators are bounded, since a separator
// cannot vouch for a ray.
func randomLinear(r *rand.Rand) *written {
	w := &written{Problem: decomp.Problem{Sense: master.Sense(r.IntN(2)), Offset: between(r, -3, 3)}}
	hiding, withRules, elements := r.IntN(3) == 0, r.IntN(3) == 0, 3+r.IntN(5)
	for range elements {
		w.AddElement(between(r, -3, 4))
	}
	for range r.IntN(3) {
		lower, upper := between(r, -3, 1), between(r, 1, 5)
		if !hiding && r.IntN(3) == 0 {
			lower = -inf
		}
		if !hiding && r.IntN(3) == 0 {
			upper = inf
		}
		w.AddVar(between(r, -2, 2), lower, upper)
	}
	for range r.IntN(4) {
		o := &listed{distinct: r.IntN(6) == 0}
		var blocks []decomp.Block
		for k := range 1 + r.IntN(3) {
			columns := randomColumns(r, k, r.IntN(12), elements, 2)
			b := decomp.Block{Min: between(r, 0, 2) / 2}
			switch b.Max = b.Min + between(r, 0, 2); {
			case o.distinct:
				b = decomp.Block{Distinct: true}
			case !hiding && r.IntN(8) == 0:
				b.Max = inf
			case !hiding && b.Min > 0 && len(columns) > 1 && r.IntN(4) == 0:
				columns[0].Ray = true
			}
			o.blocks, blocks = append(o.blocks, columns), append(blocks, b)
		}
		w.add(o, withRules, blocks...)
	}
	w.addRandomRows(r, 1+r.IntN(6), hiding, withRules)
	return w
}

func (w *written) checkLinear(t *testing.T, sol *decomp.Solution) {
	t.Helper()
	want, err := master.Solve(t.Context(), w.model(), nil)
	if err != nil {
		t.Fatal(err)
	}
	if sol.Status != want.Status {
		t.Errorf("%v (%s), but the whole model is %v", sol.Status, sol.Reason, want.Status)
		return
	}
	sign := w.Sense.Sign()
	switch sol.Status {
	case master.Optimal:
		w.checkPlan(t, sol)
		if proved := sign * w.lagrangian(sol.Duals, sol.Cuts, sign, sign); !near(sol.Objective, want.Objective) || !near(proved, want.Objective) {
			t.Errorf("objective %v with duals that prove %v, want %v", sol.Objective, proved, want.Objective)
		}
	case master.Infeasible:
		if proved := w.lagrangian(sol.Farkas, sol.Cuts, 0, 1); proved < 1e-9 {
			t.Errorf("the Farkas ray proves %v", proved)
		}
	case master.Unbounded:
		w.checkPlan(t, sol)
		far := &decomp.Solution{Plan: decomp.Plan{Uses: append(sol.Uses, sol.Ray.Uses...), Values: sol.Values}}
		far.Objective = sol.Objective
		for _, u := range sol.Ray.Uses {
			far.Objective += u.Times * u.Column.Cost
		}
		for e, value := range sol.Ray.Values {
			far.Values[e] += value
			far.Objective += value * w.Elements[e].Cost
		}
		if w.checkPlan(t, far); sign*far.Objective >= sign*sol.Objective {
			t.Errorf("the ray leads from %v to %v", sol.Objective, far.Objective)
		}
	}
}

func TestLinearAgreesWithTheWholeModel(t *testing.T) {
	seen := map[master.Status]int{}
	seeds(t, 4000, func(t *testing.T, r *rand.Rand) {
		w := randomLinear(r)
		sol := solve(t, &w.Problem, &decomp.Settings{NoSmoothing: r.IntN(4) == 0, Audit: r.IntN(2) == 0})
		w.checkLinear(t, sol)
		seen[sol.Status]++
	})
	if seen[master.Optimal] < 50 || seen[master.Infeasible] < 50 || seen[master.Unbounded] < 10 {
		t.Errorf("the cases are one-sided: %v", seen)
	}
}

func TestEveryBoundOnTheWayIsValid(t *testing.T) {
	seeds(t, 500, func(t *testing.T, r *rand.Rand) {
		w := randomLinear(r)
		var seen []decomp.Progress
		sol := solve(t, &w.Problem, &decomp.Settings{Progress: func(p decomp.Progress) { seen = append(seen, p) }})
		if len(seen) < sol.Rounds {
			t.Errorf("Progress was called %d times in %d rounds", len(seen), sol.Rounds)
		}
		sign := w.Sense.Sign()
		for _, p := range seen {
			if sol.Status == master.Optimal && (sign*p.Bound > sign*sol.Objective+1e-6 || sign*p.Objective < sign*sol.Objective-1e-6) {
				t.Errorf("bound %v and objective %v do not bracket %v", p.Bound, p.Objective, sol.Objective)
			}
		}
	})
}

func TestWarmStartGivesTheSameOptimum(t *testing.T) {
	seeds(t, 1000, func(t *testing.T, r *rand.Rand) {
		w := randomLinear(r)
		first := solve(t, &w.Problem, nil)
		for i := range w.Rows {
			w.Rows[i].Upper += r.Float64()
		}
		w.Elements[0].Cost++
		settings := &decomp.Settings{Start: &first.Plan, Duals: first.Duals}
		for _, c := range first.Cuts {
			settings.Cuts = append(settings.Cuts, c.Cut)
		}
		w.checkLinear(t, solve(t, &w.Problem, settings))
	})
}

// manyBlocks is large enough for columns and lazy rows to age out, and for pricing to run on several threads.
func manyBlocks(r *rand.Rand, blocks int) *written {
	const elements = 30
	w := new(written)
	for range elements {
		e := w.AddElement(between(r, 1, 9))
		w.Rows = append(w.Rows, decomp.Row{Terms: []pricing.Term{{Element: e, Coef: 1}}, Lower: -inf, Upper: 0.33 * float64(blocks), Lazy: true})
	}
	for range blocks {
		w.add(&listed{blocks: [][]pricing.Column{randomColumns(r, 0, 25, elements, 1)}}, false, decomp.Block{Min: between(r, 0, 4) / 4, Max: 1})
	}
	w.Sense = master.Maximize
	return w
}

func TestTheAnswerDoesNotDependOnThreads(t *testing.T) {
	w := manyBlocks(rand.New(rand.NewPCG(1, 1)), 150)
	first := solve(t, &w.Problem, &decomp.Settings{Threads: 1})
	w.checkLinear(t, first)
	for _, threads := range []int{2, 8} {
		sol := solve(t, &w.Problem, &decomp.Settings{Threads: threads})
		if sol.Objective != first.Objective || !reflect.DeepEqual(sol.Plan, first.Plan) || !reflect.DeepEqual(sol.Duals, first.Duals) {
			t.Errorf("%d threads give another answer than 1", threads)
		}
	}
}
