package benders

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/colgen/colgen/cmd/colgen/internal/family/explicit"
	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/cmd/colgen/internal/solfile"
	"github.com/colgen/colgen/decomp/benders"
	"github.com/colgen/colgen/master"
)

// An answer is that of the whole model, as colgen lp would give it. For a stochastic program that is the deterministic
// equivalent, which is built only if the answer is to be stored.
type answer struct {
	explicit.Answer

	// Scenarios is for a stochastic program with a solution.
	Scenarios []scenario `json:"scenarios,omitempty"`

	// These are of --information. One that is infinite or was not found is left out.
	StochasticSolution *float64 `json:"value_of_stochastic_solution,omitempty"`
	PerfectInformation *float64 `json:"value_of_perfect_information,omitempty"`

	whole     *master.Model // nil if the Answer has only a summary
	decisions []float64
	costs     []float64 // of the subproblems
	remarks   []string  // on the two values
}

// A scenario's objective is that of both stages, if it comes about.
type scenario struct {
	Name        string  `json:"name"`
	Probability float64 `json:"probability"`
	Objective   float64 `json:"objective"`
}

func newAnswer(in *instance, sol *benders.Solution) (a *answer, err error) {
	a = &answer{decisions: sol.Decisions, costs: sol.Costs}
	a.Summary, a.Integer = sol.Summary, !sol.Relaxed
	if in.Program != nil && sol.Costs != nil {
		if a.Scenarios, err = scenariosOf(in.Program, sol.Decisions, sol.Costs); err != nil {
			return nil, err
		}
	}
	if in.Program != nil && sol.Values == nil && sol.Duals == nil && sol.Farkas == nil {
		return a, nil
	}
	if a.whole, err = in.whole(); err != nil {
		return nil, err
	}
	a.Values, a.Duals, a.Farkas, a.Ray = sol.Values, sol.Duals, sol.Farkas, sol.Ray
	a.Complete(a.whole)
	if a.Integer && a.Duals != nil {
		a.RootBound, err = boundOf(a.whole, a.Duals)
	}
	return a, err
}

// boundOf is what the duals of a model's relaxation prove.
func boundOf(m *master.Model, duals []float64) (*float64, error) {
	checked, err := master.Verify(m, &master.Solution{Objective: m.Sense.Sign() * math.Inf(1), Duals: duals})
	if err != nil {
		return nil, err
	}
	return solfile.OrNull(checked.Bound), nil
}

// scenariosOf takes the values of the first stage, and the objective of each scenario's second.
func scenariosOf(p *benders.Program, decisions, costs []float64) ([]scenario, error) {
	probabilities, err := p.Probabilities()
	if err != nil {
		return nil, err
	}
	first := p.Core.Offset
	for j, value := range decisions {
		first += p.Core.Vars[j].Cost * value
	}
	scenarios := make([]scenario, len(probabilities))
	for k := range scenarios {
		scenarios[k] = scenario{fmt.Sprint(k + 1), probabilities[k], first + costs[k]}
		if p.Samples == 0 && len(p.Factors) == 1 && p.Factors[0].Outcomes[k].Name != "" {
			scenarios[k].Name = p.Factors[0].Outcomes[k].Name
		}
	}
	return scenarios, nil
}

// addInformation compares the optimum with planning for the mean scenario, and with knowing the scenario.
func (a *answer) addInformation(ctx context.Context, j *job.Job, p *benders.Program, settings *benders.Settings) {
	if a.Status != master.Optimal {
		j.Warn("--information is left out: its values are measured from the optimum, and there is none")
		return
	}
	sign, settings := p.Core.Sense.Sign(), &benders.Settings{Gap: settings.Gap, Relax: settings.Relax, Threads: settings.Threads}
	remark := func(format string, args ...any) { a.remarks = append(a.remarks, fmt.Sprintf(format, args...)) }
	switch mean, err := p.MeanValue(ctx, settings); {
	case errors.Is(err, benders.ErrNoMeanDecision):
		remark("the stochastic solution has no value to compare: %v", err)
	case err != nil:
		j.Warn("the value of the stochastic solution was not found: " + err.Error())
	case math.IsInf(mean, 0):
		remark("value of the stochastic solution unlimited: the plan for the mean scenario is infeasible in some scenario")
	default:
		a.StochasticSolution = new(max(0, sign*(mean-a.Objective)))
		remark("value of the stochastic solution %s: the plan for the mean scenario can expect %s", report.Num(*a.StochasticSolution), report.Num(mean))
	}
	switch known, err := p.WaitAndSee(ctx, settings); {
	case err != nil:
		j.Warn("the value of perfect information was not found: " + err.Error())
	case math.IsInf(known, 0):
		remark("value of perfect information unlimited: some scenario is unbounded once it is known")
	default:
		a.PerfectInformation = new(max(0, sign*(a.Objective-known)))
		remark("value of perfect information %s: one who knew the scenario could expect %s", report.Num(*a.PerfectInformation), report.Num(known))
	}
	if j.JSON && !j.Quiet {
		for _, line := range a.remarks {
			report.Message(j.Stderr, line)
		}
	}
}
