package space

import (
	"math"

	"github.com/colgen/colgen/problems/internal/metric"
)

// leafSize is the most cities in a leaf. Scanning that many costs about as much as visiting two more boxes.
const leafSize = 8

// A Box is the smallest axis-parallel box around some cities, in the tree's own coordinates.
type Box struct{ Min, Max Vector }

// A Node holds the cities Order[Lo:Hi]. Its first child follows it, and Right is its second, or 0 for a leaf.
type Node struct {
	Box
	Lo, Hi, Right int32
}

// A Tree is a balanced k-d tree. Nodes[0] is the root, and a node comes before its children.
type Tree struct {
	Nodes []Node
	Order []int32
}

func newTree(points []Vector) *Tree {
	t := &Tree{Nodes: make([]Node, 0, len(points)/2+1), Order: make([]int32, len(points))}
	items := make([]item, len(points))
	for i, p := range points {
		items[i] = item{p, int32(i)}
	}
	if len(items) > 0 {
		t.build(items, 0)
	}
	for i := range items {
		t.Order[i] = items[i].city
	}
	return t
}

type item struct {
	at   Vector
	city int32
}

func (t *Tree) build(items []item, lo int32) {
	box := Box{items[0].at, items[0].at}
	for i := range items {
		for k, x := range &items[i].at {
			if x < box.Min[k] {
				box.Min[k] = x
			} else if x > box.Max[k] {
				box.Max[k] = x
			}
		}
	}
	self := len(t.Nodes)
	t.Nodes = append(t.Nodes, Node{Box: box, Lo: lo, Hi: lo + int32(len(items))})
	if len(items) <= leafSize {
		return
	}
	axis := 0
	for k := range box.Min {
		if box.Max[k]-box.Min[k] > box.Max[axis]-box.Min[axis] {
			axis = k
		}
	}
	half := len(items) / 2
	selectRank(items, half, axis)
	t.build(items[:half], lo)
	t.Nodes[self].Right = int32(len(t.Nodes))
	t.build(items[half:], lo+int32(half))
}

// selectRank moves the items so that none before rank lies further along the axis than any from rank on.
func selectRank(items []item, rank, axis int) {
	seed := uint64(len(items))
	for lo, hi := 0, len(items)-1; lo < hi; {
		seed = seed*6364136223846793005 + 1442695040888963407
		pivot := items[lo+int(seed>>33)%(hi-lo+1)].at[axis]
		i, j := lo, hi
		for i <= j {
			for items[i].at[axis] < pivot {
				i++
			}
			for items[j].at[axis] > pivot {
				j--
			}
			if i <= j {
				items[i], items[j] = items[j], items[i]
				i, j = i+1, j-1
			}
		}
		switch {
		case rank <= j:
			hi = j
		case rank >= i:
			lo = i
		default:
			return
		}
	}
}

// Crowded reports whether some leaf of the tree has that many cities on one spot. It takes linear time.
func (s *Space) Crowded(cities int) bool {
	for _, node := range s.tree.Nodes {
		for i := node.Lo; i < node.Hi && node.Right == 0; i++ {
			count, at := 0, s.points[s.tree.Order[i]]
			for _, city := range s.tree.Order[i:node.Hi] {
				if s.points[city] == at {
					count++
				}
			}
			if count >= cities {
				return true
			}
		}
	}
	return false
}

// Floor is a lower bound on the cost, as Cost computes it, between a city and any city in a box of the tree.
func (s *Space) Floor(city int32, b *Box) float64 {
	p := &s.embedded[city]
	return s.floor(apart(p[0], p[0], b.Min[0], b.Max[0]), apart(p[1], p[1], b.Min[1], b.Max[1]),
		apart(p[2], p[2], b.Min[2], b.Max[2]))
}

// FloorBetween is a lower bound on the cost between any city in one box and any in another.
func (s *Space) FloorBetween(a, b *Box) float64 {
	return s.floor(apart(a.Min[0], a.Max[0], b.Min[0], b.Max[0]), apart(a.Min[1], a.Max[1], b.Min[1], b.Max[1]),
		apart(a.Min[2], a.Max[2], b.Min[2], b.Max[2]))
}

// apart is the distance between two intervals.
func apart(lo1, hi1, lo2, hi2 float64) float64 {
	if lo2 > hi1 {
		return lo2 - hi1
	}
	if lo1 > hi2 {
		return lo1 - hi2
	}
	return 0
}

// floor bounds the cost between cities that are at least that far apart along each axis. In flat space it is the
// metric itself, whose every operation is monotone. Elsewhere the embedding rounds, and a margin covers that.
func (s *Space) floor(dx, dy, dz float64) float64 {
	switch s.metric {
	case metric.Rounded:
		return math.Floor(math.Sqrt(float64(dx*dx)+float64(dy*dy)+float64(dz*dz)) + 0.5) // inlined, as most instances have it
	case metric.GreatCircle:
		return max(0, metric.MeanRadius*(angle(dx, dy, dz)*(1-1e-7)-1e-13))
	case metric.Geo:
		return math.Floor(metric.GeoRadius*max(0, angle(dx, dy, dz)-1e-6) + 1)
	case metric.XRay1, metric.XRay2:
		return math.Floor(max(dx, dy)*(1-1e-6) + 0.5)
	default:
		return s.metric.Between(&Vector{dx, dy, dz}, &Vector{})
	}
}

// angle is the angle under a chord of the unit sphere.
func angle(dx, dy, dz float64) float64 {
	return 2 * math.Asin(min(1, math.Sqrt(float64(dx*dx)+float64(dy*dy)+float64(dz*dz))/2))
}
