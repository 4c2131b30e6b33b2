package ruin

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/colgen/colgen/internal/parallel"
	"github.com/colgen/colgen/problems/vrp/internal/model"
)

const (
	// A timed run has at least fewestEpochs, and none is longer than longestEpoch. Between two, the searches compare or
	// redivide their routes, and the caller hears of the best plan.
	fewestEpochs = 30
	longestEpoch = 500 * time.Millisecond

	// regionSize is the fewest customers for which a thread gets a region of its own. Its border would be too much of a
	// smaller one.
	regionSize = 400

	// hottest limits the first temperature, in mean legs. Beyond it a solution is as good as random.
	hottest = 2
)

// Heat is the first temperature, in mean legs, that suits a run with that many iterations for each customer. A short run
// could not restore the order that a hot start would destroy.
func Heat(iterations float64) float64 {
	return min(max(heatScale*math.Sqrt(iterations), finalHeat), hottest)
}

// A team is searches that run at once. On a large problem each has a region. On a small one all have the whole, and
// those that fall behind go on from the leader's routes.
type team struct {
	members []*Search
	best    model.Plan
	routes  []model.Route // the current ones, which are feasible if the members have regions
}

// AnnealUntil goes on from the state of a search until the deadline, which sets the pace of cooling. It calls report with
// the best plan after each epoch, and returns it.
func AnnealUntil(ctx context.Context, deadline time.Time, first *Search, threads int, report func(model.Plan)) model.Plan {
	t := &team{members: []*Search{first}, best: first.Best()}
	for seed := range uint64(threads - 1) {
		t.members = append(t.members, New(first.Problem, first.near, first.rng.Uint64()+seed))
	}
	start := time.Now()
	span := deadline.Sub(start)
	epoch, leg, heat := min(span/fewestEpochs, longestEpoch), first.meanLeg(), Heat(0)
	for round := 0; ctx.Err() == nil && time.Now().Before(deadline); round++ {
		active, divided := t.assign(ctx, round)
		begun, periods := time.Now(), make([]int, active)
		end := begun.Add(min(epoch, deadline.Sub(begun)))
		_ = parallel.For(active, active, func(i int) error {
			for now := begun; now.Before(end) && ctx.Err() == nil; now = time.Now() {
				t.members[i].iterate(ctx, leg*cooled(heat, float64(now.Sub(start))/float64(span)))
				periods[i]++
			}
			if divided {
				t.members[i].unload(ctx)
			}
			return nil
		})
		if round == 0 { // it has measured the speed
			heat = Heat(float64(periods[0]*period) * float64(span) / float64(epoch+1) / float64(len(first.own)))
		}
		t.gather(active, divided)
		report(t.best)
	}
	return t.best
}

// assign gives the members their work for an epoch. It returns how many have some, and whether that is a region each.
func (t *team) assign(ctx context.Context, round int) (active int, divided bool) {
	first := t.members[0]
	regions := min(len(t.members), first.Customers()/regionSize, len(t.best.Routes)/4)
	switch {
	case len(t.members) == 1:
	case regions > 1 || t.routes != nil:
		if t.routes == nil {
			t.routes = slices.Clone(t.best.Routes)
		}
		regions = max(1, min(regions, len(t.routes)))
		t.divide(ctx, regions)
		return regions, true
	case round%4 == 0:
		leader := first
		if round > 0 {
			leader = slices.MinFunc(t.members, func(a, b *Search) int { return cmp.Compare(a.penalised(), b.penalised()) })
		}
		customers, fleet := first.whole()
		routes := leader.currentRoutes()
		for _, s := range t.members {
			if s != leader {
				s.load(ctx, routes, customers, fleet)
			}
		}
	}
	return len(t.members), false
}

// divide sorts the routes along a random direction, and gives each member a run of them with a share of the spare vehicles.
func (t *team) divide(ctx context.Context, regions int) {
	first := t.members[0]
	direction := model.Point{first.rng.NormFloat64(), first.rng.NormFloat64(), first.rng.NormFloat64()}
	centre := int32(first.Depots + first.rng.IntN(first.Customers()))
	position := func(r model.Route) float64 {
		v := r.Visits[len(r.Visits)/2]
		if first.Explicit {
			return first.Distance(centre, v)
		}
		return direction[0]*first.Points[v][0] + direction[1]*first.Points[v][1] + direction[2]*first.Points[v][2]
	}
	slices.SortFunc(t.routes, func(a, b model.Route) int { return cmp.Compare(position(a), position(b)) })

	all, spare := first.whole()
	region := slices.Repeat([]int{-1}, first.Nodes)
	for n, r := range t.routes {
		spare.kinds[r.Kind]--
		for _, v := range r.Visits {
			region[v] = n * regions / len(t.routes)
		}
	}
	customers := make([][]int32, regions)
	for _, v := range all {
		if region[v] < 0 { // an omitted customer goes with the nearest that has a region; an omitted pair to the first
			region[v] = 0
			near := slices.IndexFunc(first.near[v], func(u int32) bool { return region[u] >= 0 })
			if near >= 0 && first.Stops[v].Pickup+first.Stops[v].Delivery == 0 {
				region[v] = region[first.near[v][near]]
			}
		}
		customers[region[v]] = append(customers[region[v]], v)
	}
	turn := first.rng.IntN(regions)
	_ = parallel.For(regions, regions, func(i int) error {
		share := func(total int) int { return (total + (i+turn)%regions) / regions }
		var routes []model.Route
		fleet := allotment{kinds: make([]int, len(spare.kinds))}
		for n, r := range t.routes {
			if n*regions/len(t.routes) == i {
				routes = append(routes, r)
				fleet.kinds[r.Kind]++
			}
		}
		for k, count := range spare.kinds {
			fleet.kinds[k] += share(count)
		}
		fleet.least, fleet.most = len(routes)-share(len(t.routes)-spare.least), len(routes)+share(spare.most-len(t.routes))
		t.members[i].load(ctx, routes, customers[i], fleet)
		return nil
	})
}

// unload goes on for a moment at a rising price of excess load, until there is none.
func (s *Search) unload(ctx context.Context) {
	const mostPeriods = 10
	learnt := s.overload
	for n := 0; n < mostPeriods && s.overloaded > 0 && ctx.Err() == nil; n++ {
		s.overload *= 2
		s.iterate(ctx, 0)
	}
	s.overload = learnt
}

// gather notes the best plan after an epoch.
func (t *team) gather(active int, divided bool) {
	if !divided {
		for _, s := range t.members {
			if s.bestCost < t.best.Cost-s.resolution {
				t.best = s.Best()
			}
		}
		return
	}
	var best []model.Route
	t.routes = nil
	for _, s := range t.members[:active] {
		best = append(best, s.bestRoutes()...)
		if s.feasible() {
			t.routes = append(t.routes, s.currentRoutes()...)
		} else {
			t.routes = append(t.routes, s.bestRoutes()...)
		}
	}
	if plan := t.members[0].Plan(best); plan.Cost < t.best.Cost {
		t.best = plan
	}
}
