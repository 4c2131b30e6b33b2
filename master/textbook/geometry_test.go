package textbook_test

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/textbook"
)

// smallModel has every kind of bound and row, and is often degenerate, empty or unbounded.
func smallModel(seed, vars int) *master.Model {
	random := rand.New(rand.NewPCG(uint64(seed), 23))
	small := func(limit int) float64 { return float64(random.IntN(2*limit+1) - limit) }
	around := func(value float64) (lower, upper float64) {
		ways := []float64{0, 1, 2.5, 4, inf, inf, inf}
		return value - ways[random.IntN(len(ways))], value + ways[random.IntN(len(ways))]
	}
	m := &master.Model{Sense: master.Sense(random.IntN(2)), Offset: small(3)}
	for range vars {
		lower, upper := around(small(1))
		m.AddVar("", small(2), lower, upper)
	}
	for range random.IntN(8) {
		var terms []master.Term
		for j := range vars {
			terms = append(terms, master.Var(j).Times(small(3)/2))
		}
		lower, upper := around(small(1))
		m.AddRow("", lower, upper, terms...)
	}
	return m
}

func agrees(got, want *master.Solution, sign float64) bool {
	return got.Status == want.Status && (want.Status != master.Optimal || math.Abs(sign*got.Objective-want.Objective) < 1e-9)
}

func TestIncrementalAgreesWithTheSimplexMethod(t *testing.T) {
	seen := map[master.Status]int{}
	for seed := range 2000 {
		m := smallModel(seed, 2)
		got, want := must(textbook.Incremental(t.Context(), m, func(string, []float64) {})), must(master.Solve(t.Context(), m, nil))
		if !agrees(got, want, 1) {
			t.Fatalf("seed %d: got %v %v (%s), want %v %v", seed, got.Status, got.Objective, got.Reason, want.Status, want.Objective)
		}
		seen[got.Status]++
	}
	if len(seen) != 3 {
		t.Errorf("the statuses were %v", seen)
	}
}

func TestFormsKeepTheOptimum(t *testing.T) {
	for seed := range 500 {
		m := smallModel(seed, 1+seed%4)
		want := must(master.Solve(t.Context(), m, nil))
		standard, _, err := textbook.StandardForm(m)
		canonical, _, err2 := textbook.CanonicalForm(m)
		if err := errors.Join(err, err2); err != nil {
			t.Fatal(err)
		}
		if standard.Sense != master.Minimize || slices.ContainsFunc(standard.Rows, func(r master.Constraint) bool { return r.Lower != r.Upper }) ||
			canonical.Sense != master.Maximize || slices.ContainsFunc(canonical.Rows, func(r master.Constraint) bool { return r.Lower != -inf }) {
			t.Fatalf("seed %d: a form has the wrong sense or rows", seed)
		}
		for _, form := range []*master.Model{standard, canonical} {
			if slices.ContainsFunc(form.Vars, func(v master.Variable) bool { return v.Lower != 0 || v.Upper != inf }) {
				t.Fatalf("seed %d: a variable keeps its bounds", seed)
			}
			got := must(master.Solve(t.Context(), form, nil))
			if !agrees(got, want, form.Sense.Sign()*m.Sense.Sign()) {
				t.Fatalf("seed %d: got %v %v, want %v %v", seed, got.Status, got.Objective, want.Status, want.Objective)
			}
		}
	}
}

// generated is the model whose variables are the weights of a polyhedron's generators, at their costs under m.
func generated(m *master.Model, p *textbook.Polyhedron) *master.Model {
	g := &master.Model{Sense: m.Sense, Offset: m.Offset}
	add := func(vectors [][]*big.Rat, lower float64) (vars []master.Var) {
		for _, v := range vectors {
			cost := 0.0
			for j, x := range v {
				value, _ := x.Float64()
				cost += value * m.Vars[j].Cost
			}
			vars = append(vars, g.AddVar("", cost, lower, inf))
		}
		return vars
	}
	g.Exactly("", 1, master.Sum(add(p.Points, 0)...)...)
	add(p.Rays, 0)
	add(p.Lines, -inf)
	return g
}

func TestExtremesGenerateThePolyhedron(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for seed := range 400 {
		m := smallModel(seed, 1+seed%4)
		p := must(textbook.Extremes(t.Context(), m))
		for range 5 {
			for j := range m.Vars {
				m.Vars[j].Cost = float64(random.IntN(9) - 4)
			}
			got, want := must(master.Solve(t.Context(), generated(m, p), nil)), must(master.Solve(t.Context(), m, nil))
			if !agrees(got, want, 1) {
				t.Fatalf("seed %d: got %v %v, want %v %v", seed, got.Status, got.Objective, want.Status, want.Objective)
			}
		}
	}
}

func TestExtremesOfKnownPolytopes(t *testing.T) {
	cube := func(n int) *master.Model { return &master.Model{Vars: slices.Repeat([]master.Variable{{Upper: 1}}, n)} }
	// Each vertex of the cross-polytope lies on 8 of its 16 facets, so it is as degenerate as can be.
	cross := &master.Model{Vars: slices.Repeat([]master.Variable{{Lower: -inf, Upper: inf}}, 4)}
	for signs := range 16 {
		var terms []master.Term
		for j := range 4 {
			terms = append(terms, master.Var(j).Times(float64(signs>>j&1*2-1)))
		}
		cross.AtMost("", 1, terms...)
	}
	for want, m := range map[int]*master.Model{64: cube(6), 8: cross, 32: must(textbook.KleeMinty(5))} {
		p := must(textbook.Extremes(t.Context(), m))
		if len(p.Points) != want || len(p.Rays)+len(p.Lines) != 0 {
			t.Errorf("got %d points, %d rays and %d lines, want %d points", len(p.Points), len(p.Rays), len(p.Lines), want)
		}
	}
	if _, err := textbook.Extremes(t.Context(), cube(30)); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("a cube of 30 dimensions gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := textbook.Extremes(ctx, cube(6)); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled listing gave %v", err)
	}
}
