package chart

import (
	"image"
	"image/color"
	"math"
)

// A Point is a place in the data, or on the page, where Y runs downwards.
type Point struct{ X, Y float64 }

// Bounds returns the corners of the least rectangle that holds the points.
func Bounds(points []Point) (low, high Point) {
	low, high = Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}
	for _, p := range points {
		low, high = Point{min(low.X, p.X), min(low.Y, p.Y)}, Point{max(high.X, p.X), max(high.Y, p.Y)}
	}
	return low, high
}

// A Chart is a stack of drawings, the first at the bottom. Its axes grow to hold what is added.
type Chart struct {
	X, Y   Axis
	Height float64 // of the page; a map's follows from its data

	title  string
	isMap  bool
	layers []func(*Area)
	names  []name
	legend []legendEntry
}

type name struct {
	at   Point
	text string
}

type legendEntry struct {
	text  string
	marks []Mark
}

// New returns an empty chart with axes.
func New(title string) *Chart {
	empty := Axis{Min: math.Inf(1), Max: math.Inf(-1)}
	return &Chart{X: empty, Y: empty, Height: pageHeight, title: title}
}

// NewMap returns an empty drawing of places: no axes, and the same scale both ways.
func NewMap(title string) *Chart {
	c := New(title)
	c.isMap = true
	return c
}

// A Mark is a way to draw points of the data.
type Mark interface {
	// draw takes points on the page.
	draw(a *Area, points []Point)

	// sample gives the points that show the mark in a legend, within a rectangle.
	sample(r rectangle) []Point
}

// A Line joins points, in order. Dashes, if any, are the lengths of ink and gap in turn.
type Line struct {
	Width  float64
	Color  color.Color
	Dashes []float64
}

// Dots marks each point.
type Dots struct {
	Radius float64
	Color  color.Color
	Square bool
}

// A Fill colours the polygon that the points outline, which must lie within the axes.
type Fill struct{ Color color.Color }

func (l Line) draw(a *Area, points []Point) { a.Stroke(l, points...) }

func (d Dots) draw(a *Area, points []Point) {
	for _, p := range points {
		switch {
		case !a.clip.holds(p):
		case d.Square:
			a.Box(Point{p.X - d.Radius, p.Y - d.Radius}, Point{p.X + d.Radius, p.Y + d.Radius}, d.Color)
		default:
			a.surface.disc(p, d.Radius, d.Color)
		}
	}
}

func (f Fill) draw(a *Area, points []Point) { a.surface.fill(points, f.Color) }

func (Line) sample(r rectangle) []Point {
	return []Point{{r.left, r.centre().Y}, {r.right, r.centre().Y}}
}

func (Dots) sample(r rectangle) []Point { return []Point{r.centre()} }

func (Fill) sample(r rectangle) []Point { return r.corners() }

// Add draws points with a mark, and returns the mark, for the legend.
func (c *Chart) Add(mark Mark, points ...Point) Mark {
	for _, p := range points {
		c.X.include(p.X)
		c.Y.include(p.Y)
	}
	c.Draw(func(a *Area) {
		placed := make([]Point, len(points))
		for i, p := range points {
			placed[i] = a.Place(p)
		}
		mark.draw(a, placed)
	})
	return mark
}

// Draw adds a drawing that needs to know the page. It leaves the axes as they are.
func (c *Chart) Draw(draw func(*Area)) { c.layers = append(c.layers, draw) }

// Name writes a name beside a point, over all the drawings.
func (c *Chart) Name(at Point, text string) { c.names = append(c.names, name{at, text}) }

// Legend explains marks, in the upper right corner.
func (c *Chart) Legend(text string, marks ...Mark) {
	c.legend = append(c.legend, legendEntry{text, marks})
}

// Raster stretches an image over the whole of the axes.
func (c *Chart) Raster(img image.Image) {
	c.Draw(func(a *Area) { a.surface.raster(img, a.data) })
}

// Frame makes the axes span the points, and no more.
func (c *Chart) Frame(points ...Point) {
	low, high := Bounds(points)
	c.X.Min, c.X.Max, c.Y.Min, c.Y.Max = low.X, high.X, low.Y, high.Y
}
