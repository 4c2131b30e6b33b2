package grouped

import (
	"math"
	"slices"
)

// begin makes a feasible, interior point of x and y. The duals stay as they are, and the columns move a little
// towards the values that the central path would have at those duals and at the guess's own gap.
func (s *Barrier) begin(goal float64) {
	p := s.program
	s.shareGap()
	gap := startGap * max(s.takeGuess(), 4*goal)
	for _, g := range p.groups {
		product := gap * s.share[g.first]
		below := centre(s.z[g.first:g.end], product/g.total)
		for j := g.first; j < g.end; j++ {
			s.z[j] += below
			s.x[j] += startPull * (product/s.z[j] - s.x[j])
		}
	}
	s.updateResidual()
	for i, miss := range s.residual {
		j := len(p.cost) + 2*i
		// Both grow by the same amount, until each has its share of the gap.
		over, under := max(0, miss), max(0, -miss)
		both := max(gap*s.share[j]/s.z[j]-over, gap*s.share[j+1]/s.z[j+1]-under, 0)
		s.x[j], s.x[j+1], s.residual[i] = over+both, under+both, 0
	}
}

// takeGuess drops the elastic columns, and sets z to the reduced costs, of which each group's least is zero.
// It returns the gap between x and y.
func (s *Barrier) takeGuess() (gap float64) {
	p := s.program
	clear(s.z)
	clear(s.x[len(p.cost):])
	for i, row := range p.Rows {
		margin := startMargin * (row.High - row.Low)
		s.y[i] = min(max(s.y[i], row.Low+margin), row.High-margin)
	}
	for _, g := range p.groups {
		for j := g.first + 1; j < g.end; j++ {
			s.z[j] = p.cost[j] - p.dot(j, s.y)
		}
		z := s.z[g.first:g.end]
		least := slices.Min(z)
		for j := range z {
			z[j] -= least
		}
		if !(sum(s.x[g.first:g.end]) > 0) {
			s.x[g.first] = g.total
		}
	}
	s.updateResidual()
	for j := range p.cost {
		gap += s.x[j] * s.z[j]
	}
	for i, row := range p.Rows {
		elastic := s.z[len(p.cost)+2*i:]
		elastic[0], elastic[1] = row.High-s.y[i], s.y[i]-row.Low
		gap += max(s.residual[i]*elastic[0], -s.residual[i]*elastic[1])
	}
	return gap
}

// shareGap gives larger groups larger shares of the gap, though less than in proportion.
func (s *Barrier) shareGap() {
	p := s.program
	totals := s.groupTheta[:0]
	for _, g := range p.groups {
		totals = append(totals, g.total)
	}
	typical := 1.0
	if slices.Sort(totals); len(totals) > 0 {
		typical = totals[len(totals)/2]
	}
	for _, g := range p.groups {
		weight := math.Sqrt(min(g.total/typical, maxTotalRatio))
		for j := g.first; j < g.end; j++ {
			s.share[j] = weight
		}
	}
	rowWeight := max(1, elasticWeight*sum(s.share)/float64(1+2*len(p.Rows)))
	for i, row := range p.Rows {
		elastic := s.share[len(p.cost)+2*i:]
		elastic[0], elastic[1] = rowWeight*(1-row.Side), rowWeight*(1+row.Side)
	}
	total := sum(s.share)
	for j := range s.share {
		s.share[j] /= total
	}
}

// centre finds the amount t to add to a group's reduced costs z, of which the least is zero, so that Σ unit/(z_j + t)
// is about 1. Newton's method on the inverse of that sum, which is concave, approaches it from below.
func centre(z []float64, unit float64) float64 {
	t := unit
	for range 2 {
		total, slope := 0.0, 0.0
		for _, reduced := range z {
			term := unit / (reduced + t)
			total, slope = total+term, slope+term*term
		}
		t += unit * total * (total - 1) / slope
	}
	return t
}
