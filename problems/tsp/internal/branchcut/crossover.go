package branchcut

import "github.com/colgen/colgen/problems/tsp/internal/space"

// Partition crossover (Whitley, Hains and Howe, 2009; Tinós, Whitley and Ochoa, 2020). The edges that only one of
// two tours has fall into components. If both tours enter and leave a component at the same pairs of cities, either's
// way through it fits either's way outside. The child takes the shorter in each such component, and in the rest as
// a whole.

// shared is the component of a city whose two edges are in both tours.
const shared = -1

// neighbours holds the cities before and after each city in a tour.
type neighbours [][2]int32

func neighboursIn(tour []int32) neighbours {
	beside := make(neighbours, len(tour))
	for i, city := range tour {
		next := tour[(i+1)%len(tour)]
		beside[city][1], beside[next][0] = next, city
	}
	return beside
}

func (b neighbours) has(u, v int32) bool { return b[u][0] == v || b[u][1] == v }

// crossover makes a tour that is no longer than either of two, in linear time.
func crossover(sp *space.Space, first, second []int32) []int32 {
	parents := [2]neighbours{neighboursIn(first), neighboursIn(second)}
	component, excess := differences(sp, parents)

	// Component 0 takes in all those that cannot be decided alone.
	exits := [2][]int32{exitsOf(first, component), exitsOf(second, component)}
	decidedBy := make([]int32, len(excess))
	for c := range decidedBy {
		decidedBy[c] = int32(c)
	}
	for city, c := range component {
		if c > 0 && exits[0][city] != exits[1][city] {
			decidedBy[c] = 0
		}
	}
	total := make([]float64, len(excess))
	for c, by := range decidedBy {
		total[by] += excess[c]
	}

	child := make([]int32, len(first))
	previous, city := int32(-1), first[0]
	for i := range child {
		beside := parents[0][city]
		if c := component[city]; c != shared && total[decidedBy[c]] < 0 {
			beside = parents[1][city]
		}
		next := beside[0]
		if next == previous {
			next = beside[1]
		}
		child[i], previous, city = city, city, next
	}
	return child
}

// differences numbers the components from 1, and says by how much the second tour is longer in each.
func differences(sp *space.Space, parents [2]neighbours) (component []int32, excess []float64) {
	component, excess = make([]int32, sp.N), []float64{0}
	for root := range int32(sp.N) {
		if component[root] != 0 {
			continue
		}
		c, sum := int32(len(excess)), 0.0
		component[root] = c
		queue := []int32{root}
		for i := 0; i < len(queue); i++ {
			for k, sign := range [2]float64{-1, 1} {
				for _, other := range parents[k][queue[i]] {
					if parents[1-k].has(queue[i], other) {
						continue
					}
					sum += sign * sp.Cost(queue[i], other) / 2 // each edge is met from both ends
					if component[other] == 0 {
						component[other], queue = c, append(queue, other)
					}
				}
			}
		}
		if len(queue) == 1 {
			component[root] = shared
		} else {
			excess = append(excess, sum)
		}
	}
	return component, excess
}

// exitsOf pairs the two ends of each of a tour's passages through a component. Other cities get -1.
func exitsOf(tour, component []int32) []int32 {
	exit := make([]int32, len(tour))
	var cities []int32 // those in components
	for _, city := range tour {
		exit[city] = -1
		if component[city] != shared {
			cities = append(cities, city)
		}
	}
	// The first time round only finds where the passage that spans the tour's start begins.
	entry := int32(-1)
	for i := 1; i <= 2*len(cities); i++ {
		last, city := cities[(i-1)%len(cities)], cities[i%len(cities)]
		if component[last] == component[city] {
			continue
		}
		if entry >= 0 {
			exit[entry], exit[last] = last, entry
		}
		entry = city
	}
	return exit
}
