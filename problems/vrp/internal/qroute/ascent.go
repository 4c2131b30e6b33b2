package qroute

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/colgen/colgen/problems/vrp/internal/model"
)

// An ascent raises the Lagrangian function by subgradient steps with momentum. Each dual has a step of its own, scaled
// by the recent size of its subgradient (as in Kingma and Ba, 2015), since the parts of a large problem converge apart.
type ascent struct {
	*relaxation
	point        []float64 // the duals of the nodes, and then the rents
	reach        []float64 // for each, the distance that it may have to move
	slope        []float64
	mean, square []float64 // the running means of the slope and of its square
	value        float64   // at the last point, over the near arcs
	meanDual     float64   // at the optimum, about
	firstStep    float64
	steps        int
}

// Ascend finds a bound, given the cost of a plan, which may be +Inf. It takes a fixed number of steps, or fewer if they would go
// on beyond the deadline, which may be zero. It returns nil if it has proved nothing when ctx ends, or if no resource
// limits the walks.
func Ascend(ctx context.Context, deadline time.Time, p *model.Problem, near [][]int32, cost float64) *Certificate {
	start := time.Now()
	progress := func(steps int) float64 {
		share := float64(steps) / float64(min(mostSteps, stepsPerCustomer*p.Nodes))
		if !deadline.IsZero() {
			share = max(share, float64(time.Since(start))/float64(max(deadline.Sub(start), 1)))
		}
		return share
	}
	rivals := newAscents(ctx, p.Trips(), near, cost)
	var best *Certificate
	var inFullPasses time.Duration
	for passes := 0; len(rivals) > 0 && ctx.Err() == nil; {
		share := progress(rivals[0].steps)
		if share >= trialShare && len(rivals) > 1 {
			rivals = slices.DeleteFunc(rivals, func(a *ascent) bool { return a.value < max(rivals[0].value, rivals[1].value) })[:1]
		}
		due, begun := share >= fullPasses[passes], time.Now()
		all := due && (share >= 1 || deadline.IsZero() || float64(inFullPasses) < fullPassShare*float64(begun.Sub(start)))
		for _, a := range rivals {
			proved := a.step(ctx, min(share, 1), all)
			if proved != nil && (best == nil || proved.Bound > best.Bound) {
				best = proved
			}
		}
		if all && share >= 1 {
			break
		}
		if all {
			inFullPasses += time.Since(begun)
		}
		for due && fullPasses[passes] <= share {
			passes++
		}
	}
	return best
}

// newAscents makes an ascent for each resource that limits the walks.
func newAscents(ctx context.Context, p *model.Problem, near [][]int32, cost float64) (ascents []*ascent) {
	if resources(p) == nil {
		return nil
	}
	r := newRegions(ctx, p)
	for _, resource := range resources(p) {
		least := leastAmounts(p, resource, r)
		g := newGrid(p, resource, unitFor(p, resource, least), least)
		if g == nil || ctx.Err() != nil || int(g.padding) > max(mostPadding, p.Customers()/2) {
			continue
		}
		size := p.Nodes + len(p.Kinds)
		a := &ascent{relaxation: newRelaxation(newTable(g, r, near)), point: make([]float64, size)}
		a.slope, a.mean, a.square = make([]float64, size), make([]float64, size), make([]float64, size)
		a.guess(cost)
		ascents = append(ascents, a)
	}
	return ascents
}

// unitFor chooses a unit that makes the table affordable, and loses little in a typical step. Whole loads need none finer
// than their greatest common divisor.
func unitFor(p *model.Problem, r Resource, least []float64) float64 {
	from, to := span(p, r)
	mean, divisor, open := 0.0, 0.0, 0.0
	for v := p.Depots; v < p.Nodes; v++ {
		mean += min(least[v], to-from) / float64(p.Customers())
		open += min(1, (min(p.Stops[v].Due, to)-p.Stops[v].Ready)/(to-from)+closedShare)
		for x := least[v]; r == Load && x >= 1; {
			divisor, x = x, math.Mod(divisor, x)
		}
	}
	if r == Load {
		open = float64(p.Customers())
	}
	affordable := (to - from) * open * float64(len(p.Kinds)) / stepCells
	finest := (to - from) * max(float64(p.Nodes)/(maxCells/2), 1/finestStep/float64(p.Customers()))
	unit := max(min(affordable, mean/coarsestStep), mean/finestStep, finest)
	for unit/2 > finest && paddingOf(least[p.Depots:], unit, to-from) > int32(paddingShare*(to-from)/unit) && unit > mean/finestStep {
		unit /= 2
	}
	whole := !slices.ContainsFunc(least, func(x float64) bool { return x != math.Floor(x) })
	if r == Load && whole && unit < exactWithin*divisor && divisor > finest {
		return divisor
	}
	return unit
}

