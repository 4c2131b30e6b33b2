package comb

import (
	"cmp"
	"slices"

	"github.com/colgen/colgen/pricing"
)

// The heaviest linear forest, by branch and bound on the edges, heaviest first. A linear forest is a set of disjoint
// paths: what a tour leaves within some of its nodes.

// maxForestSteps is where a search gives up, after some milliseconds. Most need a hundredth of it.
const maxForestSteps = 30_000

// A chord is an edge between two nodes of a chunk, by their places in it.
type chord struct {
	u, v   int
	weight float64
	index  int // the caller's
}

// A forestSearch finds the forests that beat a weight. It takes chords of weight 0 too while they fit, since a larger
// forest makes a stronger row of the polar.
type forestSearch struct {
	chords []chord
	free   [maxChunk]int8 // how many more chords each node can take
	end    [maxChunk]int8 // for an end of a path, the other end
	taken  []pricing.Element

	best, enough float64
	found        [][]pricing.Element // each heavier than the last, as the indices of its chords
	steps        int
}

// newForestSearch starts from no chords. It looks for forests heavier than beat, until it has one that weighs enough.
func newForestSearch(chords []chord, beat, enough float64) *forestSearch {
	s := &forestSearch{chords: slices.Clone(chords), best: beat, enough: enough}
	slices.SortStableFunc(s.chords, func(c, d chord) int { return cmp.Compare(d.weight, c.weight) })
	for v := range s.free {
		s.free[v], s.end[v] = 2, int8(v)
	}
	return s
}

// run searches, and reports false if it gave up.
func (s *forestSearch) run() bool {
	s.branch(0, 0)
	return s.steps <= maxForestSteps
}

func (s *forestSearch) fits(c chord) bool {
	return s.free[c.u] > 0 && s.free[c.v] > 0 && int(s.end[c.u]) != c.v
}

// take joins two paths by a chord that fits.
func (s *forestSearch) take(c chord) {
	a, b := s.end[c.u], s.end[c.v]
	s.end[a], s.end[b] = b, a
	s.free[c.u]--
	s.free[c.v]--
}

func (s *forestSearch) branch(next int, weight float64) {
	for ; next < len(s.chords); next++ {
		c := s.chords[next]
		if !s.fits(c) {
			continue
		}
		s.steps++
		if s.steps > maxForestSteps || s.best >= s.enough || weight+s.bound(next) <= s.best+integral {
			return
		}
		free, end := s.free, s.end
		s.take(c)
		s.taken = append(s.taken, pricing.Element(c.index))
		s.branch(next+1, weight+c.weight)
		s.free, s.end, s.taken = free, end, s.taken[:len(s.taken)-1]
	}
	if weight > s.best+integral {
		s.best, s.found = weight, append(s.found, slices.Clone(s.taken))
	}
}

// bound gives each node half of its heaviest chords that still fit.
func (s *forestSearch) bound(next int) float64 {
	sum, free := 0.0, s.free
	for _, c := range s.chords[next:] {
		if !s.fits(c) {
			continue
		}
		for _, v := range [2]int{c.u, c.v} {
			if free[v] > 0 {
				free[v]--
				sum += c.weight
			}
		}
	}
	return sum / 2
}
