package qroute

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/colgen/colgen/problems/vrp/internal/model"
)

// A Certificate is all that is needed to compute a bound again.
type Certificate struct {
	Resource Resource
	Unit     float64
	Duals    []float64 // for each node; those of depots are not read
	Rents    []float64 // for each kind of vehicle, the dual of its count
	Bound    float64
}

// Check computes the bound that a certificate proves.
func Check(ctx context.Context, p *model.Problem, c *Certificate) (float64, error) {
	if len(c.Duals) != p.Nodes || len(c.Rents) != len(p.Kinds) || !slices.Contains(resources(p), c.Resource) {
		return 0, errors.New("the proof does not have the instance's customers, vehicles and resources")
	}
	p = p.Trips()
	r := newRegions(ctx, p)
	g := newGrid(p, c.Resource, c.Unit, leastAmounts(p, c.Resource, r))
	if g == nil {
		return 0, errors.New("the proof's unit is not positive, or too small")
	}
	return newRelaxation(newTable(g, r, p.Neighbours(nearArcs))).evaluate(ctx, c.Duals, c.Rents, true)
}

// resources lists those that a relaxation of the problem can keep.
func resources(p *model.Problem) []Resource {
	switch {
	case p.Customers() > maxCustomers:
		return nil
	case p.Timed:
		return []Resource{Time, Load}
	}
	return []Resource{Load}
}

// A relaxation evaluates the Lagrangian function.
type relaxation struct {
	*table
	fewest int // routes

	walks  []walk  // for each last customer the cheapest, in the order of their prices
	visits []int32 // of the walks, end to end
}

type walk struct {
	price    float64
	last     int32
	kind     int
	from, to int // in visits
}

func newRelaxation(t *table) *relaxation { return &relaxation{table: t, fewest: t.FewestRoutes()} }

// evaluate is the Lagrangian function of the package's documentation. It is a bound only over all arcs.
func (r *relaxation) evaluate(ctx context.Context, duals, rents []float64, all bool) (float64, error) {
	value := 0.0
	r.walks, r.visits = r.walks[:0], r.visits[:0]
	for v := r.Depots; v < r.Nodes; v++ {
		value += min(duals[v], r.Stops[v].Prize)
		r.walks = append(r.walks, walk{price: math.Inf(1), last: int32(v)})
	}
	for k := range r.vehicles {
		kind, rent := &r.vehicles[k], max(rents[k], 0)
		value -= rent * float64(kind.Count)
		if err := r.fill(ctx, kind, duals, all); err != nil {
			return 0, err
		}
		for i := range r.walks {
			w := &r.walks[i]
			if price := r.ending(kind, w.last) + rent; price < w.price {
				w.price, w.kind = price, k
			}
		}
		for i := range r.walks {
			if w := &r.walks[i]; w.kind == k && w.price < math.Inf(1) {
				w.from = len(r.visits)
				r.visits = r.trace(r.visits, kind, w.last)
				w.to = len(r.visits)
			}
		}
	}
	for _, w := range r.chosen() {
		value += w.price
	}
	return value, nil
}

// chosen lists the walks of negative price, and more or fewer if the number of routes asks for that.
func (r *relaxation) chosen() []walk {
	slices.SortFunc(r.walks, func(a, b walk) int { return cmp.Compare(a.price, b.price) })
	negative, _ := slices.BinarySearchFunc(r.walks, 0, func(w walk, zero float64) int { return cmp.Compare(w.price, zero) })
	return r.walks[:min(max(negative, r.fewest), r.MaxRoutes, len(r.walks))]
}

// learnArcs adds the arcs of the walks to the near ones.
func (r *relaxation) learnArcs() {
	for _, w := range r.walks {
		for i := w.from + 1; i < w.to; i++ {
			if v := r.visits[i-1]; len(r.arcs[v]) < mostArcs {
				r.addArc(r.visits[i], v)
			}
		}
	}
}
