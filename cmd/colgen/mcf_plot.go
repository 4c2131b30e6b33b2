package main

import (
	"cmp"
	"errors"
	"image/color"
	"math"
	"slices"

	"github.com/colgen/colgen/cmd/colgen/internal/chart"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/problems/mcf"
)

const (
	namedNodes  = 60 // the most that a map labels
	chartedArcs = 25 // the most that a chart lists

	maxCoordinate = 1e100 // so that the extent of a map is finite
)

// nodePlaces holds the coordinates of each node of an instance.
type nodePlaces []chart.Point

// readNodePlaces reads a table of names with x and y, or with latitude and longitude.
func readNodePlaces(j *job, path string, in *mcf.Instance) (nodePlaces, error) {
	file, err := j.open(path)
	if err != nil {
		return nil, err
	}
	places, warnings, err := text.Read(file.reader, file.name, func(f *text.File) (nodePlaces, error) { return placeNodes(f, in) })
	j.warn(warnings...)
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
	byName, meanY := map[string]chart.Point{}, 0.0
	for names, xs, ys := t.Column(text.Name), t.Column(x), t.Column(y); t.Next(); {
		name, errName := t.Name(names)
		east, errX := t.Float(xs)
		north, errY := t.Float(ys)
		if err := cmp.Or(errName, errX, errY); err != nil {
			return nil, err
		}
		place := chart.Point{X: east, Y: north}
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

func (f *mcfFamily) plot(in *mcf.Instance, sol *mcf.Solution) (*chart.Chart, error) {
	title, mark := mcfMeasures[in.Objective]+" "+num(sol.Objective), "bottleneck"
	marked := bottlenecks(in, sol)
	switch {
	case sol.Shortfall != nil && sol.Shortfall.Capacity > 0:
		title = "infeasible: " + brief(sol.Shortfall.Need) + " must cross arcs that carry " + brief(sol.Shortfall.Capacity)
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
	p := chart.NewMap(title)
	p.Draw(loadMap{in, sol, f.places, marked}.draw)
	p.Add(chart.Dots{Radius: min(2.5, 20/math.Sqrt(float64(len(f.places)))), Color: grey(0.8)}, f.places...)
	if len(in.Nodes) <= namedNodes {
		for v, node := range in.Nodes {
			p.Name(f.places[v], node.Name)
		}
	}
	addLoadLegend(p, "load, by width", "unused", mark)
	return p, nil
}

func addLoadLegend(p *chart.Chart, load, spare, mark string) {
	for i, c := range []color.Color{hue(1), hue(0), grey(0.2)} {
		p.Legend([]string{mark, load, spare}[i], chart.Line{Width: 4, Color: c})
	}
}

// A loadMap draws each arc as wide as its load. A directed arc keeps to the right of the line between its nodes.
type loadMap struct {
	in     *mcf.Instance
	sol    *mcf.Solution
	places nodePlaces
	marked []int
}

func (m loadMap) draw(area *chart.Area) {
	heaviest := math.SmallestNonzeroFloat64
	for _, flow := range m.sol.Arcs {
		heaviest = max(heaviest, flow.Load)
	}
	widest := min(7, max(2, 120/math.Sqrt(float64(len(m.in.Arcs)))))
	stroke := func(a int, least float64, colour color.Color) {
		tail, head := area.Place(m.places[m.in.Arcs[a].From]), area.Place(m.places[m.in.Arcs[a].To])
		width, dx, dy := max(least, widest*(m.sol.Arcs[a].Load/heaviest)), head.X-tail.X, head.Y-tail.Y
		if length := math.Hypot(dx, dy); length > 0 && !m.in.Undirected {
			aside := (width/2 + widest/16) / length
			tail.X, tail.Y, head.X, head.Y = tail.X-aside*dy, tail.Y+aside*dx, head.X-aside*dy, head.Y+aside*dx
		}
		area.Stroke(chart.Line{Width: width, Color: colour}, tail, head)
	}
	for a, flow := range m.sol.Arcs {
		if flow.Load == 0 {
			stroke(a, widest/7, grey(0.2))
		}
	}
	for a, flow := range m.sol.Arcs {
		if flow.Load > 0 {
			stroke(a, widest/10, hue(0))
		}
	}
	for _, a := range m.marked {
		stroke(a, 1.5, hue(1))
	}
}

// loadChart has a bar for each marked arc and then for the most loaded, in front of one for its capacity.
func loadChart(title, mark string, in *mcf.Instance, sol *mcf.Solution, marked []int) *chart.Chart {
	marked = marked[:min(len(marked), chartedArcs)]
	var others []int
	for a, flow := range sol.Arcs {
		if flow.Load > 0 && !slices.Contains(marked, a) {
			others = append(others, a)
		}
	}
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(sol.Arcs[b].Load, sol.Arcs[a].Load) })
	arcs := slices.Concat(marked, others[:min(len(others), chartedArcs-len(marked))])

	p := chart.New(title)
	p.Height = float64(len(arcs)+9) * 15
	longest := 0.0
	for _, a := range arcs {
		longest = max(longest, sol.Arcs[a].Load)
	}
	ticks := make([]chart.Tick, len(arcs))
	for i, a := range arcs {
		level, flow := float64(-i), sol.Arcs[a]
		bar := func(length float64, c color.Color) {
			p.Add(chart.Line{Width: 9, Color: c}, chart.Point{Y: level}, chart.Point{X: length, Y: level})
		}
		if i < len(marked) {
			bar(in.Arcs[a].Capacity, hue(1))
		} else {
			bar(min(in.Arcs[a].Capacity, 1.25*longest), grey(0.2))
			bar(flow.Load, hue(0))
		}
		ticks[i] = chart.Tick{Value: level, Label: flow.From + " → " + flow.To}
	}
	p.Y.Ticks, p.Y.Min, p.Y.Max = ticks, -float64(len(arcs)), 3.5 // room for the legend
	p.X.Label = "flow"
	addLoadLegend(p, "load", "spare capacity", mark)
	return p
}
