package textbook

import (
	"math"
	"slices"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/lu"
	"github.com/colgen/colgen/master/internal/sparse"
)

// revised is the engine that keeps only a factorisation of the basis, and computes what is asked for from it.
type revised struct {
	*form
	byRow [][]sparse.Entry

	factor            lu.Factor
	column, row, rest lu.Stream
	updated, singular bool

	x         []float64
	y         [objectives][]float64 // empty when stale
	costScale [objectives]float64
	rhs       []sparse.Entry
	sum       []float64 // zero between calls
}

func newRevised(f *form) *revised {
	r := &revised{form: f, byRow: make([][]sparse.Entry, len(f.rows)), factor: lu.Factor{Strict: true},
		x: make([]float64, len(f.vars)), sum: make([]float64, len(f.vars)), updated: true}
	for j, v := range f.vars {
		for _, e := range v.entries {
			r.byRow[e.Index] = append(r.byRow[e.Index], sparse.Entry{Index: int32(j), Value: e.Value})
		}
		for o, cost := range v.cost {
			r.costScale[o] = min(1, max(r.costScale[o], math.Abs(cost)))
		}
	}
	r.refresh()
	return r
}

func (r *revised) refresh() bool {
	if !r.updated {
		return false
	}
	columns := make([][]sparse.Entry, len(r.basic))
	for i, j := range r.basic {
		columns[i] = r.vars[j].entries
	}
	r.singular, r.updated = len(r.factor.Build(columns)) > 0, false
	r.forgetDuals()
	for _, j := range r.nonbasic {
		r.x[j] = r.vars[j].rest()
	}
	for _, j := range r.basic {
		r.x[j] = 0
	}
	for range 2 { // the second pass refines the first
		r.rhs = r.rhs[:0]
		for i, e := range r.rows {
			r.rhs = append(r.rhs, sparse.Entry{Index: int32(i), Value: e.rhs - sparse.Dot(r.byRow[i], r.x)})
		}
		for _, e := range r.factor.Solve(&r.rest, r.rhs) {
			r.x[r.basic[e.Index]] += e.Value
		}
	}
	return true
}

func (r *revised) forgetDuals() {
	for o := range r.y {
		r.y[o] = r.y[o][:0]
	}
}

func (r *revised) value(j int) float64 { return r.x[j] }

func (r *revised) excess(j int) float64 {
	v := &r.vars[j]
	nearest := min(max(r.x[j], v.lower), v.upper)
	if excess := r.x[j] - nearest; math.Abs(excess) > feasibility*max(1, math.Abs(nearest)) {
		return excess
	}
	return 0
}

func (r *revised) duals(o objective) []float64 {
	if len(r.y[o]) < len(r.rows) {
		r.y[o], r.rhs = sparse.Zeroed(r.y[o], len(r.rows)), r.rhs[:0]
		for i, j := range r.basic {
			if cost := r.vars[j].cost[o]; cost != 0 {
				r.rhs = append(r.rhs, sparse.Entry{Index: int32(i), Value: cost})
			}
		}
		sparse.Scatter(r.y[o], r.factor.SolveTransposed(&r.rest, r.rhs))
	}
	return r.y[o]
}

func (r *revised) reducedCost(o objective, j int) float64 {
	y, reduced := r.duals(o), r.vars[j].cost[o]
	terms := math.Abs(reduced)
	for _, e := range r.vars[j].entries {
		term := e.Value * y[e.Index]
		reduced, terms = reduced-term, terms+math.Abs(term)
	}
	if math.Abs(reduced) <= optimality*r.costScale[o]+cancellation*terms {
		return 0
	}
	return reduced
}

func (r *revised) combine(into, weights []sparse.Entry) []sparse.Entry {
	if len(weights) == 0 {
		return into
	}
	r.rhs = r.rhs[:0]
	if r.vars[weights[0].Index].position == master.Basic {
		return r.combineRows(into, weights)
	}
	for _, w := range weights {
		for _, e := range r.vars[w.Index].entries {
			r.rhs = append(r.rhs, sparse.Entry{Index: e.Index, Value: w.Value * e.Value})
		}
	}
	for _, e := range r.factor.Solve(&r.column, r.rhs) {
		into = append(into, sparse.Entry{Index: int32(r.basic[e.Index]), Value: e.Value})
	}
	return into
}

func (r *revised) combineRows(into, weights []sparse.Entry) []sparse.Entry {
	for _, w := range weights {
		r.rhs = append(r.rhs, sparse.Entry{Index: int32(r.vars[w.Index].place), Value: w.Value})
	}
	inverse := r.factor.SolveTransposed(&r.row, r.rhs)
	for _, e := range inverse {
		sparse.AddTo(r.sum, e.Value, r.byRow[e.Index])
	}
	for _, row := range inverse {
		for _, e := range r.byRow[row.Index] {
			if sum := r.sum[e.Index]; sum != 0 && r.vars[e.Index].position != master.Basic {
				into = append(into, sparse.Entry{Index: e.Index, Value: sum})
			}
			r.sum[e.Index] = 0
		}
	}
	return into
}

// closest takes as tied the blockers that could go first without any other passing its limit by more than the tolerance.
func (r *revised) closest(m *move, blockers []blocker) []blocker {
	tolerance := feasibility / 2
	if m.dual {
		tolerance = optimality * r.costScale[m.objective] / 2
	}
	size := 0.0
	for _, e := range m.line {
		size = max(size, math.Abs(e.Value))
	}
	least := minPivot * min(1, size)
	blockers = slices.DeleteFunc(blockers, func(b blocker) bool { return math.Abs(b.entry) < least })
	reach, largest := math.Inf(1), 0.0
	for _, b := range blockers {
		reach = min(reach, max(0, b.room+tolerance)/math.Abs(b.entry))
	}
	blockers = slices.DeleteFunc(blockers, func(b blocker) bool { return b.room/math.Abs(b.entry) > reach })
	for _, b := range blockers {
		largest = max(largest, math.Abs(b.entry))
	}
	return slices.DeleteFunc(blockers, func(b blocker) bool { return math.Abs(b.entry) < tieShare*largest })
}

func (r *revised) exchange(entering, leaving int, to master.Position) bool {
	out := &r.vars[leaving]
	column, place, rate := r.factor.Solve(&r.column, r.vars[entering].entries), int32(out.place), -1.0
	if entering != leaving {
		rate = sparse.At(column, place)
	}
	if rate == 0 {
		return false
	}
	bound := out.lower
	if to == master.AtUpper {
		bound = out.upper
	}
	step := (r.x[leaving] - bound) / rate
	for _, e := range column {
		r.x[r.basic[e.Index]] -= step * e.Value
	}
	r.x[entering] += step
	r.x[leaving], r.updated = bound, true
	if entering == leaving {
		out.position = to
		return true
	}
	r.factor.SolveTransposed(&r.row, append(r.rhs[:0], sparse.Entry{Index: place, Value: 1}))
	r.factor.Update(place, &r.column, &r.row, rate)
	r.form.exchange(entering, leaving, to)
	r.forgetDuals()
	if r.factor.Updates() >= refactorEvery {
		r.refresh()
	}
	return !r.singular
}
