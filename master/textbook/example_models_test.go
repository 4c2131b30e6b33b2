package textbook_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/textbook"
	"github.com/colgen/colgen/pricing"
)

var inf = math.Inf(1)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func solve(m *master.Model) *master.Solution {
	return must(textbook.Solve(context.Background(), m, nil))
}

// Fit a line to points of which one is wild. The least sum of errors ignores it; the least largest error does not.
func Example_regression() {
	points := [][2]float64{{0, 1}, {1, 3}, {2, 15}, {3, 7}, {4, 9}}
	for _, norm := range []string{"l1", "minimax"} {
		m := new(master.Model)
		slope, level := m.AddVar("slope", 0, -inf, inf), m.AddVar("level", 0, -inf, inf)
		var miss master.Var
		for i, p := range points {
			if norm == "l1" || i == 0 { // minimax has one variable for all errors
				miss = m.NonNegative("", 1)
			}
			m.AtLeast("", p[1], slope.Times(p[0]), level.Times(1), miss.Times(1))
			m.AtMost("", p[1], slope.Times(p[0]), level.Times(1), miss.Times(-1))
		}
		sol := solve(m)
		fmt.Printf("%s: y = %.4g x + %.4g, error %.4g\n", norm, sol.Values[slope], sol.Values[level], sol.Objective)
	}
	// Output:
	// l1: y = 2 x + 1, error 10
	// minimax: y = 2 x + 6, error 5
}

// A convex piecewise-linear function is the largest of its pieces, so its minimum is that of a variable above them all.
func Example_piecewiseLinear() {
	m := new(master.Model)
	x, height := m.AddVar("x", 0, -inf, inf), m.AddVar("height", 1, -inf, inf)
	for _, piece := range []struct{ slope, level float64 }{{-3, 9}, {-1, 5}, {0.5, -1}, {2, -10}} {
		m.AtLeast("", piece.level, height.Times(1), x.Times(-piece.slope))
	}
	sol := solve(m)
	fmt.Printf("%.4g at x = %.4g\n", sol.Objective, sol.Values[x])
	// Output: 1 at x = 4
}

// Finish a project soonest. The rows with a dual make the critical path.
func Example_scheduling() {
	tasks, days := []string{"dig", "walls", "order", "roof", "wire"}, []float64{3, 7, 5, 4, 2}
	m := new(master.Model)
	for _, task := range tasks {
		m.NonNegative(task, 0) // its start
	}
	end := m.NonNegative("end", 1)
	for _, order := range [][2]master.Var{{0, 1}, {1, 3}, {2, 3}, {1, 4}, {3, end}, {4, end}} {
		first, then := order[0], order[1]
		m.AtLeast(m.VarName(first)+" before "+m.VarName(then), days[first], then.Times(1), first.Times(-1))
	}
	sol := solve(m)
	fmt.Println(sol.Objective, "days")
	for i, dual := range sol.Duals {
		if dual > 0 {
			fmt.Println(m.Rows[i].Name)
		}
	}
	// Output:
	// 14 days
	// dig before walls
	// walls before roof
	// roof before end
}

// The network of the next examples leads from node 0 to node 3. Its numbers are lengths or capacities.
var (
	arcs    = []graphs.Ends{{Tail: 0, Head: 1}, {Tail: 0, Head: 2}, {Tail: 1, Head: 2}, {Tail: 1, Head: 3}, {Tail: 2, Head: 3}}
	numbers = []float64{3, 6, 1, 7, 4}
)

// Pull the target as far from the source as the arcs allow. The dual is a unit flow along the shortest path.
func Example_shortestPath() {
	m := &master.Model{Sense: master.Maximize}
	distance := []master.Var{m.AddVar("", 0, 0, 0), m.NonNegative("", 0), m.NonNegative("", 0), m.NonNegative("", 1)}
	for a, arc := range arcs {
		m.AtMost("", numbers[a], distance[arc.Head].Times(1), distance[arc.Tail].Times(-1))
	}
	sol := solve(m)
	fmt.Println("distance", sol.Objective, "along", sol.Duals)
	fmt.Println("the dual LP gives", solve(must(m.Dual())).Objective)
	// Output:
	// distance 8 along [1 0 1 0 1]
	// the dual LP gives 8
}

// The duals of the capacities mark a minimum cut.
func Example_maximumFlow() {
	m := &master.Model{Sense: master.Maximize}
	balance := make([][]master.Term, 4)
	for a, arc := range arcs {
		flow := m.NonNegative("", 0)
		if arc.Tail == 0 {
			m.Vars[flow].Cost = 1
		}
		m.AtMost("", numbers[a], flow.Times(1))
		balance[arc.Tail], balance[arc.Head] = append(balance[arc.Tail], flow.Times(-1)), append(balance[arc.Head], flow.Times(1))
	}
	m.Exactly("", 0, balance[1]...)
	m.Exactly("", 0, balance[2]...)
	sol := solve(m)
	fmt.Println("flow", sol.Objective, "across", sol.Duals[:len(arcs)])
	// Output: flow 7 across [1 0 0 0 1]
}

