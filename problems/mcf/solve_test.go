package mcf_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/mcf"
)

var objectives = []mcf.Objective{mcf.Cost, mcf.Concurrent, mcf.Throughput}

// awkwardInstance has loops, parallel arcs, zones, free, closed and unlimited arcs, and repeated and empty demands.
func awkwardInstance(rng *rand.Rand) *mcf.Instance {
	in := &mcf.Instance{Undirected: rng.IntN(3) == 0}
	n := 2 + rng.IntN(8)
	height := make([]int, n) // differences of heights make costs negative, but no cycle
	for v := range n {
		in.Nodes = append(in.Nodes, mcf.Node{Name: fmt.Sprint("n", v), Zone: rng.IntN(8) == 0})
		if !in.Undirected && rng.IntN(6) == 0 {
			height[v] = rng.IntN(9)
		}
	}
	for range 2*n + rng.IntN(5*n) {
		from, to, capacity := rng.IntN(n), rng.IntN(n), float64(rng.IntN(12))
		if rng.IntN(10) == 0 {
			capacity = math.Inf(1)
		}
		in.AddArc(from, to, float64(rng.IntN(6)+height[to]-height[from]), capacity)
	}
	for range 1 + rng.IntN(2*n) {
		in.AddDemand(rng.IntN(n), rng.IntN(n), float64(rng.IntN(16))/2)
	}
	return in
}

