package vrp

import (
	"math"
	"slices"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// A Solution is the best routes found, with the proof of a bound.
type Solution struct {
	decomp.Summary `json:"-"`

	// Relaxed says that this answers the relaxation, in which routes may be used in fractions.
	Relaxed bool `json:"relaxed"`

	// Routes is in the order of their first customers, and empty if no solution was found.
	Routes []Route `json:"routes"`

	// Unserved lists the customers that no vehicle can serve, if that is why the instance is infeasible.
	Unserved []int `json:"unserved,omitempty"`

	// Proof is nil if counting shows the instance to be infeasible, or if it took branching.
	Proof *Proof `json:"proof,omitempty"`
}

// A Route leaves the depot, serves its customers in order, and returns.
type Route struct {
	Customers []int   `json:"customers"`
	Use       float64 `json:"use"` // 1, or a fraction in a relaxation
	Distance  float64 `json:"distance"`
	Load      float64 `json:"load"`
}

// A Proof is a set of duals that bounds the length of every solution from below. For an infeasible instance they
// give a positive bound when all distances are taken as zero.
type Proof struct {
	// Cheapest is a price that no route is below, when the duals are taken off its length. Bound is what follows
	// from that, before any rounding or branching.
	Cheapest float64 `json:"cheapest"`
	Bound    float64 `json:"bound"`

	// Duals has an entry for each customer, with customer 1 first.
	Duals []float64 `json:"duals"`

	CapacityCuts []CapacityCut `json:"capacity_cuts,omitempty"`
	SubsetRows   []SubsetRow   `json:"subset_rows,omitempty"`
}

// A CapacityCut says that the trips among its customers are at most their number less the vehicles that they need.
type CapacityCut struct {
	Customers []int   `json:"customers"`
	Dual      float64 `json:"dual"`
}

// A SubsetRow is a cut with the rule that [pricing.NewSubsetRow] makes of Customers and Memory.
type SubsetRow struct {
	Customers []int    `json:"customers"`
	Memory    [][2]int `json:"memory"`
	Dual      float64  `json:"dual"`
}

// route measures the route through the customers.
func (in *Instance) route(customers []int, use float64) Route {
	r, at := Route{Customers: customers, Use: use}, 0
	for _, v := range customers {
		r.Distance += in.Distance(at, v)
		r.Load += in.Nodes[v].Demand
		at = v
	}
	r.Distance += in.Distance(at, 0)
	return r
}

// routesOf gives the customers and the use of each column.
func routesOf(uses []pricing.Use) []Route {
	routes := make([]Route, len(uses))
	for i, u := range uses {
		nodes := pricing.ResourcePathNodes(u.Column)
		routes[i] = Route{Customers: nodes[1 : len(nodes)-1], Use: u.Times}
	}
	return routes
}

// solution puts the framework's answer in the instance's terms.
func (n *network) solution(in *Instance, found *decomp.Solution, routes []Route, relaxed bool) *Solution {
	s := &Solution{Summary: found.Summary, Relaxed: relaxed, Routes: []Route{}}
	for _, r := range routes {
		if !relaxed {
			r.Use = math.Round(r.Use)
		}
		if r.Use > 0 {
			r = in.route(r.Customers, r.Use)
			r.Distance = n.tidy(r.Distance)
			s.Routes = append(s.Routes, r)
		}
	}
	slices.SortFunc(s.Routes, func(a, b Route) int { return slices.Compare(a.Customers, b.Customers) })
	switch {
	case found.Farkas != nil:
		s.Proof = n.proof(found.Farkas, found.Cuts, farkasMargin*num.Largest(found.Farkas))
	case s.Status == master.Infeasible: // it took branching, and there is no proof to give
	default:
		s.Proof = n.simpleProof()
		if found.Duals != nil && found.RootBound >= s.Proof.Bound {
			s.Proof = n.proof(found.Duals, found.Cuts, found.RootBound)
		}
		s.Bound = min(max(s.Bound, s.Proof.Bound), s.Objective)
	}
	s.Objective, s.Bound = n.tidy(s.Objective), n.tidy(s.Bound)
	return s
}

// tidy removes the error that adding decimals in binary leaves in a multiple of the step.
func (n *network) tidy(x float64) float64 {
	if scale := math.Round(1 / n.step); n.step > 0 && math.Abs(x-math.Round(x*scale)/scale) <= 100*decimalTolerance*x {
		return math.Round(x*scale) / scale
	}
	return x
}
