package mcf

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	gonumplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/colgen/colgen/cmd/colgen/internal/plot"
	"github.com/colgen/colgen/problems/mcf"
)

const (
	// A map names up to namedNodes nodes; more would cover each other. A larger one names the ends of its numbered arcs.
	namedNodes = 60

	// numberedArcs is how many of the highlighted arcs get a number on the map, and a line in the key beside it.
	numberedArcs = 10

	// keyShare is the share of the network's width that is left free for the key.
	keyShare = 0.55

	// An arc gets an arrowhead if it is at least arrowSpace times as long as that would be.
	arrowSpace = 3
)

func drawMap(title string, in *mcf.Instance, sol *mcf.Solution, places plotter.XYs, h highlight) *plot.Picture {
	numbered := h.arcs[:min(len(h.arcs), numberedArcs)]
	m := loadMap{in: in, sol: sol, places: places, marked: h.arcs}
	p := plot.NewMap(title)
	p.Add(m)
	p.Dots(places, vg.Length(min(2.5, 20/math.Sqrt(float64(len(places))))), plot.Grey(0.8))
	var (
		named plotter.XYs
		names []string
	)
	for v, node := range in.Nodes {
		isEnd := func(a int) bool { return in.Arcs[a].From == v || in.Arcs[a].To == v }
		if len(in.Nodes) <= namedNodes || slices.ContainsFunc(numbered, isEnd) {
			named, names = append(named, places[v]), append(names, node.Name)
		}
	}
	if len(named) > 0 {
		p.Names(named, names)
	}
	p.Add(arcNumbers{m, numbered})
	p.Legend.TextStyle.Font.Size, p.Legend.Padding = 9, 4
	addLoadLegend(p, "load, by width", "unused", h.kind)
	for i, a := range numbered {
		p.Legend.Add(arcLabel(sol.Arcs[a])+", "+h.describe(a), badge{i + 1, p.Legend.TextStyle})
	}
	p.X.Max += keyShare * max(p.X.Max-p.X.Min, p.Y.Max-p.Y.Min)
	return p
}

// A loadMap draws each arc as wide as its load. A directed arc keeps to the right of the line between its nodes,
// and has an arrowhead.
type loadMap struct {
	in     *mcf.Instance
	sol    *mcf.Solution
	places plotter.XYs
	marked []int
}

// line gives the tail of an arc on the canvas, its length, and the unit vectors along it and to its right.
func (m loadMap) line(c *draw.Canvas, p *gonumplot.Plot, a int) (tail, along, right vg.Point, length vg.Length) {
	x, y := p.Transforms(c)
	from, to := m.places[m.in.Arcs[a].From], m.places[m.in.Arcs[a].To]
	tail = vg.Point{X: x(from.X), Y: y(from.Y)}
	along = vg.Point{X: x(to.X), Y: y(to.Y)}.Sub(tail)
	length = vg.Length(math.Hypot(float64(along.X), float64(along.Y)))
	if length > 0 {
		along = along.Scale(1 / length)
	}
	return tail, along, vg.Point{X: along.Y, Y: -along.X}, length
}

func (m loadMap) Plot(c draw.Canvas, p *gonumplot.Plot) {
	heaviest := math.SmallestNonzeroFloat64
	for _, flow := range m.sol.Arcs {
		heaviest = max(heaviest, flow.Load)
	}
	widest := vg.Length(min(5, max(2, 120/math.Sqrt(float64(len(m.in.Arcs))))))
	stroke := func(a int, least vg.Length, colour color.Color, arrow bool) {
		tail, along, right, length := m.line(&c, p, a)
		width := max(least, widest*vg.Length(m.sol.Arcs[a].Load/heaviest))
		if !m.in.Undirected {
			tail = tail.Add(right.Scale(width/2 + widest/16))
		}
		head := tail.Add(along.Scale(length))
		c.StrokeLine2(draw.LineStyle{Color: colour, Width: width}, tail.X, tail.Y, head.X, head.Y)
		size := 4 + width
		if arrow && !m.in.Undirected && length >= arrowSpace*size { // half a head, on the outer side, as two arcs share a road
			base := tail.Add(along.Scale(0.7*length - size))
			c.FillPolygon(colour, []vg.Point{base, base.Add(along.Scale(1.6 * size)), base.Add(right.Scale(0.75 * size))})
		}
	}
	for a, flow := range m.sol.Arcs {
		if flow.Load == 0 {
			stroke(a, widest/7, plot.Grey(0.2), false)
		}
	}
	for a, flow := range m.sol.Arcs {
		if flow.Load > 0 {
			stroke(a, widest/10, plot.Hue(0), true)
		}
	}
	for _, a := range m.marked {
		stroke(a, 1.5, plot.Hue(1), true)
	}
}

// arcNumbers puts a badge beside each of some arcs, on its right, so that it hides neither the arc nor the way back.
type arcNumbers struct {
	loadMap
	arcs []int
}

func (n arcNumbers) Plot(c draw.Canvas, p *gonumplot.Plot) {
	for i, a := range slices.Backward(n.arcs) {
		tail, along, right, length := n.line(&c, p, a)
		badge{i + 1, p.Legend.TextStyle}.draw(&c, tail.Add(along.Scale(0.5*length)).Add(right.Scale(2*badgeRadius)))
	}
}

const badgeRadius = 5.5

// A badge is a number in a red disc.
type badge struct {
	number int
	style  draw.TextStyle
}

func (b badge) draw(c *draw.Canvas, at vg.Point) {
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: plot.Paler(plot.Hue(1)), Radius: badgeRadius, Shape: draw.CircleGlyph{}}, at)
	b.style.Font.Size, b.style.XAlign, b.style.YAlign = 7, draw.XCenter, draw.YCenter
	c.FillText(b.style, at, strconv.Itoa(b.number))
}

// Thumbnail draws the badge in the legend.
func (b badge) Thumbnail(c *draw.Canvas) { b.draw(c, c.Center()) }
