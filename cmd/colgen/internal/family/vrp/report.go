package vrp

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/colgen/colgen/cmd/colgen/internal/plot"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/vrp"
)

func (*command) Report(r *report.Report, in *vrp.Instance, sol *vrp.Solution) {
	r.Headline("total distance")
	if len(sol.Routes) == 0 {
		return
	}
	vehicles, load := 0.0, 0.0
	for _, route := range sol.Routes {
		vehicles, load = vehicles+route.Use, load+route.Use*route.Load
	}
	r.Linef("%s on %s, with vehicles of capacity %s that are %s full",
		report.Count(len(in.Nodes)-1, "customer"), report.Count(len(sol.Routes), "route"), report.Num(in.Capacity), report.Percent(load/vehicles/in.Capacity))
	header := []string{"route", "use", "distance", "load", "back at", "customers"}
	// shown leaves out the columns that would say nothing.
	shown := func(cells []string) []string {
		if in.Windows == nil {
			cells = slices.Delete(cells, 4, 5)
		}
		if !sol.Relaxed {
			cells = slices.Delete(cells, 1, 2)
		}
		return cells
	}
	r.Table("", shown(header), len(sol.Routes), func(i int) []string {
		route := sol.Routes[i]
		back := in.Schedule(route.Customers)[len(route.Customers)]
		customers := strings.Trim(fmt.Sprint(route.Customers), "[]")
		return shown([]string{strconv.Itoa(i + 1), report.Brief(route.Use), report.Brief(route.Distance), report.Brief(route.Load), report.Brief(back), customers})
	})
}

// Table has a row for each stop, the return to the depot included. Distance and load add up along the route.
func (*command) Table(t *report.CSV, in *vrp.Instance, sol *vrp.Solution) {
	sum := func(x float64) string { return strings.ReplaceAll(report.Precise(x), ",", "") } // without the noise of adding decimals
	t.Row("route", "use", "stop", "customer", "distance", "load", "time")
	for i, route := range sol.Routes {
		at, distance, load := 0, 0.0, 0.0
		times := in.Schedule(route.Customers)
		for stop, v := range append(slices.Clone(route.Customers), 0) {
			at, distance, load = v, distance+in.Distance(at, v), load+in.Nodes[v].Demand
			t.Row(strconv.Itoa(i+1), report.Exact(route.Use), strconv.Itoa(stop+1), strconv.Itoa(v), sum(distance), sum(load), sum(times[stop]))
		}
	}
}

func (*command) Plot(in *vrp.Instance, sol *vrp.Solution) (*plot.Picture, error) {
	const mostNames = 120
	depot := in.Nodes[0]
	if !slices.ContainsFunc(in.Nodes, func(n vrp.Node) bool { return n.X != depot.X || n.Y != depot.Y }) {
		return nil, errors.New("the file gives no coordinates to draw")
	}
	places := func(nodes ...int) (xys plotter.XYs) {
		for _, v := range nodes {
			xys = append(xys, plotter.XY{X: in.Nodes[v].X, Y: in.Nodes[v].Y})
		}
		return xys
	}
	p := plot.NewMap(plotTitle(in, sol))
	for i, route := range sol.Routes {
		width, c := vg.Length(0.3+1.4*route.Use), route.Customers
		p.Line(places(c...), width, plot.Hue(i))
		p.Line(places(c[0], 0, c[len(c)-1]), width/2, plot.Hue(i)).Dashes = []vg.Length{4, 2}
	}
	var customers []int
	var names []string
	for v := 1; v < len(in.Nodes); v++ {
		customers, names = append(customers, v), append(names, strconv.Itoa(v))
	}
	p.Dots(places(customers...), 2, plot.Grey(0.75))
	if len(customers) <= mostNames {
		p.Names(places(customers...), names)
	}
	if len(sol.Unserved) > 0 {
		p.Legend.Add("cannot be served", p.Dots(places(sol.Unserved...), 4, plot.Hue(1)))
	}
	p.Dots(places(0), 5, plot.Grey(1)).Shape = draw.BoxGlyph{}
	return p, nil
}

func plotTitle(in *vrp.Instance, sol *vrp.Solution) string {
	title := report.Count(len(sol.Routes), "route") + ", total distance " + report.Num(sol.Objective)
	switch {
	case sol.Status == master.Infeasible:
		title = "infeasible"
	case math.IsInf(sol.Objective, 0):
		title = "no routes found"
	case sol.Relaxed:
		title += " (linear relaxation)"
	case sol.Status == master.Limit:
		title += " (not proved optimal)"
	}
	if in.Name != "" {
		title = in.Name + ": " + title
	}
	return title
}
