package grouped

import (
	"context"
	"math"

	"github.com/colgen/colgen/internal/num"
)

// Multipliers takes one step of the method of multipliers. It minimises the augmented Lagrangian, in which the dual
// of each row follows what the row misses,
//
//	y = Dual + Penalty (RHS − a·x), held between Low and High
//
// With a large Penalty that is nearly the linear program itself, and too ill-conditioned for a Descent alone. So it is
// solved as a saddle point, by the alternating direction method at a moderate weight w: a sweep of the Descent at
// the extrapolated duals 2y − y_previous, and then the proximal step
//
//	y ← (y + w (RHS − a·x) + (w/Penalty) Dual) / (1 + w/Penalty), held between Low and High
//
// The iterates circle round the optimum, so the method restarts from their mean, and adapts w to how far the duals and
// the columns have moved. Both rules are those of Applegate and others, "Practical large-scale linear programming
// using primal-dual hybrid gradient" (2021). Time and memory are linear in the entries.
//
// The zero value is ready for use. One solve leaves its memory and its weights to the next.
type Multipliers struct {
	// Work counts the entries that have been visited, in all solves.
	Work int

	program *Program
	descent Descent

	balance float64   // the factor on every row's Weight
	roots   []float64 // √w, by row
	margin  float64   // how far a dual moved in the last epoch, on average

	now, mean, restart iterate
	previous           []float64 // the duals one sweep before now's
	epochX, epochY     []float64 // the means over the last epoch
	rows               []scaledRow
}

// An iterate is a point with its duals, and what follows from them.
type iterate struct {
	x, y             []float64
	prices, residual []float64
	gap              float64
}

func (z *iterate) set(from *iterate) {
	z.x, z.y = append(z.x[:0], from.x...), append(z.y[:0], from.y...)
	z.prices, z.residual = append(z.prices[:0], from.prices...), append(z.residual[:0], from.residual...)
	z.gap = from.gap
}

// A scaledRow is a row during an epoch. Duals are relative to the one at its start and divided by √w, and the
// residual is multiplied by √w.
type scaledRow struct {
	y, previous, sum float64
	low, high        float64
	residual         float64 // with the pull towards Dual
	damping          float64 // 1 / (1 + w/Penalty)
}

// Solve moves the program's X and duals until they are about goal from the least value, or for about limit sweeps,
// or until ctx ends. It returns the number of sweeps.
func (m *Multipliers) Solve(ctx context.Context, p *Program, goal float64, limit int) (sweeps int) {
	m.begin(p)
	for i := range p.Rows {
		m.now.y[i] = m.firstStep(i)
	}
	copy(m.previous, m.now.y)
	m.evaluate(&m.now)
	m.restart.set(&m.now)
	best, averaged, lastGap := &m.now, 0, math.Inf(1)
	for length := firstEpoch; sweeps < limit && ctx.Err() == nil; length = min(2*length, longestEpoch) {
		m.epoch(ctx, length)
		sweeps, averaged = sweeps+length, averaged+length
		best = m.better(length, averaged, goal)
		if best.gap <= goal || len(p.groups) == 0 {
			break
		}
		sufficient := best.gap <= sufficientDecay*m.restart.gap
		stalled := best.gap <= necessaryDecay*m.restart.gap && best.gap > lastGap
		lastGap = best.gap
		if sufficient || stalled || float64(averaged) >= longestMean*float64(sweeps) {
			m.restartFrom(best, averaged)
			best, averaged, lastGap = &m.now, 0, math.Inf(1)
		}
	}
	p.answer(best.x, best.y)
	return sweeps
}

func (m *Multipliers) begin(p *Program) {
	m.program, m.margin = p, 0
	if m.balance == 0 {
		m.balance = 1
	}
	for _, v := range []*[]float64{&m.now.y, &m.mean.y, &m.previous, &m.epochY, &m.roots} {
		*v = num.Zeros(*v, len(p.Rows))
	}
	m.now.x, m.mean.x = p.Guess(m.now.x), num.Zeros(m.mean.x, len(p.cost))
	m.now.residual = p.Residuals(m.now.x, m.now.residual)
	m.weigh()
}

func (m *Multipliers) weigh() {
	for i, r := range m.program.Rows {
		m.roots[i] = math.Sqrt(min(r.Penalty, m.balance*r.Weight))
	}
}

// firstStep is the proximal step from the row's own Dual.
func (m *Multipliers) firstStep(i int) float64 {
	r, w := &m.program.Rows[i], m.roots[i]*m.roots[i]
	if len(m.program.groups) == 0 { // no column can answer, so the whole step is known
		return min(max(r.Dual+r.Penalty*m.now.residual[i], r.Low), r.High)
	}
	return min(max(r.Dual+w*m.now.residual[i]/(1+w/r.Penalty), r.Low), r.High)
}

