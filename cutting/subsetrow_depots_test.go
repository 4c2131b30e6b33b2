package cutting_test

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// twoDepots has customers 0 to 8 and then two depots. A route serves at most perRoute customers.
type twoDepots [customers + 2]complex128

const customers, perRoute, routeCost = 9, 4, 10

func (d *twoDepots) distance(u, v int) float64 {
	return math.Round(math.Hypot(real(d[u]-d[v]), imag(d[u]-d[v])))
}

// optimum tries every route, and then every partition.
func (d *twoDepots) optimum() float64 {
	best := slices.Repeat([]float64{math.Inf(1)}, 1<<customers)
	var walk func(depot, at int, set uint, length float64)
	walk = func(depot, at int, set uint, length float64) {
		best[set] = min(best[set], length+d.distance(at, depot))
		for v := 0; v < customers && bits.OnesCount(set) < perRoute; v++ {
			if set>>v&1 == 0 {
				walk(depot, v, set|1<<v, length+d.distance(at, v))
			}
		}
	}
	walk(customers, customers, 0, routeCost)
	walk(customers+1, customers+1, 0, routeCost)
	for set := range best {
		for part := set; part > 0; part = (part - 1) & set {
			best[set] = min(best[set], best[part]+best[set&^part])
		}
	}
	return best[len(best)-1]
}

// problem gives each depot an oracle, whose node i+1 is customer orders[depot][i]. An element is an arc, of one depot
// or of both.
func (d *twoDepots) problem(t *testing.T, orders [2][]int, shareElements bool) *decomp.Problem {
	p := &decomp.Problem{}
	entering := make([][]pricing.Element, len(d))
	elements := map[[2]int]pricing.Element{}
	for k, order := range orders {
		if !shareElements {
			clear(elements)
		}
		places := append([]int{customers + k}, order...)
		g := &pricing.ResourceGraph{Windows: slices.Repeat([][]pricing.Window{{{Upper: perRoute}}}, len(places))}
		for tail, u := range places {
			for head, v := range places {
				if u == v {
					continue
				}
				if _, known := elements[[2]int{u, v}]; !known {
					elements[[2]int{u, v}] = p.AddInteger(d.distance(u, v))
					entering[v] = append(entering[v], elements[[2]int{u, v}])
				}
				g.Arcs = append(g.Arcs, pricing.ResourceArc{
					Tail: tail, Head: head, Element: elements[[2]int{u, v}],
					Cost: routeCost * float64(1-min(tail, 1)), Use: []float64{float64(min(head, 1))},
				})
			}
		}
		oracle, err := pricing.NewResourcePaths(g)
		if err != nil {
			t.Fatal(err)
		}
		p.AddSubproblem(oracle, decomp.Block{Max: customers, Step: 1})
	}
	for _, arcs := range entering[:customers] {
		p.Exactly(1, pricing.Sum(arcs...)...)
	}
	p.AtLeast((customers+perRoute-1)/perRoute, pricing.Sum(slices.Concat(entering[customers:]...)...)...)
	return p
}

func TestSubsetRowsWithTwoDepots(t *testing.T) {
	seeds := uint64(64)
	if testing.Short() {
		seeds = 24
	}
	spanning := 0 // cuts that count the paths of both depots
	for seed := range seeds {
		rng := rand.New(rand.NewPCG(seed, 9))
		var d twoDepots
		for v := range d {
			d[v] = complex(100*rng.Float64(), 100*rng.Float64())
		}
		orders := [2][]int{rng.Perm(customers), rng.Perm(customers)}
		alike, shared := seed%4 == 0, seed%8 < 4
		if alike {
			orders[1] = orders[0]
		}
		rows := &cutting.SubsetRows{Memory: cutting.Memory(seed % 3), SameNodes: alike && !shared}
		p := d.problem(t, orders, shared)
		p.Strengtheners = []cutting.Separator{cutting.SeparatorFunc(func(ctx context.Context, x cutting.Point) ([]cutting.Cut, error) {
			cuts, err := rows.Separate(ctx, x)
			for _, cut := range cuts {
				var counted [2]bool
				cut.Rule.Coefficients(x.Batch(), func(i int, _ float64) { counted[x.Uses[i].Subproblem] = true })
				if counted[0] && counted[1] && !alike {
					t.Errorf("seed %d: a cut counts the paths of both numberings", seed)
				} else if counted[0] && counted[1] && shared {
					spanning++
				}
			}
			return cuts, err
		})}
		sol, err := decomp.Solve(t.Context(), p, &decomp.Settings{Audit: true})
		if err != nil {
			t.Fatal(err)
		}
		if want := d.optimum(); sol.Status != master.Optimal || math.Abs(sol.Objective-want) > 1e-6 {
			t.Errorf("seed %d: got %v %g, want %g", seed, sol.Status, sol.Objective, want)
		}
	}
	if spanning == 0 {
		t.Error("no cut spans two depots that share their elements and their numbering")
	}
}
