package benders

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/cmd/colgen/internal/family/explicit"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/master"
)

// noise is the size below which a value is not worth a line of a report.
const noise = 1e-9

func (*command) Report(r *report.Report, in *instance, a *answer) {
	if in.Program == nil {
		r.Headline("objective")
	} else {
		r.Headline("expected objective")
	}
	r.Linef("  %s", in.describe())
	for _, remark := range a.remarks {
		r.Linef("  %s", remark)
	}
	switch {
	case a.Status == master.Infeasible || a.Status == master.Unbounded:
		if a.Farkas != nil || a.Ray != nil {
			a.Describe(r, a.whole)
		}
	case in.Program == nil:
		a.Describe(r, a.whole)
	case a.Scenarios != nil:
		reportDecisions(r, in.core(), a.decisions)
		reportSpread(r, spreadOf(a.Scenarios))
	}
}

func reportDecisions(r *report.Report, m *master.Model, decisions []float64) {
	var used []master.Var
	for j, value := range decisions {
		if math.Abs(value) > noise {
			used = append(used, master.Var(j))
		}
	}
	if len(used) == 0 {
		r.Linef("  every decision of the first stage is 0")
	}
	if len(used) > report.MaxRows+1 {
		slices.SortStableFunc(used, func(i, j master.Var) int { return cmp.Compare(math.Abs(decisions[j]), math.Abs(decisions[i])) })
	}
	r.Table("Decisions of the first stage that are not zero", []string{"variable", "value", "cost"}, len(used), func(k int) []string {
		j := used[k]
		return []string{m.VarName(j), report.Num(decisions[j]), report.Brief(m.Vars[j].Cost)}
	})
}

func reportSpread(r *report.Report, s *spread) {
	shares := []float64{0, 0.05, 0.25, 0.5, 0.75, 0.95, 1}
	labels := []string{"least", "5%", "25%", "median", "75%", "95%", "most"}
	title := "The objective over the scenarios, with standard deviation " + report.Brief(s.deviation)
	r.FullTable(title, []string{"", "objective", "scenario"}, len(shares), func(i int) []string {
		at := s.quantile(shares[i])
		return []string{labels[i], report.Num(at.Objective), at.Name}
	})
}

// A spread is the distribution of the objective.
type spread struct {
	sorted          []scenario // those that can happen, by objective
	cumulative      []float64  // the share of the probability up to and including each
	mean, deviation float64
}

func spreadOf(scenarios []scenario) *spread {
	s := &spread{sorted: slices.DeleteFunc(slices.Clone(scenarios), func(s scenario) bool { return s.Probability == 0 })}
	slices.SortStableFunc(s.sorted, func(a, b scenario) int { return cmp.Compare(a.Objective, b.Objective) })
	total := 0.0
	for _, one := range s.sorted {
		total += one.Probability
		s.cumulative = append(s.cumulative, total)
	}
	for i, one := range s.sorted {
		s.cumulative[i] /= total
		s.mean += one.Probability / total * one.Objective
	}
	variance := 0.0
	for _, one := range s.sorted {
		variance += one.Probability / total * (one.Objective - s.mean) * (one.Objective - s.mean)
	}
	s.deviation = math.Sqrt(variance)
	return s
}

// quantile is the first scenario at which a share of the probability is reached.
func (s *spread) quantile(share float64) scenario {
	if share == 1 {
		return s.sorted[len(s.sorted)-1]
	}
	at, _ := slices.BinarySearch(s.cumulative, share*(1-noise))
	return s.sorted[at]
}

// Table has the whole of a model. Of a stochastic program it has the first stage's decisions, and each scenario's objective.
func (*command) Table(t *report.CSV, in *instance, a *answer) {
	if in.Program == nil {
		explicit.Family{}.Table(t, in.Model, &a.Answer)
		return
	}
	t.Row("kind", "name", "value", "probability")
	for j, value := range a.decisions {
		t.Row("variable", in.core().VarName(master.Var(j)), report.Exact(value), "")
	}
	for _, s := range a.Scenarios {
		t.Row("scenario", s.Name, report.Exact(s.Objective), report.Exact(s.Probability))
	}
}
