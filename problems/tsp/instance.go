package tsp

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/colgen/colgen/problems/internal/metric"
	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// Limits on an instance. Within them no sum of costs overflows, and the cities of a doubled graph fit in 32 bits.
const (
	maxCities    = 100_000_000
	maxMagnitude = 1e15
)

// An Instance is a set of cities, given either by Points or by a Matrix.
type Instance struct {
	Name string

	// Names is nil, or has a name for each city.
	Names []string

	// Points places the cities, and Metric turns two places into a cost. Beside a Matrix they serve only for drawing.
	Points []Point
	Metric Metric

	// Matrix, if not nil, holds in row i and column j the cost of going from city i to city j.
	// The diagonal is ignored. It must be symmetric unless the instance is Directed.
	Matrix [][]float64

	// Directed makes the instance asymmetric. It needs a Matrix.
	Directed bool

	// Fixed lists pairs of cities that must follow each other in the tour: in that order if Directed.
	Fixed [][2]int
}

// A Point is a place. For GreatCircle and Geo, X is the latitude and Y the longitude, as in TSPLIB.
type Point struct{ X, Y, Z float64 }

// A Metric is a rule that gives the cost between two points.
type Metric int8

// All metrics but the first two are TSPLIB's, and give whole numbers.
const (
	Euclidean   = Metric(metric.Euclidean)   // the straight line, not rounded
	GreatCircle = Metric(metric.GreatCircle) // kilometres on a sphere of radius 6371.0088, from decimal degrees
	Rounded     = Metric(metric.Rounded)     // EUC_2D and EUC_3D: the straight line, rounded to nearest
	Ceiling     = Metric(metric.Ceiling)     // CEIL_2D: the straight line, rounded up
	Manhattan   = Metric(metric.Manhattan)   // MAN_2D and MAN_3D: the sum over the axes, rounded to nearest
	Maximum     = Metric(metric.Maximum)     // MAX_2D and MAX_3D: the longest axis, rounded to nearest
	ATT         = Metric(metric.ATT)         // ATT: the straight line over the square root of 10, rounded up
	Geo         = Metric(metric.Geo)         // GEO: kilometres, from degrees with the minutes after the point
	XRay1       = Metric(metric.XRay1)       // XRAY1: the time that a diffractometer takes between two settings
	XRay2       = Metric(metric.XRay2)       // XRAY2: the same, with motors of different speeds
)

// Cities is the number of cities.
func (in *Instance) Cities() int {
	if in.Matrix != nil {
		return len(in.Matrix)
	}
	return len(in.Points)
}

// CityName is the name of a city or, if the cities have none, its number counted from 1.
func (in *Instance) CityName(city int) string {
	if city >= 0 && city < len(in.Names) {
		return in.Names[city]
	}
	return strconv.Itoa(city + 1)
}

// Cost is the cost of going from one city to another. Staying costs nothing.
func (in *Instance) Cost(from, to int) float64 {
	switch {
	case from == to:
		return 0
	case in.Matrix != nil:
		return in.Matrix[from][to]
	}
	return space.Metric(in.Metric).Distance(in.Points[from].vector(), in.Points[to].vector())
}

func (p Point) vector() space.Vector { return space.Vector{p.X, p.Y, p.Z} }

// space checks the instance and prepares it for searching.
func (in *Instance) space() (*space.Space, error) {
	if err := in.validate(); err != nil {
		return nil, err
	}
	var sp *space.Space
	if in.Matrix != nil {
		sp = space.OfTable(in.Matrix, in.Directed)
	} else {
		points := make([]space.Vector, len(in.Points))
		for i, p := range in.Points {
			points[i] = p.vector()
		}
		sp = space.OfPoints(space.Metric(in.Metric), points)
	}
	seen := make(map[[2]int32]bool, len(in.Fixed))
	for _, pair := range in.Fixed {
		e := [2]int32{int32(pair[0]), int32(pair[1])}
		if !in.Directed && e[0] > e[1] {
			e[0], e[1] = e[1], e[0]
		}
		if !seen[e] {
			seen[e] = true
			sp.Fixed = append(sp.Fixed, e)
		}
	}
	return sp, nil
}

