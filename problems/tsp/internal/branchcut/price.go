package branchcut

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/problems/tsp/internal/comb"
	"github.com/colgen/colgen/problems/tsp/internal/moat"
)

// Duals give an edge a reduced cost: its cost, less the potentials of its ends, less each comb's dual for each of
// its sets that the edge leaves.
type Duals struct {
	Potentials []float64
	Combs      []comb.Comb
	Values     []float64 // of the combs; not negative
}

// prices is what some duals prove about all the edges.
type prices struct {
	Duals

	// No tour is shorter than bound, and none with an edge that is neither fixed nor listed is shorter than beyond.
	bound, beyond float64

	edges   []pricedEdge // by reduced cost
	partial bool         // there were too many to list
}

type pricedEdge struct {
	ends          [2]int32
	cost, reduced float64
}

// price lists the edges that may be in a shorter tour or, if there are more than most, the cheapest of them.
// If ctx has ended it still finds the bound, unless that would take long.
func (s *solver) price(ctx context.Context, d Duals, most int) *prices {
	const floodPerCity = 100
	pricer, place := s.pricer(d)
	var sum accurateSum
	for _, potential := range d.Potentials {
		sum.add(2 * potential)
	}
	for i, c := range d.Combs {
		sum.add(c.Need() * d.Values[i])
	}
	for _, e := range s.space.Fixed {
		sum.add(pricer.Price(place[e[0]], place[e[1]]).Reduced)
	}
	seen, limit := 0, 0.0
	_ = pricer.Below(context.WithoutCancel(ctx), 0, func(e moat.Edge) float64 { // the only error is the context's
		if !s.fixed.Has(s.tour[e.From], s.tour[e.To]) {
			sum.add(e.Reduced)
		}
		if seen++; seen > floodPerCity*s.space.N && ctx.Err() != nil {
			limit = math.Inf(-1)
		}
		return limit
	})
	p := &prices{Duals: d, bound: sum.atLeast() + limit}
	p.beyond = p.bound
	if limit = s.cutoff() - p.bound; limit <= 0 || ctx.Err() != nil {
		return p
	}
	trim := func() {
		slices.SortFunc(p.edges, func(e, f pricedEdge) int {
			if e.reduced != f.reduced {
				return cmp.Compare(e.reduced, f.reduced)
			}
			return cmp.Or(cmp.Compare(e.cost, f.cost), slices.Compare(e.ends[:], f.ends[:]))
		})
		if len(p.edges) > most {
			p.edges, limit, p.partial = p.edges[:most], p.edges[most].reduced, true
		}
	}
	err := pricer.Below(ctx, limit, func(e moat.Edge) float64 {
		if a, b := s.tour[e.From], s.tour[e.To]; !s.fixed.Has(a, b) {
			p.edges = append(p.edges, pricedEdge{[2]int32{a, b}, e.Cost, e.Reduced})
		}
		if len(p.edges)/2 > most {
			trim()
		}
		return limit
	})
	if trim(); err == nil {
		p.beyond += max(0, limit)
	}
	return p
}

// pricer loads the duals into a pricer, which knows the cities by their places in the best tour.
func (s *solver) pricer(d Duals) (*moat.Pricer, []int32) {
	place, potentials := make([]int32, s.space.N), make([]float64, s.space.N)
	for i, city := range s.tour {
		place[city], potentials[i] = int32(i), d.Potentials[city]
	}
	var (
		moats  []moat.Moat
		places []int32
	)
	for i, c := range d.Combs {
		for _, set := range c {
			places = places[:0]
			for _, city := range set {
				places = append(places, place[city])
			}
			if len(set) < s.space.N && len(set) > 0 && d.Values[i] > 0 {
				moats = append(moats, moat.Moat{Set: moat.SetOf(places).Smaller(s.space.N), Width: d.Values[i]})
			}
		}
	}
	pricer := moat.NewPricer(s.space, s.tour)
	pricer.Load(moat.Duals{Weight: 1, Out: potentials, In: potentials, Moats: moats})
	return pricer, place
}

// cheapest lists the edges that are among the first few at one of their ends.
func (p *prices) cheapest(perCity int) [][2]int32 {
	var edges [][2]int32
	count := make([]int, len(p.Potentials))
	for _, e := range p.edges {
		if a, b := e.ends[0], e.ends[1]; min(count[a], count[b]) < perCity {
			edges = append(edges, e.ends)
			count[a]++
			count[b]++
		}
	}
	return edges
}

// An accurateSum adds with Neumaier's compensation, and keeps the size of what it has added.
type accurateSum struct{ sum, lost, size float64 }

func (a *accurateSum) add(x float64) {
	next := a.sum + x
	if math.Abs(a.sum) >= math.Abs(x) {
		a.lost += a.sum - next + x
	} else {
		a.lost += x - next + a.sum
	}
	a.sum, a.size = next, a.size+math.Abs(x)
}

// atLeast is the sum, less the error that its terms may carry.
func (a *accurateSum) atLeast() float64 { return a.sum + a.lost - boundNoise*a.size }
