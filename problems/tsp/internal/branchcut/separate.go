package branchcut

import (
	"context"
	"math"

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

// Local cuts cost ten times as much as a round of the others. They begin when stallRounds rounds have closed
// less than stallShare of the gap, and that is still wideGap average edges of the tour. A narrower gap is as a rule
// closed sooner by branching.
const (
	stallRounds = 3
	stallShare  = 0.1
	wideGap     = 2
)

// A cutter separates the inequalities, and writes their rows.
type cutter struct {
	network *network
	rows    *rowWriter
	finder  *comb.Finder
	rounds  int // of strengthening

	best    func() float64 // the length of the best tour
	history []float64      // the LP's value in each round, until local cuts begin
	local   bool           // local cuts have begun
}

func newCutter(w *network, best func() float64) *cutter {
	return &cutter{network: w, rows: newRowWriter(w.links), finder: comb.NewFinder(w.space.N), best: best}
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

// strengthen finds violated combs and other domino-parity inequalities and, on a hard map, local cuts.
func (c *cutter) strengthen(ctx context.Context, x cutting.Point) ([]cutting.Cut, error) {
	c.rounds++
	wanted := leastWanted + c.network.space.N/citiesPerRow
	if x.Depth > 0 {
		wanted /= 2 // a branch disturbs only a part of the point
	}
	support := c.network.support(x)
	var found []comb.Inequality
	for _, q := range c.finder.Find(ctx, support, wanted) {
		found = append(found, q)
	}
	if !c.local {
		c.local = c.needsLocalCuts(support, len(found))
	}
	if c.local {
		found = append(found, c.finder.FindLocal(ctx, support, wanted)...)
	}
	var cuts []cutting.Cut
	for i := 0; i < len(found) && ctx.Err() == nil; i++ {
		cuts = append(cuts, c.cut(found[i]))
	}
	return cuts, ctx.Err()
}

// needsLocalCuts notes a round, and reports whether the other cuts have stalled at a wide gap.
func (c *cutter) needsLocalCuts(support []graphs.Edge, found int) bool {
	sp, value := c.network.space, 0.0
	for _, e := range support {
		value += e.Weight * sp.Cost(int32(e.A), int32(e.B))
	}
	c.history = append(c.history, value)
	gap, before := c.best()-value, len(c.history)-1-stallRounds
	stalled := found == 0 || before >= 0 && value-c.history[before] < stallShare*gap
	return stalled && gap > wideGap*math.Abs(c.best())/float64(sp.N)
}

// cut writes the row of an inequality.
func (c *cutter) cut(q comb.Inequality) cutting.Cut {
	terms, constant := c.rows.write(q)
	cut := cutting.AtLeast(q.Bound()/2-constant, terms...)
	cut.Rule = &rule{Inequality: q, network: c.network}
	return cut
}
