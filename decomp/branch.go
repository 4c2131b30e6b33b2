package decomp

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/master"
)

const (
	// reliable is how many gains on each side make a candidate's pseudo-costs good enough to do without a probe.
	reliable = 4

	// Strong branching probes at most maxProbes candidates, each for probePivots, and gives up after
	// lookahead in a row that were no better. Near the root it probes deepProbes times as many.
	maxProbes   = 12
	probePivots = 60
	lookahead   = 6
	deepProbes  = 4
	nearRoot    = 3

	// A probe sees only the columns in the master. Where the gap is more than largeSubtree times the gain that it
	// promises, the best pricedProbes candidates are tried again with quick pricing.
	largeSubtree = 1.5
	pricedProbes = 3
)

type side int

const (
	down side = iota
	up
)

// A history holds pseudo-costs: the mean gain of the bound for each unit by which a candidate was moved.
type history struct {
	of  map[digest.Hash]*[2]mean
	all [2]mean
}

type mean struct {
	sum   float64
	count int
}

func (h *history) record(key digest.Hash, to side, gain float64) {
	if h.of == nil {
		h.of = map[digest.Hash]*[2]mean{}
	}
	if h.of[key] == nil {
		h.of[key] = new([2]mean)
	}
	for _, m := range []*mean{&h.of[key][to], &h.all[to]} {
		m.sum, m.count = m.sum+gain, m.count+1
	}
}

// expect is the pseudo-cost, or that of all candidates where there is none, and how many gains it rests on.
func (h *history) expect(key digest.Hash, to side) (float64, int) {
	if m := h.of[key]; m != nil && m[to].count > 0 {
		return m[to].sum / float64(m[to].count), m[to].count
	}
	if m := h.all[to]; m.sum > 0 {
		return m.sum / float64(m.count), 0
	}
	return 1, 0
}

// credit records what a node gained over its parent.
func (s *search) credit(o origin, end outcome) {
	cost := s.ceiling
	if end == solved || end == stalled {
		cost = s.point.cost
	}
	if o.distance > wholeTolerance && cost < inf {
		s.history.record(o.key, o.side, max(0, cost-o.cost)/o.distance)
	}
}

// branch divides a node so that no child holds its point. With no way to do that, the node is abandoned.
func (s *search) branch(ctx context.Context, n *node, basis *snapshot) ([]*node, error) {
	found, err := s.candidates(ctx, wholeTolerance)
	if err != nil {
		return nil, err
	}
	if found == nil && s.rounded(s.point) == nil {
		if children := s.branchOnPair(); children != nil {
			return children, nil
		}
		if s.splittable() {
			return nil, errSplit
		}
		s.abandon(n, "the columns of a block are fractional where its integer elements are not, so there is nothing to "+
			"branch on: mark elements Integer and make the oracle a pricing.PairOracle, use finer elements, declare the block "+
			"Convex, or supply a Brancher")
		return nil, nil
	}
	if found == nil { // the point looks whole, but rounding it did not close the node
		if found, err = s.candidates(ctx, exactTolerance); found == nil {
			s.abandon(n, cmp.Or(s.trouble, "the gap cannot be closed in floating point"))
			return nil, err
		}
	}
	cost := s.point.cost
	c, err := s.choose(ctx, found, basis)
	if err != nil {
		return nil, err
	}
	sides := []side{up, down}
	if len(s.blocks) == 0 && c.gain[down] < c.gain[up] { // among generated columns, up decides far more
		sides = []side{down, up}
	}
	var children []*node
	for _, to := range sides {
		children = append(children, &node{decision: s.decide(c, to), origin: origin{c.key, to, c.distance(to), cost}})
	}
	return children, nil
}

// choose ranks the candidates by pseudo-costs, and then the best of them by strong branching.
func (s *search) choose(ctx context.Context, found []candidate, basis *snapshot) (*candidate, error) {
	var doubtful []*candidate
	ranked := make([]*candidate, len(found))
	for i := range found {
		c := &found[i]
		for _, to := range []side{down, up} {
			perUnit, _ := s.history.expect(c.key, to)
			c.gain[to] = perUnit * c.distance(to)
		}
		s.rate(c)
		ranked[i] = c
	}
	if rank(ranked); len(ranked) == 1 {
		return ranked[0], nil
	}
	limit := maxProbes
	if s.depth < nearRoot || len(s.blocks) > 0 && s.depth < nearRoot*nearRoot {
		limit *= deepProbes
	}
	ranked = ranked[:min(len(ranked), limit)]
	for _, c := range ranked {
		_, below := s.history.expect(c.key, down)
		if _, above := s.history.expect(c.key, up); min(below, above) < reliable || len(s.blocks) > 0 {
			doubtful = append(doubtful, c)
		}
	}
	unprobed, err := s.probe(ctx, doubtful, lookahead*limit/maxProbes)
	if err != nil {
		return nil, err
	}
	if len(unprobed) < len(doubtful) {
		ranked = slices.DeleteFunc(ranked, func(c *candidate) bool { return slices.Contains(unprobed, c) })
	}
	rank(ranked)
	if best := ranked[0]; len(s.blocks) > 0 && s.ceiling < inf && s.room(s.point.cost) > largeSubtree*min(best.gain[down], best.gain[up]) {
		ranked = ranked[:min(len(ranked), pricedProbes)]
		err = s.probeWithPricing(ctx, ranked, basis)
		rank(ranked)
	}
	return ranked[0], err
}

