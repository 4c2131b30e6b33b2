package primal

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/master/internal/sparse"
	"github.com/colgen/colgen/master/mip/internal/milp"
)

// jumpSample is the number of variables of a broken row that are weighed for one move.
const jumpSample = 25

// A jump is a local search after Luteberget and Sartor, "Feasibility jump" (2023). It needs no relaxation. It takes a
// broken row, and moves the one of its variables that most lowers the weighted sum of all violations. Where none
// does, the broken rows get more weight.
type jump struct {
	*Scene
	x, activity, weight, unit []float64
	broken                    []int32
	place                     []int32 // of each row in broken, counted from 1
	kinks                     []kink
}

// A kink is a value of a variable at which the slope of the weighted violation rises.
type kink struct{ value, rise float64 }

func (*jump) suits(s *Scene) bool { return s.Search.Best() == nil }

func (h *jump) run(ctx context.Context, s *Scene, end int64) {
	if h.Scene == nil {
		h.start(s)
	}
	for len(h.broken) > 0 && s.Meter.Work < end && ctx.Err() == nil {
		h.step()
	}
	if len(h.broken) > 0 {
		return
	}
	s.Search.Offer(ctx, h.x)
	if s.fixNear(ctx, h.x, h.x) {
		s.complete(ctx, h.x, math.MaxInt64)
	}
	h.Scene = nil
}

// start begins at the rounded optimum of the relaxation. Later runs go on from where the last one stopped.
func (h *jump) start(s *Scene) {
	rows := s.Problem.Rows
	*h = jump{
		Scene: s, x: slices.Clone(s.X), place: make([]int32, len(rows)),
		activity: make([]float64, len(rows)), weight: make([]float64, len(rows)), unit: make([]float64, len(rows)),
	}
	for _, j := range s.integers {
		h.x[j] = math.Round(h.x[j])
	}
	for i, row := range rows {
		h.unit[i] = math.Sqrt(float64(len(row.Terms)) / sparse.SquaredNorm(row.Terms))
		h.weight[i] = h.unit[i]
		h.setActivity(int32(i), sparse.Dot(row.Terms, h.x))
	}
	s.Meter.Add(3 * s.Problem.Size())
}

func (h *jump) violation(i int32, activity float64) float64 {
	row := &h.Problem.Rows[i]
	return max(0, row.Lower-activity, activity-row.Upper)
}

func (h *jump) setActivity(i int32, activity float64) {
	h.activity[i] = activity
	isBroken := h.violation(i, activity) > milp.Feasibility
	if isBroken && h.place[i] == 0 {
		h.broken = append(h.broken, i)
		h.place[i] = int32(len(h.broken))
	}
	if !isBroken && h.place[i] > 0 {
		last := h.broken[len(h.broken)-1]
		h.broken[h.place[i]-1], h.place[last] = last, h.place[i]
		h.broken, h.place[i] = h.broken[:len(h.broken)-1], 0
	}
}

func (h *jump) step() {
	i := h.broken[h.random.IntN(len(h.broken))]
	terms := h.Problem.Rows[i].Terms
	best, bestValue, bestGain := int32(-1), 0.0, 0.0
	offset := h.random.IntN(len(terms))
	for k := range min(len(terms), jumpSample) {
		j := terms[(offset+k)%len(terms)].Index
		value := h.jumpValue(j)
		gain := h.gain(j, value)
		if gain > bestGain {
			best, bestValue, bestGain = j, value, gain
		}
	}
	if best < 0 {
		h.weight[i] += h.unit[i]
		return
	}
	for _, e := range h.columns.At(best) {
		h.setActivity(e.Index, h.activity[e.Index]+e.Value*(bestValue-h.x[best]))
	}
	h.x[best] = bestValue
}

// gain is by how much moving a variable to a value lowers the weighted violation.
func (h *jump) gain(j int32, value float64) (gain float64) {
	column := h.columns.At(j)
	h.Meter.Add(10 + 6*len(column))
	for _, e := range column {
		i := e.Index
		gain += h.weight[i] * (h.violation(i, h.activity[i]) - h.violation(i, h.activity[i]+e.Value*(value-h.x[j])))
	}
	return gain
}

// jumpValue is the value of a variable at which the weighted violation, a convex function of it, is least.
func (h *jump) jumpValue(j int32) float64 {
	if h.Problem.Binary(j) {
		return h.Root.Clamp(j, 1-h.x[j])
	}
	h.kinks = h.kinks[:0]
	slope := 0.0
	for _, e := range h.columns.At(j) {
		row, rise := &h.Problem.Rows[e.Index], h.weight[e.Index]*math.Abs(e.Value)
		a, b := h.x[j]+(row.Lower-h.activity[e.Index])/e.Value, h.x[j]+(row.Upper-h.activity[e.Index])/e.Value
		from, to := min(a, b), max(a, b)
		if h.Problem.Integer[j] {
			from, to = math.Ceil(from-milp.Integrality), math.Floor(to+milp.Integrality)
		}
		if !math.IsInf(from, 0) {
			slope -= rise
			h.kinks = append(h.kinks, kink{from, rise})
		}
		if !math.IsInf(to, 0) {
			h.kinks = append(h.kinks, kink{to, rise})
		}
	}
	h.Meter.Add(30 * len(h.kinks))
	slices.SortFunc(h.kinks, func(a, b kink) int { return cmp.Compare(a.value, b.value) })
	for _, k := range h.kinks {
		slope += k.rise
		if slope >= -milp.Rounding*k.rise {
			return h.Root.Clamp(j, k.value)
		}
	}
	return h.x[j]
}
