package space

import "math"

// A Metric is a rule that turns coordinates into costs. The values are those of tsp.Metric.
type Metric int8

// The rules are described at tsp.Metric.
const (
	Euclidean Metric = iota
	GreatCircle
	Rounded
	Ceiling
	Manhattan
	Maximum
	ATT
	Geo
	XRay1
	XRay2
	table
)

const (
	meanRadius = 6371.0088 // of the Earth, in kilometres
	geoRadius  = 6378.388  // TSPLIB's radius
	geoPi      = 3.141592  // TSPLIB's pi
)

// A Vector is a position in three dimensions.
type Vector [3]float64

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
func OfPoints(metric Metric, points []Vector) *Space {
	s := &Space{N: len(points), Whole: metric != Euclidean && metric != GreatCircle, metric: metric, points: points}
	s.embedded = points
	switch metric {
	case GreatCircle, Geo:
		for i, p := range points {
			points[i] = Vector{radians(metric, p[0]), radians(metric, p[1])}
		}
		s.embedded = onSphere(points)
	case XRay1, XRay2:
		// The first angle wraps around, so it gives no floor.
		s.embedded = make([]Vector, len(points))
		speed := motorSpeeds(metric)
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
	if s.metric == table {
		if s.doubled {
			return s.doubledCost(i, j)
		}
		if s.reversed {
			return s.rows[j][i]
		}
		return s.rows[i][j]
	}
	return s.metric.between(&s.points[i], &s.points[j])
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

// Distance is the cost between two points, given as for OfPoints.
func (m Metric) Distance(p, q Vector) float64 {
	if m == GreatCircle || m == Geo {
		p = Vector{radians(m, p[0]), radians(m, p[1])}
		q = Vector{radians(m, q[0]), radians(m, q[1])}
	}
	return m.between(&p, &q)
}

func (m Metric) between(p, q *Vector) float64 {
	dx, dy, dz := p[0]-q[0], p[1]-q[1], p[2]-q[2]
	switch m {
	case Euclidean:
		return math.Sqrt(squares(dx, dy, dz))
	case Rounded:
		return nearest(math.Sqrt(squares(dx, dy, dz)))
	case Ceiling:
		return math.Ceil(math.Sqrt(squares(dx, dy, dz)))
	case ATT:
		return math.Ceil(math.Sqrt(squares(dx, dy, dz) / 10))
	case Manhattan:
		return nearest(math.Abs(dx) + math.Abs(dy) + math.Abs(dz))
	case Maximum:
		return nearest(max(math.Abs(dx), math.Abs(dy), math.Abs(dz)))
	case GreatCircle:
		a, b := math.Sin(math.Abs(dx)/2), math.Sin(math.Abs(dy)/2)
		haversine := float64(a*a) + float64(math.Cos(p[0])*math.Cos(q[0])*b*b)
		return 2 * meanRadius * math.Asin(min(1, math.Sqrt(haversine)))
	case Geo:
		q1, q2, q3 := math.Cos(dy), math.Cos(dx), math.Cos(p[0]+q[0])
		cosine := 0.5 * (float64((1+q1)*q2) - float64((1-q1)*q3))
		return math.Floor(float64(geoRadius*math.Acos(max(-1, min(1, cosine)))) + 1)
	default:
		speed := motorSpeeds(m)
		dx = min(math.Abs(dx), math.Abs(math.Abs(dx)-360))
		return nearest(float64(100 * max(dx/speed[0], math.Abs(dy)/speed[1], math.Abs(dz)/speed[2])))
	}
}

// squares adds three squares. The conversions forbid fused multiply-adds, so that every processor rounds alike.
func squares(x, y, z float64) float64 { return float64(x*x) + float64(y*y) + float64(z*z) }

func nearest(x float64) float64 { return math.Floor(x + 0.5) }

// motorSpeeds gives the speeds of the three motors of TSPLIB's diffractometers.
func motorSpeeds(m Metric) Vector {
	if m == XRay2 {
		return Vector{1.25, 1.5, 1.15}
	}
	return Vector{1, 1, 1}
}

// radians converts an angle from decimal degrees or, for Geo, from degrees with the minutes after the point.
func radians(m Metric, angle float64) float64 {
	if m == Geo {
		degrees := math.Trunc(angle)
		return geoPi * (degrees + 5*(angle-degrees)/3) / 180
	}
	return angle * math.Pi / 180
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
