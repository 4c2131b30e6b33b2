package vrp_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/vrp"
)

// randomInstance mixes all that the package allows: any rounding, tables with no symmetry or triangle inequality,
// demands of zero, windows, and fleets that are exact, limited or too small.
func randomInstance(rng *rand.Rand, customers int) *vrp.Instance {
	in := &vrp.Instance{Capacity: float64(10 + rng.IntN(20)), Rounding: vrp.Rounding(rng.IntN(5))}
	for v := range customers + 1 {
		in.Nodes = append(in.Nodes, vrp.Node{X: float64(rng.IntN(30)), Y: float64(rng.IntN(30)), Demand: float64(min(v, 1) * rng.IntN(10))})
	}
	if kind := rng.IntN(4); kind < 2 {
		for u := range in.Nodes {
			in.Distances = append(in.Distances, make([]float64, len(in.Nodes)))
			for v := range u {
				in.Distances[u][v] = float64(rng.IntN(30))
				if in.Distances[v][u] = in.Distances[u][v]; kind == 0 {
					in.Distances[v][u] = float64(rng.IntN(30))
				}
			}
		}
	}
	if rng.IntN(2) == 0 {
		in.Windows = []vrp.Window{{Ready: float64(rng.IntN(3)), Due: float64(100 + rng.IntN(60))}}
		for range customers {
			ready := float64(rng.IntN(70))
			in.Windows = append(in.Windows, vrp.Window{Ready: ready, Due: ready + float64(10+rng.IntN(60)), Service: float64(rng.IntN(6))})
		}
	}
	switch rng.IntN(3) {
	case 0:
		in.MaxVehicles = 2 + rng.IntN(4)
	case 1:
		in.MinVehicles = 1 + rng.IntN(5)
		in.MaxVehicles = in.MinVehicles
	}
	return in
}

// shortestRoutes tries every order of every set of customers, and gives the length of the best that fits.
func shortestRoutes(in *vrp.Instance) []float64 {
	best := slices.Repeat([]float64{math.Inf(1)}, 1<<(len(in.Nodes)-1))
	windows := in.Windows
	if windows == nil {
		windows = slices.Repeat([]vrp.Window{{Due: math.Inf(1)}}, len(in.Nodes))
	}
	shortest := map[[2]int][2]float64{} // the length and time of some path through a set to a node
	var walk func(at, set int, length, load, time float64)
	walk = func(at, set int, length, load, time float64) {
		if old, seen := shortest[[2]int{at, set}]; seen && old[0] <= length && old[1] <= time {
			return
		}
		shortest[[2]int{at, set}] = [2]float64{length, time}
		if set != 0 && time+in.Distance(at, 0) <= windows[0].Due+1e-9 {
			best[set] = min(best[set], length+in.Distance(at, 0))
		}
		for v := 1; v < len(in.Nodes); v++ {
			start := max(time+in.Distance(at, v), windows[v].Ready)
			if set>>(v-1)&1 == 0 && load+in.Nodes[v].Demand <= in.Capacity && start <= windows[v].Due+1e-9 {
				walk(v, set|1<<(v-1), length+in.Distance(at, v), load+in.Nodes[v].Demand, start+windows[v].Service)
			}
		}
	}
	walk(0, 0, 0, 0, windows[0].Ready)
	return best
}

func fleetOf(in *vrp.Instance) int {
	if in.MaxVehicles == 0 {
		return len(in.Nodes) - 1
	}
	return in.MaxVehicles
}

// bestPartition is the optimum, by dynamic programming over sets of customers.
func bestPartition(in *vrp.Instance, routes []float64) float64 {
	best, cost := math.Inf(1), routes
	for vehicles := 1; vehicles <= fleetOf(in); vehicles++ {
		if vehicles >= in.MinVehicles {
			best = min(best, cost[len(cost)-1])
		}
		next := slices.Repeat([]float64{math.Inf(1)}, len(cost))
		for set := range next {
			for part := set; part > set/2; part = (part - 1) & set {
				next[set] = min(next[set], routes[part]+cost[set&^part])
			}
		}
		cost = next
	}
	return best
}

