package branch_test

import (
	"testing"

	"github.com/colgen/colgen/decomp/internal/branch"
	"github.com/colgen/colgen/decomp/internal/cg"
	"github.com/colgen/colgen/decomp/internal/fixture"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
)

func TestBothChildrenCutOffThePointAndPrioritiesComeFirst(t *testing.T) {
	branched := 0
	for seed := range uint64(20) {
		a := fixture.New(seed, 4, 16)
		for e := range a.Problem.Elements {
			a.Problem.Elements[e].Priority = e
		}
		s := fixture.Solver(pool.New(a.Problem, fixture.Form))
		run, _ := fixture.Solve(t, s, cg.Node{})
		selector := branch.Selector{Rules: branch.Rules(nil), LP: s.Method.(*rmp.Simplex)}
		children, err := selector.Branch(t.Context(), run, s.Method.Basis(), pool.IntegralTolerance)
		if err != nil || (children == nil) != (s.Master.Pool.Round(run.Point) != nil) {
			t.Fatalf("seed %d: %d children, error %v", seed, len(children), err)
		}
		for _, c := range children {
			r := c.Restriction
			if r.Row == nil || len(r.Row.Terms) != 1 {
				continue
			}
			branched++
			e := r.Row.Terms[0].Element
			if value := run.Point.Values[e]; value >= r.Lower && value <= r.Upper {
				t.Errorf("seed %d: the child %+v holds the value %v", seed, r, value)
			}
			for _, value := range run.Point.Values[e+1:] {
				if value > 1e-5 && value < 1-1e-5 {
					t.Errorf("seed %d: an element of higher priority than %d is fractional", seed, e)
				}
			}
		}
	}
	if branched < 10 {
		t.Errorf("only %d children", branched)
	}
}

func TestAPseudoCostIsTheMeanGainOfAUnit(t *testing.T) {
	var costs branch.PseudoCosts
	c := &branch.Candidate{Value: 0.25, Unit: 1, Key: 1}
	costs.Credit(c.Origin(branch.Down, 10), 11)
	costs.Credit(c.Origin(branch.Down, 10), 13)
	costs.Credit(c.Origin(branch.Up, 10), 13)
	c.Value = 0.5
	if got := costs.Expect(c); got != [2]float64{4, 2} {
		t.Errorf("got %v", got)
	}
}
