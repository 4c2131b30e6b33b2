package main

import (
	"math"
	"strconv"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/tsp"
)

// tspWhole is the value from which an edge of the relaxation counts as fully used.
const tspWhole = 1 - 1e-6

func (*tspFamily) report(r *report, in *tsp.Instance, sol *tsp.Solution) {
	unit := ""
	if in.Matrix == nil && (in.Metric == tsp.GreatCircle || in.Metric == tsp.Geo) {
		unit = " (km)"
	}
	if sol.Relaxed {
		r.headline("subtour LP value" + unit)
	} else {
		r.headline("tour length" + unit)
	}
	if sol.Status == master.Infeasible {
		return
	}
	size := count(in.Cities(), "city")
	if in.Directed {
		size += ", asymmetric"
	}
	if len(in.Fixed) > 0 {
		size += ", " + count(len(in.Fixed), "fixed edge")
	}
	if sol.Relaxed {
		fractional := 0
		for _, e := range sol.Edges {
			if e.Value < tspWhole {
				fractional++
			}
		}
		r.linef("%s; the LP uses %s, %s of them in part", size, count(len(sol.Edges), "edge"), num(float64(fractional)))
		r.linef("a quick tour has length %s, which is within %s of the shortest",
			num(sol.Length), percent(max(0, sol.Length-sol.Bound)/max(1, math.Abs(sol.Length))))
		return
	}
	if sol.Proof.Order != nil {
		size += "; subtour rows alone prove a bound of " + num(sol.Proof.Bound)
	}
	r.linef("%s", size)
	n := len(sol.Tour)
	r.table("", []string{"leg", "from", "to", "length"}, n, func(i int) []string {
		from, to := sol.Tour[i], sol.Tour[(i+1)%n]
		return []string{strconv.Itoa(i + 1), in.CityName(from), in.CityName(to), brief(in.Cost(from, to))}
	})
}

func (*tspFamily) table(t *table, in *tsp.Instance, sol *tsp.Solution) {
	if sol.Relaxed {
		t.row("from", "to", "length", "value")
		for _, e := range sol.Edges {
			t.row(in.CityName(e.From), in.CityName(e.To), exact(in.Cost(e.From, e.To)), exact(e.Value))
		}
		return
	}
	t.row("leg", "from", "to", "length", "total")
	total := 0.0
	for i, from := range sol.Tour {
		to := sol.Tour[(i+1)%len(sol.Tour)]
		total += in.Cost(from, to)
		t.row(strconv.Itoa(i+1), in.CityName(from), in.CityName(to), exact(in.Cost(from, to)), exact(total))
	}
}
