package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/cmd/colgen/internal/chart"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/tsp"
)

// A picture has room for the names of tspNamed cities, and for the dots of tspDotted.
const (
	tspNamed  = 60
	tspDotted = 3000
)

func (*tspFamily) plot(in *tsp.Instance, sol *tsp.Solution) (*chart.Chart, error) {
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
	title := fmt.Sprintf("%s, %s %s", count(in.Cities(), "city"), what, num(sol.Objective))
	if in.Name != "" {
		title = in.Name + ": " + title
	}
	places := tspPlaces(in, sol.Tour)
	if in.Points == nil {
		title += " (no coordinates; in tour order)"
	}
	p := chart.NewMap(title)
	width := min(1.5, max(0.2, 40/math.Sqrt(float64(len(places)))))
	if sol.Relaxed {
		tspDrawEdges(p, places, sol.Edges, width)
	} else {
		tspDrawTour(p, places, sol.Tour, width, in.Directed)
	}
	if len(places) <= tspDotted {
		p.Add(chart.Dots{Radius: 1.3 * width, Color: grey(0.8)}, places...)
	}
	if len(places) <= tspNamed {
		for city, place := range places {
			p.Name(place, in.CityName(city))
		}
	}
	if sol.Relaxed || in.Directed {
		p.Y.Max += 0.08 * max(p.Y.Max-p.Y.Min, (p.X.Max-p.X.Min)/2) // room for the legend
	}
	return p, nil
}

func tspDrawTour(p *chart.Chart, places []chart.Point, tour []int, width float64, directed bool) {
	path := make([]chart.Point, len(tour)+1)
	for i := range path {
		path[i] = places[tour[i%len(tour)]]
	}
	p.Add(chart.Line{Width: width, Color: hue(0)}, path...)
	if directed {
		p.Legend("first leg", p.Add(chart.Line{Width: 2 * width, Color: hue(1)}, path[:2]...))
		p.Legend("start", p.Add(chart.Dots{Radius: 3 * width, Color: hue(1)}, path[0]))
	}
}

// tspDrawEdges draws the edges in full use, and over them the others, the wider the more they are used.
func tspDrawEdges(p *chart.Chart, places []chart.Point, edges []tsp.Edge, width float64) {
	for _, whole := range []bool{true, false} {
		label, colour := "used in full", hue(0)
		if !whole {
			label, colour = "used in part", hue(1)
		}
		for _, e := range edges {
			if e.Value >= tspWhole != whole {
				continue
			}
			line := p.Add(chart.Line{Width: width * min(1, 0.4+e.Value), Color: colour}, places[e.From], places[e.To])
			if label != "" {
				p.Legend(label, line)
				label = ""
			}
		}
	}
}

// tspPlaces puts the cities on a map or, if they have no coordinates, round a circle in the order of the tour.
func tspPlaces(in *tsp.Instance, tour []int) []chart.Point {
	places := make([]chart.Point, in.Cities())
	switch {
	case in.Points == nil:
		for i, city := range tour {
			places[city].X, places[city].Y = math.Sincos(2 * math.Pi * float64(i) / float64(len(tour)))
		}
	case in.Metric == tsp.GreatCircle || in.Metric == tsp.Geo:
		for city, p := range in.Points {
			places[city] = chart.Point{X: p.Y, Y: p.X}
			if in.Metric == tsp.Geo {
				places[city] = chart.Point{X: tspDegrees(p.Y), Y: tspDegrees(p.X)}
			}
		}
		tspFlatten(places)
	default:
		for city, p := range in.Points {
			places[city] = chart.Point{X: p.X, Y: p.Y}
		}
	}
	return places
}

// tspDegrees converts an angle that has its minutes after the point.
func tspDegrees(angle float64) float64 {
	degrees, minutes := math.Modf(angle)
	return degrees + minutes*100/60
}

// tspFlatten turns longitudes and latitudes into a map that is true to scale at its middle latitude.
// It cuts the globe where the cities leave the widest gap, which need not be at the date line.
func tspFlatten(places []chart.Point) {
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
	south, north := chart.Bounds(places)
	scale := max(0.1, math.Cos((south.Y+north.Y)/2*math.Pi/180))
	for i := range places {
		places[i].X = scale * wrap(wrap(places[i].X)-west)
	}
}
