package vrp

import (
	"context"
	"math"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/internal/grace"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// Solve finds the shortest routes. With Settings.Relax it solves the linear program over all elementary routes,
// with no cuts. Nil settings are good settings; their Start, Duals and Cuts are not used, see [SolveFrom].
// If ctx ends first, the solution has the best routes and bound so far, and the status Limit.
func Solve(ctx context.Context, in *Instance, settings *decomp.Settings) (*Solution, error) {
	return SolveFrom(ctx, in, nil, settings)
}

// SolveFrom is Solve, starting from the solution of a similar instance, which may be nil. Customers are matched by
// their numbers. The earlier routes that still fit are kept, and the other customers are put where they add the least.
func SolveFrom(ctx context.Context, in *Instance, earlier *Solution, settings *decomp.Settings) (*Solution, error) {
	if err := in.validate(); err != nil {
		return nil, err
	}
	var s decomp.Settings
	if settings != nil {
		s = *settings
	}
	n := newNetwork(in)
	if reason, unserved := n.obstacle(in); reason != "" {
		summary := decomp.Summary{Status: master.Infeasible, Reason: reason, Objective: math.Inf(1), Bound: math.Inf(-1)}
		return &Solution{Summary: summary, Relaxed: s.Relax, Routes: []Route{}, Unserved: unserved}, nil
	}
	if n.Nodes == 1 {
		summary := decomp.Summary{Status: master.Optimal}
		return &Solution{Summary: summary, Relaxed: s.Relax, Routes: []Route{}, Proof: n.simpleProof()}, nil
	}
	h := newHeuristic(n)
	if earlier != nil {
		h.adopt(ctx, earlier.Routes)
	}
	h.first(ctx)
	return n.search(ctx, in, h, &s)
}

// search goes on from the heuristic's routes. A large model takes seconds to build, so those routes are the answer if
// ctx ends before that, unless a checkpoint may hold better ones.
func (n *network) search(ctx context.Context, in *Instance, h *heuristic, s *decomp.Settings) (*Solution, error) {
	building := ctx
	if s.Checkpoint != nil && s.Checkpoint.Resumed() {
		building = context.WithoutCancel(ctx)
	}
	oracle, err := n.oracle(building)
	if building.Err() != nil {
		stopped := &decomp.Solution{Summary: decomp.Summary{Reason: grace.Reason(ctx), Objective: h.length, Bound: math.Inf(-1)}}
		var routes []Route
		for _, customers := range h.best {
			routes = append(routes, Route{Customers: customers, Use: 1})
		}
		return n.solution(in, stopped, routes, s.Relax), nil
	}
	if err != nil {
		return nil, err
	}
	p := n.problem(oracle)
	p.Heuristic = h
	h.watch(s)
	s.Start, s.Duals, s.Cuts = h.start(oracle), n.shares(h.best), nil
	found, err := decomp.Solve(ctx, p, s)
	if err != nil {
		return nil, err
	}
	if found.Status == master.Infeasible {
		found.Reason = "no set of routes serves every customer with the vehicles allowed"
	}
	return n.solution(in, found, routesOf(found.Uses), s.Relax), nil
}

// Oracles returns the oracle that Solve uses, for a worker on another machine.
func Oracles(in *Instance) ([]pricing.Oracle, error) {
	if err := in.validate(); err != nil {
		return nil, err
	}
	oracle, err := newNetwork(in).oracle(context.Background())
	if err != nil {
		return nil, err
	}
	return []pricing.Oracle{oracle}, nil
}

// problem states the routing problem. Row v-1 says that half of the trips to and from customer v add up to one.
func (n *network) problem(oracle *pricing.ResourcePaths) *decomp.Problem {
	p := &decomp.Problem{ObjectiveStep: n.step, Brancher: decomp.BrancherFunc(n.branch)}
	p.Elements = make([]decomp.Element, 0, len(n.links))
	trips := make([][]pricing.Term, n.Nodes)
	for v := range trips {
		trips[v] = make([]pricing.Term, 0, 2*len(n.links)/n.Nodes)
	}
	for e, l := range n.links {
		half := pricing.Term{Element: p.AddInteger(n.costs[e]), Coef: 0.5}
		trips[l.Tail], trips[l.Head] = append(trips[l.Tail], half), append(trips[l.Head], half)
	}
	for _, terms := range trips[1:] {
		p.AddRow(1, 1, terms...)
	}
	p.AddSubproblem(oracle, decomp.Block{Min: float64(n.MinRoutes), Max: float64(n.MaxRoutes), Step: 1})
	p.Subproblems[0].Name = "routes"
	p.Strengtheners = []cutting.Separator{
		&cutting.CapacityCuts{Edges: n.links, Demands: n.Demand, Capacity: n.Capacity},
		&subsetRows{oracle: oracle},
	}
	return p
}

// shares guesses the duals: each route's length is shared among its customers, by the detour that each causes and
// by its demand times its distance from the depot.
func (n *network) shares(routes [][]int) []float64 {
	if routes == nil {
		return nil
	}
	duals := make([]float64, n.Nodes-1)
	trip := func(u, v int) float64 { return n.Distance[u*n.Nodes+v] }
	for _, customers := range routes {
		stops := append(append([]int{0}, customers...), 0)
		length, total := trip(0, customers[0]), 0.0
		for i, v := range customers {
			before, after := stops[i], stops[i+2]
			duals[v-1] = (trip(before, v)+trip(v, after))/2 + (trip(0, v)+trip(v, 0))*n.Demand[v]/n.Capacity
			length, total = length+trip(v, after), total+duals[v-1]
		}
		for _, v := range customers {
			if total > 0 {
				duals[v-1] *= length / total
			}
		}
	}
	return duals
}
