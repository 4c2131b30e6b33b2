package cuts

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/colgen/colgen/master/mip/internal/brute"
	"github.com/colgen/colgen/master/mip/internal/milp"
	"github.com/colgen/colgen/master/mip/internal/relax"
)

// implicationsOf finds by enumeration the upper and lower bounds that follow from each value of each binary variable.
func implicationsOf(p *milp.Problem, solutions [][]float64) (list []milp.Implication) {
	for _, y := range p.Integers() {
		for value, cause := range []milp.Bound{milp.Below(y, 0), milp.Above(y, 0)} {
			for j := range int32(len(p.Cost)) {
				least, most := p.Upper[j], p.Lower[j]
				for _, x := range solutions {
					if x[y] == float64(value) {
						least, most = min(least, x[j]), max(most, x[j])
					}
				}
				for _, b := range []milp.Bound{{Var: j, Value: least}, {Var: j, Upper: true, Value: most}} {
					if j != y && p.Binary(y) && p.Gain(b) > 0.1 {
						list = append(list, milp.Implication{If: cause, Then: b})
					}
				}
			}
		}
	}
	return list
}

func TestNoCutRemovesASolution(t *testing.T) {
	seeds, found := uint64(1500), map[string]int{}
	if testing.Short() {
		seeds = 300
	}
	for seed := range seeds {
		p, meter := brute.Problem(seed, 7), &milp.Meter{}
		solutions := brute.Solutions(p)
		var implications []milp.Implication
		if seed%2 == 0 {
			implications = implicationsOf(p, solutions)
		}
		lp := relax.New(p, meter, new(int))
		s := New(p, implications, lp, meter)
		for round := 0; round < 6 && lp.Solve(t.Context(), p.Box, math.Inf(1)) == relax.Optimal; round++ {
			for _, f := range s.prepare(p.Box) {
				known := len(s.Pool.cuts)
				f.separate(t.Context(), &s.at, &s.generator, math.MaxInt64)
				for _, cut := range s.Pool.cuts[known:] {
					found[fmt.Sprintf("%T", f)]++
					for _, x := range solutions {
						if brute.Breaks(cut.Row, x) {
							t.Fatalf("seed %d: the cut %v of %T removes %v", seed, cut.Row, f, x)
						}
					}
				}
			}
			lp.AddCuts(s.Pool.Choose(lp.X, 20))
		}
	}
	if len(found) != 4 {
		t.Errorf("not every family found a cut: %v", found)
	}
}

// Each point of the knapsack is tried with the least continuous part that makes it fit.
func TestLiftedCoversHoldOnTheirKnapsacks(t *testing.T) {
	const n = 8
	found := [2]int{}
	for seed := range uint64(2000) {
		random := rand.New(rand.NewPCG(seed, 3))
		k := knapsack{rhs: float64(random.IntN(60)) / 2, slacks: make([]slack, seed%2)}
		for range n {
			k.items = append(k.items, item{coef: float64(random.IntN(20) - 3), value: random.Float64(), width: 1, direction: 1})
		}
		var cut knapsackCut
		if new(coverer).separate(&k, &cut) == 0 {
			continue
		}
		found[len(k.slacks)]++
		for set := range 1 << n {
			excess, left := -k.rhs, 0.0
			for j, it := range k.items {
				z := float64(set >> j & 1)
				excess, left = excess+z*it.coef, left+z*cut.coefs[j]
			}
			if (excess <= 0 || len(k.slacks) > 0) && left-cut.slackFactor*max(0, excess) > cut.rhs+brute.Tolerance {
				t.Fatalf("seed %d: %+v removes %b from %+v", seed, cut, set, k)
			}
		}
	}
	if min(found[0], found[1]) < 100 {
		t.Errorf("only %v covers and flow covers were tried", found)
	}
}
