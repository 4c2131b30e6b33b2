package textbook

import (
	"cmp"
	"math/big"
	"slices"
)

// A polygon is an intersection of half-planes. Its edges are in the order of the angles of their outer normals, and may
// have length zero. Corner k is where edge k starts, counter-clockwise.
//
// It begins as a square so large that every comparison comes out as it would for a still larger one. So the square
// stands for the whole plane, and a corner on it for a direction.
type polygon struct{ edges []edge }

type edge struct {
	halfSpace
	onSquare bool
}

// newPolygon returns the square for the given half-planes. A comparison is the sign of a determinant α size + β, where
// α is whole and β is a sum of six products of three entries.
func newPolygon(planes []halfSpace) *polygon {
	longest := 0
	for _, h := range planes {
		for _, x := range h.vector {
			longest = max(longest, x.BitLen())
		}
	}
	minusSize := new(big.Int).Lsh(big.NewInt(-1), uint(3*longest+3))
	p := &polygon{}
	for _, normal := range [][2]int64{{1, 0}, {0, 1}, {-1, 0}, {0, -1}} {
		p.edges = append(p.edges, edge{halfSpace{vector: vector{big.NewInt(normal[0]), big.NewInt(normal[1]), minusSize}, row: -1}, true})
	}
	return p
}

// minor is the determinant of the entries i and j of two vectors.
func minor(v, w vector, i, j int) *big.Int {
	d := new(big.Int).Mul(v[i], w[j])
	return d.Sub(d, new(big.Int).Mul(v[j], w[i]))
}

// meet is the point (x, y, t) on the borders of two half-planes. Its t is positive if the second turns left from the first.
func meet(v, w vector) vector {
	return vector{minor(v, w, 1, 2), minor(v, w, 2, 0), minor(v, w, 0, 1)}
}

// compareAngles orders directions that are not zero by their angle from the first axis.
func compareAngles(v, w vector) int {
	half := func(v vector) int { return -cmp.Or(v[1].Sign(), v[0].Sign()) }
	return cmp.Or(half(v)-half(w), -minor(v, w, 0, 1).Sign())
}

func (p *polygon) edge(k int) edge {
	n := len(p.edges)
	return p.edges[(k%n+n)%n]
}

func (p *polygon) corner(k int) vector { return meet(p.edge(k-1).vector, p.edge(k).vector) }

// farthest is the corner that lies farthest in a direction, found by bisection. It may equal the number of corners.
func (p *polygon) farthest(direction vector) int {
	k, _ := slices.BinarySearchFunc(p.edges, direction, func(e edge, d vector) int { return compareAngles(e.vector, d) })
	return k
}

func (p *polygon) violates(k int, h halfSpace) bool { return h.dot(p.corner(k)).Sign() > 0 }

// cut intersects the polygon with a half-plane that holds at some corner. It reports whether that changed the polygon,
// and returns the edges that are gone. Each edge goes only once, so n cuts take O(n log n) comparisons.
func (p *polygon) cut(h halfSpace) (gone []edge, changed bool) {
	at := p.farthest(h.vector)
	if !p.violates(at, h) {
		return nil, false
	}
	first, end := at, at
	for p.violates(first-1, h) {
		first--
	}
	for p.violates(end+1, h) {
		end++
	}
	for k := first; k < end; k++ {
		gone = append(gone, p.edge(k))
	}
	n := len(p.edges)
	p.edges = slices.Replace(p.edges, max(first, 0), min(end, n), edge{halfSpace: h})
	p.edges = p.edges[max(0, end-n) : len(p.edges)+min(0, first)] // the edges that are gone may wrap around
	return gone, true
}

// weights expresses a direction by the normals of the two edges at corner k.
func (p *polygon) weights(k int, direction vector) [2]*big.Rat {
	v, w := p.edge(k-1).vector, p.edge(k).vector
	area := minor(v, w, 0, 1)
	return [2]*big.Rat{new(big.Rat).SetFrac(minor(direction, w, 0, 1), area), new(big.Rat).SetFrac(minor(v, direction, 0, 1), area)}
}

// pointOn returns a point of edge k that does not depend on the square: one of its ends or, if both are on the square,
// the point nearest to the origin.
func (p *polygon) pointOn(k int) []float64 {
	h := p.edge(k).vector
	switch {
	case !p.edge(k - 1).onSquare:
		return coordinates(p.corner(k))
	case !p.edge(k + 1).onSquare:
		return coordinates(p.corner(k + 1))
	}
	return coordinates(meet(h, vector{new(big.Int).Neg(h[1]), h[0], new(big.Int)}))
}

// anyPoint returns a point of the polygon that does not depend on the square.
func (p *polygon) anyPoint() []float64 {
	k := slices.IndexFunc(p.edges, func(e edge) bool { return !e.onSquare })
	if k < 0 {
		return []float64{0, 0}
	}
	return p.pointOn(k)
}

// direction is the way in which corner k moves as the square grows.
func (p *polygon) direction(k int) []float64 {
	growth := func(e edge) vector {
		if e.onSquare {
			return vector{e.vector[0], e.vector[1], big.NewInt(-1)}
		}
		return vector{e.vector[0], e.vector[1], new(big.Int)}
	}
	return coordinates(meet(growth(p.edge(k-1)), growth(p.edge(k))))
}

func coordinates(point vector) []float64 {
	return []float64{approximate(new(big.Rat).SetFrac(point[0], point[2])), approximate(new(big.Rat).SetFrac(point[1], point[2]))}
}
