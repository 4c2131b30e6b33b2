package textbook

import (
	"context"
	"fmt"
	"math/big"
	"strings"

	"github.com/colgen/colgen/internal/grace"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/answer"
)

// Incremental solves the relaxation of a model with two variables, in exact arithmetic. It keeps the polygon of the
// half-planes so far, and cuts it with one bound or row after the other. Each cut finds its place by bisection, so n
// rows take O(n log n) comparisons. Pivots in the Solution counts the cuts that changed the polygon.
//
// Trace, if not nil, is told after each half-plane what it did, and the best point so far, which is nil while there is none.
// The end of the context is no error: the status is then Limit.
func Incremental(ctx context.Context, m *master.Model, trace func(event string, best []float64)) (*master.Solution, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	if len(m.Vars) != 2 {
		return nil, fmt.Errorf("the incremental method takes 2 variables, and the model has %d; use the simplex method", len(m.Vars))
	}
	if sol := answer.Crossed(m); sol != nil {
		return sol, nil
	}
	planes := halfSpaces(m)
	r := &incremental{model: m, polygon: newPolygon(planes)}
	sign := -m.Sense.Sign()
	r.gain, r.gainFactor = wholeVector([]*big.Rat{decimal(sign * m.Vars[0].Cost), decimal(sign * m.Vars[1].Cost)})
	for _, h := range planes {
		if ctx.Err() != nil {
			return answer.Check(m, master.Solution{Reason: grace.Reason(ctx), Pivots: r.cuts}), nil
		}
		farkas := r.refute(h)
		if farkas != nil {
			if trace != nil {
				trace(h.name+" leaves nothing: infeasible", nil)
			}
			return answer.Check(m, master.Solution{Status: master.Infeasible, Farkas: farkas, Pivots: r.cuts}), nil
		}
		event := r.add(h)
		if trace != nil {
			trace(r.describe(event))
		}
	}
	return answer.Check(m, r.solution()), nil
}

type incremental struct {
	model   *master.Model
	polygon *polygon
	cuts    int

	gain       vector   // the direction in which the objective improves
	gainFactor *big.Rat // the multiple of the costs that it is
}

func isZero(normal vector) bool { return normal[0].Sign() == 0 && normal[1].Sign() == 0 }

// refute returns a Farkas ray if no point of the polygon lies in h, and else nil.
func (r *incremental) refute(h halfSpace) []float64 {
	inward := vector{new(big.Int).Neg(h.vector[0]), new(big.Int).Neg(h.vector[1])}
	k := r.polygon.farthest(inward)
	if !r.polygon.violates(k, h) {
		return nil
	}
	farkas := r.multipliers(k, inward, big.NewRat(-1, 1))
	if h.row >= 0 {
		farkas[h.row] -= approximate(h.factor)
	}
	return farkas
}

// multipliers returns the multiples of the rows at corner k that, with bounds, add up to a direction times a scale.
func (r *incremental) multipliers(k int, direction vector, scale *big.Rat) []float64 {
	y := make([]float64, len(r.model.Rows))
	for side, weight := range r.polygon.weights(k, direction) {
		e := r.polygon.edge(k - 1 + side)
		if e.row >= 0 {
			y[e.row] += approximate(weight.Mul(weight, e.factor).Mul(weight, scale))
		}
	}
	return y
}

// add cuts the polygon, and says what that did.
func (r *incremental) add(h halfSpace) (event string) {
	gone, changed := r.polygon.cut(h)
	if !changed {
		return h.name + " holds already"
	}
	r.cuts++
	var names []string
	for _, e := range gone {
		if !e.onSquare {
			names = append(names, e.name)
		}
	}
	if len(names) == 0 {
		return h.name + " becomes an edge"
	}
	return h.name + " becomes an edge in place of " + strings.Join(names, ", ")
}

func (r *incremental) describe(event string) (line string, best []float64) {
	status, k := r.optimum()
	if status == master.Unbounded {
		return event + "; unbounded so far", nil
	}
	best = r.bestPoint(k)
	return fmt.Sprintf("%s; best (%.10g, %.10g)", event, best[0], best[1]), best
}

// optimum returns the best corner. The polygon is unbounded if that corner needs the square.
func (r *incremental) optimum() (master.Status, int) {
	k := r.polygon.farthest(r.gain)
	for side, weight := range r.polygon.weights(k, r.gain) {
		if weight.Sign() != 0 && r.polygon.edge(k-1+side).onSquare {
			return master.Unbounded, k
		}
	}
	return master.Optimal, k
}

// bestPoint is the optimal corner k or, if the optimal edge runs out to the square, another point of that edge.
func (r *incremental) bestPoint(k int) []float64 {
	switch {
	case isZero(r.gain):
		return r.polygon.anyPoint()
	case r.polygon.edge(k).onSquare:
		return r.polygon.pointOn(k - 1)
	}
	return r.polygon.pointOn(k)
}

func (r *incremental) solution() master.Solution {
	status, k := r.optimum()
	if status == master.Unbounded {
		return master.Solution{Status: status, Values: r.polygon.anyPoint(), Ray: r.polygon.direction(k), Pivots: r.cuts}
	}
	scale := new(big.Rat).Quo(decimal(-r.model.Sense.Sign()), r.gainFactor)
	return master.Solution{Status: status, Values: r.bestPoint(k), Duals: r.multipliers(k, r.gain, scale), Pivots: r.cuts}
}
