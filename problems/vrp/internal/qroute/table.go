package qroute

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/problems/vrp/internal/model"
)

// A cell holds the price of the cheapest walk to a customer at or below a level, and of the cheapest that comes from
// another node than that one does.
type cell struct {
	price [2]float64
	from  [2]int32
}

// priceFor is the price of the cheapest walk that may go on to v.
func (c *cell) priceFor(v int32) float64 {
	if c.from[0] == v {
		return c.price[1]
	}
	return c.price[0]
}

// offer takes a walk from u whose price is below the second.
func (c *cell) offer(u int32, price float64) {
	switch {
	case u == c.from[0]:
		c.price[0] = min(c.price[0], price)
	case price < c.price[0]:
		c.price, c.from = [2]float64{price, c.price[0]}, [2]int32{u, c.from[0]}
	default:
		c.price[1], c.from[1] = price, u
	}
}

// An arc leads into a customer.
type arc struct {
	tail     int32
	offset   int32 // of the cell that it comes from, from the start of the level that it goes to
	distance float64
}

// A vehicle is a kind on the grid.
type vehicle struct {
	*model.Kind
	windows []window
	last    []int32 // for each customer, the last level from which a route may end there
	first   []int32 // and the level at which it is reached from the depot
	top     int32
}

// A table finds the cheapest walks by dynamic programming over the levels.
type table struct {
	*grid
	*regions
	vehicles []vehicle
	arcs     [][]arc   // into each customer, from those near it
	cells    []cell    // at level·Nodes + customer
	lowest   []float64 // at level·groups + group, the lowest price among its members
}

// regions lets a pass over all arcs skip whole groups of customers that are too far away.
type regions struct {
	groups  []model.Group
	gaps    []float32 // at customer·groups + group, a distance that no arc from the group is below
	service []float64 // for each group, its shortest service time
}

func newRegions(ctx context.Context, p *model.Problem) *regions {
	r := &regions{groups: p.Groups(max(16, int(math.Sqrt(float64(p.Nodes))*0.6)))}
	r.gaps = make([]float32, p.Nodes*len(r.groups))
	for i := range r.groups {
		g := &r.groups[i]
		service := math.Inf(1)
		for _, v := range g.Members {
			service = min(service, p.Stops[v].Service)
		}
		r.service = append(r.service, service)
	}
	for v := p.Depots; v < p.Nodes && ctx.Err() == nil; v++ {
		for i := range r.groups {
			r.gaps[v*len(r.groups)+i] = math.Nextafter32(float32(p.Gap(&r.groups[i], int32(v))), 0)
		}
	}
	return r
}

// leastAmounts is, for each customer, the least of a resource that a step into it takes.
func leastAmounts(p *model.Problem, r Resource, near *regions) []float64 {
	least := make([]float64, p.Nodes)
	for v := int32(p.Depots); int(v) < p.Nodes; v++ {
		if r == Load {
			least[v] = p.Stops[v].Load[0]
			if p.Backhauls {
				least[v] += p.Stops[v].Load[1]
			}
			continue
		}
		least[v] = math.Inf(1)
		for i := range near.groups {
			least[v] = min(least[v], near.leastTime(p, i, v))
		}
	}
	return least
}

// leastTime is a time that no step from a group to v is below.
func (r *regions) leastTime(p *model.Problem, group int, v int32) float64 {
	if p.Durations != nil {
		return r.service[group]
	}
	return r.service[group] + float64(r.gaps[int(v)*len(r.groups)+group])*p.Pace
}

func newTable(g *grid, r *regions, near [][]int32) *table {
	t := &table{grid: g, regions: r, arcs: make([][]arc, g.Nodes)}
	top := int32(0)
	for k := range g.Kinds {
		kind := vehicle{Kind: &g.Kinds[k], first: make([]int32, g.Nodes)}
		kind.windows, kind.last = g.windows(kind.Kind)
		for v := int32(g.Depots); int(v) < g.Nodes; v++ {
			kind.top = max(kind.top, kind.windows[v].due)
			kind.first[v] = g.step(kind.Depot, v, 0)
			if g.resource == Time {
				kind.first[v] = g.units(kind.Start - g.origin + g.Step(kind.Depot, v))
			}
			kind.first[v] = max(kind.first[v], kind.windows[v].ready)
			if !g.MayStart(v) {
				kind.first[v] = -1
			}
		}
		t.vehicles, top = append(t.vehicles, kind), max(top, kind.top)
	}
	t.cells, t.lowest = make([]cell, int(top+1)*g.Nodes), make([]float64, int(top+1)*len(r.groups))
	for v, others := range near {
		for _, u := range others {
			if len(t.arcs[v]) < nearArcs && g.MayFollow(u, int32(v)) {
				t.addArc(u, int32(v))
			}
		}
	}
	return t
}

// addArc puts an arc among the near ones, unless it is there.
func (t *table) addArc(u, v int32) {
	if !slices.ContainsFunc(t.arcs[v], func(a arc) bool { return a.tail == u }) {
		distance := t.Distance(u, v)
		back := min(int(t.step(u, v, distance))*t.Nodes, len(t.cells)+t.Nodes)
		t.arcs[v] = append(t.arcs[v], arc{u, u - int32(back), distance})
	}
}

