package simplex

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/master/internal/sparse"
)

// primalRatio is Harris's two-pass ratio test. In phase 1 it steps past the bounds at which variables become feasible,
// as long as the sum of excesses falls.
type primalRatio struct {
	blockers []blocker
	entries  []blocker // where variables come within their bounds
}

// A blocker is a basic variable that meets a bound after a step of the entering one.
type blocker struct {
	position    int32 // -1 if the entering variable meets its own other bound, or nothing
	toUpper     bool
	step, pivot float64
}

// choose finds what stops variable j as it moves in the given direction. The step is infinite if nothing does.
func (t *primalRatio) choose(v *vertex, j int32, column []sparse.Entry, direction, least float64, phase1 bool) blocker {
	t.blockers, t.entries = t.blockers[:0], t.entries[:0]
	own, tol := v.upper[j]-v.lower[j], v.primalTol
	reach := own
	for _, e := range column {
		rate := math.Abs(e.Value)
		if rate <= least {
			continue
		}
		b, rising := &v.members[e.Index], direction*e.Value < 0
		ahead, behind := b.value-b.lower, b.upper-b.value
		if rising {
			ahead, behind = behind, ahead
		}
		if phase1 {
			if ahead < -tol {
				continue
			}
			if behind < -tol {
				t.entries = append(t.entries, blocker{e.Index, !rising, -behind / rate, e.Value})
			}
		}
		if ahead < reach*rate {
			t.blockers = append(t.blockers, blocker{e.Index, rising, max(ahead, 0) / rate, e.Value})
			reach = min(reach, max(ahead+tol, 0)/rate)
		}
	}

	stop := blocker{position: -1, step: own, pivot: 1}
	if reach < own {
		stop.pivot = 0
		for _, c := range t.blockers {
			if c.step <= reach && math.Abs(c.pivot) > math.Abs(stop.pivot) {
				stop = c
			}
		}
	}
	if phase1 {
		return t.turn(stop, math.Abs(v.d[j]))
	}
	return stop
}

// turn returns the entry before stop at which the sum of excesses, falling at the given slope, starts to rise; or else stop.
func (t *primalRatio) turn(stop blocker, slope float64) blocker {
	t.entries = slices.DeleteFunc(t.entries, func(c blocker) bool { return c.step > stop.step })
	slices.SortFunc(t.entries, func(a, b blocker) int { return cmp.Compare(a.step, b.step) })
	most := 0.0
	for k, c := range t.entries {
		most = max(most, math.Abs(c.pivot))
		slope -= math.Abs(c.pivot)
		if slope > 0 && (k+1 < len(t.entries) || !math.IsInf(stop.step, 1)) {
			continue
		}
		for math.Abs(t.entries[k].pivot) < 0.1*most {
			k--
		}
		return t.entries[k]
	}
	return stop
}
