package domain_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/master/mip/internal/brute"
	"github.com/colgen/colgen/master/mip/internal/domain"
	"github.com/colgen/colgen/master/mip/internal/milp"
)

// Random dives learn from their contradictions. No later dive, and no unit, may lose a solution by that.
func TestPropagationAndConflictsLoseNoSolution(t *testing.T) {
	contradictions := 0
	for seed := range uint64(200) {
		p, random := brute.Problem(seed, 9), rand.New(rand.NewPCG(seed, 9))
		all, d, integers := brute.Solutions(p), domain.New(p, &milp.Meter{}), p.Integers()
		breaks := func(b milp.Bound) func([]float64) bool {
			return func(x []float64) bool { return milp.Box{Lower: x, Upper: x}.Gain(b) > brute.Tolerance }
		}
		if len(all) == 0 {
			continue
		}
		d.Propagate()
		d.SetRoot()
		root := d.Mark()
		for range 30 {
			left, feasible := slices.Clone(all), true
			for step := 0; feasible && step < 8; step++ {
				j := integers[random.IntN(len(integers))]
				decision := milp.Bound{Var: j, Upper: random.IntN(2) == 0, Value: d.Lower[j] + float64(random.IntN(1+int(d.Upper[j]-d.Lower[j])))}
				left, feasible = slices.DeleteFunc(left, breaks(decision)), d.Try(decision)
			}
			if !feasible {
				contradictions++
				d.Learn()
			}
			lost := func(among [][]float64) func(milp.Bound) bool {
				return func(b milp.Bound) bool { return slices.ContainsFunc(among, breaks(b)) }
			}
			if !feasible && len(left) > 0 || slices.ContainsFunc(d.Since(0, nil), lost(left)) || slices.ContainsFunc(d.Units(), lost(all)) {
				t.Fatalf("seed %d: a solution was lost by %v", seed, d.Since(0, nil))
			}
			d.Undo(root)
		}
	}
	if contradictions < 50 {
		t.Errorf("only %d dives met a contradiction", contradictions)
	}
}
