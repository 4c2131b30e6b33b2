package space

import (
	"math"
	"slices"
)

// Doubled states a directed space as an undirected one with the same tours at the same costs (Jonker and Volgenant,
// 1983). City i becomes the cities 2i, where a tour enters, and 2i+1, where it leaves, with a fixed edge between them.
// Two entries, or two exits, are infinitely far apart.
func (s *Space) Doubled() *Space {
	d := &Space{N: 2 * s.N, Whole: s.Whole, metric: table, rows: s.rows, doubled: true}
	for city := range int32(s.N) {
		d.Fixed = append(d.Fixed, [2]int32{2 * city, 2*city + 1})
	}
	for _, e := range s.Fixed {
		d.Fixed = append(d.Fixed, [2]int32{2*e[0] + 1, 2 * e[1]})
	}
	return d
}

func (s *Space) doubledCost(i, j int32) float64 {
	switch {
	case (i^j)&1 == 0:
		return math.Inf(1)
	case i^j == 1:
		return 0
	case i&1 == 1:
		return s.rows[i>>1][j>>1]
	}
	return s.rows[j>>1][i>>1]
}

// DoubleTour gives the tour of the doubled space that goes with a directed tour.
func DoubleTour(tour []int32) []int32 {
	double := make([]int32, 0, 2*len(tour))
	for _, city := range tour {
		double = append(double, 2*city, 2*city+1)
	}
	return double
}

// HalveTour undoes DoubleTour, wherever the tour starts and whichever way it runs. The result starts at city 0.
func HalveTour(double []int32) []int32 {
	n, at, step := len(double), slices.Index(double, 0), 2
	if double[(at+1)%n] != 1 {
		step = n - 2
	}
	tour := make([]int32, n/2)
	for i := range tour {
		tour[i], at = double[at]/2, (at+step)%n
	}
	return tour
}

// An EdgeSet holds undirected edges.
type EdgeSet map[[2]int32]struct{}

// Add puts the edge between two cities in the set.
func (s EdgeSet) Add(a, b int32) { s[[2]int32{min(a, b), max(a, b)}] = struct{}{} }

// Has reports whether the set holds the edge between two cities.
func (s EdgeSet) Has(a, b int32) bool {
	_, has := s[[2]int32{min(a, b), max(a, b)}]
	return has
}

// FixedSet is the set of the fixed edges of an undirected space.
func (s *Space) FixedSet() EdgeSet {
	set := make(EdgeSet, len(s.Fixed))
	for _, e := range s.Fixed {
		set.Add(e[0], e[1])
	}
	return set
}
