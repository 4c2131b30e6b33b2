package mcf

import (
	"context"
	"math"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/internal/grace"
	"github.com/colgen/colgen/pricing"
)

// A Solution is a flow with its proof. Its objective is the cost, the concurrent factor or the total flow.
type Solution struct {
	decomp.Summary `json:"-"`

	// Arcs has an entry for each arc of the instance.
	Arcs []ArcFlow `json:"arcs"`

	// Commodities holds each pair of nodes that has a demand, in the order of the nodes.
	// It is empty if there is no flow to report.
	Commodities []Commodity `json:"commodities"`

	// Shortfall proves that the demands do not fit. It is nil unless the status is Infeasible.
	Shortfall *Shortfall `json:"shortfall,omitempty"`
}

// An ArcFlow is what an arc carries, and what its capacity is worth.
type ArcFlow struct {
	From string `json:"from"`
	To   string `json:"to"`

	// Load is the flow on the arc; in an undirected network, that of both directions together.
	Load float64 `json:"load"`

	// Price is the shadow price of the capacity: one more unit improves the objective by at most this much, and one
	// less worsens it by at least as much. It is never negative. The prices together prove the bound.
	Price float64 `json:"price"`
}

// A Commodity is the demand between two nodes, and the paths that serve it. Their flows add up to the demand
// for Cost, to the factor times the demand for Concurrent, and to no more than the demand for Throughput.
type Commodity struct {
	From   string  `json:"from"`
	To     string  `json:"to"`
	Demand float64 `json:"demand"`
	Paths  []Path  `json:"paths"`
}

// A Path is a list of the instance's arcs, in the order of travel, and the flow along it.
type Path struct {
	Arcs []graphs.Arc `json:"arcs"`
	Flow float64      `json:"flow"`
}

// A Shortfall is a set of weighted arcs that the demands cannot get round. Take the weights as lengths: however
// the demands travel, amount times length adds up to at least Need, but the arcs can carry only Capacity.
//
// If every weight is 1 it is a plain cut: Need must cross arcs that carry Capacity together.
// If there are no arcs, some demand has no path at all, and Need is its amount.
type Shortfall struct {
	Arcs     []graphs.Arc `json:"arcs"`
	Weights  []float64    `json:"weights"`
	Need     float64      `json:"need"`
	Capacity float64      `json:"capacity"`
}

// newSolution has the arcs, with no flow and no prices.
func (n *network) newSolution(summary decomp.Summary) *Solution {
	s := &Solution{Summary: summary, Arcs: make([]ArcFlow, len(n.Arcs)), Commodities: []Commodity{}}
	for a, arc := range n.Arcs {
		s.Arcs[a] = ArcFlow{From: n.nodeName(arc.From), To: n.nodeName(arc.To)}
	}
	return s
}

// stopped is the solution of a run that ends before it has a flow or a bound.
func (n *network) stopped(ctx context.Context) *Solution {
	worst := n.goal.sense.Sign() * math.Inf(1)
	s := n.newSolution(decomp.Summary{Reason: grace.Reason(ctx), Objective: worst, Bound: -worst})
	if n.goal.partial || n.goal.scaled { // to send nothing is feasible
		s.Objective = 0
		n.setFlows(s, nil, 0)
	}
	return s
}

// setFlows records the uses, which are in the order of their blocks, multiplied by a factor.
// It releases their columns as it goes, since on a large network they are most of the memory.
func (n *network) setFlows(s *Solution, uses []pricing.Use, factor float64) {
	s.Commodities = make([]Commodity, 0, n.commodities)
	for _, src := range n.sources {
		from := n.nodeName(int(src.node))
		for k, to := range src.to {
			s.Commodities = append(s.Commodities, Commodity{From: from, To: n.nodeName(int(to)), Demand: src.demands[k], Paths: []Path{}})
		}
	}
	paths := make([]Path, 0, len(uses))
	for i := range uses {
		use := &uses[i]
		path := Path{Arcs: make([]graphs.Arc, len(use.Column.Elements)), Flow: use.Times * factor}
		for j, e := range use.Column.Elements {
			a := n.arcOf(graphs.Arc(e))
			path.Arcs[j] = graphs.Arc(a)
			s.Arcs[a].Load += path.Flow
		}
		use.Column.Elements = nil
		paths = append(paths, path)
		c := &s.Commodities[n.sources[use.Subproblem].first+use.Column.Block]
		c.Paths = paths[len(paths)-1-len(c.Paths) : len(paths) : len(paths)]
	}
}
