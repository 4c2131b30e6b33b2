package vrp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/pricing"
)

func (n *network) proof(duals []float64, cuts []decomp.DualCut, bound float64) *Proof {
	p := &Proof{Bound: bound, Duals: duals}
	for _, cut := range cuts {
		if row, ok := cut.Rule.(*pricing.SubsetRow); ok {
			p.SubsetRows = append(p.SubsetRows, SubsetRow{Customers: row.Nodes(), Memory: row.Memory(), Dual: cut.Dual})
			continue
		}
		var customers []int
		for _, t := range cut.Terms {
			customers = append(customers, int(n.links[t.Element].Tail), int(n.links[t.Element].Head))
		}
		slices.Sort(customers)
		p.CapacityCuts = append(p.CapacityCuts, CapacityCut{Customers: slices.Clip(slices.Compact(customers)), Dual: cut.Dual})
	}
	if rest := bound - n.rightHandSide(p); rest < 0 {
		p.Cheapest = rest / float64(n.MaxRoutes)
	} else if n.MinRoutes > 0 {
		p.Cheapest = rest / float64(n.MinRoutes)
	}
	p.Bound = n.lagrangian(p, p.Cheapest)
	return p
}

// simpleProof gives a bound when the search is stopped before it has one. It charges each customer either its shortest
// trip, or its share by demand of the shortest round trip to it, which is the better where routes are short.
func (n *network) simpleProof() *Proof {
	near := slices.Repeat([]float64{math.Inf(1)}, n.Nodes)
	for e, l := range n.links {
		near[l.Tail], near[l.Head] = min(near[l.Tail], n.costs[e]), min(near[l.Head], n.costs[e])
	}
	open, never := make([]float64, n.Nodes), slices.Repeat([]float64{math.Inf(1)}, n.Nodes)
	radial := earliest(open, never, func(u, v int) float64 { return n.Distance[u*n.Nodes+v] })
	for v, back := range earliest(open, never, func(u, v int) float64 { return n.Distance[v*n.Nodes+u] }) {
		radial[v] = (radial[v] + back) * n.Demand[v] / n.Capacity
	}
	p, q := &Proof{Duals: near[1:]}, &Proof{Duals: radial[1:]}
	if p.Bound, q.Bound = n.rightHandSide(p), n.rightHandSide(q); q.Bound > p.Bound {
		return q
	}
	return p
}

// rightHandSide adds up the duals times the bounds of their rows. Here and in the prices, a cut's dual of the wrong
// sign counts as zero, since it would prove too much.
func (n *network) rightHandSide(p *Proof) (sum float64) {
	for _, dual := range p.Duals {
		sum += dual
	}
	for _, cut := range p.CapacityCuts {
		sum += min(cut.Dual, 0) * float64(len(cut.Customers)-n.vehiclesFor(cut.Customers))
	}
	for _, row := range p.SubsetRows {
		sum += min(row.Dual, 0) * float64(len(row.Customers)/2)
	}
	return sum
}

// rounding is about the error that floating point leaves in the proof's bound. Huge duals that cancel could hide in it.
func (n *network) rounding(p *Proof) float64 {
	size := float64(n.MaxRoutes) * math.Abs(p.Cheapest)
	for _, dual := range p.Duals {
		size += math.Abs(dual)
	}
	for _, cut := range p.CapacityCuts {
		size += math.Abs(cut.Dual) * float64(len(cut.Customers))
	}
	for _, row := range p.SubsetRows {
		size += math.Abs(row.Dual) * float64(len(row.Customers))
	}
	return 0x1p-52 * size
}

// lagrangian is the bound that the duals give if no route has a price below cheapest.
func (n *network) lagrangian(p *Proof, cheapest float64) float64 {
	return n.rightHandSide(p) + min(float64(n.MinRoutes)*cheapest, float64(n.MaxRoutes)*cheapest)
}

// provenCheapest searches for routes below the proof's cheapest price, with the distances multiplied by weight,
// and returns the price that holds in fact.
func (n *network) provenCheapest(p *Proof, weight float64, relaxed bool) (float64, error) {
	if relaxed && len(p.CapacityCuts)+len(p.SubsetRows) > 0 {
		return 0, errors.New("the proof has cuts, which do not hold in the relaxation")
	}
	q, err := n.dualPrices(p, weight)
	if err != nil {
		return 0, err
	}
	oracle, err := n.oracle(context.Background())
	if err != nil {
		return 0, err
	}
	q.Targets = []float64{p.Cheapest}
	for {
		result, err := oracle.Price(context.Background(), q)
		if err != nil {
			return 0, err
		}
		lowest := q.Targets[0]
		for _, c := range result.Columns {
			lowest = min(lowest, q.Price(c))
		}
		if result.Bounds != nil && (lowest == q.Targets[0] || result.Bounds[0] >= lowest) {
			return result.Bounds[0], nil
		}
		if lowest == q.Targets[0] {
			return 0, errors.New("the search for the cheapest route at the proof's duals needs too much memory")
		}
		q.Targets[0] = lowest
	}
}

// dualPrices folds the duals into the prices of the elements and the rules.
func (n *network) dualPrices(p *Proof, weight float64) (q pricing.Query, err error) {
	if len(p.Duals) != n.Nodes-1 {
		return q, fmt.Errorf("the proof has %d duals, and the instance has %d customers", len(p.Duals), n.Nodes-1)
	}
	duals := append([]float64{0}, p.Duals...)
	for e, l := range n.links {
		q.Prices = append(q.Prices, weight*n.costs[e]-(duals[l.Tail]+duals[l.Head])/2)
	}
	for i, cut := range p.CapacityCuts {
		if err := checkCustomers(cut.Customers, n.Nodes); err != nil {
			return q, fmt.Errorf("capacity cut %d %w", i+1, err)
		}
		for _, t := range n.inside(cut.Customers) {
			q.Prices[t.Element] -= min(cut.Dual, 0)
		}
	}
	for i, row := range p.SubsetRows {
		if err := checkCustomers(row.Customers, n.Nodes); err != nil {
			return q, fmt.Errorf("subset row %d %w", i+1, err)
		}
		rule, err := pricing.NewSubsetRow(row.Customers, row.Memory)
		if err != nil {
			return q, err
		}
		q.Rules = append(q.Rules, pricing.PricedRule{Rule: rule, Price: -min(row.Dual, 0)})
	}
	if bound := n.lagrangian(p, p.Cheapest); math.IsNaN(bound) || math.IsInf(bound, 0) {
		return q, errors.New("the proof has a number that is not finite")
	}
	return q, nil
}
