package explicit

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/master"
)

// noise is the size below which a value or a price is not worth a line of a report.
const noise = 1e-9

// Describe gives the solution, or the proof that there is no optimum.
func (a *Answer) Describe(r *report.Report, m *master.Model) {
	switch {
	case a.Status == master.Infeasible:
		a.reportConflict(r, m)
	case a.Status == master.Unbounded:
		a.reportRay(r, m)
	case a.CostRanges != nil:
		a.reportRanges(r, m)
	case !math.IsInf(a.Objective, 0):
		a.reportValues(r, m)
	}
}

// notable lists the positions of the values that are not zero: in order if a report can show them all, and otherwise
// the largest first.
func notable(values []float64) []int {
	var at []int
	for i, x := range values {
		if math.Abs(x) > noise {
			at = append(at, i)
		}
	}
	if len(at) > report.MaxRows+1 {
		slices.SortStableFunc(at, func(i, k int) int { return cmp.Compare(math.Abs(values[k]), math.Abs(values[i])) })
	}
	return at
}

func (a *Answer) reportValues(r *report.Report, m *master.Model) {
	used := notable(a.Values)
	r.Table("Variables that are not zero", []string{"variable", "value", "cost"}, len(used), func(k int) []string {
		j := used[k]
		return []string{a.Variables[j], report.Num(a.Values[j]), report.Brief(m.Vars[j].Cost)}
	})
	if a.Integer || a.Status != master.Optimal {
		return
	}
	binding := notable(a.Duals)
	r.Table("Binding rows, with the change in the objective for one more unit", []string{"row", "activity", "shadow price"},
		len(binding), func(k int) []string {
			i := binding[k]
			return []string{a.Rows[i], report.Num(a.Activities[i]), report.Brief(a.Duals[i])}
		})
}

func (a *Answer) reportRay(r *report.Report, m *master.Model) {
	gain := 0.0
	for j, step := range a.Ray {
		gain += step * m.Vars[j].Cost
	}
	moving := notable(a.Ray)
	r.Table("This step can be taken any number of times, and each changes the objective by "+report.Brief(gain),
		[]string{"variable", "start", "step"}, len(moving), func(k int) []string {
			j := moving[k]
			return []string{a.Variables[j], report.Brief(a.Values[j]), report.Brief(a.Ray[j])}
		})
	r.Linef("  a row or a bound on one of these variables is probably missing")
}

// reportRanges lists everything, as it was asked for.
func (a *Answer) reportRanges(r *report.Report, m *master.Model) {
	r.FullTable("Variables, with the costs over which the values stay optimal",
		[]string{"variable", "value", "reduced cost", "cost", "from", "to"}, len(m.Vars), func(j int) []string {
			cells := []string{a.Variables[j], report.Num(a.Values[j]), report.Brief(a.ReducedCosts[j]), report.Brief(m.Vars[j].Cost)}
			return append(cells, a.CostRanges[j].cells(report.Brief)...)
		})
	r.FullTable("Rows, with the right-hand sides over which the shadow prices hold",
		[]string{"row", "activity", "shadow price", "right-hand side", "from", "to"}, len(m.Rows), func(i int) []string {
			side := m.Rows[i].Upper
			if a.Activities[i]-m.Rows[i].Lower < side-a.Activities[i] {
				side = m.Rows[i].Lower
			}
			cells := []string{a.Rows[i], report.Num(a.Activities[i]), report.Brief(a.Duals[i]), report.Brief(side)}
			return append(cells, a.RowRanges[i].cells(report.Brief)...)
		})
}

func (a *Answer) reportConflict(r *report.Report, m *master.Model) {
	conflict, err := master.Explain(m, &master.Solution{Status: master.Infeasible, Farkas: a.Farkas})
	if err != nil {
		return // the proof took a search
	}
	causes := slices.Concat(conflict.Rows, conflict.Vars)
	r.Table("These cannot all hold: times their weights, they add up to 0 >= "+report.Brief(conflict.Shortfall),
		[]string{"", "name", "", "bound", "weight"}, len(causes), func(k int) []string {
			kind, relation := "row", ">="
			if k >= len(conflict.Rows) {
				kind = "variable"
			}
			if causes[k].Upper {
				relation = "<="
			}
			return []string{kind, causes[k].Name, relation, report.Num(causes[k].Bound), report.Brief(causes[k].Weight)}
		})
}

// Table has a line for each variable and each row. Prices belong to a linear program only.
func (Family) Table(t *report.CSV, m *master.Model, a *Answer) {
	line := func(i int, prices []float64, ranges []interval, cells ...string) {
		if cells = append(cells, ""); !a.Integer && i < len(prices) {
			cells[len(cells)-1] = report.Exact(prices[i])
		}
		if ranges != nil {
			cells = append(cells, ranges[i].cells(report.Exact)...)
		}
		t.Row(cells...)
	}
	header := []string{"kind", "name", "value", "lower", "upper", "price"}
	if a.CostRanges != nil {
		header = append(header, "range_from", "range_to")
	}
	t.Row(header...)
	for j, v := range m.Vars {
		line(j, a.ReducedCosts, a.CostRanges, "variable", a.Variables[j], report.Exact(a.Values[j]), report.Exact(v.Lower), report.Exact(v.Upper))
	}
	for i, row := range m.Rows {
		line(i, a.Duals, a.RowRanges, "row", a.Rows[i], report.Exact(a.Activities[i]), report.Exact(row.Lower), report.Exact(row.Upper))
	}
}