func rank(candidates []*candidate) {
	slices.SortStableFunc(candidates, func(a, b *candidate) int { return cmp.Compare(b.score, a.score) })
}

// rate scores a candidate by the product of its gains. Among those that gain nothing, the most fractional is best.
func (s *search) rate(c *candidate) {
	floor := wholeTolerance * max(1, math.Abs(s.point.cost)) * min(c.distance(down), c.distance(up))
	c.score = max(c.gain[down], floor) * max(c.gain[up], floor)
}

// gainOf is the gain of a child with that cost, which counts no further than the ceiling.
func (s *search) gainOf(cost float64) float64 {
	most := s.ceiling - s.point.cost
	if s.ceiling == inf {
		most = max(1, math.Abs(s.point.cost))
	}
	return max(0, min(cost-s.point.cost, most))
}

// probe estimates the candidates' gains by a few dual pivots each, and returns those that it did not come to.
func (s *search) probe(ctx context.Context, candidates []*candidate, patience int) ([]*candidate, error) {
	if len(candidates) == 0 {
		return nil, nil
	}
	defer clock(&s.stats.MasterTime, time.Now())
	defer s.undo(len(s.trail))
	for _, c := range candidates {
		if c.sum != nil {
			s.apply(decision{row: s.rowOf(c), interval: interval{-inf, inf}})
		} else if c.column == nil {
			c.block.convexityRow()
		}
	}
	a, err := s.lp.solve(ctx)
	if s.stats.Pivots += a.pivots; err != nil || a.status != master.Optimal {
		return candidates, err
	}
	best, idle := 0.0, 0
	for i, c := range candidates {
		if idle++; idle > patience || ctx.Err() != nil {
			return candidates[i:], ctx.Err()
		}
		for _, to := range []side{down, up} {
			cost := s.offset + s.lp.probe(ctx, s.decide(c, to))
			if c.gain[to] = s.gainOf(cost); len(s.blocks) == 0 && cost < inf && c.distance(to) > wholeTolerance {
				s.history.record(c.key, to, c.gain[to]/c.distance(to))
			}
		}
		if s.rate(c); c.score > best {
			best, idle = c.score, 0
		}
	}
	return nil, nil
}

// probe estimates the LP's value under a decision.
func (m *simplex) probe(ctx context.Context, d decision) float64 {
	lower, upper := d.bounds()
	d.lower, d.upper = max(d.lower, *lower), min(d.upper, *upper)
	switch {
	case d.lower > d.upper:
		return inf
	case d.column != nil && d.column.slot < 0:
		return -inf
	case d.column != nil:
		return m.solver.Probe(ctx, master.Var(d.column.slot), d.lower, d.upper, probePivots)
	case d.block != nil:
		d.row = d.block.convexity
	}
	return m.solver.ProbeRow(ctx, master.Row(d.row.slot), d.lower, d.upper, probePivots)
}

// probeWithPricing measures the candidates' gains by solving their children without proof.
// It skips one whose probe, which can only overstate its gains, is already beaten.
func (s *search) probeWithPricing(ctx context.Context, candidates []*candidate, basis *snapshot) error {
	best := 0.0
	for _, c := range candidates {
		for _, to := range []side{up, down} {
			if c.score <= best {
				break
			}
			cost := inf
			err := s.excursion(basis, func() (err error) {
				if s.apply(s.decide(c, to)) {
					cost, err = s.trial(ctx)
				}
				return err
			})
			if err != nil {
				return err
			}
			if c.gain[to] = s.gainOf(cost); c.distance(to) > wholeTolerance {
				s.history.record(c.key, to, c.gain[to]/c.distance(to))
			}
			s.rate(c)
		}
		best = max(best, c.score)
	}
	return nil
}
