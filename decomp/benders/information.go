package benders

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/internal/grace"
	"github.com/colgen/colgen/internal/parallel"
	"github.com/colgen/colgen/master"
)

// ErrNoMeanDecision is the error of [Program.MeanValue] when the mean scenario is infeasible or unbounded.
var ErrNoMeanDecision = errors.New("the mean scenario has no best decision")

// MeanValue is the expected objective of the decision that is best for the mean scenario. By how much the program's
// optimum is better is the value of the stochastic solution. The result is infinitely bad if the decision leaves some
// scenario infeasible. Of the settings it uses Gap, Relax and Threads. The end of ctx is an error.
func (p *Program) MeanValue(ctx context.Context, settings *Settings) (float64, error) {
	c, s, err := p.compileFor(settings)
	if err != nil {
		return 0, err
	}
	mean, weight := c.mean()
	decided, err := solveWhole(ctx, c.oneScenario(mean, weight), s)
	if err != nil {
		return 0, err
	}
	if decided.Status != master.Optimal {
		return 0, ErrNoMeanDecision
	}
	d := c.decomposition()
	d.weight = weight
	d.master.Vars, d.master.Rows = slices.Clone(d.master.Vars), nil
	for j := range d.master.Vars {
		d.master.Vars[j].Lower, d.master.Vars[j].Upper = decided.Values[j], decided.Values[j]
	}
	sol, err := d.solve(ctx, Settings{Gap: s.Gap, Relax: s.Relax, Threads: s.Threads})
	if err != nil {
		return 0, err
	}
	return optimum(ctx, &sol.Summary, c.sign)
}

// WaitAndSee is the expected objective if the scenario were known before the first stage. By how much that is better
// than the program's optimum is the expected value of perfect information. It solves both stages once for each scenario.
// Of the settings it uses Gap, Relax and Threads. The end of ctx is an error.
func (p *Program) WaitAndSee(ctx context.Context, settings *Settings) (float64, error) {
	c, s, err := p.compileFor(settings)
	if err != nil {
		return 0, err
	}
	_, total := c.mean()
	shares := make([]float64, c.scenarios.Count)
	err = parallel.For(s.Threads, len(shares), func(k int) error {
		numbers := make([]float64, len(c.scenarios.Slots))
		probability := c.scenarios.Fill(k, numbers)
		if probability == 0 {
			return nil
		}
		sol, err := solveWhole(ctx, c.oneScenario(numbers, total), s)
		if err != nil {
			return err
		}
		best, err := optimum(ctx, &sol.Summary, 1)
		shares[k] = probability / total * best
		return err
	})
	sum := 0.0
	for _, share := range shares {
		if math.IsInf(share, 1) { // one infeasible scenario outweighs any that are unbounded
			return c.sign * share, err
		}
		sum += share
	}
	return c.sign * sum, err
}

// solveWhole solves a model with no decomposition. A stop at a limit is an error.
func solveWhole(ctx context.Context, m *master.Model, s Settings) (*decomp.Solution, error) {
	sol, err := decomp.Solve(ctx, decomp.FromModel(m), &decomp.Settings{Gap: s.Gap, Relax: s.Relax, Threads: 1})
	if err != nil {
		return nil, err
	}
	_, err = optimum(ctx, &sol.Summary, 1)
	return sol, err
}

// optimum is the value of a solve that has ended, which may be infinite.
func optimum(ctx context.Context, s *decomp.Summary, sign float64) (float64, error) {
	switch s.Status {
	case master.Optimal:
		return s.Objective, nil
	case master.Infeasible:
		return sign * math.Inf(1), nil
	case master.Unbounded:
		return sign * math.Inf(-1), nil
	}
	if ctx.Err() != nil {
		return 0, fmt.Errorf("%s: %w", grace.Reason(ctx), ctx.Err())
	}
	return 0, errors.New(s.Reason)
}