// explicitRelaxation is the value of the LP with every route written out.
func explicitRelaxation(t *testing.T, in *vrp.Instance, routes []float64) float64 {
	m := &master.Model{Rows: slices.Repeat([]master.Constraint{{Lower: 1, Upper: 1}}, len(in.Nodes))}
	m.Rows[0] = master.Constraint{Lower: float64(in.MinVehicles), Upper: float64(fleetOf(in))}
	for set, length := range routes {
		if math.IsInf(length, 1) {
			continue
		}
		for rows := uint(set<<1 | 1); rows != 0; rows &= rows - 1 {
			row := &m.Rows[bits.TrailingZeros(rows)]
			row.Terms = append(row.Terms, master.Term{Var: master.Var(len(m.Vars)), Coef: 1})
		}
		m.Vars = append(m.Vars, master.Variable{Cost: length, Upper: math.Inf(1)})
	}
	sol, err := master.Solve(t.Context(), m, nil)
	if err != nil {
		t.Fatal(err)
	}
	return sol.Objective
}

func solved(t *testing.T, in *vrp.Instance, s *decomp.Settings, want float64) *vrp.Solution {
	t.Helper()
	sol, err := vrp.Solve(t.Context(), in, s)
	if err != nil {
		t.Fatal(err)
	}
	if math.IsInf(want, 1) != (sol.Status == master.Infeasible) ||
		sol.Status != master.Infeasible && (sol.Status != master.Optimal || math.Abs(sol.Objective-want) > 1e-7*max(1, want)) {
		t.Fatalf("got %v %g (%s), want %g", sol.Status, sol.Objective, sol.Reason, want)
	}
	verified(t, in, sol)
	return sol
}

func verified(t *testing.T, in *vrp.Instance, sol *vrp.Solution) {
	t.Helper()
	report, err := vrp.Verify(in, sol)
	if err == nil {
		err = report.Err()
	}
	if err != nil {
		t.Fatalf("%v answer: %v", sol.Status, err)
	}
}

// cases is n, or about a fifth of it in a short run.
func cases(n int) int {
	if testing.Short() {
		return 1 + n/5
	}
	return n
}

func TestAgainstBruteForce(t *testing.T) {
	seeds, statuses := cases(200), map[master.Status]int{}
	for seed := range uint64(seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 2))
			in := randomInstance(rng, 1+max(rng.IntN(11), rng.IntN(11)))
			routes := shortestRoutes(in)
			optimum := bestPartition(in, routes)
			statuses[solved(t, in, &decomp.Settings{Audit: true}, optimum).Status]++
			solved(t, in, &decomp.Settings{Audit: true, Relax: true}, explicitRelaxation(t, in, routes))

			// With no heuristic and few cuts, the optimum has to survive narrowing and branching.
			p := vrp.BareProblem(in, int(seed%3))
			if p == nil {
				return
			}
			sol, err := decomp.Solve(t.Context(), p, &decomp.Settings{Audit: true})
			if err != nil {
				t.Fatal(err)
			}
			if sol.Status == master.Limit || sol.Objective != optimum && !(math.Abs(sol.Objective-optimum) < 1e-6) {
				t.Errorf("without the heuristic: got %v %g (%s), want %g", sol.Status, sol.Objective, sol.Reason, optimum)
			}
		})
	}
	if statuses[master.Optimal] < seeds/2 || statuses[master.Infeasible] < seeds/20 {
		t.Errorf("the instances lack variety: %v", statuses)
	}
}

func generated(tb testing.TB, r vrp.Recipe) *vrp.Instance {
	in, err := vrp.Generate(r)
	if err != nil {
		tb.Fatal(err)
	}
	return in
}

