package simplex

import "math"

// CostRange is how far the cost of variable j may fall and rise, in scaled units, with the basis still optimal.
// It must follow a Solve that found an optimum.
func (e *Engine) CostRange(j int) (fall, rise float64) {
	v := &e.vertex
	fall, rise = math.Inf(1), math.Inf(1)
	// limit keeps feasible a reduced cost that changes at the given rate with the cost.
	limit := func(k int, rate float64) {
		s := v.side[k]
		room := max(0, -s.gain(v.d[k])) / math.Abs(rate)
		if s == free || float64(s)*rate > 0 {
			fall = min(fall, room)
		}
		if s == free || float64(s)*rate < 0 {
			rise = min(rise, room)
		}
	}
	if v.position[j] < 0 {
		limit(j, 1)
		return fall, rise
	}
	for _, a := range e.row.compute(v, v.inverseRow(v.position[j])) {
		if math.Abs(a.Value) > minPivot {
			limit(int(a.Index), -a.Value)
		}
	}
	return fall, rise
}

// ValueRange is how far nonbasic variable j may fall and rise, in scaled units, with the basic ones still in bounds.
// It must follow a Solve that found an optimum.
func (e *Engine) ValueRange(j int) (fall, rise float64) {
	v := &e.vertex
	fall, rise = math.Inf(1), math.Inf(1)
	for _, a := range v.solveColumn(int32(j)) {
		b, rate := &v.members[a.Index], math.Abs(a.Value)
		if rate <= minPivot {
			continue
		}
		below, above := max(0, b.value-b.lower)/rate, max(0, b.upper-b.value)/rate
		if a.Value > 0 {
			below, above = above, below
		}
		fall, rise = min(fall, below), min(rise, above)
	}
	return fall, rise
}
