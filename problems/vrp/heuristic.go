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

const (
	// The first run has firstEffort iterations for each pair of a customer and one of up to 100 others, after a
	// sketch of sketchEffort a customer, which is there for an early stop. A later run has laterEffort a customer.
	firstEffort, sketchEffort, laterEffort = 2, 10, 60

	// firstHeat is the first run's temperature, in mean trips.
	firstHeat = 2

	// A pivot of the master earns perPivot iterations, and the work of an exact pricing perWork. That gives
	// the heuristic about a tenth of the time.
	perPivot, perWork, pivotsPerRound = 2.5, 1e-4, 20

	// pooledRoutes, for each customer, go from the first run into the first master. With only the best solution's,
	// it would stall for hundreds of rounds.
	pooledRoutes = 20
)

// laterHeats are the temperatures of the later runs, in turn.
var laterHeats = [...]float64{0.2, 0.5, 0.1, 1}

// A heuristic runs ruin and recreate: once from nothing, and then from the routes that the master uses most.
// Its effort follows the counts of the search, and never the clock.
type heuristic struct {
	*network
	oracle *pricing.ResourcePaths // nil until start
	search *ruin.Search

	best   [][]int
	length float64

	earned, spent float64 // iterations
	pivots        int
	runs          int
}

func newHeuristic(n *network) *heuristic {
	return &heuristic{network: n, search: ruin.New(&n.Problem, 1), length: math.Inf(1)}
}

// watch makes the heuristic earn iterations from the work that the search reports.
func (h *heuristic) watch(s *decomp.Settings) {
	report := s.Progress
	s.Progress = func(p decomp.Progress) {
		h.earned += perPivot * float64(p.Pivots-h.pivots+pivotsPerRound)
		h.pivots = p.Pivots
		if report != nil {
			report(p)
		}
	}
}

// adopt starts from those routes of another instance that fit this one.
func (h *heuristic) adopt(ctx context.Context, routes []Route) {
	routes = slices.DeleteFunc(slices.Clone(routes), func(r Route) bool { return !h.fits(r.Customers) })
	h.run(ctx, h.disjoint(routes), laterEffort*h.Nodes, laterHeats[0])
}

// first makes routes from nothing.
func (h *heuristic) first(ctx context.Context) {
	h.run(ctx, nil, sketchEffort*h.Nodes, laterHeats[0])
	h.run(ctx, nil, firstEffort*h.Nodes*min(h.Nodes, 100), firstHeat)
}

// start gives the routes so far as columns of the oracle, which the heuristic serves from then on.
func (h *heuristic) start(oracle *pricing.ResourcePaths) *decomp.Plan {
	h.oracle = oracle
	return &decomp.Plan{Uses: append(h.uses(h.best, 1), h.uses(h.search.Pool(pooledRoutes*h.Nodes), 0)...)}
}

// Round implements decomp.Heuristic.
func (h *heuristic) Round(ctx context.Context, x cutting.Point) (*decomp.Plan, error) {
	h.earned += float64(h.oracle.Effort().Work) * perWork
	iterations := laterEffort * h.Nodes
	if h.runs > 0 && h.earned < h.spent+float64(iterations) {
		return nil, nil
	}
	h.runs++
	h.spent += float64(iterations)
	if !h.run(ctx, h.disjoint(routesOf(x.Uses)), iterations, laterHeats[h.runs%len(laterHeats)]) {
		return nil, nil
	}
	return &decomp.Plan{Uses: h.uses(h.best, 1)}, nil
}

// disjoint sorts the routes by their use, and takes them in that order, each without the customers that are taken already.
func (h *heuristic) disjoint(used []Route) [][]int {
	slices.SortStableFunc(used, func(a, b Route) int { return cmp.Compare(b.Use, a.Use) })
	taken := make([]bool, h.Nodes)
	var routes [][]int
	for _, r := range used {
		free := slices.DeleteFunc(slices.Clone(r.Customers), func(v int) bool { return taken[v] })
		if 3*len(free) < 2*len(r.Customers) {
			continue
		}
		for _, v := range free {
			taken[v] = true
		}
		routes = append(routes, free)
	}
	return routes
}

// run reports whether it found routes that are better than any before.
func (h *heuristic) run(ctx context.Context, start [][]int, iterations int, heat float64) bool {
	routes, length := h.search.Run(ctx, start, iterations, heat)
	if length >= h.length {
		return false
	}
	h.best, h.length = routes, length
	return true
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
