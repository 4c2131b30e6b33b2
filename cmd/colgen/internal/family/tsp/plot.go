package tsp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/colgen/colgen/cmd/colgen/internal/plot"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/tsp"
)

// A picture has room for the names of maxNamed cities, and for the dots of maxDotted.
const (
	maxNamed  = 60
	maxDotted = 3000
)

func (*command) Plot(in *tsp.Instance, sol *tsp.Solution) (*plot.Picture, error) {
	if sol.Tour == nil {
		return nil, errors.New("there is no tour")
	}
	what := "tour of length"
	switch {
	case sol.Relaxed:
		what = "subtour LP of value"
	case sol.Status == master.Optimal && sol.Gap() <= decomp.DefaultGap:
		what = "shortest tour of length"
	}
	title := fmt.Sprintf("%s, %s %s", report.Count(in.Cities(), "city"), what, report.Num(sol.Objective))
	if in.Name != "" {
		title = in.Name + ": " + title
	}
	places := placeCities(in, sol.Tour)
	if in.Points == nil {
		title += " (no coordinates; in tour order)"
	}
	p := plot.NewMap(title)
	width := vg.Length(min(1.5, max(0.2, 40/math.Sqrt(float64(len(places))))))
	if sol.Relaxed {
		drawEdges(p, places, sol.Edges, width)
	} else {
		drawTour(p, places, sol.Tour, width, in.Directed)
	}
	if len(places) <= maxDotted {
		p.Dots(places, 1.3*width, plot.Grey(0.8))
	}
	if len(places) <= maxNamed {
		names := make([]string, len(places))
		for city := range names {
			names[city] = in.CityName(city)
		}
		p.Names(places, names)
	}
	if sol.Relaxed || in.Directed {
		p.Y.Max += 0.08 * max(p.Y.Max-p.Y.Min, (p.X.Max-p.X.Min)/2) // room for the legend
	}
	return p, nil
}

func drawTour(p *plot.Picture, places plotter.XYs, tour []int, width vg.Length, directed bool) {
	path := make(plotter.XYs, len(tour)+1)
	for i := range path {
		path[i] = places[tour[i%len(tour)]]
	}
	p.Line(path, width, plot.Hue(0))
	if directed {
		p.Legend.Add("first leg", p.Line(path[:2], 2*width, plot.Hue(1)))
		p.Legend.Add("start", p.Dots(path[:1], 3*width, plot.Hue(1)))
	}
}

// drawEdges draws the edges in full use, and over them the others, the wider the more they are used.
func drawEdges(p *plot.Picture, places plotter.XYs, edges []tsp.Edge, width vg.Length) {
	for _, whole := range []bool{true, false} {
		label, colour := "used in full", plot.Hue(0)
		if !whole {
			label, colour = "used in part", plot.Hue(1)
		}
		for _, e := range edges {
			if e.Value >= fullUse != whole {
				continue
			}
			line := p.Line(plotter.XYs{places[e.From], places[e.To]}, width*vg.Length(min(1, 0.4+e.Value)), colour)
			if label != "" {
				p.Legend.Add(label, line)
				label = ""
			}
		}
	}
}

// placeCities puts the cities on a map or, if they have no coordinates, round a circle in the order of the tour.
func placeCities(in *tsp.Instance, tour []int) plotter.XYs {
	places := make(plotter.XYs, in.Cities())
	switch {
	case in.Points == nil:
		for i, city := range tour {
			places[city].X, places[city].Y = math.Sincos(2 * math.Pi * float64(i) / float64(len(tour)))
		}
	case in.Metric == tsp.GreatCircle || in.Metric == tsp.Geo:
		for city, p := range in.Points {
			places[city] = plotter.XY{X: p.Y, Y: p.X}
			if in.Metric == tsp.Geo {
				places[city] = plotter.XY{X: decimalDegrees(p.Y), Y: decimalDegrees(p.X)}
			}
		}
		flatten(places)
	default:
		for city, p := range in.Points {
			places[city] = plotter.XY{X: p.X, Y: p.Y}
		}
	}
	return places
}

// decimalDegrees converts an angle that has its minutes after the point.
func decimalDegrees(angle float64) float64 {
	degrees, minutes := math.Modf(angle)
	return degrees + minutes*100/60
}

// flatten turns longitudes and latitudes into a map that is true to scale at its middle latitude.
// It cuts the globe where the cities leave the widest gap, which need not be at the date line.
func flatten(places plotter.XYs) {
	wrap := func(angle float64) float64 { return angle - 360*math.Floor(angle/360) }
	longitudes := make([]float64, len(places))
	for i, p := range places {
		longitudes[i] = wrap(p.X)
	}
	slices.Sort(longitudes)
	west, widest := longitudes[0], longitudes[0]+360-longitudes[len(longitudes)-1]
	for i, east := range longitudes[1:] {
		if gap := east - longitudes[i]; gap > widest {
			west, widest = east, gap
		}
	}
	_, _, south, north := plotter.XYRange(places)
	scale := max(0.1, math.Cos((south+north)/2*math.Pi/180))
	for i := range places {
		places[i].X = scale * wrap(wrap(places[i].X)-west)
	}
}
