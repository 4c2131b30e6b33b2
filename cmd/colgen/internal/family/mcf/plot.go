package mcf

import (
	"cmp"
	"errors"
	"image/color"
	"math"
	"slices"

	gonumplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/colgen/colgen/cmd/colgen/internal/plot"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/problems/mcf"
)

// chartedArcs is the most arcs that a chart lists.
const chartedArcs = 25

// A highlight is the arcs that a picture draws in red, the worst first.
type highlight struct {
	arcs     []int
	kind     string             // what the legend calls one
	describe func(a int) string // how bad it is
}

func highlightOf(in *mcf.Instance, sol *mcf.Solution) highlight {
	loaded := func(a int) string { return report.Brief(sol.Arcs[a].Load) + " of " + report.Brief(in.Arcs[a].Capacity) }
	switch {
	case sol.Shortfall != nil:
		h := highlight{kind: "arc of the proof", describe: func(a int) string { return "carries " + report.Brief(in.Arcs[a].Capacity) }}
		for _, a := range sol.Shortfall.Arcs {
			h.arcs = append(h.arcs, int(a))
		}
		return h
	case sol.Overloads != nil:
		return highlight{overloadedArcs(sol), "overloaded", loaded}
	case isTraffic(in):
		within := func(a int) bool { return sol.Arcs[a].Load <= in.Arcs[a].Capacity }
		return highlight{slices.DeleteFunc(congestedArcs(in, sol), within), "above capacity", loaded}
	}
	return highlight{bottlenecks(in, sol), "bottleneck", func(a int) string { return "price " + report.Brief(sol.Arcs[a].Price) }}
}

func (f *command) Plot(in *mcf.Instance, sol *mcf.Solution) (*plot.Picture, error) {
	title := words[in.Objective].measure + " " + report.Num(sol.Objective)
	switch {
	case sol.Shortfall != nil && sol.Shortfall.Capacity > 0:
		title = "infeasible: " + report.Brief(sol.Shortfall.Need) + " must cross arcs that carry " + report.Brief(sol.Shortfall.Capacity)
	case overloaded(sol):
		title = "not feasible: stopped with " + report.Count(len(sol.Overloads), "overloaded arc")
	case math.IsInf(sol.Objective, 0):
		return nil, errors.New("there is no flow to draw")
	}
	h := highlightOf(in, sol)
	if f.places == nil {
		return loadChart(title, h.kind, in, sol, h.arcs), nil
	}
	return drawMap(title, in, sol, f.places.projected(), h), nil
}

func arcLabel(flow mcf.ArcFlow) string { return text.Printable(flow.From + " → " + flow.To) }

func addLoadLegend(p *plot.Picture, load, spare, mark string) {
	for i, c := range []color.Color{plot.Hue(1), plot.Hue(0), plot.Grey(0.2)} {
		p.Legend.Add([]string{mark, load, spare}[i], &plotter.Line{LineStyle: draw.LineStyle{Color: c, Width: 4}})
	}
}

// loadChart has a bar for each marked arc and then for the most loaded, in front of one for its capacity.
func loadChart(title, mark string, in *mcf.Instance, sol *mcf.Solution, marked []int) *plot.Picture {
	marked = marked[:min(len(marked), chartedArcs)]
	var others []int
	for a, flow := range sol.Arcs {
		if flow.Load > 0 && !slices.Contains(marked, a) {
			others = append(others, a)
		}
	}
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(sol.Arcs[b].Load, sol.Arcs[a].Load) })
	arcs := slices.Concat(marked, others[:min(len(others), chartedArcs-len(marked))])

	p := plot.New(title)
	p.Height = vg.Length(len(arcs)+9) * 15
	longest := 0.0
	for _, a := range arcs {
		longest = max(longest, sol.Arcs[a].Load)
	}
	ticks := make(gonumplot.ConstantTicks, len(arcs))
	for i, a := range arcs {
		level, flow := float64(-i), sol.Arcs[a]
		bar := func(length float64, c color.Color) { p.Line(plotter.XYs{{Y: level}, {X: length, Y: level}}, 9, c) }
		if i < len(marked) {
			bar(max(in.Arcs[a].Capacity, flow.Load), plot.Hue(1))
		} else {
			bar(min(in.Arcs[a].Capacity, 1.25*longest), plot.Grey(0.2))
			bar(flow.Load, plot.Hue(0))
		}
		ticks[i] = gonumplot.Tick{Value: level, Label: arcLabel(flow)}
	}
	p.Y.Tick.Marker, p.Y.Min, p.Y.Max = ticks, -float64(len(arcs)), 3.5 // room for the legend
	p.X.Label.Text = "flow"
	addLoadLegend(p, "load", "spare capacity", mark)
	return p
}
