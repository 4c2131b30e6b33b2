package cg

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/decomp/internal/stabilise"
	"github.com/colgen/colgen/pricing"
)

// Seed prices once before there is a master's solution, at a guess at the duals, which may be empty. That gives each
// block a first column and the run a first bound.
func (r *Run) Seed(ctx context.Context, guess rmp.Duals) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	s, m := r.Solver, r.Solver.Master
	r.Duals, r.guess = guess, guess
	if s.degenerate && len(guess) > 0 {
		r.Node.Centre = stabilise.Dense(guess, len(m.Rows))
	}
	if err := r.priceAt(ctx, guess, len(guess) > 0 && m.Pool.Form.Integer); err != nil || len(guess) > 0 || r.Farkas != nil {
		return err
	}
	s.atZero = r.Best.Least
	if !s.degenerate {
		return nil
	}
	return r.ascend(ctx, m.PricesAt(nil))
}

// priceAt activates all the columns that beat the active ones at some duals, which become the stability centre.
func (r *Run) priceAt(ctx context.Context, y rmp.Duals, quick bool) error {
	m := r.Solver.Master
	prices := m.PricesAt(y)
	r.Solver.pricer.revive(prices)
	l, err := r.ask(ctx, prices, quick)
	if err != nil {
		return err
	}
	activateAll(m, l.found)
	if l.Bound > -inf {
		r.observe(prices, prices, 0)
	}
	return nil
}

// price looks for columns that improve the master, first among those that wait and then from the oracles, and raises
// the bound. It returns how many entered.
func (r *Run) price(ctx context.Context) (int, error) {
	m, p := r.Solver.Master, &r.Solver.pricer
	own := m.PricesAt(r.Duals)
	entered := p.revive(own)
	if entered > 0 && !m.Keyed {
		return entered, nil // among many blocks, a few revived columns are not worth a round of their own
	}
	stabilised := !r.advice.Stable
	for misprices := 0; ; misprices++ {
		trial := own
		if y, ok := r.stabiliser.Trial(r.Duals, misprices); ok && stabilised {
			trial = m.PricesAt(y)
		}
		if trial != own || misprices > 0 {
			p.reprice(trial)
		}
		l, err := r.ask(ctx, trial, r.Node.Quick || trial != own)
		if err != nil {
			return 0, err
		}
		r.observe(trial, own, misprices)
		if trial != own {
			own.Evaluate(l.found)
		}
		entered += p.activateImproving(l.found, own)
		if entered > 0 || trial == own || r.Farkas != nil || r.cutOff() || r.gapClosed() {
			return entered, nil
		}
		r.stabiliser.Mispriced()
		stabilised = l.Bound > -inf // a mis-pricing that proves nothing gains nothing
	}
}

// ask calls the oracles at prices that the known columns have just been given, and keeps what they prove.
// Of two equal bounds it keeps the later, whose duals are the more likely to be those of the final vertex.
func (r *Run) ask(ctx context.Context, prices *rmp.Prices, quick bool) (*lagrangian, error) {
	l, err := r.Solver.pricer.ask(ctx, prices, r.Node.Oracles, quick)
	switch {
	case err != nil:
	case l.provesInfeasible():
		r.Farkas = new(l.Proof)
	case !prices.Farkas && l.Bound > -inf:
		r.latest = l.Bound
		if l.Bound >= r.Best.Bound-pool.Roundoff*l.size {
			r.Best = l.Proof
		}
		if scaled := r.Solver.farley(l); scaled != nil && scaled.Bound > r.Best.Bound+pool.Roundoff*l.size {
			r.Best = scaled.Proof
		}
	}
	return l, err
}

// observe tells the stabiliser what the pricing just done at the trial has shown.
func (r *Run) observe(trial, own *rmp.Prices, misprices int) {
	switch {
	case r.advice.Stable:
		r.stabiliser.Recentre(r.Best.Duals(), r.Best.Bound)
	case r.Solver.options.Smoothing:
		value, atOwn := estimate(r.Solver.Master, trial, own)
		o := stabilise.Observation{Duals: trial.Duals, Value: value, Trial: trial != own, Misprices: misprices, Rising: atOwn > value}
		if r.Solver.degenerate {
			o.Subgradient = func() []float64 { return subgradient(r.Solver.Master, trial) }
		}
		r.stabiliser.Observe(o)
	}
}

func activateAll(m *rmp.Master, columns []*rmp.Column) (entered int) {
	for _, c := range columns {
		if m.Activate(c) {
			entered++
		}
	}
	return entered
}

// priceFarkas is Farkas pricing: it looks for columns that break the master's proof of infeasibility, and returns how
// many entered. If the oracles prove that there are none, the proof holds for the whole problem. No big M is needed.
// See Achterberg, "Constraint integer programming" (2007).
func (r *Run) priceFarkas(ctx context.Context, ray rmp.Duals) (int, error) {
	m := r.Solver.Master
	if r.Node.Depth == 0 && len(m.Blocks) > 0 {
		ray = widen(m, ray)
	}
	prices := m.FarkasPrices(ray)
	entered := r.Solver.pricer.revive(prices)
	if entered > 0 && !m.Keyed {
		return entered, nil // these prices are the hardest for an oracle, and the waiting columns are often enough
	}
	l, err := r.ask(ctx, prices, r.Node.Quick)
	if err != nil {
		return 0, err
	}
	return entered + activateAll(m, l.found), nil
}

// priceProbe activates the columns that are cheap at duals which say nothing of how far the master is from optimal.
func (r *Run) priceProbe(ctx context.Context, y rmp.Duals) error {
	m, latest := r.Solver.Master, r.latest
	prices := m.PricesAt(y)
	r.Solver.pricer.revive(prices)
	l, err := r.ask(ctx, prices, true)
	if err == nil {
		r.latest = latest
		activateAll(m, l.found)
	}
	return err
}

// tryFarkasGuess prices the duals that the master's method takes for a Farkas ray, if there are any.
func (r *Run) tryFarkasGuess(ctx context.Context) error {
	s := r.Solver
	guess := s.Method.FarkasGuess(r.bounds())
	if guess == nil {
		return nil
	}
	prices := s.Master.FarkasPrices(guess)
	s.pricer.reprice(prices)
	_, err := r.ask(ctx, prices, false)
	return err
}

// widen returns a Farkas ray of the master. The simplex's often names a single row, and would have the rows covered
// one a round, so where several rows need something that no column holds, it is their sum instead.
func widen(m *rmp.Master, ray rmp.Duals) rmp.Duals {
	held := make([]bool, len(m.Pool.Problem.Elements))
	for _, c := range m.ActiveColumns {
		for _, e := range c.Def.Elements {
			held[e] = held[e] || c.Active
		}
	}
	var uncovered rmp.Duals
	for _, r := range m.ActiveRows {
		if r.Def.Kind != pool.Linking || slices.ContainsFunc(r.Def.Terms, func(t pricing.Term) bool { return held[t.Element] }) {
			continue
		}
		if needed := min(max(0, r.Lower), r.Upper); math.Abs(needed) > pool.FeasibleTolerance {
			uncovered = uncovered.With(r, math.Copysign(1, needed))
		}
	}
	if len(uncovered) > 1 {
		return uncovered
	}
	return ray
}
