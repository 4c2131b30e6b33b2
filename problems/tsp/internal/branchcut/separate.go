package branchcut

import (
	"context"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/problems/tsp/internal/comb"
)

// A round asks for leastWanted rows, and one more for every citiesPerRow cities. More would mostly be slack at once,
// and fewer would take more rounds.
const (
	leastWanted  = 10
	citiesPerRow = 10
)

// A cutter separates the inequalities, and writes their rows.
type cutter struct {
	network *network
	rows    *rowWriter
	finder  *comb.Finder
	rounds  int // of the search for domino-parity inequalities
}

func newCutter(w *network) *cutter {
	return &cutter{network: w, rows: newRowWriter(w.links), finder: comb.NewFinder(w.space.N)}
}

// subtours finds the violated subtour rows, exactly.
func (c *cutter) subtours(ctx context.Context, x cutting.Point) ([]cutting.Cut, error) {
	n := c.network.space.N
	light, err := graphs.CutsBelow(ctx, n, c.network.support(x), 2*(1-cutting.Tolerance))
	cuts := make([]cutting.Cut, len(light))
	for i, set := range light {
		cuts[i] = c.cut(comb.Subtour(n, set.Nodes))
	}
	return cuts, err
}

// dominoParity finds violated combs and other domino-parity inequalities.
func (c *cutter) dominoParity(ctx context.Context, x cutting.Point) ([]cutting.Cut, error) {
	c.rounds++
	wanted := leastWanted + c.network.space.N/citiesPerRow
	if x.Depth > 0 {
		wanted /= 2 // a branch disturbs only a part of the point
	}
	var cuts []cutting.Cut
	for _, q := range c.finder.Find(ctx, c.network.support(x), wanted) {
		if ctx.Err() == nil {
			cuts = append(cuts, c.cut(q))
		}
	}
	return cuts, ctx.Err()
}

// cut writes the row of an inequality.
func (c *cutter) cut(q comb.Inequality) cutting.Cut {
	terms, constant := c.rows.write(q)
	cut := cutting.AtLeast(q.Bound()/2-constant, terms...)
	cut.Rule = &rule{Inequality: q, network: c.network}
	return cut
}