// Beyond brute force, the full method must agree with plain branch and price.
func TestCutsKeepTheOptimum(t *testing.T) {
	for seed := range uint64(cases(6)) {
		in := generated(t, vrp.Recipe{Seed: seed, Customers: 20, PerRoute: 5, Windows: seed%2 == 0})
		plain, err := decomp.Solve(t.Context(), vrp.BareProblem(in, 0), nil)
		if err != nil || plain.Status != master.Optimal {
			t.Fatal(plain, err)
		}
		one := solved(t, in, &decomp.Settings{Threads: 1}, plain.Objective)
		if many := solved(t, in, &decomp.Settings{Threads: 4}, plain.Objective); !reflect.DeepEqual(one.Routes, many.Routes) {
			t.Errorf("seed %d: the routes depend on the threads", seed)
		}
	}
}

func TestEveryStopBracketsTheOptimum(t *testing.T) {
	in := generated(t, vrp.Recipe{Seed: 4, Customers: 25, PerRoute: 5})
	full, err := vrp.Solve(t.Context(), in, nil)
	if err != nil {
		t.Fatal(err)
	}
	for rounds := 0; rounds < full.Rounds; rounds += 1 + full.Rounds/8 {
		ctx, cancel := context.WithCancel(t.Context())
		if rounds == 0 {
			cancel()
		}
		sol, err := vrp.Solve(ctx, in, &decomp.Settings{Progress: func(p decomp.Progress) {
			if p.Rounds >= rounds {
				cancel()
			}
		}})
		if cancel(); err != nil {
			t.Fatal(err)
		}
		if !(sol.Bound > 0 && sol.Bound <= full.Objective && sol.Objective >= full.Objective && len(sol.Routes) > 0) {
			t.Errorf("after %d rounds: %g and %g do not bracket %g", rounds, sol.Bound, sol.Objective, full.Objective)
		}
		verified(t, in, sol)
	}
}

func TestThereAreRoutesAtOnce(t *testing.T) {
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	for seed := range uint64(cases(3)) {
		sol, err := vrp.Solve(stopped, generated(t, vrp.Recipe{Seed: seed, Customers: 250, PerRoute: 2}), nil)
		if err != nil || sol.Gap() > 0.5 {
			t.Fatalf("got %+v and %v, want a solution within a factor of 2 of its bound", sol.Summary, err)
		}
	}
}

func TestAStoppedSolveDoesNotBuildTheModel(t *testing.T) {
	const customers = 200
	in := generated(t, vrp.Recipe{Seed: 1, Customers: customers, Windows: true})
	stopped, cancel := context.WithCancelCause(t.Context())
	cancel(errors.New("shutting down"))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	sol, err := vrp.Solve(stopped, in, nil)
	runtime.ReadMemStats(&after)
	if err != nil || sol.Reason != "shutting down" || len(sol.Routes) == 0 {
		t.Fatalf("got %+v and %v, want routes and the cause", sol, err)
	}
	// The tables of trips take some 40 bytes for each pair of nodes, and the model four times as many.
	if perPair := (after.TotalAlloc - before.TotalAlloc) / (customers * customers); perPair > 80 {
		t.Errorf("it allocated %d bytes for each pair of nodes", perPair)
	}
	verified(t, in, sol)
}

func TestOneRoomyVehicleMakesATour(t *testing.T) {
	in := generated(t, vrp.Recipe{Seed: 1, Customers: 11, PerRoute: 1000})
	solved(t, in, nil, bestPartition(in, shortestRoutes(in)))
}

func TestSolveFromKeepsTheEarlierRoutes(t *testing.T) {
	in := generated(t, vrp.Recipe{Seed: 4, Customers: 25, PerRoute: 5})
	earlier, err := vrp.Solve(t.Context(), in, nil)
	if err != nil {
		t.Fatal(err)
	}
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	if sol, err := vrp.SolveFrom(stopped, in, earlier, nil); err != nil || sol.Objective != earlier.Objective {
		t.Errorf("with no time to search: got %+v and %v, want the objective %g", sol, err, earlier.Objective)
	}
	if in, err = in.First(15); err != nil {
		t.Fatal(err)
	}
	in.Capacity -= 10
	warm, err := vrp.SolveFrom(t.Context(), in, earlier, nil)
	if err != nil {
		t.Fatal(err)
	}
	solved(t, in, nil, warm.Objective)
}

