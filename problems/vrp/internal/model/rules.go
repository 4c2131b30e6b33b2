package model

import (
	"iter"
	"slices"
)

// A Rule is a feature that restricts routes, beyond the windows and the two total loads of the first dimension.
type Rule interface {
	// Holds reports whether a vehicle may make the visits, in a time about linear in their number.
	Holds(p *Problem, kind *Kind, visits []int32) bool
}

// Obeys reports whether all the rules hold.
func (p *Problem) Obeys(kind *Kind, visits []int32) bool {
	for _, rule := range p.Rules {
		if !rule.Holds(p, kind, visits) {
			return false
		}
	}
	return true
}

// Fits reports whether a route is feasible in every respect.
func (p *Problem) Fits(r Route) bool {
	kind := &p.Kinds[r.Kind]
	barred := func(v int32) bool {
		if p.IsDepot(v) {
			return !kind.Reloads || v != kind.Depot
		}
		return !kind.Serves(v)
	}
	return !slices.ContainsFunc(r.Visits, barred) && Loads{}.Holds(p, kind, r.Visits) &&
		(!p.Timed || Schedule{}.Holds(p, kind, r.Visits)) && p.Obeys(kind, r.Visits)
}

// EachTrip yields the stretches of visits between reloads.
func (p *Problem) EachTrip(visits []int32) iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		from := 0
		for i, v := range visits {
			if p.IsDepot(v) {
				if !yield(visits[from:i]) {
					return
				}
				from = i + 1
			}
		}
		yield(visits[from:])
	}
}

// Loads is the rule that the load on board fits after every stop, in every dimension.
type Loads struct{}

// Holds implements Rule.
func (Loads) Holds(p *Problem, kind *Kind, visits []int32) bool {
	for d, capacity := range kind.Capacity {
		outbound, change := p.Outbound[d], p.Change[d]
		// The load on board is that at the start of the trip plus the changes so far, of which peak is the highest.
		var start, changed, peak float64
		for _, v := range visits {
			if p.IsDepot(v) {
				start, changed, peak = 0, 0, 0
				continue
			}
			start, changed = start+outbound[v], changed+change[v]
			if changed > peak {
				peak = changed
			}
			if start+peak > capacity {
				return false
			}
		}
	}
	return true
}

// Schedule is the rule that a route keeps its windows although its trips wait for their release times, and that it takes
// no longer than the vehicle may work. The vehicle may leave late, by up to the forward slack of Savelsbergh (1992).
type Schedule struct{}

// Holds implements Rule.
func (Schedule) Holds(p *Problem, kind *Kind, visits []int32) bool {
	start := max(kind.Start, p.release(visits))
	at, now, waited, slack := kind.Depot, start, 0.0, kind.Finish-start
	for i, v := range visits {
		stop := &p.Stops[v]
		ready := stop.Ready
		if p.IsDepot(v) {
			ready = p.release(visits[i+1:])
		}
		now += p.Step(at, v)
		if now < ready {
			now, waited = ready, waited+ready-now
		}
		if now > stop.Due {
			return false
		}
		at, slack = v, min(slack, waited+stop.Due-now)
	}
	now += p.Step(at, kind.End)
	return now <= kind.Finish && now-start-min(slack, waited) <= kind.MaxDuration
}

// release is the time from which the first trip among the visits may leave.
func (p *Problem) release(visits []int32) (latest float64) {
	for _, v := range visits {
		if p.IsDepot(v) {
			break
		}
		if release := p.Stops[v].Release; release > latest {
			latest = release
		}
	}
	return latest
}

// Backhauls is the rule that a trip makes all its deliveries, at least one, before any pickup.
type Backhauls struct{}

// Holds implements Rule.
func (Backhauls) Holds(p *Problem, _ *Kind, visits []int32) bool {
	delivered, collected := false, false
	for _, v := range visits {
		switch {
		case p.IsDepot(v):
			delivered, collected = false, false
		case p.Collects(v) && delivered:
			collected = true
		case p.Collects(v) || collected:
			return false
		default:
			delivered = true
		}
	}
	return true
}

// Pairs is the rule that a pickup and its delivery are on one trip, in that order.
type Pairs struct{}

// Holds implements Rule.
func (Pairs) Holds(p *Problem, _ *Kind, visits []int32) bool {
	onBoard := make([]int32, 0, 32) // stays on the stack as a rule
	for _, v := range visits {
		stop := &p.Stops[v]
		switch {
		case p.IsDepot(v) && len(onBoard) > 0:
			return false
		case stop.Delivery > 0:
			onBoard = append(onBoard, v)
		case stop.Pickup > 0:
			i := slices.Index(onBoard, stop.Pickup)
			if i < 0 {
				return false
			}
			onBoard = slices.Delete(onBoard, i, i+1)
		}
	}
	return len(onBoard) == 0
}