func (in *Instance) validate() error {
	if in == nil || in.Cities() == 0 {
		return errors.New("the instance has no cities")
	}
	n := in.Cities()
	switch {
	case n > maxCities:
		return fmt.Errorf("the instance has %d cities; the limit is %d", n, maxCities)
	case in.Names != nil && len(in.Names) != n:
		return fmt.Errorf("the instance has %d names for %d cities", len(in.Names), n)
	case in.Points != nil && len(in.Points) != n:
		return fmt.Errorf("the instance has %d points for a matrix of %d rows", len(in.Points), n)
	case in.Metric < Euclidean || in.Metric > XRay2:
		return fmt.Errorf("unknown metric %d", in.Metric)
	case in.Directed && in.Matrix == nil:
		return errors.New("a directed instance needs a matrix")
	}
	for i, p := range in.Points {
		if err := p.validate(in.Metric); err != nil {
			return fmt.Errorf("city %q: %w", in.CityName(i), err)
		}
	}
	for _, e := range in.Fixed {
		if min(e[0], e[1]) < 0 || max(e[0], e[1]) >= n || e[0] == e[1] {
			return fmt.Errorf("the fixed edge %v must join two different cities from 0 to %d", e, n-1)
		}
	}
	return in.validateMatrix()
}

// checkTour says what keeps a list of cities from being a tour, as the end of a sentence.
func (in *Instance) checkTour(tour []int) error {
	n := in.Cities()
	if len(tour) != n {
		return fmt.Errorf("has %d cities, and the instance %d", len(tour), n)
	}
	next := slices.Repeat([]int{-1}, n)
	for i, city := range tour {
		if city < 0 || city >= n {
			return fmt.Errorf("has city %d, which is not from 0 to %d", city, n-1)
		}
		if next[city] >= 0 {
			return fmt.Errorf("visits city %q twice", in.CityName(city))
		}
		next[city] = tour[(i+1)%n]
	}
	for _, e := range in.Fixed {
		if next[e[0]] != e[1] && (in.Directed || next[e[1]] != e[0]) {
			return fmt.Errorf("lacks the fixed edge from %q to %q", in.CityName(e[0]), in.CityName(e[1]))
		}
	}
	return nil
}

func (p Point) validate(m Metric) error {
	for _, x := range p.vector() {
		if !inRange(x) {
			return fmt.Errorf("coordinate %v is not a number between -%[2]g and %[2]g", x, maxMagnitude)
		}
	}
	switch {
	case m == GreatCircle && math.Abs(p.X) > 90:
		return fmt.Errorf("latitude %v is not between -90 and 90; are latitude and longitude swapped?", p.X)
	case m == GreatCircle && math.Abs(p.Y) > 360:
		return fmt.Errorf("longitude %v is not between -360 and 360", p.Y)
	case (m == Geo || m == XRay1 || m == XRay2) && max(math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Z)) > 1e5:
		return errors.New("its coordinates are too large to be angles in degrees")
	}
	return nil
}

func (in *Instance) validateMatrix() error {
	for i, row := range in.Matrix {
		if len(row) != len(in.Matrix) {
			return fmt.Errorf("the matrix has %d rows, but row %q has %d entries", len(in.Matrix), in.CityName(i), len(row))
		}
		for j, cost := range row {
			if i != j && !inRange(cost) {
				return fmt.Errorf("the cost from %q to %q, %v, is not a number between -%[4]g and %[4]g",
					in.CityName(i), in.CityName(j), cost, maxMagnitude)
			}
			if j < i && !in.Directed && cost != in.Matrix[j][i] {
				return fmt.Errorf("the cost from %q to %q is %v, but %v the other way; set Directed if that is meant",
					in.CityName(i), in.CityName(j), cost, in.Matrix[j][i])
			}
		}
	}
	return nil
}

func inRange(x float64) bool { return math.Abs(x) <= maxMagnitude }
