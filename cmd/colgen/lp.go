package main

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
)

// lpFamily is colgen lp.
type lpFamily struct {
	methods methodFlags
	ranging bool
}

// An lpAnswer is the solution of an explicit model. Its lists are in the order of the model's variables and rows.
type lpAnswer struct {
	decomp.Summary `json:"-"`

	Variables    []string  `json:"variables"`
	Values       []float64 `json:"values,omitempty"`
	ReducedCosts []float64 `json:"reduced_costs,omitempty"`
	Ray          []float64 `json:"ray,omitempty"`

	Rows       []string  `json:"rows"`
	Activities []float64 `json:"activities,omitempty"`
	Duals      []float64 `json:"duals,omitempty"`
	Farkas     []float64 `json:"farkas,omitempty"`

	// The basis of the relaxation, if the method has one, with a letter for each variable and for each row.
	VariableBasis string `json:"variable_basis,omitempty"`
	RowBasis      string `json:"row_basis,omitempty"`

	// RootBound is set after a search. It is what the Duals, which are then those of the relaxation, prove.
	RootBound *float64 `json:"root_bound,omitempty"`

	// The ranges are those of --ranging.
	CostRanges []interval `json:"cost_ranges,omitempty"`
	RowRanges  []interval `json:"row_ranges,omitempty"`

	relaxation *master.Solution // nil for another command's answer
	integer    bool             // the values had to be whole
}

func (f *lpFamily) command() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lp MODEL",
		Short: "Solve a linear or mixed-integer model (MPS or CPLEX LP)",
		Long: `Solve a linear or mixed-integer model, given as fixed or free MPS or as CPLEX LP.

The report of an optimum gives values, binding rows and shadow prices. That of an infeasible model names the rows and
bounds that contradict each other, and that of an unbounded one names the variables that can move for ever.`,
		Example: `  colgen lp model.lp
  colgen lp model.lp --ranging --solution answer.csv
  colgen lp model.lp --write-model copy.mps`,
		Args: files(1, 1),
	}
	cmd.Flags().BoolVar(&f.ranging, "ranging", false, "also give the ranges of costs and right-hand sides over which the answer holds")
	f.methods.add(cmd)
	return cmd
}

func (f *lpFamily) check(j *job) error { return f.methods.check(j) }

func (*lpFamily) read(j *job) (*master.Model, error) { return j.readModel(j.inputs[0]) }

func (*lpFamily) sense(m *master.Model) master.Sense { return m.Sense }

func (*lpFamily) model(m *master.Model) (*master.Model, error) { return m, nil }

func (*lpFamily) summary(a *lpAnswer) *decomp.Summary { return &a.Summary }

func (f *lpFamily) plot(m *master.Model, a *lpAnswer) (*picture, error) {
	return f.methods.plot(m, a.relaxation)
}

func (f *lpFamily) solve(ctx context.Context, j *job, m *master.Model, s *decomp.Settings) (*lpAnswer, error) {
	integer := !j.relax && hasIntegers(m)
	if f.ranging && integer {
		return nil, usagef("an integer model has no ranges; add --relax for those of its relaxation")
	}
	if s.Checkpoint != nil && !integer {
		return nil, usagef("--checkpoint saves a search, and a linear program has none")
	}
	start := time.Now()
	relaxation, err := f.methods.solve(ctx, j, m, simplexSettings(s))
	if err != nil {
		return nil, err
	}
	a := &lpAnswer{
		Summary: decomp.Summary{
			Status: relaxation.Status, Reason: relaxation.Reason, Objective: relaxation.Objective, Bound: relaxation.Bound,
			Stats: decomp.Stats{Pivots: relaxation.Pivots, MasterTime: time.Since(start)},
		},
		Values: relaxation.Values, Duals: relaxation.Duals, Farkas: relaxation.Farkas, Ray: relaxation.Ray,
		VariableBasis: spellBasis(relaxation.Basis.Vars), RowBasis: spellBasis(relaxation.Basis.Rows),
		relaxation: relaxation, integer: integer,
	}
	if a.integer && a.Status != master.Infeasible {
		if err := a.search(ctx, m, s); err != nil {
			return nil, err
		}
	}
	a.complete(m)
	if f.ranging && a.Status == master.Optimal {
		if err := a.addRanges(ctx, m); err != nil {
			j.warn("no ranges are given: " + err.Error())
		}
	}
	return a, nil
}

