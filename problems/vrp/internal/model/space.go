package model

import (
	"math"

	"github.com/colgen/colgen/problems/internal/metric"
)

const (
	earthRadius = metric.MeanRadius

	// tabulated is the most nodes whose computed distances are kept in a table. A larger one would not stay in the cache.
	tabulated = 500

	// decimalTolerance is the relative distance from a decimal that reading it in binary can explain.
	decimalTolerance = 1e-14
)

// A Rounding is what is done to a computed distance. The values are those of vrp.Rounding.
type Rounding int8

// The roundings.
const (
	Unrounded Rounding = iota
	Nearest
	Up
	Down
	DownToTenths
)

// Apply rounds a distance.
func (r Rounding) Apply(d float64) float64 {
	switch r {
	case Nearest:
		return math.Floor(d + 0.5)
	case Up:
		return math.Ceil(d * (1 - decimalTolerance))
	case Down:
		return math.Floor(d * (1 + decimalTolerance))
	case DownToTenths:
		return math.Floor(10*d*(1+decimalTolerance)) / 10
	}
	return d
}

// Loss is the most that rounding takes off a distance.
func (r Rounding) Loss() float64 { return [...]float64{Nearest: 0.5, Down: 1, DownToTenths: 0.1}[r] }

// A Point is a place in the plane, or on the globe in kilometres from its centre.
type Point [3]float64

// OnGlobe is the point at a longitude and a latitude in degrees.
func OnGlobe(longitude, latitude float64) Point {
	sinLon, cosLon := math.Sincos(longitude * math.Pi / 180)
	sinLat, cosLat := math.Sincos(latitude * math.Pi / 180)
	return Point{earthRadius * cosLat * cosLon, earthRadius * cosLat * sinLon, earthRadius * sinLat}
}

func (a *Point) squaredDistance(b *Point) float64 {
	dx, dy, dz := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return float64(dx*dx) + float64(dy*dy) + float64(dz*dz) // the conversions keep every machine from fusing these
}

// Between is the distance between two points, along the surface if they are on the globe.
func Between(a, b *Point, globe bool) float64 {
	d := math.Sqrt(a.squaredDistance(b))
	if globe {
		return 2 * earthRadius * math.Asin(min(1, d/(2*earthRadius)))
	}
	return d
}

// A Space gives the distances and travel times between nodes. Call Prepare before anything else.
type Space struct {
	Points   []Point
	Globe    bool
	Rounding Rounding

	// Table, if not nil, holds the distances, and Durations the travel times. Their diagonals are not read.
	Table, Durations [][]float64

	// Pace is the time that a unit of distance takes where there are no Durations.
	Pace float64

	Explicit  bool // the Table is the user's, so the Points say nothing about it
	Symmetric bool // of the distances
}

// Prepare looks at the user's table, or makes one if the nodes are few.
func (s *Space) Prepare() {
	s.Explicit, s.Symmetric = s.Table != nil, true
	for u, row := range s.Table {
		for v := 0; v < u && s.Symmetric; v++ {
			s.Symmetric = row[v] == s.Table[v][u]
		}
	}
	n := len(s.Points)
	if s.Explicit || n > tabulated {
		return
	}
	table, cells := make([][]float64, n), make([]float64, n*n)
	for u := range table {
		table[u] = cells[u*n:][:n]
		for v := range u {
			table[u][v] = s.Distance(int32(u), int32(v))
			table[v][u] = table[u][v]
		}
	}
	s.Table = table
}

// Distance is the length of the trip from u to v, which may be nowhere.
func (s *Space) Distance(u, v int32) float64 {
	switch {
	case u == v || int(v) == len(s.Points):
		return 0
	case s.Table != nil:
		return s.Table[u][v]
	}
	return s.Rounding.Apply(Between(&s.Points[u], &s.Points[v], s.Globe))
}

// Time is the travel time from u to v, which are that distance apart.
func (s *Space) Time(u, v int32, distance float64) float64 {
	if s.Durations == nil || u == v || int(v) == len(s.Points) {
		return distance * s.Pace
	}
	return s.Durations[u][v]
}

// From sets out[i] to the distance from v to nodes[i]. None of them is v, and only the last may be nowhere.
func (s *Space) From(v int32, nodes []int32, out []float64) {
	if last := len(nodes) - 1; int(nodes[last]) == len(s.Points) {
		nodes, out[last] = nodes[:last], 0
	}
	out = out[:len(nodes)]
	switch at := &s.Points[v]; {
	case s.Table != nil:
		row := s.Table[v]
		for i, u := range nodes {
			out[i] = row[u]
		}
	case s.Rounding == Nearest && !s.Globe: // the usual case at size, without a call
		for i, u := range nodes {
			out[i] = math.Floor(math.Sqrt(at.squaredDistance(&s.Points[u])) + 0.5)
		}
	default:
		for i, u := range nodes {
			out[i] = s.Rounding.Apply(Between(at, &s.Points[u], s.Globe))
		}
	}
}