func (t *table) cell(level, v int32) *cell { return &t.cells[int(level)*t.Nodes+int(v)] }

// fill prices the walks of a vehicle over the near arcs, or over all. A cell's prices include the dual of its customer.
func (t *table) fill(ctx context.Context, kind *vehicle, duals []float64, all bool) error {
	n := t.Nodes
	for v := range n {
		t.cells[v] = cell{price: [2]float64{math.Inf(1), math.Inf(1)}, from: [2]int32{-1, -1}}
	}
	for level := range kind.top + 1 {
		if err := ctx.Err(); err != nil {
			return err
		}
		row := t.cells[int(level)*n:][:n]
		if level > 0 {
			copy(row, t.cells[int(level-1)*n:])
		}
		for v := int32(t.Depots); int(v) < n; v++ {
			if w := kind.windows[v]; level < w.ready || level > w.due {
				continue
			}
			c, dual := &row[v], duals[v]
			if level == kind.first[v] {
				c.offer(kind.Depot, kind.Rate*t.Distance(kind.Depot, v)-dual)
			}
			t.offerNear(c, level, v, kind.Rate, dual)
			if all {
				t.offerAll(kind, level, v, dual)
			}
		}
		if all {
			t.summarise(level)
		}
	}
	return nil
}

// offerNear offers a cell the near arcs. It is where the time goes, so it does what offer does in local variables.
func (t *table) offerNear(c *cell, level, v int32, rate, dual float64) {
	cells, here := t.cells, int(level)*t.Nodes
	best, second, from, other := c.price[0], c.price[1], c.from[0], c.from[1]
	for _, a := range t.arcs[v] {
		at := here + int(a.offset)
		if at < 0 {
			continue
		}
		tail, added := &cells[at], rate*a.distance-dual
		price := tail.price[0] + added
		if price >= second {
			continue
		}
		if tail.from[0] == v {
			price = tail.price[1] + added
		}
		switch {
		case price < best && a.tail == from:
			best = price
		case price < best:
			best, second, from, other = price, best, a.tail, from
		case price < second && a.tail != from:
			second, other = price, a.tail
		}
	}
	*c = cell{[2]float64{best, second}, [2]int32{from, other}}
}

// offerAll offers a cell the arcs from every group that might improve it.
func (t *table) offerAll(kind *vehicle, level, v int32, dual float64) {
	c, groups := t.cell(level, v), len(t.groups)
	step := max(1, t.units(t.least[v]))
	if step > level {
		return
	}
	lowest := t.lowest[int(level-step)*groups:][:groups]
	for i, gap := range t.gaps[int(v)*groups:][:groups] {
		least := kind.Rate*float64(gap) - dual
		if lowest[i]+least >= c.price[1] {
			continue
		}
		reached := level - step // the highest level from which a member can step here
		if t.resource == Time {
			reached = level - max(1, t.units(t.leastTime(t.Problem, i, v)))
			if reached < 0 || t.lowest[int(reached)*groups+i]+least >= c.price[1] {
				continue
			}
		}
		row := t.cells[int(reached)*t.Nodes:][:t.Nodes]
		for _, u := range t.groups[i].Members {
			if row[u].price[0]+least >= c.price[1] {
				continue
			}
			distance := t.Distance(u, v)
			if row[u].price[0]+kind.Rate*distance-dual >= c.price[1] {
				continue
			}
			before := level - t.step(u, v, distance)
			if before < 0 {
				continue
			}
			price := t.cell(before, u).priceFor(v) + kind.Rate*distance - dual
			if price < c.price[1] && t.MayFollow(u, v) {
				c.offer(u, price)
			}
		}
	}
}

func (t *table) summarise(level int32) {
	for i := range t.groups {
		lowest := math.Inf(1)
		for _, v := range t.groups[i].Members {
			lowest = min(lowest, t.cell(level, v).price[0])
		}
		t.lowest[int(level)*len(t.groups)+i] = lowest
	}
}

// ending is the price of the cheapest whole walk whose last customer is v.
func (t *table) ending(kind *vehicle, v int32) float64 {
	if kind.last[v] < 0 {
		return math.Inf(1)
	}
	return t.cell(kind.last[v], v).price[0] + kind.Fixed + kind.Rate*t.Distance(v, kind.End)
}

// trace appends the customers of that walk, from the last to the first.
func (t *table) trace(walk []int32, kind *vehicle, v int32) []int32 {
	level, next := kind.last[v], int32(-1)
	for !t.IsDepot(v) {
		walk = append(walk, v)
		level = min(level, kind.windows[v].due)
		c := t.cell(level, v)
		u := c.from[0]
		if u == next {
			u = c.from[1]
		}
		if !t.IsDepot(u) {
			level -= t.step(u, v, t.Distance(u, v))
		}
		v, next = u, v
	}
	return walk
}
