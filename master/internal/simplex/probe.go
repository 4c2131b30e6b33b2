package simplex

import (
	"context"
	"math"
)

// A snapshot is a copy of a vertex, but for its factors.
type snapshot struct {
	head, position            []int32
	members                   []member
	side                      []side
	x, d                      []float64
	largestValue, largestDual float64
}

func (s *snapshot) save(v *vertex) {
	s.head, s.position = append(s.head[:0], v.head...), append(s.position[:0], v.position...)
	s.members, s.side = append(s.members[:0], v.members...), append(s.side[:0], v.side...)
	s.x, s.d = append(s.x[:0], v.x...), append(s.d[:0], v.d...)
	s.largestValue, s.largestDual = v.largestValue, v.largestDual
}

// load gives the copy to the vertex, and is then empty.
func (s *snapshot) load(v *vertex) {
	v.head, s.head = s.head, v.head
	v.position, s.position = s.position, v.position
	v.members, s.members = s.members, v.members
	v.side, s.side = s.side, v.side
	v.x, s.x = s.x, v.x
	v.d, s.d = s.d, v.d
	v.largestValue, v.largestDual = s.largestValue, s.largestDual
}

// Probe gives variable j other bounds, in original units, takes at most so many dual pivots, and returns the objective
// reached: infinite if the problem is then infeasible. The problem and the vertex are left as they were.
func (e *Engine) Probe(ctx context.Context, j int, lower, upper float64, pivots int) float64 {
	if !(lower <= upper) || math.IsInf(lower, 1) || math.IsInf(upper, -1) {
		return math.Inf(1)
	}
	v, p := &e.vertex, e.vertex.problem
	v.factored = v.factored && v.factor.Updates() <= probeUpdates
	v.setTolerance(max(e.Tolerance, looseTolerance))
	v.restore()
	e.saved.save(v)
	updates, builds, random := v.factor.Updates(), v.builds, e.pace.random
	oldLower, oldUpper := p.Lower[j], p.Upper[j]

	p.SetBounds(j, lower, upper)
	v.lower[j], v.upper[j] = p.Lower[j], p.Upper[j]
	if at := v.position[j]; at >= 0 {
		v.members[at].lower, v.members[at].upper = v.lower[j], v.upper[j]
	} else {
		v.computeValues(false)
	}
	e.pace.ctx, e.pace.pivots, e.pace.limit = ctx, 0, pivots
	e.startRun(1, 0)
	e.pace.perturbed()
	report := e.pace.report
	e.pace.report = nil
	objective := math.Inf(1)
	if e.dual.run(true) != infeasible {
		objective = e.objective(v.cost)
	}

	p.Lower[j], p.Upper[j] = oldLower, oldUpper
	e.saved.load(v)
	copy(v.cost, p.Cost)
	copy(v.lower, p.Lower)
	copy(v.upper, p.Upper)
	v.valuesTrue, v.dualsTrue, e.pace.random, e.pace.report = true, true, random, report
	if v.factored = v.builds == builds; v.factored {
		v.factor.Undo(updates)
	}
	return objective
}

// probeUpdates is the number of updates above which factors are rebuilt before a probe, as many more probes will follow.
const probeUpdates = 10