// guess starts each dual at the half of two short legs, plus most of the customer's share of a round trip. That is about
// feasible, which matters, as duals that are too high make far steeper slopes than those that are too low.
// A dual may move by a share of its own size and of the mean. A rent has the size of several duals.
func (a *ascent) guess(cost float64) {
	total := 0.0
	for v := int32(a.Depots); int(v) < a.Nodes; v++ {
		leg := 0.0
		if arcs := a.arcs[v]; len(arcs) > 0 {
			leg = (arcs[0].distance + arcs[min(1, len(arcs)-1)].distance) / 2
		}
		a.point[v] = a.Stops[v].Prize
		for _, kind := range a.Kinds {
			trip := kind.Fixed + kind.Rate*(a.Distance(kind.Depot, v)+a.Distance(v, kind.End))
			a.point[v] = min(a.point[v], guessShare*(kind.Rate*leg+trip*a.Stops[v].Load[0]/kind.Capacity[0]))
		}
		total += a.point[v]
	}
	if math.IsInf(cost, 1) {
		cost = 2 * total
	}
	a.firstStep = firstStep * max(1, boldness*(1-total/max(cost, math.SmallestNonzeroFloat32)))
	a.meanDual = cost / float64(a.Customers())
	for _, dual := range a.point[:a.Nodes] {
		a.reach = append(a.reach, (dual+a.meanDual)/2)
	}
	for range a.Kinds {
		a.reach = append(a.reach, rentReach*a.meanDual)
	}
}

// step evaluates the function and moves on, by a length that falls with the share of the run that is over. Over all
// arcs, it returns what that proves.
func (a *ascent) step(ctx context.Context, share float64, all bool) (proved *Certificate) {
	duals, rents := a.point[:a.Nodes], a.point[a.Nodes:]
	value, err := a.evaluate(ctx, duals, rents, all)
	if err != nil || math.IsInf(value, 0) {
		a.steps++
		return nil
	}
	a.value = value
	if all {
		proved = &Certificate{Resource: a.resource, Unit: a.unit, Duals: slices.Clone(duals), Rents: slices.Clone(rents), Bound: value}
		a.learnArcs()
	}
	length := a.firstStep * math.Pow(lastStep/a.firstStep, share)
	a.setSlope(softness*length*a.meanDual + math.SmallestNonzeroFloat32)
	a.steps++
	fresh := 1 / float64(a.steps) // the running means start as plain means
	for i := a.Depots; i < len(a.point); i++ {
		slope := a.slope[i]
		a.mean[i] += max(fresh, 1-momentum) * (slope - a.mean[i])
		a.square[i] += max(fresh, 1-memory) * (slope*slope - a.square[i])
		a.point[i] += length * a.reach[i] * a.mean[i] / (math.Sqrt(a.square[i]) + 1e-3)
		if i < a.Nodes {
			a.point[i] = min(a.point[i], a.Stops[i].Prize)
		} else {
			a.point[i] = max(a.point[i], 0)
		}
	}
	return proved
}

// setSlope finds the visits that each customer lacks, and the vehicles of each kind beyond its count. The cheapest walks
// are mostly variants of one, so they would say little of the other customers. Each walk is therefore used by a share
// that falls with its price, which gives the gradient of a smoothed function (Nesterov, 2005).
func (a *ascent) setSlope(temperature float64) {
	for v := range a.Nodes {
		a.slope[v] = 1
	}
	for k, kind := range a.Kinds {
		a.slope[a.Nodes+k] = -float64(kind.Count)
	}
	threshold := a.threshold(temperature)
	for _, w := range a.walks {
		use := softUse(w.price, threshold, temperature)
		if use == 0 {
			break
		}
		a.slope[a.Nodes+w.kind] += use
		for _, v := range a.visits[w.from:w.to] {
			a.slope[v] -= use
		}
	}
}

// softUse falls smoothly from 1 to 0 as a price passes the threshold.
func softUse(price, threshold, temperature float64) float64 {
	const negligible = 10 // temperatures
	if price-threshold > negligible*temperature {
		return 0
	}
	return 1 / (1 + math.Exp((price-threshold)/temperature))
}

// threshold is 0, or the price at which the soft uses add up to the fewest or the most routes.
func (a *ascent) threshold(temperature float64) float64 {
	const bisections = 16
	total := func(threshold float64) (sum float64) {
		for _, w := range a.walks {
			use := softUse(w.price, threshold, temperature)
			if use == 0 {
				break
			}
			sum += use
		}
		return sum
	}
	free := total(0)
	wanted := min(max(free, float64(a.fewest)), float64(a.MaxRoutes))
	marginal := a.walks[min(max(int(wanted), 1), len(a.walks))-1].price
	if wanted == free || math.IsInf(marginal, 1) {
		return 0
	}
	low, high := marginal-10*temperature, marginal+10*temperature
	for range bisections {
		if middle := (low + high) / 2; total(middle) < wanted {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