func generate(t testing.TB, seed uint64, nodes, demands int) *mcf.Instance {
	t.Helper()
	in, err := mcf.Generate(mcf.Recipe{Seed: seed, Nodes: nodes, Demands: demands})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// solve returns a solution that has passed Verify.
func solve(t *testing.T, in *mcf.Instance, earlier *mcf.Solution, s *decomp.Settings) *mcf.Solution {
	t.Helper()
	sol, err := mcf.SolveFrom(t.Context(), in, earlier, s)
	if err != nil {
		t.Fatal(err)
	}
	if err := verify(in, sol); err != nil || sol.Status == master.Limit {
		t.Fatalf("%v, %+v: %v", in.Objective, sol.Summary, err)
	}
	return sol
}

func verify(in *mcf.Instance, sol *mcf.Solution) error {
	report, err := mcf.Verify(in, sol)
	if err != nil {
		return err
	}
	return report.Err()
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-8*max(1, math.Abs(b)) }

func checkAgainstArcs(t *testing.T, in *mcf.Instance) master.Status {
	t.Helper()
	model, err := mcf.Model(in)
	if err != nil {
		t.Fatal(err)
	}
	want, err := master.Solve(t.Context(), model, nil)
	if err != nil {
		t.Fatal(err)
	}
	got := solve(t, in, nil, nil)
	if got.Status != want.Status || want.Status == master.Optimal && !near(got.Objective, want.Objective) {
		t.Fatalf("%v: paths give %v %v, arcs give %v %v", in.Objective, got.Status, got.Objective, want.Status, want.Objective)
	}
	return got.Status
}

func TestPathsMatchTheArcFormulation(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	seen := map[master.Status]int{}
	for range 400 {
		in := awkwardInstance(rng)
		for _, in.Objective = range objectives {
			seen[checkAgainstArcs(t, in)]++
		}
	}
	if seen[master.Optimal] < 500 || seen[master.Infeasible] < 50 || seen[master.Unbounded] < 5 {
		t.Errorf("some outcome is hardly tested: %v", seen)
	}
}

// These have commodities enough for the interior rounds.
func TestManyCommoditiesMatchTheArcFormulation(t *testing.T) {
	seeds := uint64(8)
	if testing.Short() {
		seeds = 2
	}
	for seed := range seeds {
		in := generate(t, seed, 30, 1500)
		in.Undirected = seed%4 == 3
		in.Arcs[3].Capacity, in.Arcs[10].Capacity, in.Arcs[20].Cost = 0, math.Inf(1), 0
		for k := range in.Demands {
			in.Demands[k].Amount *= []float64{0.9, 1.5, 1, 0.5}[seed%4]
		}
		for _, in.Objective = range objectives {
			checkAgainstArcs(t, in)
		}
	}
}

func TestSoftCapacitiesMatchTheArcFormulation(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for range 100 {
		in := awkwardInstance(rng)
		in.OverflowCost = float64(1 + rng.IntN(9))
		checkAgainstArcs(t, in)
	}
	in := generate(t, 1, 30, 1500)
	for k := range in.Demands {
		in.Demands[k].Amount *= 3
	}
	for _, in.OverflowCost = range []float64{5, 1e4} {
		if checkAgainstArcs(t, in) != master.Optimal || len(solve(t, in, nil, nil).Overloads) == 0 {
			t.Errorf("at an overflow cost of %v, no arc overflows", in.OverflowCost)
		}
	}
}

func TestAConcurrentFlowIsCheap(t *testing.T) {
	for _, demands := range []int{30, 900} {
		in := generate(t, 6, 49, demands)
		in.Objective = mcf.Concurrent
		sol, cost := solve(t, in, nil, nil), 0.0
		for a, flow := range sol.Arcs {
			cost += flow.Load * in.Arcs[a].Cost
		}
		in.Objective = mcf.Cost
		for k := range in.Demands {
			in.Demands[k].Amount *= sol.Objective * (1 - 1e-8)
		}
		if least := solve(t, in, nil, &decomp.Settings{Gap: 1e-6}).Objective; cost > 1.011*least {
			t.Errorf("%d demands: the flow costs %v, and could cost %v", demands, cost, least)
		}
	}
}

func TestTheGapOfASmallObjectiveIsRelative(t *testing.T) {
	in := generate(t, 7, 36, 600)
	for a := range in.Arcs {
		in.Arcs[a].Capacity *= 1e-8
	}
	for _, in.Objective = range []mcf.Objective{mcf.Concurrent, mcf.Throughput} {
		sol := solve(t, in, nil, &decomp.Settings{Gap: 1e-3})
		if sol.Objective > 1e-2 || !(sol.Bound <= 1.001*sol.Objective) {
			t.Errorf("%v: %+v", in.Objective, sol.Summary)
		}
	}
}

func TestOneCommodityThroughputIsAMaximumFlow(t *testing.T) {
	for seed := range uint64(30) {
		in := generate(t, seed, 40, 60)
		in.Objective, in.Demands = mcf.Throughput, []mcf.Demand{{From: 8, To: 31, Amount: 1e6}}
		var ends []graphs.Ends
		var capacity []float64
		for _, a := range in.Arcs {
			ends, capacity = append(ends, graphs.Ends{Tail: graphs.Node(a.From), Head: graphs.Node(a.To)}), append(capacity, a.Capacity)
		}
		g, err := graphs.NewDigraph(len(in.Nodes), ends)
		if err != nil {
			t.Fatal(err)
		}
		if got, want := solve(t, in, nil, nil).Objective, graphs.NewMaxFlow(g).Solve(8, 31, capacity); !near(got, want) {
			t.Errorf("seed %d: throughput %v, maximum flow %v", seed, got, want)
		}
	}
}

func TestPricesLieBetweenTheFiniteDifferences(t *testing.T) {
	const step = 1.0 / 64
	for seed := range uint64(3) {
		in := generate(t, seed, 12, 60)
		for _, in.Objective = range objectives {
			if in.Objective == mcf.Throughput {
				in.AddDemand(0, 11, 500)
			}
			base, priced := solve(t, in, nil, nil), 0
			gain := func(a int, change float64) float64 {
				in.Arcs[a].Capacity += change
				defer func() { in.Arcs[a].Capacity -= change }()
				return math.Abs(solve(t, in, nil, nil).Objective-base.Objective) / step
			}
			for a, flow := range base.Arcs {
				if more, less := gain(a, step), gain(a, -step); flow.Price < more-1e-6 || flow.Price > less+1e-6 {
					t.Errorf("seed %d, %v, arc %d: price %v is not between %v and %v", seed, in.Objective, a, flow.Price, more, less)
				}
				if flow.Price > 0 {
					priced++
				}
			}
			if priced == 0 {
				t.Errorf("seed %d, %v: no arc has a price", seed, in.Objective)
			}
		}
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	for _, demands := range []int{40, 1000} {
		for _, objective := range objectives {
			base := generate(t, 5, 36, demands)
			base.Objective = objective
			want := solve(t, base, nil, nil).Objective
			for _, unit := range []struct{ flow, cost float64 }{{1e9, 1}, {1e-6, 1e6}, {1, 1e9}, {1e6, 1e-6}} {
				in := &mcf.Instance{Nodes: base.Nodes, Objective: objective}
				for _, a := range base.Arcs {
					in.AddArc(a.From, a.To, a.Cost*unit.cost, a.Capacity*unit.flow)
				}
				for _, d := range base.Demands {
					in.AddDemand(d.From, d.To, d.Amount*unit.flow)
				}
				scale := [...]float64{mcf.Cost: unit.flow * unit.cost, mcf.Concurrent: 1, mcf.Throughput: unit.flow}[objective]
				if got := solve(t, in, nil, nil).Objective; !near(got, want*scale) {
					t.Errorf("%d demands, %v, units %v: %v, want %v", demands, objective, unit, got, want*scale)
				}
			}
		}
	}
}

func TestThreadsDoNotChangeTheAnswer(t *testing.T) {
	in := generate(t, 2, 150, 4000)
	var first string
	for _, threads := range []int{1, 2, 8} {
		sol := solve(t, in, nil, &decomp.Settings{Threads: threads})
		data, err := json.Marshal(sol)
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprint(sol.Objective, sol.Bound, sol.Rounds, sol.Pivots, string(data))
		if threads == 1 {
			first = got
		} else if got != first {
			t.Errorf("%d threads give another answer than one", threads)
		}
	}
}

func TestWarmStartsSurviveAnyEdit(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		in := awkwardInstance(rng)
		in.Objective = objectives[rng.IntN(3)]
		earlier := solve(t, in, nil, nil)
		in.Arcs = slices.Delete(in.Arcs, 1, 2)
		in.Arcs[0].Capacity, in.Demands[0].Amount, in.Objective = 3, 2, objectives[rng.IntN(3)]
		in.Nodes[rng.IntN(len(in.Nodes))].Zone = true
		in.AddDemand(0, 1, 1)
		rng.Shuffle(len(in.Arcs), func(a, b int) { in.Arcs[a], in.Arcs[b] = in.Arcs[b], in.Arcs[a] })
		warm, cold := solve(t, in, earlier, nil), solve(t, in, nil, nil)
		if warm.Status != cold.Status || cold.Status == master.Optimal && !near(warm.Objective, cold.Objective) {
			t.Fatalf("warm %+v, cold %+v", warm.Summary, cold.Summary)
		}
	}
}

func TestAWarmStartSavesWork(t *testing.T) {
	in := generate(t, 3, 100, 1500)
	earlier := solve(t, in, nil, nil)
	for k := range in.Demands {
		in.Demands[k].Amount *= 1 - 0.02*float64(k%2)
	}
	warm, cold := solve(t, in, earlier, nil), solve(t, in, nil, nil)
	paths := 0
	for _, c := range earlier.Commodities {
		paths += len(c.Paths)
	}
	if !near(warm.Objective, cold.Objective) || 2*(warm.Columns-paths) > cold.Columns-paths {
		t.Errorf("from %d paths: warm %+v, cold %+v", paths, warm.Summary, cold.Summary)
	}
}

func TestEveryStopGivesAValidAnswer(t *testing.T) {
	in := generate(t, 4, 64, 900)
	for _, in.Objective = range append(objectives, mcf.Equilibrium) {
		for rounds := range 12 {
			ctx, cancel := context.WithCancel(t.Context())
			if rounds == 0 {
				cancel()
			}
			sol, err := mcf.Solve(ctx, in, &decomp.Settings{Progress: func(p decomp.Progress) {
				if p.Rounds >= rounds {
					cancel()
				}
			}})
			cancel()
			if err != nil {
				t.Fatal(err)
			}
			if err := verify(in, sol); err != nil || sol.Status == master.Limit && sol.Reason == "" {
				t.Errorf("%v after %d rounds: %+v: %v", in.Objective, rounds, sol.Summary, err)
			}
			routes := sol.Objective > 0 && !math.IsInf(sol.Objective, 0) || in.Objective == mcf.Cost && sol.Overloads != nil
			if rounds > 0 && (!routes || math.IsInf(sol.Bound, 0)) {
				t.Errorf("%v has no flow or no bound after %d rounds: %+v", in.Objective, rounds, sol.Summary)
			}
		}
	}
}

func TestInfeasibilityIsExplained(t *testing.T) {
	for _, c := range []struct {
		name, arcs, demands, want string
	}{
		{"no path", "a,b,1,5\nc,b,1,5", "a,c,2", "there is no path for the demand a->c of 2"},
		{"closed", "a,b,1,0", "a,b,2", "there is no path for the demand a->b of 2"},
		{"one node", "a,b,1,1200\na,c,1,900\nb,d,1,\nc,d,1,", "a,d,2550", "2,550 must cross a->b and a->c, which carry 2,100 together"},
		{"inner cut", "a,m,1,\nb,m,1,\nm,n,1,3\nm,o,1,1\nn,o,1,\no,c,1,\no,d,1,", "a,c,2\nb,d,2.5", "4.5 must cross m->n and m->o, which carry 4 together"},
		// In K(2,3) with unit demands between all nodes on one side, every cut holds, but the flow does not fit.
		{"no cut", "a,x,1,1\na,y,1,1\na,z,1,1\nb,x,1,1\nb,y,1,1\nb,z,1,1", "a,b,1\nx,y,1\ny,z,1\nx,z,1", "which carry 6 together"},
	} {
		in := readPair(t, "from,to,cost,capacity\n"+c.arcs, "from,to,demand\n"+c.demands)
		in.Undirected = c.name == "no cut"
		if sol := solve(t, in, nil, nil); sol.Status != master.Infeasible || !strings.Contains(sol.Reason, c.want) {
			t.Errorf("%s: %v: %s", c.name, sol.Status, sol.Reason)
		}
	}
}

func TestBadInstancesAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*mcf.Instance){
		"joins nodes 0 and 9":            func(in *mcf.Instance) { in.AddArc(0, 9, 1, 1) },
		"joins nodes -1 and 0":           func(in *mcf.Instance) { in.AddDemand(-1, 0, 1) },
		"cost NaN":                       func(in *mcf.Instance) { in.Arcs[0].Cost = math.NaN() },
		"capacity NaN":                   func(in *mcf.Instance) { in.Arcs[0].Capacity = math.NaN() },
		"capacity -1":                    func(in *mcf.Instance) { in.Arcs[0].Capacity = -1 },
		"demand +Inf":                    func(in *mcf.Instance) { in.Demands[0].Amount = math.Inf(1) },
		"unknown objective":              func(in *mcf.Instance) { in.Objective = 7 },
		"the cycle a->b->a costs -1: co": func(in *mcf.Instance) { in.AddArc(1, 0, -2, 1) },
	} {
		in := readPair(t, "from,to,cost,capacity\na,b,1,1", "from,to,demand\na,b,1")
		spoil(in)
		if _, err := mcf.Solve(t.Context(), in, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, size := range []struct{ nodes, demands int }{{100, 150}, {100, 1000}, {400, 4000}, {900, 20000}} {
		in := generate(b, 1, size.nodes, size.demands)
		b.Run(fmt.Sprintf("%d nodes %d demands", size.nodes, size.demands), func(b *testing.B) {
			for b.Loop() {
				if _, err := mcf.Solve(b.Context(), in, &decomp.Settings{Gap: 1e-6}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
