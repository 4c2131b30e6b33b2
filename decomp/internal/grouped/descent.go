package grouped

import (
	"context"
	"math/rand/v2"

	"github.com/colgen/colgen/internal/num"
)

// A Descent takes one step of the method of multipliers. It minimises the augmented Lagrangian, in which the dual
// of each row follows what the row misses,
//
//	y = Dual + Give (RHS − a·x), held between Low and High
//
// by shifting each group in turn towards its cheapest column. A sweep takes time linear in the entries. Where many small
// groups share each row, a few sweeps are enough, provided that they take the groups in a new order each time:
// see Shalev-Shwartz and Zhang, "Stochastic dual coordinate ascent methods for regularized loss minimization" (2013).
//
// The zero value is ready for use, and one solve leaves its memory to the next.
type Descent struct {
	program *Program

	unclamped, y []float64 // by row: the dual before and after it is held to its limits
	curvature    []float64 // by column: how fast its price rises with its use, at most
	prices       []float64 // of one group's columns
	order        []group
}

// Solve moves the program's X and duals until a sweep finds the groups to pay at most goal above their cheapest
// columns, or for at most maxSweeps, or until ctx ends. It returns the number of sweeps.
func (d *Descent) Solve(ctx context.Context, p *Program, goal float64) (sweeps int) {
	d.begin(p)
	random := rand.New(rand.NewPCG(1, 1))
	for sweeps < maxSweeps && ctx.Err() == nil {
		random.Shuffle(len(d.order), func(a, b int) { d.order[a], d.order[b] = d.order[b], d.order[a] })
		gap := 0.0
		for _, g := range d.order {
			gap += d.equilibrate(g)
		}
		if sweeps++; gap <= goal {
			break
		}
	}
	p.answer(p.X, d.y)
	return sweeps
}

func (d *Descent) begin(p *Program) {
	d.program, d.order = p, append(d.order[:0], p.groups...)
	d.unclamped, d.y, d.curvature = num.Zeros(d.unclamped, len(p.Rows)), num.Zeros(d.y, len(p.Rows)), num.Zeros(d.curvature, len(p.cost))
	for i, r := range p.Rows {
		d.unclamped[i] = r.Dual + r.Give*r.RHS
		d.y[i] = min(max(d.unclamped[i], r.Low), r.High)
	}
	for _, g := range p.groups {
		x := p.X[g.first:g.end]
		if !(sum(x) > 0) {
			x[0] = g.total
		}
		scale := g.total / sum(x)
		for j := g.first; j < g.end; j++ {
			rows, coefs := p.at(j)
			for e, i := range rows {
				d.curvature[j] += p.Rows[i].Give * coefs[e] * coefs[e]
			}
			if p.X[j] *= scale; p.X[j] != 0 {
				d.use(j, p.X[j])
			}
		}
	}
}

// equilibrate shifts a group towards its cheapest column, and returns what it paid above that column before.
func (d *Descent) equilibrate(g group) (gap float64) {
	p := d.program
	d.prices = append(d.prices[:0], 0)
	best, least := g.first, 0.0
	for j := g.first + 1; j < g.end; j++ {
		price := d.price(j)
		if d.prices = append(d.prices, price); price < least {
			best, least = j, price
		}
	}
	moved := false
	for j := g.first; j < g.end; j++ {
		saving := d.prices[j-g.first] - least
		if p.X[j] <= 0 || saving <= 0 {
			continue
		}
		if gap += p.X[j] * saving; moved {
			saving = d.price(j) - d.price(best)
		}
		if saving > 0 {
			amount := min(p.X[j], saving/(d.curvature[j]+d.curvature[best]))
			p.X[j], p.X[best], moved = p.X[j]-amount, p.X[best]+amount, true
			d.use(j, -amount)
			d.use(best, amount)
		}
	}
	return gap
}

func (d *Descent) price(j int32) float64 { return d.program.cost[j] - d.program.dot(j, d.y) }

// use moves the duals for that much more of column j.
func (d *Descent) use(j int32, amount float64) {
	rows, coefs := d.program.at(j)
	for e, i := range rows {
		r := &d.program.Rows[i]
		y := d.unclamped[i] - r.Give*amount*coefs[e]
		if d.unclamped[i] = y; y > r.High {
			y = r.High
		} else if y < r.Low {
			y = r.Low
		}
		d.y[i] = y
	}
}
