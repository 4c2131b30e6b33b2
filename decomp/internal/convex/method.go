package convex

import (
	"context"
	"errors"
	"math"

	"github.com/colgen/colgen/decomp/internal/keyed"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master"
)

const (
	// Each master is solved to goalShare of the gap so far, since the next columns will change it anyway, and at
	// the last to finalShare of the gap wanted, which leaves the rest of that to the pricing.
	goalShare, finalShare = 0.02, 0.3

	// The columns left ungenerated may gain negligibleShare of the master's goal together.
	negligibleShare = 1.0

	// memory is for how many rounds a column is kept out of use.
	memory = 2

	// The method gives up after maxStalls rounds in a row that do not bring the gap below stallDecay of the least so far.
	// It then stands at a kink of a cost, or at the limit of floating point.
	maxStalls, stallDecay = 30, 0.9
)

// ErrUnsuited says that this method cannot solve the master, though another may.
var ErrUnsuited = errors.New("the master does not suit Newton's method")

// A Method is an rmp.Method for a master with only the rows and the blocks that the package describes.
type Method struct {
	master    *rmp.Master
	wantedGap float64

	builder *keyed.Builder
	newton  Newton
	costs   []pool.ConvexCost // by active row

	value, goal float64 // of the last point, and the gap to which it was solved
	leastGap    float64
	stalls      int
}

// New starts from a master whose blocks have just been priced.
func New(m *rmp.Master, gap float64) (*Method, error) {
	if !keyed.Suits(m) {
		return nil, ErrUnsuited
	}
	method := &Method{master: m, wantedGap: gap, builder: keyed.New(m), value: math.Inf(1), leastGap: math.Inf(1)}
	for _, r := range m.ActiveRows {
		method.costs = append(method.costs, r.Def.Cost)
	}
	return method, nil
}

// Solve implements rmp.Method.
func (m *Method) Solve(ctx context.Context, known rmp.Bounds) (rmp.Answer, error) {
	gap := m.value - known.Latest
	m.stalls++
	if gap < stallDecay*m.leastGap {
		m.leastGap, m.stalls = gap, 0
	}
	if m.master.Rays > 0 || m.stalls > maxStalls {
		return rmp.Answer{}, ErrUnsuited
	}
	m.goal = math.Inf(1) // the first round only prices the first point
	if num.Finite(m.value) {
		m.goal = finalShare * m.wantedGap * max(1, math.Abs(m.value))
	}
	if num.Finite(gap) {
		m.goal = max(m.goal, goalShare*min(gap, m.leastGap))
	}
	m.master.Compact()
	m.builder.Build()
	p := &m.builder.Program
	_, sweeps := m.newton.Solve(ctx, p, m.costs, m.goal)
	m.builder.Read(p.X)
	answer := rmp.Answer{Status: master.Optimal, Pivots: sweeps}
	for i, r := range m.master.ActiveRows {
		r.Load = -m.newton.residual[i]
		_, slope, _ := r.Def.Cost.At(r.Load)
		if !num.Finite(slope) {
			return answer, ErrUnsuited
		}
		answer.Duals = answer.Duals.With(r, -slope)
	}
	return answer, nil
}

// Review implements rmp.Method. Every point is feasible. It is priced before the loop ends, so that the gap that closes
// is the point's own: what it pays above the cheapest columns at its own slopes.
func (m *Method) Review(x *pool.Point) rmp.Advice {
	m.value = x.Cost
	m.builder.ForgetUnused(memory)
	advice := rmp.Advice{Stable: true, PriceFirst: true}
	if num.Finite(m.goal) {
		advice.Negligible = negligibleShare * m.goal / float64(max(1, len(m.master.Blocks)))
	}
	return advice
}

// Refine implements rmp.Method. Each round is more exact than the last.
func (m *Method) Refine() bool { return true }

// FarkasGuess implements rmp.Method. The master is never infeasible.
func (m *Method) FarkasGuess(rmp.Bounds) rmp.Duals { return nil }

// Basis implements rmp.Method. There is none.
func (m *Method) Basis() *rmp.Basis { return nil }

// Restore implements rmp.Method.
func (m *Method) Restore(*rmp.Basis) {}
