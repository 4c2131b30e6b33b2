package cuts

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/master/internal/sparse"
	"github.com/colgen/colgen/master/mip/internal/milp"
)

const (
	// maxAggregated is the most rows in one sum, as in Marchand and Wolsey.
	maxAggregated = 6

	// maxWeight limits the weight of a row in a sum, and its inverse.
	maxWeight = 1e4
)

// An aggregator cuts single rows of the problem, and sums of rows in which the continuous variables that are far from
// their bounds cancel. On a network these sums are the balances of sets of nodes. See Marchand and Wolsey, "Aggregation
// and mixed integer rounding to solve MIPs" (2001).
type aggregator struct {
	columns *sparse.Matrix
	usable  []bool // for each row of the problem: it is no variable bound, as those are substituted
	next    int    // the row to start the next round with

	sum  milp.Sum
	base []milp.Term
	used []int32
}

func newAggregator(p *milp.Problem) *aggregator {
	s := &aggregator{columns: p.Columns(), usable: make([]bool, len(p.Rows))}
	for i := range p.Rows {
		_, _, isBound := asVariableBound(p.Integer, &p.Rows[i])
		s.usable[i] = !isBound
	}
	return s
}

func (s *aggregator) separate(ctx context.Context, at *point, g *generator, end int64) {
	for range s.usable {
		if g.meter.Work > end || ctx.Err() != nil {
			return
		}
		i := int32(s.next)
		s.next = (s.next + 1) % len(s.usable)
		if s.usable[i] {
			s.startFrom(i, at, g)
		}
	}
}

func (s *aggregator) startFrom(first int32, at *point, g *generator) {
	s.sum.Clear()
	s.used = s.used[:0]
	tight := at.distance(at.n+first) <= atBound
	for i, weight := first, 1.0; i >= 0; i, weight = s.chooseRow(at) {
		at.addRow(&s.sum, weight, i)
		s.used = append(s.used, i)
		s.base = s.sum.AppendTo(s.base[:0])
		found := false
		for _, sign := range milp.Signs {
			if len(s.used) > 1 || !math.IsInf(at.rows[first].Side(sign), 0) {
				found = g.fromRows(s.base, sign) || found
			}
		}
		if found || !tight || len(s.used) == maxAggregated {
			return
		}
	}
}

// chooseRow returns a tight row, or -1, with the weight under which it cancels the continuous variable that is the
// furthest from its bounds. Of several it takes the shortest.
func (s *aggregator) chooseRow(at *point) (row int32, weight float64) {
	row = -1
	furthest := atBound
	for _, t := range s.base {
		j := t.Index
		if j >= at.n || at.integer[j] || at.distance(j) <= furthest {
			continue
		}
		shortest := math.MaxInt
		for _, e := range s.columns.At(j) {
			i, w := e.Index, -t.Value/e.Value
			fits := s.usable[i] && at.distance(at.n+i) <= atBound && math.Abs(w) <= maxWeight && math.Abs(w) >= 1/maxWeight
			if fits && len(at.rows[i].Terms) < shortest && !slices.Contains(s.used, i) {
				row, weight, shortest, furthest = i, w, len(at.rows[i].Terms), at.distance(j)
			}
		}
	}
	return row, weight
}
