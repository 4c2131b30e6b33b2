package benders_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/decomp/benders"
	"github.com/colgen/colgen/decomp/benders/smps"
	"github.com/colgen/colgen/master"
)

func plants(t *testing.T, recipe smps.Recipe) *benders.Program {
	t.Helper()
	var file bytes.Buffer
	if err := smps.Generate(&file, recipe); err != nil {
		t.Fatal(err)
	}
	p, _, err := smps.Read(smps.File{Reader: &file, Name: "plants"})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func solved(t *testing.T, p *benders.Program, settings *benders.Settings) *benders.Solution {
	t.Helper()
	sol, err := p.Solve(limited(t), settings)
	if err != nil {
		t.Fatal(err)
	}
	return sol
}

func TestAStoppedSolveHasASolutionAndABoundAndResumes(t *testing.T) {
	p := plants(t, smps.Recipe{Plants: 6, Markets: 8, Scenarios: 30, Seed: 2})
	for _, relax := range []bool{false, true} {
		whole, path := solved(t, p, &benders.Settings{Relax: relax}), filepath.Join(t.TempDir(), "run")
		open := func() *decomp.Checkpoint {
			checkpoint, err := decomp.OpenCheckpoint(path, "plants")
			if err != nil {
				t.Fatal(err)
			}
			return checkpoint
		}
		ctx, cancel := context.WithCancel(limited(t))
		stopped, err := p.Solve(ctx, &benders.Settings{Relax: relax, Checkpoint: open(), Progress: func(state decomp.Progress) {
			if state.Rounds >= 5 {
				cancel()
			}
		}})
		cancel()
		if err != nil || stopped.Status != master.Limit || stopped.Reason != "interrupted" {
			t.Fatalf("got %+v, %v", stopped, err)
		}
		if stopped.Bound > whole.Objective || stopped.Objective < whole.Objective || math.IsInf(stopped.Gap(), 0) {
			t.Errorf("stopped between %v and %v, but the optimum is %v", stopped.Bound, stopped.Objective, whole.Objective)
		}
		resumed := solved(t, p, &benders.Settings{Relax: relax, Checkpoint: open(), Proof: true})
		if resumed.Status != master.Optimal || !near(resumed.Objective, whole.Objective) {
			t.Errorf("resumed to %v %v, want %v", resumed.Status, resumed.Objective, whole.Objective)
		}
		equivalent, err := p.Equivalent()
		if err != nil {
			t.Fatal(err)
		}
		checkProof(t, equivalent, resumed)
	}
}

func TestALooseGapStopsSooner(t *testing.T) {
	p := plants(t, smps.Recipe{Plants: 6, Markets: 8, Scenarios: 30, Seed: 2})
	exact, loose := solved(t, p, &benders.Settings{Relax: true}), solved(t, p, &benders.Settings{Relax: true, Gap: 0.01})
	if loose.Status != master.Optimal || loose.Gap() > 0.01 || loose.Rounds >= exact.Rounds {
		t.Errorf("%v with gap %v after %d rounds; the exact solve takes %d", loose.Status, loose.Gap(), loose.Rounds, exact.Rounds)
	}
}

// coins has a newsvendor whose demand is a sum of biased coins, and so has 2 to that many scenarios.
func coins(count int) *benders.Program {
	core := &master.Model{}
	order := core.NonNegative("order", 1)
	p := &benders.Program{Core: core, FirstVars: 1}
	lacking := []master.Term{order.Times(1), core.NonNegative("lacking", 4).Times(1)}
	for range count {
		coin := core.NonNegative("", 0)
		lacking = append(lacking, coin.Times(-1))
		heads := []benders.Change{{Kind: benders.RightHandSide, Row: core.AtLeast("", 0, coin.Times(1)), Value: 1}}
		p.Factors = append(p.Factors, benders.Factor{Outcomes: []benders.Outcome{{Probability: 0.7}, {Probability: 0.3, Changes: heads}}})
	}
	core.AtLeast("", 0, lacking...)
	return p
}

func TestSamplesFollowTheDistribution(t *testing.T) {
	p := coins(30)
	if err := p.Validate(); err == nil || !strings.Contains(err.Error(), "1073741824 scenarios") {
		t.Errorf("got %v", err)
	}
	p.Core.Vars[0].Upper = 0 // the cost of a scenario is then 4 for each head
	p.Samples, p.Seed = 2000, 1
	heads := solved(t, p, nil).Costs
	mean, square := 0.0, 0.0
	for _, cost := range heads {
		mean, square = mean+cost/4/2000, square+cost*cost/16/2000
	}
	if variance := square - mean*mean; math.Abs(mean-9) > 0.2 || math.Abs(variance-6.3) > 0.7 {
		t.Errorf("mean %v and variance %v, want about 9 and 6.3", mean, variance)
	}
	p.Samples = 50
	if fewer := solved(t, p, nil).Costs; !slices.EqualFunc(fewer, heads[:50], near) {
		t.Errorf("the smaller sample is %v, and the larger begins %v", fewer, heads[:50])
	}
	p.Seed = 2
	if other := solved(t, p, nil).Costs; slices.EqualFunc(other, heads[:50], near) {
		t.Error("another seed gives the same sample")
	}
}

func TestMemoryIsLinearInTheScenarios(t *testing.T) {
	allocated := func(samples int) float64 {
		p := coins(6)
		p.Samples = samples
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		solved(t, p, &benders.Settings{Threads: 1})
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	if few, many := allocated(3000), allocated(30000); many > 15*few {
		t.Errorf("%v bytes for ten times the scenarios that take %v", many, few)
	}
}

func TestDetectFindsTheFirstStage(t *testing.T) {
	p := plants(t, smps.Recipe{Plants: 3, Markets: 4, Scenarios: 9})
	whole, err := p.Equivalent()
	if err != nil {
		t.Fatal(err)
	}
	s, err := benders.Split(whole, nil)
	if err != nil || len(s.Master.Vars) != p.FirstVars || len(s.Master.Rows) != p.FirstRows || len(s.Subproblems) != 9 {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestFeasibilityCutsFromCodeWhenMaximising(t *testing.T) {
	m := &master.Model{Sense: master.Maximize}
	x, y := m.AddVar("x", 1, 0, 10), m.AddVar("y", 0, 0, 10)
	// It earns 2y inside the circle of radius 5, so the optimum is 5 times the length of (1, 2).
	circle := benders.SubproblemFunc(func(_ context.Context, at []float64) (benders.Result, error) {
		if radius := math.Hypot(at[x], at[y]); radius > 5+1e-9 {
			return benders.Result{Infeasible: true, Value: radius - 5, Slope: []master.Term{x.Times(at[x] / radius), y.Times(at[y] / radius)}}, nil
		}
		return benders.Result{Value: 2 * at[y], Slope: []master.Term{y.Times(2)}}, nil
	})
	sol, err := (&benders.Problem{Master: m, Subproblems: []benders.Subproblem{circle}}).Solve(limited(t), &benders.Settings{Gap: 1e-8})
	if err != nil || sol.Status != master.Optimal || !near(sol.Objective, 5*math.Sqrt(5)) {
		t.Errorf("got %+v, %v", sol, err)
	}
}

func TestAFaultInASubproblemNamesIt(t *testing.T) {
	m := &master.Model{}
	m.AddVar("x", 1, 0, 1)
	for want, answer := range map[string]func() (benders.Result, error){
		"subproblem 1: no licence":               func() (benders.Result, error) { return benders.Result{}, errors.New("no licence") },
		"subproblem 1: panic: oh":                func() (benders.Result, error) { panic("oh") },
		"subproblem 1: its value is NaN":         func() (benders.Result, error) { return benders.Result{Value: math.NaN()}, nil },
		"subproblem 1: it is Infeasible":         func() (benders.Result, error) { return benders.Result{Infeasible: true}, nil },
		"subproblem 1: its slope has variable 3": func() (benders.Result, error) { return benders.Result{Slope: master.Sum(3)}, nil },
	} {
		p := &benders.Problem{Master: m, Subproblems: []benders.Subproblem{
			benders.SubproblemFunc(func(context.Context, []float64) (benders.Result, error) { return benders.Result{}, nil }),
			benders.SubproblemFunc(func(context.Context, []float64) (benders.Result, error) { return answer() }),
		}}
		if _, err := p.Solve(limited(t), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAMalformedProgramIsAnError(t *testing.T) {
	heads := func(p *benders.Program) *benders.Outcome { return &p.Factors[0].Outcomes[1] }
	for want, spoil := range map[string]func(*benders.Program){
		"the model is nil":               func(p *benders.Program) { p.Core = nil },
		"first stage has 9 variables":    func(p *benders.Program) { p.FirstVars = 9 },
		"of the first stage uses":        func(p *benders.Program) { p.FirstRows = 1 },
		"its probability is -1":          func(p *benders.Program) { heads(p).Probability = -1 },
		"does not come before it":        func(p *benders.Program) { heads(p).Parent = 2 },
		"changes row 7":                  func(p *benders.Program) { heads(p).Changes[0].Row = 7 },
		"changes variable 0":             func(p *benders.Program) { heads(p).Changes[0].Kind = benders.Cost },
		"changes a number to NaN":        func(p *benders.Program) { heads(p).Changes[0].Value = math.NaN() },
		"that factor 1 changes too":      func(p *benders.Program) { heads(p).Changes[0].Row = 1 },
		"no outcome with a positive":     func(p *benders.Program) { p.Factors[0].Outcomes = nil },
		"the sample has -1 scenarios":    func(p *benders.Program) { p.Samples = -1 },
		"which has no bound in the core": func(p *benders.Program) { p.Core.Rows[0].Lower = -inf },
	} {
		p := coins(2)
		spoil(p)
		if _, err := p.Solve(limited(t), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
