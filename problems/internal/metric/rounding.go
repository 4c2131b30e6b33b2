package metric

import (
	"fmt"
	"math"
)

// RoundingWarning says, if it is so, that the metric rounds away most of what tells n points apart, as happens to
// degrees or to a unit square. It is "" otherwise. It looks only at the first few hundred points.
func (m Metric) RoundingWarning(n int, point func(i int) Vector) string {
	const (
		sample = 300 // whose pairs take under a millisecond
		coarse = 5   // where the longest distance is below this, rounding changes each by a tenth or more
	)
	if m == Euclidean || m == GreatCircle || m == Geo || m == XRay1 || m == XRay2 {
		return ""
	}
	vanishes, fractional, longest := false, false, 0.0
	for i := range min(n, sample) {
		p := point(i)
		fractional = fractional || p != Vector{math.Trunc(p[0]), math.Trunc(p[1]), math.Trunc(p[2])}
		for k := range i {
			q := point(k)
			distance := m.Between(&p, &q)
			vanishes, longest = vanishes || distance == 0 && p != q, max(longest, distance)
		}
	}
	const advice = "; scale the coordinates up, or use EDGE_WEIGHT_TYPE EXACT_2D, or for degrees a table with latitude and longitude"
	switch {
	case vanishes:
		return "distances are rounded to whole numbers, and some between different places round to zero" + advice
	case fractional && n > 1 && longest < coarse:
		return fmt.Sprintf("distances are rounded to whole numbers, and none is above %v", longest) + advice
	}
	return ""
}
