package plot

import (
	"image/color"
	"io"
	"math"

	gonumplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/colgen/colgen/internal/text"
)

// A Picture is a plot with its size. Pass users' names through text.Printable before they go into one.
type Picture struct {
	*gonumplot.Plot
	width, Height vg.Length

	// sameScale gives a unit the same length on both axes, and fits the height to the data.
	sameScale bool
}

// New returns an empty chart.
func New(title string) *Picture {
	p := gonumplot.New()
	p.Title.Text, p.Title.Padding = text.Printable(title), 8
	for _, style := range []*draw.TextStyle{
		&p.Title.TextStyle, &p.Legend.TextStyle, &p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label,
	} {
		style.Font.Variant = "Sans"
	}
	p.Legend.Top = true
	return &Picture{Plot: p, width: 20 * vg.Centimeter, Height: 14 * vg.Centimeter}
}

// NewMap returns an empty drawing of places: no axes, and the same scale both ways.
func NewMap(title string) *Picture {
	p := New(title)
	p.HideAxes()
	p.sameScale = true
	return p
}

// Write draws the picture in the format of a file's ending.
func (p *Picture) Write(w io.Writer, ending string) error {
	const margin, dotsPerInch = 10, 144
	if p.sameScale {
		aspect := (p.Y.Max - p.Y.Min) / (p.X.Max - p.X.Min)
		if !math.IsNaN(aspect) {
			p.Height = p.width*vg.Length(min(max(aspect, 0.4), 1.2)) + 3*margin
		}
	}
	var canvas vg.CanvasWriterTo
	var err error
	if ending == ".png" {
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(p.width, p.Height), vgimg.UseDPI(dotsPerInch))}
	} else if canvas, err = draw.NewFormattedCanvas(p.width, p.Height, ending[1:]); err != nil {
		return err
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	page = draw.Crop(page, margin, -margin, margin, -margin)
	if p.sameScale {
		p.equalise(page)
	}
	p.Draw(page)
	_, err = canvas.WriteTo(w)
	return err
}

// equalise widens the range of one axis until both have the same scale.
func (p *Picture) equalise(page draw.Canvas) {
	area := p.DataCanvas(page)
	size := area.Size()
	perPoint := max((p.X.Max-p.X.Min)/float64(size.X), (p.Y.Max-p.Y.Min)/float64(size.Y))
	for axis, length := range map[*gonumplot.Axis]vg.Length{&p.X: size.X, &p.Y: size.Y} {
		middle, half := (axis.Min+axis.Max)/2, perPoint*float64(length)/2
		axis.Min, axis.Max = middle-half, middle+half
	}
}

// Dots marks places.
func (p *Picture) Dots(places plotter.XYs, radius vg.Length, c color.Color) *plotter.Scatter {
	s := &plotter.Scatter{XYs: places, GlyphStyle: draw.GlyphStyle{Color: c, Radius: radius, Shape: draw.CircleGlyph{}}}
	p.Add(s)
	return s
}

// Line joins places, in order. What it returns can go into the legend.
func (p *Picture) Line(places plotter.XYs, width vg.Length, c color.Color) *plotter.Line {
	l := &plotter.Line{XYs: places, LineStyle: draw.LineStyle{Color: c, Width: width}}
	p.Add(l)
	return l
}

// Names writes a name beside each place.
func (p *Picture) Names(places plotter.XYs, names []string) {
	style := p.Legend.TextStyle
	style.Font.Size = 8
	labels := &plotter.Labels{XYs: places, Offset: vg.Point{X: 4, Y: 3}}
	for _, name := range names {
		labels.Labels = append(labels.Labels, text.Printable(name))
		labels.TextStyle = append(labels.TextStyle, style)
	}
	p.Add(labels)
}

// Hue is the colour of the ith series, from Paul Tol's schemes, which people with colour blindness can tell apart.
func Hue(i int) color.Color {
	palette := [...]uint32{0x4477aa, 0xee6677, 0x228833, 0xccbb44, 0x66ccee, 0xaa3377, 0xee7733, 0x332288, 0x44aa99, 0x882255}
	rgb := palette[i%len(palette)]
	return color.NRGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: 0xff}
}

// Grey is the colour of what is there but does not matter, from 0 for white to 1 for black.
func Grey(darkness float64) color.Color { return color.Gray{Y: uint8(255 * (1 - darkness))} }

// Paler is a colour on which black text can be read.
func Paler(c color.Color) color.Color {
	r, g, b, _ := c.RGBA()
	return color.RGBA64{R: uint16(r/2 + 0x7fff), G: uint16(g/2 + 0x7fff), B: uint16(b/2 + 0x7fff), A: 0xffff}
}
