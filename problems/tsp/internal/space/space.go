package space

import (
	"math"

	"github.com/colgen/colgen/problems/internal/metric"
)

// A Metric is a rule that turns coordinates into costs.
type Metric = metric.Metric

// A Vector is a position in three dimensions.
type Vector = metric.Vector

// table stands in place of a metric where the costs are listed.
const table Metric = -1

// A Space is a set of cities, counted from 0, with the cost of going from each to each.
type Space struct {
	N int

	// Directed means that the cost from i to j may differ from the cost from j to i.
	Directed bool

	// Whole means that every cost is a whole number.
	Whole bool

	// Fixed lists the edges, or arcs if Directed, that every tour must use, each once.
	Fixed [][2]int32

	metric   Metric
	points   []Vector // as the metric reads them: in radians on a sphere
	embedded []Vector // as the tree holds them
	tree     *Tree
	rows     [][]float64
	reversed bool
	doubled  bool

	candidates [][]int32
}

// OfPoints makes the space of cities at the given coordinates, and keeps the slice.
// On a sphere a point is a latitude and a longitude. It takes O(n log n) time.
func OfPoints(m Metric, points []Vector) *Space {
	s := &Space{N: len(points), Whole: m != metric.Euclidean && m != metric.GreatCircle, metric: m, points: points}
	s.embedded = points
	switch m {
	case metric.GreatCircle, metric.Geo:
		for i, p := range points {
			points[i] = Vector{m.Radians(p[0]), m.Radians(p[1])}
		}
		s.embedded = onSphere(points)
	case metric.XRay1, metric.XRay2:
		// The first angle wraps around, so it gives no floor.
		s.embedded = make([]Vector, len(points))
		speed := m.MotorSpeeds()
		for i, p := range points {
			s.embedded[i] = Vector{100 * p[1] / speed[1], 100 * p[2] / speed[2]}
		}
	}
	s.tree = newTree(s.embedded)
	return s
}

// OfTable makes the space with the given rows of costs, and keeps them. The diagonal is ignored.
func OfTable(rows [][]float64, directed bool) *Space {
	s := &Space{N: len(rows), Directed: directed, Whole: true, metric: table, rows: rows}
	for i, row := range rows {
		for j, cost := range row {
			if i != j && cost != math.Trunc(cost) {
				s.Whole = false
				return s
			}
		}
	}
	return s
}

// Reversed is the space in which every arc points the other way. It shares its data with s.
func (s *Space) Reversed() *Space {
	r := *s
	r.reversed, r.candidates = !s.reversed, nil
	r.Fixed = make([][2]int32, len(s.Fixed))
	for i, e := range s.Fixed {
		r.Fixed[i] = [2]int32{e[1], e[0]}
	}
	return &r
}

// Subset is the space of some of the cities of a space with coordinates, counted in the order given.
func (s *Space) Subset(cities []int32) *Space {
	sub := &Space{N: len(cities), Whole: s.Whole, metric: s.metric}
	sub.points, sub.embedded = make([]Vector, sub.N), make([]Vector, sub.N)
	for i, city := range cities {
		sub.points[i], sub.embedded[i] = s.points[city], s.embedded[city]
	}
	sub.tree = newTree(sub.embedded)
	return sub
}

// Point is where a city is, in a space with coordinates.
func (s *Space) Point(city int32) Vector { return s.points[city] }

// Tree is the k-d tree of the cities, or nil if the costs come from a table.
func (s *Space) Tree() *Tree { return s.tree }

// Cost is the cost of going from city i to another city j.
func (s *Space) Cost(i, j int32) float64 {
	if s.rows != nil {
		if s.doubled {
			return s.doubledCost(i, j)
		}
		if s.reversed {
			return s.rows[j][i]
		}
		return s.rows[i][j]
	}
	return s.metric.Between(&s.points[i], &s.points[j])
}

// Length is the cost of the closed tour through the cities in that order.
func (s *Space) Length(tour []int32) float64 {
	if len(tour) < 2 {
		return 0
	}
	sum, from := 0.0, tour[len(tour)-1]
	for _, to := range tour {
		sum += s.Cost(from, to)
		from = to
	}
	return sum
}

// onSphere places latitudes and longitudes on the unit sphere. It is turned so that the third axis passes through
// the cities' centre, which makes the first two a map of them.
func onSphere(points []Vector) []Vector {
	unit := make([]Vector, len(points))
	var centre Vector
	for i, p := range points {
		sinLat, cosLat := math.Sincos(p[0])
		sinLon, cosLon := math.Sincos(p[1])
		unit[i] = Vector{cosLat * cosLon, cosLat * sinLon, sinLat}
		for k := range centre {
			centre[k] += unit[i][k]
		}
	}
	sinLon, cosLon := math.Sincos(math.Atan2(centre[1], centre[0]))
	sinLat, cosLat := math.Sincos(math.Atan2(centre[2], math.Hypot(centre[0], centre[1])))
	for i, u := range unit {
		outward := cosLon*u[0] + sinLon*u[1]
		unit[i] = Vector{cosLon*u[1] - sinLon*u[0], cosLat*u[2] - sinLat*outward, cosLat*outward + sinLat*u[2]}
	}
	return unit
}
