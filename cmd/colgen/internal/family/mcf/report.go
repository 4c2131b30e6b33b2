package mcf

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/mcf"
)

// fullShare is the share of its capacity from which an arc counts as full. Short of the optimum, arcs with room
// to spare still have small prices.
const fullShare = 0.999

var (
	measures = [...]string{mcf.Cost: "total cost", mcf.Concurrent: "demand factor", mcf.Throughput: "total flow"}
	gains    = [...]string{mcf.Cost: "saves", mcf.Concurrent: "adds to the factor", mcf.Throughput: "adds to the flow"}
)

func (f *command) Report(r *report.Report, in *mcf.Instance, sol *mcf.Solution) {
	r.Headline(measures[in.Objective])
	if sol.Shortfall != nil {
		reportShortfall(r, in, sol)
		return
	}
	if math.IsInf(sol.Objective, 0) {
		return
	}
	if sol.Status == master.Optimal && sol.Reason != "" {
		r.Linef("  %s", sol.Reason)
	}
	paths, demand := 0, 0.0
	var short []*mcf.Commodity
	for k := range sol.Commodities {
		c := &sol.Commodities[k]
		paths, demand = paths+len(c.Paths), demand+c.Demand
		if in.Objective == mcf.Throughput && routed(c) < fullShare*c.Demand {
			short = append(short, c)
		}
	}
	r.Linef("  %s with a demand of %s, on %s through %s", report.Count(len(sol.Commodities), "commodity"), report.Num(demand),
		report.Count(paths, "path"), report.Count(len(in.Arcs), "arc"))

	arcs := bottlenecks(in, sol)
	if len(arcs) == 0 && sol.Status == master.Optimal {
		r.Linef("  no arc is a bottleneck: more capacity would gain nothing")
	}
	header := []string{"from", "to", "load", "capacity", "one more unit " + gains[in.Objective]}
	r.Table("Bottlenecks", header, len(arcs), func(i int) []string {
		flow := sol.Arcs[arcs[i]]
		return []string{flow.From, flow.To, report.Brief(flow.Load), report.Brief(in.Arcs[arcs[i]].Capacity), report.Brief(flow.Price)}
	})
	slices.SortStableFunc(short, func(a, b *mcf.Commodity) int { return cmp.Compare(b.Demand-routed(b), a.Demand-routed(a)) })
	r.Table("Demands not met in full", []string{"from", "to", "demand", "routed"}, len(short), func(i int) []string {
		return []string{short[i].From, short[i].To, report.Brief(short[i].Demand), report.Brief(routed(short[i]))}
	})
}

func reportShortfall(r *report.Report, in *mcf.Instance, sol *mcf.Solution) {
	s := sol.Shortfall
	if s.Capacity == 0 {
		r.Linef("  --objective throughput routes the demands that have a path; --undirected lets arcs be used both ways")
		return
	}
	r.Linef("  --objective concurrent finds the share of the demands that fits, which is at most %s", report.Percent(s.Capacity/s.Need))
	r.Table("The arcs of the proof", []string{"from", "to", "capacity", "weight"}, len(s.Arcs), func(i int) []string {
		a := s.Arcs[i]
		return []string{sol.Arcs[a].From, sol.Arcs[a].To, report.Brief(in.Arcs[a].Capacity), report.Brief(s.Weights[i])}
	})
}

func routed(c *mcf.Commodity) float64 {
	sum := 0.0
	for _, p := range c.Paths {
		sum += p.Flow
	}
	return sum
}

// bottlenecks lists the full arcs that have a price, the dearest first.
func bottlenecks(in *mcf.Instance, sol *mcf.Solution) []int {
	var arcs []int
	for a, flow := range sol.Arcs {
		if flow.Price > 0 && flow.Load >= fullShare*in.Arcs[a].Capacity {
			arcs = append(arcs, a)
		}
	}
	slices.SortStableFunc(arcs, func(a, b int) int { return cmp.Compare(sol.Arcs[b].Price, sol.Arcs[a].Price) })
	return arcs
}

func (f *command) Table(t *report.CSV, in *mcf.Instance, sol *mcf.Solution) {
	t.Row("from", "to", "cost", "capacity", "load", "price")
	for a, flow := range sol.Arcs {
		t.Row(flow.From, flow.To, report.Exact(in.Arcs[a].Cost), report.Exact(in.Arcs[a].Capacity), report.Exact(flow.Load), report.Exact(flow.Price))
	}
}

func (f *command) Write(j *job.Job, in *mcf.Instance, sol *mcf.Solution) error {
	return j.Write(f.pathsPath, func(w io.Writer) error {
		return report.WriteCSV(w, func(t *report.CSV) {
			t.Row("from", "to", "demand", "flow", "unit_cost", "path")
			for _, c := range sol.Commodities {
				for _, p := range c.Paths {
					nodes, cost := []string{c.From}, 0.0
					for _, a := range p.Arcs {
						next := sol.Arcs[a].To
						if next == nodes[len(nodes)-1] { // against an undirected arc
							next = sol.Arcs[a].From
						}
						nodes, cost = append(nodes, next), cost+in.Arcs[a].Cost
					}
					t.Row(c.From, c.To, report.Exact(c.Demand), report.Exact(p.Flow), report.Exact(cost), strings.Join(nodes, " > "))
				}
			}
		})
	})
}