// The LP of a minimum cut has whole vertices without being asked, and its duals are a maximum flow.
func Example_minimumCut() {
	m := new(master.Model)
	side := []master.Var{m.AddVar("", 0, 1, 1), m.AddVar("", 0, -inf, inf), m.AddVar("", 0, -inf, inf), m.AddVar("", 0, 0, 0)}
	for a, arc := range arcs {
		cut := m.NonNegative("", numbers[a])
		m.AtLeast("", 0, cut.Times(1), side[arc.Tail].Times(-1), side[arc.Head].Times(1))
	}
	sol := solve(m)
	fmt.Println("cut", sol.Objective, "around", sol.Values[:4], "with flows", sol.Duals)
	// Output: cut 7 around [1 0 1 0] with flows [3 4 0 3 4]
}

// With a variable for each path, the columns are too many to list. A shortest path under the duals is the next one.
func Example_maximumFlowByPaths() {
	p := decomp.Problem{Sense: master.Maximize}
	for _, capacity := range numbers {
		p.AddRow(-inf, capacity, p.AddElement(0).Times(1))
	}
	paths := pricing.Paths{Graph: must(graphs.NewDigraph(4, arcs)), Cost: 1}
	p.AddSubproblem(paths.Oracle(0, 3), decomp.Block{Max: inf})
	sol := must(decomp.Solve(context.Background(), &p, nil))
	fmt.Printf("flow %.4g on the arcs %.4g\n", sol.Objective, sol.Values)
	// Output: flow 7 on the arcs [3 4 0 3 4]
}

// One half everywhere meets every edge's row, so the relaxation of independent set is weak: n/2 even on a clique.
func Example_independentSet() {
	m := &master.Model{Sense: master.Maximize}
	for v := range master.Var(6) {
		m.Vars = append(m.Vars, master.Variable{Cost: 1, Upper: 1, Integer: true})
		for u := range v {
			m.AtMost("", 1, master.Sum(u, v)...)
		}
	}
	relaxed, whole := solve(m), must(decomp.Solve(context.Background(), decomp.FromModel(m), nil))
	fmt.Printf("relaxed %.4g at %.4g, whole %.4g\n", relaxed.Objective, relaxed.Values, whole.Objective)
	// Output: relaxed 3 at [0.5 0.5 0.5 0.5 0.5 0.5], whole 1
}

// The cheapest diet, and its dual: the prices of pure nutrients at which no food is a bargain and the diet costs the same.
func Example_diet() {
	m := new(master.Model)
	oats, milk, beans := m.NonNegative("oats", 3), m.NonNegative("milk", 9), m.NonNegative("beans", 7)
	m.AtLeast("energy", 20, oats.Times(4), milk.Times(2), beans.Times(3))
	m.AtLeast("protein", 12, oats.Times(1), milk.Times(2), beans.Times(3))
	m.AtLeast("calcium", 4, milk.Times(4), beans.Times(1))
	diet, pills := solve(m), solve(must(m.Dual()))
	fmt.Printf("amounts %.3g cost %.4g\n", diet.Values, diet.Objective)
	fmt.Printf("prices %.3g earn %.4g\n", pills.Values, pills.Objective)
	// Output:
	// amounts [2.67 0.267 2.93] cost 30.93
	// prices [0.367 1.53 1.3] earn 30.93
}

// A flow of least cost has a row for each node. The duals are potentials: an arc that is neither empty nor full costs
// exactly their difference.
func Example_minimumCostFlow() {
	m := new(master.Model)
	for _, supply := range []float64{4, 0, 0, -4} {
		m.Exactly("", supply)
	}
	for _, a := range []struct {
		from, to       int
		cost, capacity float64
	}{{0, 1, 2, 4}, {0, 2, 2, 2}, {1, 2, 1, 2}, {1, 3, 3, 3}, {2, 3, 1, 3}} {
		flow := m.AddVar("", a.cost, 0, a.capacity)
		m.Rows[a.from].Terms = append(m.Rows[a.from].Terms, flow.Times(1))
		m.Rows[a.to].Terms = append(m.Rows[a.to].Terms, flow.Times(-1))
	}
	sol := solve(m)
	fmt.Printf("flows %g cost %g\n", sol.Values, sol.Objective)
	fmt.Printf("a further unit costs %g\n", sol.Duals[0]-sol.Duals[3])
	// Output:
	// flows [2 2 1 1 3] cost 15
	// a further unit costs 5
}

// A matching takes at most one edge at each node. On a triangle the relaxation has a vertex that is no matching.
func ExampleExtremes() {
	m := new(master.Model)
	ab, bc, ca := m.NonNegative("ab", 0), m.NonNegative("bc", 0), m.NonNegative("ca", 0)
	m.AtMost("a", 1, master.Sum(ab, ca)...)
	m.AtMost("b", 1, master.Sum(ab, bc)...)
	m.AtMost("c", 1, master.Sum(bc, ca)...)
	for _, x := range must(textbook.Extremes(context.Background(), m)).Points {
		fmt.Println(x[ab].RatString(), x[bc].RatString(), x[ca].RatString())
	}
	// Output:
	// 0 0 0
	// 0 0 1
	// 0 1 0
	// 1/2 1/2 1/2
	// 1 0 0
}