// epoch sweeps one working set, from the iterate now, which must have been evaluated.
func (m *Multipliers) epoch(ctx context.Context, sweeps int) {
	p, d, z := m.program, &m.descent, &m.now
	d.Model(p, z.x, z.prices, m.roots, m.margin)
	m.rows = m.rows[:0]
	for i := range p.Rows {
		r, root, y := &p.Rows[i], m.roots[i], z.y[i]
		pull := root * root / r.Penalty
		m.rows = append(m.rows, scaledRow{
			previous: (m.previous[i] - y) / root, low: (r.Low - y) / root, high: (r.High - y) / root,
			residual: z.residual[i]*root + pull*(r.Dual-y)/root, damping: 1 / (1 + pull),
		})
		d.moved[i] = m.rows[i].previous
	}
	for d.sweeps == 0 || d.sweeps < sweeps && ctx.Err() == nil {
		d.Sweep()
		stepDuals(m.rows, d.moved)
	}
	m.Work += d.sweeps*(d.work()+len(m.rows)) + 3*p.passWork()
	m.epochX = append(m.epochX[:0], z.x...)
	d.Read(z.x)
	d.readMean(m.epochX)
	m.readDuals()
}

// stepDuals takes the proximal step. Moved holds the extrapolated dual, negated, plus what the sweep has added to the row.
func stepDuals(rows []scaledRow, moved []float64) {
	for i := range rows {
		r := &rows[i]
		r.residual -= moved[i] - (r.previous - 2*r.y)
		y := (r.y + r.residual) * r.damping
		if y > r.high {
			y = r.high
		} else if y < r.low {
			y = r.low
		}
		r.previous, r.y, r.sum = r.y, y, r.sum+y
		moved[i] = r.previous - 2*y
	}
}

func (m *Multipliers) readDuals() {
	distance, moved := 0.0, 0
	for i, r := range m.rows {
		row, start, root := &m.program.Rows[i], m.now.y[i], m.roots[i]
		unscaled := func(y float64) float64 {
			switch {
			case y >= r.high:
				return row.High
			case y <= r.low:
				return row.Low
			}
			return min(max(start+root*y, row.Low), row.High)
		}
		m.now.y[i], m.previous[i], m.epochY[i] = unscaled(r.y), unscaled(r.previous), unscaled(r.sum/float64(m.descent.sweeps))
		if r.y != 0 {
			distance, moved = distance+math.Abs(root*r.y), moved+1
		}
	}
	m.margin = distance / float64(max(1, moved))
}

// better takes the last epoch into the mean, and returns whichever of that and the last iterate has the smaller gap.
func (m *Multipliers) better(length, averaged int, goal float64) *iterate {
	share := float64(length) / float64(averaged)
	blend(m.mean.x, m.epochX, share)
	blend(m.mean.y, m.epochY, share)
	m.evaluate(&m.now)
	if averaged < shortestMean || m.now.gap <= goal {
		return &m.now
	}
	m.evaluate(&m.mean)
	if m.mean.gap < m.now.gap {
		return &m.mean
	}
	return &m.now
}

func blend(to, from []float64, share float64) {
	for j, v := range from {
		to[j] = (1-share)*to[j] + share*v
	}
}

// evaluate estimates how far an iterate is from the least value: what its columns pay above the cheapest, and what each
// row misses beyond what its dual accounts for, at that dual or at a small share of the typical one.
func (m *Multipliers) evaluate(z *iterate) {
	p := m.program
	z.residual = p.Residuals(z.x, z.residual)
	z.prices, z.gap = p.Prices(z.x, z.y, z.prices)
	least := 0.0
	for _, y := range z.y {
		least += leastDualShare * math.Abs(y) / float64(len(z.y))
	}
	for i, y := range z.y {
		r := &p.Rows[i]
		miss := z.residual[i] - (y-r.Dual)/r.Penalty
		if miss > 0 && y < r.High || miss < 0 && y > r.Low {
			z.gap += math.Abs(miss) * min(math.Abs(y)+least, r.Penalty*math.Abs(miss))
		}
	}
}

func (m *Multipliers) restartFrom(z *iterate, averaged int) {
	if z != &m.now {
		m.now.set(z)
		copy(m.previous, z.y)
	}
	if averaged >= balancedMean {
		m.rebalance()
	}
	m.restart.set(&m.now)
}

// rebalance moves the weights halfway, on a log scale, to where the duals and the columns would have gone equally
// far since the last restart.
func (m *Multipliers) rebalance() {
	dual, primal := 0.0, 0.0
	for i, root := range m.roots {
		move := (m.now.y[i] - m.restart.y[i]) / root
		dual += move * move
	}
	for _, q := range m.descent.pairs {
		move := m.now.x[q.column] - m.restart.x[q.column]
		primal += move * move / q.step
	}
	if dual > 0 {
		factor := math.Sqrt(dualBias * math.Sqrt(dual/primal))
		m.balance = min(max(m.balance*min(max(factor, leastFactor), mostFactor), 1/maxBalance), maxBalance)
		m.weigh()
	}
}
