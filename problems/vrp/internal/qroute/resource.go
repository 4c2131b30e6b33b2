package qroute

import (
	"math"
	"slices"

	"github.com/colgen/colgen/problems/vrp/internal/model"
)

// A Resource is what the walks of a relaxation keep within its limits.
type Resource string

// The resources.
const (
	Load Resource = "load"
	Time Resource = "time"
)

// A grid counts a resource in whole units. Everything is rounded down, so that each route remains a walk.
type grid struct {
	*model.Problem
	resource Resource
	unit     float64
	origin   float64   // the amount at level 0
	least    []float64 // for each customer, the least amount that a step into it takes

	// A step takes at least one level, or a walk could go round for ever. Padding makes up for the steps that are so raised.
	padding int32
}

// A window is a range of levels.
type window struct{ ready, due int32 }

// span is the most of the resource that a route can use. With backhauls, pickups count from a full load upwards.
func span(p *model.Problem, r Resource) (from, to float64) {
	if r == Load {
		total := 0.0
		for _, stop := range p.Stops {
			total += stop.Load[0]
		}
		if p.Backhauls {
			return 0, 2 * p.LargestCapacity()
		}
		return 0, min(p.LargestCapacity(), total*(1+rounding))
	}
	from, to = math.Inf(1), 0
	for _, kind := range p.Kinds {
		from, to = min(from, kind.Start), max(to, p.Horizon(&kind))
	}
	return from, to
}

// newGrid divides a resource into units. It returns nil if that does not limit the walks, or takes too many levels.
func newGrid(p *model.Problem, r Resource, unit float64, least []float64) *grid {
	from, to := span(p, r)
	if !(unit > 0) || !((to-from)/unit*float64(p.Nodes) <= maxCells) {
		return nil
	}
	g := &grid{Problem: p, resource: r, unit: unit, origin: from, least: least}
	g.padding = paddingOf(least[p.Depots:], unit, to-from+rounding*to)
	if (int(g.level(to)+g.padding)+1)*p.Nodes > maxCells {
		return nil
	}
	return g
}

// paddingOf is the most steps below a unit that fit in the room.
func paddingOf(least []float64, unit, room float64) (steps int32) {
	for _, amount := range slices.Sorted(slices.Values(least)) {
		room -= amount
		if amount >= unit || room < 0 {
			break
		}
		steps++
	}
	return steps
}

// units rounds an amount down. A whole number of units stays whole despite the error of the division, which the slack in
// level outweighs.
func (g *grid) units(amount float64) int32 { return int32(min(amount/g.unit*(1+1e-15), maxCells)) }

// level is the highest level at which the resource may be at or below an amount.
func (g *grid) level(amount float64) int32 {
	return int32(math.Floor(min(max((amount-g.origin)/g.unit*(1+rounding)+rounding, -1), maxCells)))
}

// step is the levels that the trip from u to the customer v takes.
func (g *grid) step(u, v int32, distance float64) int32 {
	if g.resource == Load {
		return max(1, g.units(g.least[v]))
	}
	return max(1, g.units(g.Stops[u].Service+g.Time(u, v, distance)))
}

// windows gives for each customer the levels at which a vehicle may serve it, and the last from which it may end its
// route there.
func (g *grid) windows(kind *model.Kind) (windows []window, last []int32) {
	windows, last = make([]window, g.Nodes), make([]int32, g.Nodes)
	_, most := span(g.Problem, g.resource)
	end := g.Horizon(kind)
	for v := int32(g.Depots); int(v) < g.Nodes; v++ {
		stop, w := &g.Stops[v], &windows[v]
		switch {
		case !kind.Serves(v):
			w.due, last[v] = -1, -1
		case g.resource == Time:
			*w = window{g.units(max(stop.Ready-g.origin, 0)), g.level(min(stop.Due, end)) + g.padding}
			last[v] = min(w.due, g.level(end-g.Step(v, kind.End))+g.padding)
		case g.Backhauls && g.Collects(v):
			full := g.units(kind.Capacity[0])
			*w = window{full + g.units(g.least[v]), full + g.level(kind.Capacity[0]) + g.padding}
			last[v] = w.due
		default:
			w.due = g.level(min(kind.Capacity[0], most)) + g.padding
			last[v] = w.due
		}
		if stop.Delivery > 0 {
			last[v] = -1
		}
	}
	return windows, last
}
