package vrp

import (
	"errors"
	"image/color"
	"math"
	"slices"
	"strconv"

	gonumplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/colgen/colgen/cmd/colgen/internal/plot"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/vrp"
)

// Beyond mostNames customers their names would hide the routes, and beyond mostArrows routes so would the arrows.
const mostNames, mostArrows = 120, 150

func (*command) Plot(in *vrp.Instance, sol *vrp.Solution) (*plot.Picture, error) {
	depot, depots := in.Nodes[0], max(in.Depots, 1)
	if !slices.ContainsFunc(in.Nodes, func(n vrp.Node) bool { return n.X != depot.X || n.Y != depot.Y }) {
		return nil, errors.New("the file gives no coordinates to draw")
	}
	squeeze := 1.0
	if in.Geographic { // a degree of longitude is shorter than one of latitude
		squeeze = math.Cos(depot.Y * math.Pi / 180)
	}
	places := func(nodes ...int) (xys plotter.XYs) {
		for _, v := range nodes {
			xys = append(xys, plotter.XY{X: squeeze * in.Nodes[v].X, Y: in.Nodes[v].Y})
		}
		return xys
	}
	scale := vg.Length(min(1, max(0.25, 20/math.Sqrt(float64(len(in.Nodes))))))
	p := plot.NewMap(plotTitle(in, sol))
	var arrows []arrow
	for i, route := range sol.Routes {
		var nodes []int
		for _, visit := range in.Itinerary(route) {
			nodes = append(nodes, visit.Node)
		}
		width, path, last := scale*vg.Length(0.3+1.4*route.Use), places(nodes...), len(route.Customers)
		p.Line(path[1:last+1], width, plot.Hue(i))
		p.Line(path[:2], width/2, plot.Hue(i)).Dashes = []vg.Length{4, 2}
		p.Line(path[last:], width/2, plot.Hue(i)).Dashes = []vg.Length{4, 2}
		arrows = append(arrows, arrowOn(path[:last+1], i))
	}
	var all []int
	var names []string
	for v := range in.Nodes {
		all, names = append(all, v), append(names, in.NodeName(v))
	}
	p.Dots(places(all[depots:]...), 2*scale, plot.Grey(0.75))
	if len(all)-depots <= mostNames {
		p.Names(places(all...), names)
	}
	if len(sol.Unserved) > 0 {
		p.Legend.Add("cannot be served", p.Dots(places(sol.Unserved...), 4, plot.Hue(1)))
	}
	if len(sol.Omitted) > 0 {
		var omitted []int
		for _, o := range sol.Omitted {
			omitted = append(omitted, o.Customer)
		}
		crosses := p.Dots(places(omitted...), 4*scale, plot.Hue(1))
		crosses.Shape = draw.CrossGlyph{}
		p.Legend.Add("not served", crosses)
	}
	p.Dots(places(all[:depots]...), 5, plot.Grey(1)).Shape = draw.BoxGlyph{}
	for i := 0; len(arrows) <= mostArrows && i < len(arrows); i++ {
		p.Add(arrows[i])
	}
	return p, nil
}

// An arrow shows the direction and the number of a route, in the middle of one leg.
type arrow struct {
	from, to plotter.XY
	label    string
	colour   color.Color
}

// arrowOn puts the arrow on the longest leg between customers, or on the first if there is none.
func arrowOn(path plotter.XYs, route int) arrow {
	length := func(leg int) float64 { return math.Hypot(path[leg].X-path[leg-1].X, path[leg].Y-path[leg-1].Y) }
	longest := min(2, len(path)-1)
	for leg := longest; leg < len(path); leg++ {
		if length(leg) > length(longest) {
			longest = leg
		}
	}
	return arrow{path[longest-1], path[longest], "#" + strconv.Itoa(route+1), plot.Hue(route)}
}

// Plot implements gonum's Plotter.
func (a arrow) Plot(c draw.Canvas, p *gonumplot.Plot) {
	const size = 5
	x, y := p.Transforms(&c)
	from, to := vg.Point{X: x(a.from.X), Y: y(a.from.Y)}, vg.Point{X: x(a.to.X), Y: y(a.to.Y)}
	sin, cos := math.Sincos(math.Atan2(float64(to.Y-from.Y), float64(to.X-from.X)))
	along, across := vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(size), vg.Point{X: vg.Length(-sin), Y: vg.Length(cos)}.Scale(size)
	middle := from.Add(to).Scale(0.5)
	tail := middle.Sub(along)
	c.FillPolygon(a.colour, []vg.Point{middle.Add(along), tail.Add(across.Scale(0.7)), tail.Sub(across.Scale(0.7))})
	style := p.Legend.TextStyle
	style.Font.Size, style.Color, style.XAlign, style.YAlign = 10, a.colour, draw.XCenter, draw.YCenter
	c.FillText(style, middle.Add(across.Scale(2.4)), a.label)
}

func plotTitle(in *vrp.Instance, sol *vrp.Solution) string {
	title := report.Count(len(sol.Routes), "route") + ", " + objectiveName(in) + " " + report.Num(sol.Objective)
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
