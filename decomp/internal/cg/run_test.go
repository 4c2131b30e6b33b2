package cg_test

import (
	"math"
	"sync"
	"testing"

	"github.com/colgen/colgen/decomp/internal/cg"
	"github.com/colgen/colgen/decomp/internal/fixture"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/pricing"
)

// child solves, in a master of its own, the node in which the first agent has the first job, or has not.
func child(t *testing.T, a *fixture.Assignment, p *pool.Pool, value float64) float64 {
	s := fixture.Solver(p)
	row := p.RowOf(&pool.Sum{Terms: pricing.Sum(0)})
	s.Master.Restrict(rmp.Restriction{Row: row, Interval: rmp.Interval{Lower: value, Upper: value}})
	run, end := fixture.Solve(t, s, cg.Node{Depth: 1, Oracles: a.Oracles()})
	if end != cg.Solved && end != cg.CutOff || math.Abs(run.Point.Values[0]-value) > 1e-7 {
		t.Errorf("outcome %v, and the element is %v where it must be %v", end, run.Point.Values[0], value)
	}
	return run.Best.Bound
}

func TestTwoNodesAreSolvedAtOnceOnOnePool(t *testing.T) {
	for seed := range uint64(10) {
		a := fixture.New(seed, 4, 24)
		shared := pool.New(a.Problem, fixture.Form)
		var (
			together [2]float64
			nodes    sync.WaitGroup
		)
		for side := range together {
			nodes.Go(func() { together[side] = child(t, a, shared, float64(side)) })
		}
		nodes.Wait()
		for side, bound := range together {
			if alone := child(t, a, pool.New(a.Problem, fixture.Form), float64(side)); bound != alone {
				t.Errorf("seed %d, side %d: the bound is %v beside the other node, and %v alone", seed, side, bound, alone)
			}
		}
	}
}

func TestLagrangianFixingKeepsEveryBetterSolution(t *testing.T) {
	fixed := 0
	for seed := range uint64(60) {
		a := fixture.New(seed, 3, 8)
		s := fixture.Solver(pool.New(a.Problem, fixture.Form))
		run, _ := fixture.Solve(t, s, cg.Node{})
		s.Incumbent.Cutoff = a.Optimum(nil) + 4
		if !run.FixElements() || !s.Master.Propagate() {
			continue
		}
		for _, e := range s.Master.Fixings().Out {
			fixed++
			with := a.Optimum(func(f pricing.Element) bool { return f == e || int(f-e)%a.Jobs != 0 })
			if with < s.Incumbent.Cutoff {
				t.Fatalf("seed %d: element %d is fixed at 0, and is in a solution of %v, below %v", seed, e, with, s.Incumbent.Cutoff)
			}
		}
	}
	if fixed < 100 {
		t.Errorf("only %d elements were fixed", fixed)
	}
}

func TestTheAscentAndTheBoxLeaveTheBoundAlone(t *testing.T) {
	for seed := range uint64(3) {
		a := fixture.New(seed, 5, 45)
		boxed, _ := fixture.Solve(t, fixture.Solver(pool.New(a.Problem, fixture.Form)), cg.Node{})
		plain, _ := fixture.Solve(t, fixture.Solver(pool.New(a.Problem, pool.Form{Sign: 1})), cg.Node{})
		if boxed.Estimate == nil || plain.Estimate != nil || math.Abs(boxed.Best.Bound-plain.Best.Bound) > 1e-5 {
			t.Errorf("seed %d: the bound is %v with them and %v without", seed, boxed.Best.Bound, plain.Best.Bound)
		}
	}
}
