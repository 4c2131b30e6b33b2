package branchcut

import (
	"cmp"
	"context"
	"slices"

	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/problems/tsp/internal/moat"
	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// Ranking keeps rankedPerCity edges a city and rankedBesides more. That is enough for nearly every city to have its
// best few among them, also on a small map whose cities crowd in a few places.
const (
	rankedPerCity = 12
	rankedBesides = 20_000
)

// A pricer is a moat.Pricer that takes and gives cities, in place of their places in a tour.
type pricer struct {
	*moat.Pricer
	tour, place []int32
}

func newPricer(sp *space.Space, tour []int32) pricer {
	p := pricer{moat.NewPricer(sp, tour), tour, make([]int32, sp.N)}
	for i, city := range tour {
		p.place[city] = int32(i)
	}
	return p
}

// setOf gives the places of some cities.
func (p pricer) setOf(cities []graphs.Node) moat.Set {
	places := make([]int32, len(cities))
	for i, city := range cities {
		places[i] = p.place[city]
	}
	return moat.SetOf(places)
}

// below calls visit with each edge whose reduced cost is below the limit, which visit may lower.
func (p pricer) below(ctx context.Context, weight float64, potentials []float64, moats []moat.Moat, limit float64, visit func(moat.Edge) float64) error {
	byPlace := make([]float64, len(p.tour))
	for i, city := range p.tour {
		byPlace[i] = potentials[city]
	}
	p.Load(moat.Duals{Weight: weight, Out: byPlace, In: byPlace, Moats: moats})
	return p.Below(ctx, limit, func(e moat.Edge) float64 {
		e.From, e.To = min(p.tour[e.From], p.tour[e.To]), max(p.tour[e.From], p.tour[e.To])
		return visit(e)
	})
}

// rankEdges lists, in order, the edges of least reduced cost in the subtour LP, and none from limit up.
// The list is of no use if ctx has ended.
func rankEdges(ctx context.Context, sp *space.Space, tour []int32, d Duals, limit float64) []moat.Edge {
	p := newPricer(sp, tour)
	moats := make([]moat.Moat, len(d.Sets))
	for i, set := range d.Sets {
		moats[i] = moat.Moat{Set: p.setOf(set).Smaller(sp.N), Width: d.Values[i]}
	}
	var edges []moat.Edge
	most := rankedPerCity*sp.N + rankedBesides
	trim := func() {
		slices.SortFunc(edges, byReducedCost)
		if len(edges) > most {
			edges, limit = edges[:most], edges[most].Reduced
		}
	}
	err := p.below(ctx, 1, d.Potentials, moats, limit, func(e moat.Edge) float64 {
		edges = append(edges, e)
		if len(edges) > 2*most && ctx.Err() == nil {
			trim()
		}
		return limit
	})
	if err == nil {
		trim()
	}
	return edges
}

func byReducedCost(e, f moat.Edge) int {
	if e.Reduced != f.Reduced {
		return cmp.Compare(e.Reduced, f.Reduced)
	}
	return cmp.Or(cmp.Compare(e.Cost, f.Cost), cmp.Compare(e.From, f.From), cmp.Compare(e.To, f.To))
}

// cheapest lists the ranked edges that are among the first few at one of their ends.
func cheapest(cities int, ranked []moat.Edge, perCity int) [][2]int32 {
	var edges [][2]int32
	count := make([]int, cities)
	for _, e := range ranked {
		if min(count[e.From], count[e.To]) < perCity {
			edges = append(edges, [2]int32{e.From, e.To})
			count[e.From]++
			count[e.To]++
		}
	}
	return edges
}