// line has customers at 10 and 20 on a line from the depot.
func line() *vrp.Instance {
	return &vrp.Instance{
		Nodes: []vrp.Node{{}, {X: 10, Demand: 0.1}, {X: 20, Demand: 0.2}}, Capacity: 0.3,
		Windows: []vrp.Window{{Due: 100}, {Due: 100}, {Due: 100}},
	}
}

func TestEdgeCases(t *testing.T) {
	for _, c := range []struct {
		name   string
		change func(*vrp.Instance)
		want   float64
		reason string
	}{
		{"decimals that fit exactly", func(*vrp.Instance) {}, 40, ""},
		{"thirds that fit exactly", func(in *vrp.Instance) { in.Nodes[1].Demand, in.Nodes[2].Demand, in.Capacity = 1.0/3, 2.0/3, 1 }, 40, ""},
		{"a hair too heavy", func(in *vrp.Instance) { in.Capacity = 0.29999999 }, 60, ""},
		{"no customers", func(in *vrp.Instance) { in.Nodes, in.Windows = in.Nodes[:1], nil }, 0, ""},
		{"all on one spot", func(in *vrp.Instance) { clear(in.Nodes) }, 0, ""},
		{"reached only through another", func(in *vrp.Instance) {
			in.Distances, in.Windows[2].Due = [][]float64{{0, 1, 50}, {1, 0, 1}, {7, 1, 0}}, 2
		}, 9, ""},
		{"too heavy", func(in *vrp.Instance) { in.Nodes[2].Demand = 1 }, math.Inf(1), "customer 2: its demand is 1,"},
		{"too far", func(in *vrp.Instance) { in.Windows[2].Due = 19 }, math.Inf(1), "customer 2: it is due at 19"},
		{"no way back", func(in *vrp.Instance) { in.Windows[1].Ready = 95 }, math.Inf(1), "customer 1: a vehicle that serves it alone is back at 105"},
		{"idle vehicles", func(in *vrp.Instance) { in.MinVehicles = 3 }, math.Inf(1), "more vehicles"},
		{"a small fleet", func(in *vrp.Instance) { in.MaxVehicles, in.Capacity = 1, 0.2 }, math.Inf(1), "add up to 0.3"},
		{"two places at once", func(in *vrp.Instance) {
			in.MaxVehicles, in.Windows[1], in.Windows[2].Due = 1, vrp.Window{Ready: 20, Due: 20}, 20
		}, math.Inf(1), "no set of routes"},
	} {
		t.Run(c.name, func(t *testing.T) {
			in := line()
			c.change(in)
			if sol := solved(t, in, nil, c.want); !strings.Contains(sol.Reason, c.reason) {
				t.Errorf("the reason is %q, want %q", sol.Reason, c.reason)
			}
		})
	}
}

