package metric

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
)

// The constants of the metrics on a sphere.
const (
	MeanRadius = 6371.0088 // of the Earth, in kilometres
	GeoRadius  = 6378.388  // TSPLIB's radius
	geoPi      = 3.141592  // TSPLIB's pi
)

// A Vector is a position in three dimensions.
type Vector [3]float64

// Distance is the cost between two points, which on a sphere are a latitude and a longitude in degrees.
func (m Metric) Distance(p, q Vector) float64 {
	if m == GreatCircle || m == Geo {
		p = Vector{m.Radians(p[0]), m.Radians(p[1])}
		q = Vector{m.Radians(q[0]), m.Radians(q[1])}
	}
	return m.Between(&p, &q)
}

// Between is like Distance, with the angles on a sphere in radians already.
func (m Metric) Between(p, q *Vector) float64 {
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
		return 2 * MeanRadius * math.Asin(min(1, math.Sqrt(haversine)))
	case Geo:
		q1, q2, q3 := math.Cos(dy), math.Cos(dx), math.Cos(p[0]+q[0])
		cosine := 0.5 * (float64((1+q1)*q2) - float64((1-q1)*q3))
		return math.Floor(float64(GeoRadius*math.Acos(max(-1, min(1, cosine)))) + 1)
	default:
		speed := m.MotorSpeeds()
		dx = min(math.Abs(dx), math.Abs(math.Abs(dx)-360))
		return nearest(float64(100 * max(dx/speed[0], math.Abs(dy)/speed[1], math.Abs(dz)/speed[2])))
	}
}

// squares adds three squares. The conversions forbid fused multiply-adds, so that every processor rounds alike.
func squares(x, y, z float64) float64 { return float64(x*x) + float64(y*y) + float64(z*z) }

func nearest(x float64) float64 { return math.Floor(x + 0.5) }

// MotorSpeeds gives the speeds of the three motors of TSPLIB's diffractometers.
func (m Metric) MotorSpeeds() Vector {
	if m == XRay2 {
		return Vector{1.25, 1.5, 1.15}
	}
	return Vector{1, 1, 1}
}

// Radians converts an angle from decimal degrees or, for Geo, from degrees with the minutes after the point.
func (m Metric) Radians(angle float64) float64 {
	if m == Geo {
		degrees := math.Trunc(angle)
		return geoPi * (degrees + 5*(angle-degrees)/3) / 180
	}
	return angle * math.Pi / 180
}
