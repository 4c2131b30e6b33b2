package tsp

import (
	"math"
	"strconv"

	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/tsp"
)

// fullUse is the value from which an edge of the relaxation counts as fully used.
const fullUse = 1 - 1e-6

func (*command) Report(r *report.Report, in *tsp.Instance, sol *tsp.Solution) {
	unit := ""
	if in.Matrix == nil && (in.Metric == tsp.GreatCircle || in.Metric == tsp.Geo) {
		unit = " (km)"
	}
	if sol.Relaxed {
		r.Headline("subtour LP value" + unit)
	} else {
		r.Headline("tour length" + unit)
	}
	if sol.Status == master.Infeasible {
		return
	}
	size := report.Count(in.Cities(), "city")
	if in.Directed {
		size += ", asymmetric"
	}
	if len(in.Fixed) > 0 {
		size += ", " + report.Count(len(in.Fixed), "fixed edge")
	}
	if sol.Relaxed {
		fractional := 0
		for _, e := range sol.Edges {
			if e.Value < fullUse {
				fractional++
			}
		}
		r.Linef("%s; the LP uses %s, %s of them in part", size, report.Count(len(sol.Edges), "edge"), report.Num(float64(fractional)))
		r.Linef("a quick tour has length %s, which is within %s of the shortest",
			report.Num(sol.Length), report.Percent(max(0, sol.Length-sol.Bound)/max(1, math.Abs(sol.Length))))
		return
	}
	if sol.Proof.Order != nil {
		size += "; subtour rows alone prove a bound of " + report.Num(sol.Proof.Bound)
	}
	r.Linef("%s", size)
	n := len(sol.Tour)
	r.Table("", []string{"leg", "from", "to", "length"}, n, func(i int) []string {
		from, to := sol.Tour[i], sol.Tour[(i+1)%n]
		return []string{strconv.Itoa(i + 1), in.CityName(from), in.CityName(to), report.Brief(in.Cost(from, to))}
	})
}

func (*command) Table(t *report.CSV, in *tsp.Instance, sol *tsp.Solution) {
	if sol.Relaxed {
		t.Row("from", "to", "length", "value")
		for _, e := range sol.Edges {
			t.Row(in.CityName(e.From), in.CityName(e.To), report.Exact(in.Cost(e.From, e.To)), report.Exact(e.Value))
		}
		return
	}
	t.Row("leg", "from", "to", "length", "total")
	total := 0.0
	for i, from := range sol.Tour {
		to := sol.Tour[(i+1)%len(sol.Tour)]
		total += in.Cost(from, to)
		t.Row(strconv.Itoa(i+1), in.CityName(from), in.CityName(to), report.Exact(in.Cost(from, to)), report.Exact(total))
	}
}