func TestBadInstances(t *testing.T) {
	for want, spoil := range map[string]func(*vrp.Instance){
		"no depot":                       func(in *vrp.Instance) { in.Nodes = nil },
		"customer 1: the demand is -1":   func(in *vrp.Instance) { in.Nodes[1].Demand = -1 },
		"customer 2: the position (NaN":  func(in *vrp.Instance) { in.Nodes[2].X = math.NaN() },
		"a depot's must be 0":            func(in *vrp.Instance) { in.Nodes[0].Demand = 1 },
		"the capacity is 0":              func(in *vrp.Instance) { in.Capacity = 0 },
		"from 101 to 100 is empty":       func(in *vrp.Instance) { in.Windows[1].Ready = 101 },
		"2 time windows":                 func(in *vrp.Instance) { in.Windows = in.Windows[:2] },
		"from 3 to 2 vehicles":           func(in *vrp.Instance) { in.MinVehicles, in.MaxVehicles = 3, 2 },
		"1 distances from the depot":     func(in *vrp.Instance) { in.Distances = [][]float64{{0}, {0}, {0}} },
		"customer 2: the distance is -4": func(in *vrp.Instance) { in.Distances = [][]float64{{0, 1, -4}, {1, 0, 1}, {1, 1, 0}} },
		"the limit is 1000000":           func(in *vrp.Instance) { in.Nodes, in.Windows = make([]vrp.Node, 1_000_002), nil },
		"which is no depot":              func(in *vrp.Instance) { in.Fleet = []vrp.Vehicle{{Capacity: 1, Depot: 1}} },
		"a pair needs two":               func(in *vrp.Instance) { in.Stops = []vrp.Stop{{}, {DeliverTo: 7}, {}} },
		"a load in 2 dimensions":         func(in *vrp.Instance) { in.Stops = []vrp.Stop{{}, {MoreDemand: []float64{1}}, {}} },
	} {
		in := line()
		spoil(in)
		if _, err := vrp.Solve(t.Context(), in, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestVerifyFindsEachFault(t *testing.T) {
	for want, spoil := range map[string]func(*vrp.Instance, *vrp.Solution){
		"not served exactly once": func(_ *vrp.Instance, s *vrp.Solution) { s.Routes = s.Routes[1:] },
		"wrong number of times": func(_ *vrp.Instance, s *vrp.Solution) {
			s.Routes[0].Use = 0.5
			s.Routes = append(s.Routes, s.Routes[0])
		},
		"number of vehicles":    func(in *vrp.Instance, _ *vrp.Solution) { in.MaxVehicles = 1 },
		"capacity exceeded":     func(in *vrp.Instance, _ *vrp.Solution) { in.Capacity /= 2 },
		"time window missed":    func(in *vrp.Instance, _ *vrp.Solution) { in.Windows[0].Due /= 2 },
		"stated distance":       func(_ *vrp.Instance, s *vrp.Solution) { s.Routes[0].Distance-- },
		"stated objective":      func(_ *vrp.Instance, s *vrp.Solution) { s.Objective-- },
		"what the duals prove":  func(_ *vrp.Instance, s *vrp.Solution) { s.Proof.Duals[3] += 50 },
		"is not what the duals": func(_ *vrp.Instance, s *vrp.Solution) { s.Proof.Bound /= 2 },
		"route cheaper than":    func(_ *vrp.Instance, s *vrp.Solution) { s.Proof.Cheapest = 1 },
		"bound above the":       func(_ *vrp.Instance, s *vrp.Solution) { s.Bound++ },
		"has customer 99":       func(_ *vrp.Instance, s *vrp.Solution) { s.Routes[0].Customers[0] = 99 },
		"duals that cancel": func(_ *vrp.Instance, s *vrp.Solution) {
			for i := range s.Proof.Duals {
				s.Proof.Duals[i] = -1e17
			}
			s.Proof.Cheapest = 1e17
		},
		"no proof of infeas": func(_ *vrp.Instance, s *vrp.Solution) { s.Status, s.Routes = master.Infeasible, nil },
	} {
		in := generated(t, vrp.Recipe{Seed: 1, Customers: 12, PerRoute: 4, Windows: true})
		sol, err := vrp.Solve(t.Context(), in, nil)
		if err != nil {
			t.Fatal(err)
		}
		spoil(in, sol)
		report, err := vrp.Verify(in, sol)
		if err == nil {
			err = report.Err()
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, r := range []vrp.Recipe{{Seed: 1, Customers: 50}, {Seed: 1, Customers: 80, Windows: true}} {
		b.Run(fmt.Sprintf("customers=%d,windows=%t", r.Customers, r.Windows), func(b *testing.B) {
			in := generated(b, r)
			for b.Loop() {
				if sol, err := vrp.Solve(b.Context(), in, nil); err != nil || sol.Status != master.Optimal {
					b.Fatal(sol, err)
				}
			}
		})
	}
}
