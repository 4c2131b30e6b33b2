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

	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/cmd/colgen/internal/plot"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/problems/mcf"
)

const (
	namedNodes  = 60 // the most that a map labels
	chartedArcs = 25 // the most that a chart lists

	maxCoordinate = 1e100 // so that the extent of a map is finite
)

// nodePlaces holds the coordinates of each node of an instance.
type nodePlaces plotter.XYs

// readNodePlaces reads a table of names with x and y, or with latitude and longitude.
func readNodePlaces(j *job.Job, path string, in *mcf.Instance) (nodePlaces, error) {
	file, err := j.Open(path)
	if err != nil {
		return nil, err
	}
	places, warnings, err := text.Read(file.Reader, file.Name, func(f *text.File) (nodePlaces, error) { return placeNodes(f, in) })
	j.Warn(warnings...)
	return places, err
}

func placeNodes(f *text.File, in *mcf.Instance) (nodePlaces, error) {
	if err := f.Expect(text.PointsCSV); err != nil {
		return nil, err
	}
	x, y := text.Longitude, text.Latitude
	t, err := f.Table(text.Name, x, y)
	if err != nil {
		x, y = text.X, text.Y
		if t, err = f.Table(text.Name, x, y); err != nil {
			return nil, err
		}
	}
	byName, meanY := map[string]plotter.XY{}, 0.0
	for names, xs, ys := t.Column(text.Name), t.Column(x), t.Column(y); t.Next(); {
		name, errName := t.Name(names)
		east, errX := t.Float(xs)
		north, errY := t.Float(ys)
		if err := cmp.Or(errName, errX, errY); err != nil {
			return nil, err
		}
		place := plotter.XY{X: east, Y: north}
		if earlier, repeated := byName[name]; repeated && earlier != place {
			return nil, t.Errorf("node %s has other coordinates above", text.Quote(name))
		}
		if max(math.Abs(east), math.Abs(north)) > maxCoordinate {
			return nil, t.Errorf("node %s is beyond the limit of %g", text.Quote(name), maxCoordinate)
		}
		byName[name] = place
	}
	if err := t.Err(); err != nil {
		return nil, err
	}
	places := make(nodePlaces, len(in.Nodes))
	for v, node := range in.Nodes {
		var known bool
		if places[v], known = byName[node.Name]; !known {
			return nil, f.Errorf(0, "node %s of the network has no coordinates", text.Quote(node.Name))
		}
		meanY += places[v].Y / float64(len(places))
	}
	if x == text.Longitude {
		for v := range places {
			places[v].X *= math.Cos(meanY * math.Pi / 180)
		}
	}
	return places, nil
}

func (f *command) Plot(in *mcf.Instance, sol *mcf.Solution) (*plot.Picture, error) {
	title, mark := measures[in.Objective]+" "+report.Num(sol.Objective), "bottleneck"
	marked := bottlenecks(in, sol)
	switch {
	case sol.Shortfall != nil && sol.Shortfall.Capacity > 0:
		title = "infeasible: " + report.Brief(sol.Shortfall.Need) + " must cross arcs that carry " + report.Brief(sol.Shortfall.Capacity)
		marked, mark = nil, "arc of the proof"
		for _, a := range sol.Shortfall.Arcs {
			marked = append(marked, int(a))
		}
	case math.IsInf(sol.Objective, 0):
		return nil, errors.New("there is no flow to draw")
	}
	if f.places == nil {
		return loadChart(title, mark, in, sol, marked), nil
	}
	p := plot.NewMap(title)
	p.Add(loadMap{in, sol, f.places, marked})
	if p.Dots(plotter.XYs(f.places), vg.Length(min(2.5, 20/math.Sqrt(float64(len(f.places))))), plot.Grey(0.8)); len(in.Nodes) <= namedNodes {
		names := make([]string, len(in.Nodes))
		for v, node := range in.Nodes {
			names[v] = node.Name
		}
		p.Names(plotter.XYs(f.places), names)
	}
	addLoadLegend(p, "load, by width", "unused", mark)
	return p, nil
}

func addLoadLegend(p *plot.Picture, load, spare, mark string) {
	for i, c := range []color.Color{plot.Hue(1), plot.Hue(0), plot.Grey(0.2)} {
		p.Legend.Add([]string{mark, load, spare}[i], &plotter.Line{LineStyle: draw.LineStyle{Color: c, Width: 4}})
	}
}

// A loadMap draws each arc as wide as its load. A directed arc keeps to the right of the line between its nodes.
type loadMap struct {
	in     *mcf.Instance
	sol    *mcf.Solution
	places nodePlaces
	marked []int
}

func (m loadMap) Plot(c draw.Canvas, p *gonumplot.Plot) {
	x, y := p.Transforms(&c)
	heaviest := math.SmallestNonzeroFloat64
	for _, flow := range m.sol.Arcs {
		heaviest = max(heaviest, flow.Load)
	}
	widest := min(7, max(2, 120/math.Sqrt(float64(len(m.in.Arcs)))))
	stroke := func(a int, least float64, colour color.Color) {
		from, to := m.places[m.in.Arcs[a].From], m.places[m.in.Arcs[a].To]
		tail, head := vg.Point{X: x(from.X), Y: y(from.Y)}, vg.Point{X: x(to.X), Y: y(to.Y)}
		width, along := max(least, widest*(m.sol.Arcs[a].Load/heaviest)), head.Sub(tail)
		if length := math.Hypot(float64(along.X), float64(along.Y)); length > 0 && !m.in.Undirected {
			right := vg.Point{X: along.Y, Y: -along.X}.Scale(vg.Length((width/2 + widest/16) / length))
			tail, head = tail.Add(right), head.Add(right)
		}
		c.StrokeLine2(draw.LineStyle{Color: colour, Width: vg.Length(width)}, tail.X, tail.Y, head.X, head.Y)
	}
	for a, flow := range m.sol.Arcs {
		if flow.Load == 0 {
			stroke(a, widest/7, plot.Grey(0.2))
		}
	}
	for a, flow := range m.sol.Arcs {
		if flow.Load > 0 {
			stroke(a, widest/10, plot.Hue(0))
		}
	}
	for _, a := range m.marked {
		stroke(a, 1.5, plot.Hue(1))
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
			bar(in.Arcs[a].Capacity, plot.Hue(1))
		} else {
			bar(min(in.Arcs[a].Capacity, 1.25*longest), plot.Grey(0.2))
			bar(flow.Load, plot.Hue(0))
		}
		ticks[i] = gonumplot.Tick{Value: level, Label: text.Printable(flow.From + " → " + flow.To)}
	}
	p.Y.Tick.Marker, p.Y.Min, p.Y.Max = ticks, -float64(len(arcs)), 3.5 // room for the legend
	p.X.Label.Text = "flow"
	addLoadLegend(p, "load", "spare capacity", mark)
	return p
}
