package grouped

import "github.com/colgen/colgen/internal/num"

// Guess returns the columns' values that X stands for, in the storage of x: each group is scaled to its total.
func (p *Program) Guess(x []float64) []float64 {
	x = append(x[:0], p.X...)
	for _, g := range p.groups {
		uses := x[g.first:g.end]
		if !(sum(uses) > 0) {
			uses[0] = g.total
		}
		scale := g.total / sum(uses)
		for j := range uses {
			uses[j] *= scale
		}
	}
	return x
}

// Residuals returns b − A x, in the storage of out.
func (p *Program) Residuals(x, out []float64) []float64 {
	out = out[:0]
	for i := range p.Rows {
		out = append(out, p.Rows[i].RHS)
	}
	for j, use := range x {
		if use != 0 {
			p.addTo(out, int32(j), -use)
		}
	}
	return out
}

// Prices returns c − Aᵀy, in the storage of out, and what x pays above the cheapest column of each group.
func (p *Program) Prices(x, y, out []float64) (prices []float64, gap float64) {
	prices = num.Zeros(out, len(p.cost))
	for _, g := range p.groups {
		least := 0.0
		for j := g.first + 1; j < g.end; j++ {
			prices[j] = p.cost[j] - p.dot(j, y)
			if prices[j] < least {
				least = prices[j]
			}
		}
		for j := g.first; j < g.end; j++ {
			gap += x[j] * (prices[j] - least)
		}
	}
	return prices, gap
}

// SetShares stores the columns' values x in X, as shares of their groups' totals.
func (p *Program) SetShares(x []float64) { p.X = p.shares(x, p.X) }

func (p *Program) shares(x, out []float64) []float64 {
	out = append(out[:0], x...)
	for _, g := range p.groups {
		total := sum(x[g.first:g.end])
		for j := g.first; j < g.end; j++ {
			out[j] /= total
		}
	}
	return out
}

// answer stores a solution.
func (p *Program) answer(x, y []float64) {
	p.SetShares(x)
	for i, dual := range y {
		p.Rows[i].Dual = dual
	}
}

// passWork is the work of one pass over the program. The unit is the time that a sweep takes for an entry.
func (p *Program) passWork() int { return len(p.rows) + 2*len(p.cost) }

// BarrierWork estimates the work of a Barrier's solve, if it keeps that many of the rows.
func (p *Program) BarrierWork(rows int) int {
	const iterations, passes, flopsPerUnit = 12, 20, 200 // as measured on networks
	return iterations * (rows*rows/3*rows/flopsPerUnit + passes*p.passWork())
}
