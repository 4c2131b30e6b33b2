package branchcut

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/tsp/internal/comb"
)

const (
	corePerCity = 6  // the edges of each city that join the core after each pricing
	maxPasses   = 12 // of cutting and pricing
	firstRounds = 8  // of cutting in the first pass; each pass may take twice as many as the one before
	rootEffort  = 12 // shrunk graphs a round
)

// root cuts and prices in turn, and returns the duals of the best bound. It is left out of checkpoints, which would
// keep its rows but not their combs: a resumed run repeats it exactly, and so comes to the same tree.
func (s *solver) root(ctx context.Context, d Duals) (Duals, error) {
	latest := s.price(ctx, d, s.mostEdges())
	best := latest
	s.polish(ctx, latest, nil, s.space.N)
	var core [][2]int32
	for pass := 0; pass < maxPasses && !s.over(ctx); pass++ {
		c := &cutter{solver: s, network: newNetwork(s.space, s.tour, core, latest.cheapest(corePerCity)), known: map[uint64]comb.Comb{}, rounds: firstRounds << pass}
		core = c.edges
		solution, err := c.cut(ctx, latest.Combs)
		if err != nil || solution.Duals == nil {
			return best.Duals, err
		}
		if latest = s.price(ctx, c.duals(solution), s.mostEdges()); latest.bound > best.bound {
			best = latest
		}
		s.prove(latest.bound)
		if solution.Status != master.Optimal {
			break
		}
		s.polish(ctx, latest, c.support(solution.Values), solution.Pivots/4)
		if len(c.history) <= c.rounds && solution.Objective-latest.bound <= pricedOut*(s.length-latest.bound) {
			break
		}
	}
	return best.Duals, nil
}

// A cutter separates at the root, and keeps the comb behind each row, as pricing needs it.
type cutter struct {
	*solver
	*network
	known   map[uint64]comb.Comb
	rounds  int       // the most, before the edges are priced again
	history []float64 // the LP's value in each round
}

// cut solves the relaxation on the core, starting with some combs.
func (c *cutter) cut(ctx context.Context, combs []comb.Comb) (*decomp.Solution, error) {
	p := c.problem()
	p.Separators = []cutting.Separator{c}
	settings := decomp.Settings{Relax: true, Threads: c.settings.Threads, Cuts: c.record(combs)}
	return c.solve(ctx, p, settings, math.Inf(-1))
}

// Separate finds subtours and combs, for as long as they raise the bound. Any duals give a bound, so the last point
// need not satisfy them all.
func (c *cutter) Separate(ctx context.Context, x cutting.Point) ([]cutting.Cut, error) {
	support := c.support(x.Values)
	if c.stalled(support) || len(c.history) > c.rounds {
		return nil, nil
	}
	sets, err := c.subtours(ctx, support)
	if err != nil {
		return nil, err
	}
	combs, err := c.combs.Find(ctx, support, c.wanted(), rootEffort)
	return c.record(append(sets, combs...)), err
}

// wanted is the number of combs that make a good round.
func (s *solver) wanted() int { return 10 + s.space.N/10 }

func (c *cutter) stalled(support []graphs.Edge) bool {
	value := 0.0
	for _, e := range support {
		value += e.Weight * c.solver.space.Cost(int32(e.A), int32(e.B))
	}
	c.history = append(c.history, value)
	before := len(c.history) - 1 - stallRounds
	return value >= c.cutoff() || before >= 0 && value-c.history[before] <= stallShare*(c.length-value)
}

func (c *cutter) record(combs []comb.Comb) []cutting.Cut {
	cuts := c.cuts(combs)
	for i, cut := range cuts {
		c.known[rowKey(cut)] = combs[i]
	}
	return cuts
}

// rowKey identifies a row, whatever the order of its terms.
func rowKey(cut cutting.Cut) uint64 {
	key := math.Float64bits(cut.Lower + 0.5)
	for _, t := range cut.Terms {
		x := (uint64(t.Element)<<8 + uint64(int64(2*t.Coef))) * 0x9e3779b97f4a7c15
		key += (x ^ x>>29) * 0xbf58476d1ce4e5b9
	}
	return key
}

// duals restates a solution's duals for rows that count every edge across their sets.
func (c *cutter) duals(solution *decomp.Solution) Duals {
	d := Duals{Potentials: slices.Clone(solution.Duals)}
	for _, cut := range solution.Cuts {
		if sets, ok := c.known[rowKey(cut.Cut)]; ok && cut.Dual > 0 {
			d.Combs, d.Values = append(d.Combs, sets), append(d.Values, cut.Dual/2)
			c.rows.write(sets)
			for _, v := range c.rows.cities {
				d.Potentials[v] -= cut.Dual / 2 * float64(c.rows.shift[v])
			}
		}
	}
	return d
}