func simplexSettings(s *decomp.Settings) *master.Settings {
	if s.Progress == nil {
		return &master.Settings{}
	}
	return &master.Settings{Progress: func(p master.Progress) {
		s.Progress(decomp.Progress{Objective: math.Inf(1), Bound: math.Inf(-1), Master: p.Objective, Stats: decomp.Stats{Pivots: p.Pivots}})
	}}
}

func hasIntegers(m *master.Model) bool {
	return slices.ContainsFunc(m.Vars, func(v master.Variable) bool { return v.Integer })
}

// search replaces the answer to the relaxation by that to the integer model. The relaxation's duals stay, as they
// prove a bound whatever the search does.
func (a *lpAnswer) search(ctx context.Context, m *master.Model, s *decomp.Settings) error {
	root := a.Summary
	if !math.IsInf(root.Bound, 0) {
		a.RootBound = &root.Bound
	}
	if root.Status == master.Optimal && largestFraction(m, a.Values).Value == 0 {
		return nil
	}
	found, err := decomp.Solve(ctx, decomp.FromModel(m), s)
	if err != nil {
		return err
	}
	a.Summary, a.Values, a.Farkas = found.Summary, found.Values, nil
	a.Add(root.Stats)
	if sign := m.Sense.Sign(); sign*a.Bound < sign*root.Bound {
		a.Bound = sign * min(sign*root.Bound, sign*a.Objective)
	}
	if math.IsInf(a.Objective, 0) {
		a.Values = nil
	}
	if a.Ray = nil; found.Ray != nil {
		a.Ray = found.Ray.Values
	}
	if a.Status == master.Infeasible {
		a.Reason, a.Duals, a.RootBound = "the rows and bounds can all be met, but not in whole numbers", nil, nil
		a.Bound = m.Sense.Sign() * math.Inf(1)
	}
	return nil
}

// An interval is a range of numbers in JSON, with null for an end at infinity.
type interval [2]*float64

func (a *lpAnswer) addRanges(ctx context.Context, m *master.Model) error {
	ranges, err := master.Sensitivity(ctx, m, a.relaxation)
	if err != nil {
		return err
	}
	for _, r := range ranges.Costs {
		a.CostRanges = append(a.CostRanges, interval{orNull(r.Lower), orNull(r.Upper)})
	}
	for _, r := range ranges.Rows {
		a.RowRanges = append(a.RowRanges, interval{orNull(r.Lower), orNull(r.Upper)})
	}
	return nil
}

// cells writes the two ends.
func (r interval) cells(format func(float64) string) []string {
	ends := []string{format(math.Inf(-1)), format(math.Inf(1))}
	for i, end := range r {
		if end != nil {
			ends[i] = format(*end)
		}
	}
	return ends
}

// complete adds what follows from the values and the duals.
func (a *lpAnswer) complete(m *master.Model) {
	a.Variables, a.Rows = make([]string, len(m.Vars)), make([]string, len(m.Rows))
	for j := range m.Vars {
		a.Variables[j] = m.VarName(master.Var(j))
	}
	for i := range m.Rows {
		a.Rows[i] = m.RowName(master.Row(i))
	}
	a.Activities, a.ReducedCosts = nil, nil
	if len(a.Values) > 0 {
		a.Activities = make([]float64, len(m.Rows))
		for i, row := range m.Rows {
			for _, t := range row.Terms {
				a.Activities[i] += float64(t.Coef * a.Values[t.Var]) // unfused, so that every machine gets the same
			}
		}
	}
	if len(a.Duals) == len(m.Rows) && !math.IsInf(a.Bound, 0) {
		a.ReducedCosts = make([]float64, len(m.Vars))
		size := make([]float64, len(m.Vars))
		for j, v := range m.Vars {
			a.ReducedCosts[j] = v.Cost
		}
		for i, row := range m.Rows {
			for _, t := range row.Terms {
				part := float64(t.Coef * a.Duals[i])
				a.ReducedCosts[t.Var] -= part
				size[t.Var] += math.Abs(part)
			}
		}
		for j, d := range a.ReducedCosts {
			if math.Abs(d) <= cancellation*size[j] {
				a.ReducedCosts[j] = 0
			}
		}
	}
}
