package explicit

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/cmd/colgen/internal/family"
	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/cmd/colgen/internal/solfile"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/modelfile"
)

// An Answer is the solution of an explicit model. Its lists are in the order of the model's variables and rows.
type Answer struct {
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

	Integer bool `json:"-"` // the values had to be whole
}

// HasIntegers reports whether any variable must be whole.
func HasIntegers(m *master.Model) bool {
	return slices.ContainsFunc(m.Vars, func(v master.Variable) bool { return v.Integer })
}

// An interval is a range of numbers in JSON, with null for an end at infinity.
type interval [2]*float64

// AddRanges adds the ranges over which the basis of the relaxation stays optimal.
func (a *Answer) AddRanges(ctx context.Context, m *master.Model, relaxation *master.Solution) error {
	ranges, err := master.Sensitivity(ctx, m, relaxation)
	if err != nil {
		return err
	}
	for _, r := range ranges.Costs {
		a.CostRanges = append(a.CostRanges, interval{solfile.OrNull(r.Lower), solfile.OrNull(r.Upper)})
	}
	for _, r := range ranges.Rows {
		a.RowRanges = append(a.RowRanges, interval{solfile.OrNull(r.Lower), solfile.OrNull(r.Upper)})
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

// Complete adds what follows from the values and the duals.
func (a *Answer) Complete(m *master.Model) {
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

// Family has the methods that all families of explicit models share. They embed it.
type Family struct{}

var _ family.Modeller[*master.Model] = Family{}

// Read reads the first input as a model.
func (Family) Read(j *job.Job) (*master.Model, error) {
	return job.Parse(j, j.Inputs[0], modelfile.Read)
}

// Sense is the model's own.
func (Family) Sense(m *master.Model) master.Sense { return m.Sense }

// Model gives --write-model the model as it was read.
func (Family) Model(m *master.Model) (*master.Model, error) { return m, nil }

// Summary points at the summary within an answer.
func (Family) Summary(a *Answer) *decomp.Summary { return &a.Summary }

// Prime gives the settings the duals and the values of the model's rows and variables that have the same names.
func (a *Answer) Prime(m *master.Model, s *decomp.Settings) {
	s.Duals = ByName(a.Rows, a.Duals, len(m.Rows), m.RowName, 0)
	if len(a.Values) > 0 {
		s.Start = &decomp.Plan{Values: ByName(a.Variables, a.Values, len(m.Vars), m.VarName, 0)}
	}
}

// ByName lists, for each of n variables or rows, the value that goes with its name, or else the one for a newcomer.
func ByName[Index master.Var | master.Row, T any](names []string, values []T, n int, name func(Index) string, newcomer T) []T {
	known := make(map[string]T, len(values))
	for i := range min(len(names), len(values)) {
		known[names[i]] = values[i]
	}
	matched := make([]T, n)
	for i := range matched {
		value, ok := known[name(Index(i))]
		if matched[i] = value; !ok {
			matched[i] = newcomer
		}
	}
	return matched
}
