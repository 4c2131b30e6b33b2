package packing_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/colgen/colgen/decomp/dw/internal/packing"
	"github.com/colgen/colgen/master"
)

const items, reliefs = 9, 2

func randomBlock(random *rand.Rand) (*master.Model, packing.Query) {
	m, q := &master.Model{}, packing.Query{Points: 3, Work: math.MaxInt64, Cutoff: math.Inf(1)}
	for range items {
		m.Vars = append(m.Vars, master.Variable{Upper: 1, Integer: true})
		q.Prices = append(q.Prices, 2-10*random.Float64())
	}
	for range reliefs {
		m.Vars = append(m.Vars, master.Variable{Lower: float64(random.IntN(2)), Upper: float64(2 + random.IntN(9)), Integer: random.IntN(2) == 0})
		q.Prices = append(q.Prices, 6*random.Float64()-1)
	}
	for range 1 + random.IntN(6) {
		var terms []master.Term
		for _, j := range random.Perm(items)[:2+random.IntN(items-1)] {
			terms = append(terms, master.Var(j).Times(float64(1+random.IntN(6))/2))
		}
		if random.IntN(2) == 0 {
			terms = append(terms, master.Var(items+random.IntN(reliefs)).Times(-float64(1+random.IntN(3))))
		}
		m.AtMost("", float64(random.IntN(12)-1), terms...)
	}
	for range random.IntN(4) {
		pair := random.Perm(items)
		q.Pairs = append(q.Pairs, packing.Pair{A: master.Var(pair[0]), B: master.Var(pair[1]), Together: random.IntN(2) == 0})
	}
	return m, q
}

func feasible(m *master.Model, q packing.Query, x []float64) bool {
	broken := func(p packing.Pair) bool { return p.Together && x[p.A] != x[p.B] || !p.Together && x[p.A]+x[p.B] == 2 }
	for _, row := range m.Rows {
		activity := 0.0
		for _, t := range row.Terms {
			activity += t.Coef * x[t.Var]
		}
		if activity > row.Upper+1e-9 {
			return false
		}
	}
	for j, v := range m.Vars {
		if x[j] < v.Lower || x[j] > v.Upper || v.Integer && x[j] != math.Round(x[j]) {
			return false
		}
	}
	return !slices.ContainsFunc(q.Pairs, broken)
}

// cheapest tries every set of items, with each relief variable at its upper bound or as low as the rows allow.
func cheapest(m *master.Model, q packing.Query) float64 {
	best, x := math.Inf(1), make([]float64, len(m.Vars))
	for set := range 1 << items {
		for j, v := range m.Vars {
			x[j] = max(v.Lower, float64(set>>j&1))
			if j >= items && q.Prices[j] < 0 {
				x[j] = v.Upper
			}
		}
		for _, row := range m.Rows {
			last, excess := row.Terms[len(row.Terms)-1], -row.Upper
			for _, t := range row.Terms[:len(row.Terms)-1] {
				excess += t.Coef * x[t.Var]
			}
			if last.Coef < 0 {
				x[last.Var] = max(x[last.Var], excess/-last.Coef)
			}
			if m.Vars[last.Var].Integer {
				x[last.Var] = math.Ceil(x[last.Var])
			}
		}
		if feasible(m, q, x) {
			best = min(best, floats.Dot(x, q.Prices))
		}
	}
	return best
}

func TestSolveAgreesWithEnumeration(t *testing.T) {
	for seed := range uint64(1500) {
		m, q := randomBlock(rand.New(rand.NewPCG(seed, 7)))
		want, block := cheapest(m, q), packing.Recognise(m)
		answer := block.Solve(q)
		if !answer.Exact || answer.Bound != want && math.Abs(answer.Bound-want) > 1e-9 {
			t.Fatalf("seed %d: the bound is %v, not %v", seed, answer.Bound, want)
		}
		for k, x := range answer.Points {
			if !feasible(m, q, x) || k == 0 && math.Abs(floats.Dot(x, q.Prices)-want) > 1e-9 {
				t.Fatalf("seed %d: point %d is %v", seed, k, x)
			}
		}
		q.Work = 0
		if stopped := block.Solve(q); stopped.Bound > want+1e-9 {
			t.Fatalf("seed %d: with no work the bound is %v, above %v", seed, stopped.Bound, want)
		}
	}
}

func TestOtherBlocksAreNotRecognised(t *testing.T) {
	x, y, z := master.Var(0), master.Var(1), master.Var(2)
	for name, add := range map[string]func(*master.Model){
		"an equation":       func(m *master.Model) { m.Exactly("", 1, master.Sum(x, y)...) },
		"two reliefs":       func(m *master.Model) { m.AtMost("", 0, x.Times(1), y.Times(-1), z.Times(-1)) },
		"a relief with use": func(m *master.Model) { m.AtMost("", 0, x.Times(1), y.Times(-1)); m.AtMost("", 1, master.Sum(y, z)...) },
		"a general integer": func(m *master.Model) { m.Vars[x].Upper = 2; m.AtMost("", 2, master.Sum(x, y)...) },
	} {
		m := &master.Model{Vars: slices.Repeat([]master.Variable{{Upper: 1, Integer: true}}, 3)}
		add(m)
		if packing.Recognise(m) != nil {
			t.Errorf("a block with %s was recognised", name)
		}
	}
}
