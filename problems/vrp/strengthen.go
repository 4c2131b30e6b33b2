package vrp

import (
	"context"
	"math"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/pricing"
)

// While the work of an exact search is below easyPricing, subset rows get the stronger node memory.
// Beyond hardPricing, branching pays better than more of them.
const easyPricing, hardPricing = 5e6, 100e6

// subsetRows separates subset-row cuts with as long a memory as the pricing can bear.
type subsetRows struct {
	oracle *pricing.ResourcePaths

	// listed says that the root has a list of its routes. Cuts pass from node to node, so that one node's list
	// is not enough for a full memory.
	listed bool
}

func (s *subsetRows) Separate(ctx context.Context, x cutting.Point) ([]cutting.Cut, error) {
	effort := s.oracle.Effort()
	s.listed = s.listed || effort.Listed && x.Depth == 0
	separator := cutting.SubsetRows{Memory: cutting.ArcMemory, SameNodes: true}
	switch {
	case s.listed:
		separator.Memory = cutting.FullMemory
	case effort.Work < easyPricing:
		separator.Memory = cutting.NodeMemory
	case !effort.Listed && effort.Work > hardPricing:
		return nil, nil
	}
	return separator.Separate(ctx, x)
}

// branch proposes the number of vehicles, and the trips between each two nodes, in either direction.
func (n *network) branch(_ context.Context, x cutting.Point) ([]decomp.Sum, error) {
	var sums []decomp.Sum
	propose := func(terms []pricing.Term) {
		if value := x.Sum(terms...); math.Abs(value-math.Round(value)) > fractional {
			sums = append(sums, decomp.Sum{Terms: terms})
		}
	}
	var fleet []pricing.Term
	for e, l := range n.links {
		if l.Tail == 0 || l.Head == 0 {
			fleet = append(fleet, pricing.Term{Element: pricing.Element(e), Coef: 0.5})
		}
		back := n.elements[int(l.Head)*n.Nodes+int(l.Tail)]
		if l.Tail < l.Head && x.Values[e]+x.Values[back] > fractional {
			propose(n.inside([]int{int(l.Tail), int(l.Head)}))
		}
	}
	propose(fleet)
	return sums, nil
}
