package vrp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/vrp/internal/ruin"
)

// A heuristic runs ruin and recreate: once from nothing, and then from the routes that the master uses most.
// Its effort follows the counts of the search, and never the clock.
type heuristic struct {
	*network
	oracle *pricing.ResourcePaths
	search *ruin.Search

	best   [][]int
	length float64

	earned, spent float64 // iterations
	pivots        int
	runs          int
}

func newHeuristic(n *network, oracle *pricing.ResourcePaths) *heuristic {
	return &heuristic{network: n, oracle: oracle, search: ruin.New(&n.Problem, 1), length: math.Inf(1)}
}

// watch makes the heuristic earn iterations from the work that the search reports.
func (h *heuristic) watch(s *decomp.Settings) {
	report := s.Progress
	s.Progress = func(p decomp.Progress) {
		h.earned += 2.5 * float64(p.Pivots-h.pivots+20)
		h.pivots = p.Pivots
		if report != nil {
			report(p)
		}
	}
}

// first makes the routes to start from.
func (h *heuristic) first(ctx context.Context, relaxed bool) *decomp.Plan {
	iterations := h.Nodes * min(h.Nodes, 100) * 2
	plan := h.run(ctx, nil, iterations, 2)
	if plan == nil {
		plan = &decomp.Plan{}
	}
	plan.Uses = append(plan.Uses, h.uses(h.search.Pool(20*h.Nodes), 0)...)
	return plan
}

// Round implements decomp.Heuristic.
func (h *heuristic) Round(ctx context.Context, x cutting.Point) (*decomp.Plan, error) {
	work, _ := h.oracle.Effort()
	h.earned += float64(work) * 1e-4
	iterations := h.Nodes * 60
	if h.runs > 0 && h.earned < h.spent+float64(iterations) {
		return nil, nil
	}
	h.runs++
	h.spent += float64(iterations)
	return h.run(ctx, h.disjoint(x.Uses), iterations, [...]float64{0.2, 0.5, 0.1, 1}[h.runs%4]), nil
}

// disjoint takes the routes in the order of their use, each without the customers that are taken already.
func (h *heuristic) disjoint(uses []pricing.Use) [][]int {
	uses = slices.Clone(uses)
	slices.SortStableFunc(uses, func(a, b pricing.Use) int { return cmp.Compare(b.Times, a.Times) })
	taken := make([]bool, h.Nodes)
	var routes [][]int
	for _, u := range uses {
		all := customersOf(u.Column)
		free := slices.DeleteFunc(slices.Clone(all), func(v int) bool { return taken[v] })
		if 3*len(free) < 2*len(all) {
			continue
		}
		for _, v := range free {
			taken[v] = true
		}
		routes = append(routes, free)
	}
	return routes
}

// run returns a plan if it finds routes that are better than any before.
func (h *heuristic) run(ctx context.Context, start [][]int, iterations int, heat float64) *decomp.Plan {
	routes, length := h.search.Run(ctx, start, iterations, heat)
	if length >= h.length {
		return nil
	}
	h.best, h.length = routes, length
	return &decomp.Plan{Uses: h.uses(routes, 1)}
}

// uses makes columns of routes, but for any that the oracle, which has the last word on what fits, refuses.
func (h *heuristic) uses(routes [][]int, times float64) []pricing.Use {
	var uses []pricing.Use
	for _, customers := range routes {
		if column, err := h.oracle.Column(slices.Concat([]int{0}, customers, []int{0})); err == nil {
			uses = append(uses, pricing.Use{Column: column, Times: times})
		}
	}
	return uses
}
