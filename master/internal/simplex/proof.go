package simplex

import (
	"math"

	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/sparse"
)

// A proof checks rays against the problem's own data, and keeps the last of each kind.
type proof struct {
	judge       *lp.Judge // the engine's
	farkas, ray []float64 // over all variables
}

// infeasible reports whether the weights, times sign, prove that the rows cannot be met.
func (c *proof) infeasible(p *lp.Problem, weights []sparse.Entry, sign float64) bool {
	m, n := p.Size()
	c.farkas = sparse.Zeroed(c.farkas, n+m)
	for _, e := range weights {
		j, y := n+int(e.Index), sign*e.Value
		if y > 0 && !math.IsInf(p.Lower[j], -1) || y < 0 && !math.IsInf(p.Upper[j], 1) {
			c.farkas[j] = y
		}
	}
	return (*c.judge).Infeasible(p, c.farkas)
}

// unbounded reports whether the cost falls without end as j moves in the given direction.
func (c *proof) unbounded(v *vertex, j int32, column []sparse.Entry, direction float64) bool {
	p := v.problem
	c.ray = sparse.Zeroed(c.ray, len(v.side))
	c.ray[j] = direction
	for _, e := range column {
		k, move := v.head[e.Index], -direction*e.Value
		if move > 0 && math.IsInf(p.Upper[k], 1) || move < 0 && math.IsInf(p.Lower[k], -1) {
			c.ray[k] = move
		}
	}
	return (*c.judge).Unbounded(p, c.ray)
}
