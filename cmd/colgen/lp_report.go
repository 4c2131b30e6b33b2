package main

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/master"
)

// noise is the size below which a value or a price is not worth a line of a report.
const noise = 1e-9

func (f *lpFamily) report(r *report, m *master.Model, a *lpAnswer) {
	r.headline("objective")
	r.linef("  %s, %s", count(len(m.Vars), "variable"), count(len(m.Rows), "row"))
	switch {
	case a.Status == master.Infeasible:
		a.reportConflict(r, m)
	case a.Status == master.Unbounded:
		a.reportRay(r, m)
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
	if len(at) > reportRows+1 {
		slices.SortStableFunc(at, func(i, k int) int { return cmp.Compare(math.Abs(values[k]), math.Abs(values[i])) })
	}
	return at
}

func (a *lpAnswer) reportValues(r *report, m *master.Model) {
	used := notable(a.Values)
	r.table("Variables that are not zero", []string{"variable", "value", "cost"}, len(used), func(k int) []string {
		j := used[k]
		return []string{a.Variables[j], num(a.Values[j]), brief(m.Vars[j].Cost)}
	})
	if a.integer || a.Status != master.Optimal {
		return
	}
	binding := notable(a.Duals)
	r.table("Binding rows, with the change in the objective for one more unit", []string{"row", "activity", "shadow price"},
		len(binding), func(k int) []string {
			i := binding[k]
			return []string{a.Rows[i], num(a.Activities[i]), brief(a.Duals[i])}
		})
}

func (a *lpAnswer) reportRay(r *report, m *master.Model) {
	gain := 0.0
	for j, step := range a.Ray {
		gain += step * m.Vars[j].Cost
	}
	moving := notable(a.Ray)
	r.table("This step can be taken any number of times, and each changes the objective by "+brief(gain),
		[]string{"variable", "start", "step"}, len(moving), func(k int) []string {
			j := moving[k]
			return []string{a.Variables[j], brief(a.Values[j]), brief(a.Ray[j])}
		})
	r.linef("  a row or a bound on one of these variables is probably missing")
}

func (a *lpAnswer) reportConflict(*report, *master.Model) {}

// table has a line for each variable and each row. Prices belong to a linear program only.
func (*lpFamily) table(t *table, m *master.Model, a *lpAnswer) {
	price := func(prices []float64, i int) string {
		if a.integer || i >= len(prices) {
			return ""
		}
		return exact(prices[i])
	}
	t.row("kind", "name", "value", "lower", "upper", "price")
	for j, v := range m.Vars {
		t.row("variable", a.Variables[j], exact(a.Values[j]), exact(v.Lower), exact(v.Upper), price(a.ReducedCosts, j))
	}
	for i, row := range m.Rows {
		t.row("row", a.Rows[i], exact(a.Activities[i]), exact(row.Lower), exact(row.Upper), price(a.Duals, i))
	}
}
