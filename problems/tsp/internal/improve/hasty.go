package improve

import (
	"slices"

	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// hasty returns a tour of a space with coordinates in linear time, for a run that has none left. It walks the k-d tree,
// nearer box first, and takes each path of fixed edges whole when it meets an end of it.
func hasty(sp *space.Space) []int32 {
	p := newPaths(sp.N)
	for _, e := range sp.Fixed {
		p.join(e[0], e[1])
	}
	tree, taken := sp.Tree(), make([]bool, sp.N)
	tour, last := make([]int32, 0, sp.N), tree.Order[0]
	var left []int32
	for boxes := []int32{0}; len(boxes) > 0; {
		i := boxes[len(boxes)-1]
		boxes = boxes[:len(boxes)-1]
		node := &tree.Nodes[i]
		if node.Right != 0 {
			near, far := i+1, node.Right
			if sp.Floor(last, &tree.Nodes[far].Box) < sp.Floor(last, &tree.Nodes[near].Box) {
				near, far = far, near
			}
			boxes = append(boxes, far, near)
			continue
		}
		for left = append(left[:0], tree.Order[node.Lo:node.Hi]...); len(left) > 0; {
			at := nearest(sp, last, left)
			city := left[at]
			left = slices.Delete(left, at, at+1)
			if p.isEnd(city) && !taken[city] {
				tour = p.appendFrom(tour, city)
				last = p.otherEnd[city]
				taken[last] = true
			}
		}
	}
	return tour
}

// nearest is the position of the city that is cheapest to reach.
func nearest(sp *space.Space, from int32, cities []int32) (at int) {
	for i, city := range cities {
		if sp.Cost(from, city) < sp.Cost(from, cities[at]) {
			at = i
		}
	}
	return at
}
