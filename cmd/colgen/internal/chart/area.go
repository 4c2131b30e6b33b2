package chart

import (
	"image"
	"image/color"
	"io"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"github.com/colgen/colgen/internal/text"
)

// A surface is a page in one of the formats.
type surface interface {
	stroke(points []Point, l Line)
	fill(points []Point, c color.Color)
	disc(centre Point, radius float64, c color.Color)
	raster(img image.Image, r rectangle)

	// text starts its baseline at a point, and runs to the right or, if turned, upwards.
	text(at Point, size float64, s string, turned bool)

	finish(w io.Writer) error
}

type rectangle struct{ left, top, right, bottom float64 }

func (r rectangle) width() float64  { return r.right - r.left }
func (r rectangle) height() float64 { return r.bottom - r.top }
func (r rectangle) centre() Point   { return Point{(r.left + r.right) / 2, (r.top + r.bottom) / 2} }

func (r rectangle) corners() []Point {
	return []Point{{r.left, r.top}, {r.right, r.top}, {r.right, r.bottom}, {r.left, r.bottom}}
}

func (r rectangle) inset(by float64) rectangle {
	return rectangle{r.left + by, r.top + by, r.right - by, r.bottom - by}
}

func (r rectangle) holds(p Point) bool {
	return p.X >= r.left && p.X <= r.right && p.Y >= r.top && p.Y <= r.bottom
}

// cut returns the part of a segment that is inside, if there is one.
func (r rectangle) cut(from, to Point) (start, end Point, ok bool) {
	if r.holds(from) && r.holds(to) {
		return from, to, true
	}
	dx, dy := to.X-from.X, to.Y-from.Y
	enter, leave := 0.0, 1.0
	for _, side := range [][2]float64{{-dx, from.X - r.left}, {dx, r.right - from.X}, {-dy, from.Y - r.top}, {dy, r.bottom - from.Y}} {
		switch rate, room := side[0], side[1]; {
		case rate < 0:
			enter = max(enter, room/rate)
		case rate > 0:
			leave = min(leave, room/rate)
		case room < 0:
			return start, end, false
		}
	}
	start, end = Point{from.X + enter*dx, from.Y + enter*dy}, Point{from.X + leave*dx, from.Y + leave*dy}
	near := r.inset(-1) // the ends of a very long segment are lost in rounding
	return start, end, enter <= leave && near.holds(start) && near.holds(end)
}

// An Area is the part of the page that shows the data. But for Place, its methods take points on the page.
type Area struct {
	surface    surface
	font       *sfnt.Font
	x, y       Axis
	data, clip rectangle // what the axes span, and what may be drawn on
}

// Place finds a point of the data on the page.
func (a *Area) Place(p Point) Point {
	return Point{a.data.left + a.x.share(p.X)*a.data.width(), a.data.bottom - a.y.share(p.Y)*a.data.height()}
}

// Stroke draws what is inside the area of a line through the points.
func (a *Area) Stroke(l Line, points ...Point) {
	var run []Point
	flush := func() {
		if len(run) > 0 {
			a.surface.stroke(run, l)
		}
	}
	for i := 1; i < len(points); i++ {
		start, end, ok := a.clip.cut(points[i-1], points[i])
		if !ok || start == end {
			continue
		}
		if len(run) == 0 || run[len(run)-1] != start {
			flush()
			run = append(run[:0], start)
		}
		run = append(run, end)
	}
	flush()
}

// Box fills the rectangle between two opposite corners.
func (a *Area) Box(from, to Point, c color.Color) {
	a.surface.fill(rectangle{from.X, from.Y, to.X, to.Y}.corners(), c)
}

// Caption writes a small text in the middle of the rectangle between two opposite corners, if it is wide enough.
func (a *Area) Caption(from, to Point, s string) {
	if r := (rectangle{from.X, from.Y, to.X, to.Y}); a.widthOf(s, nameSize) < math.Abs(r.width()) {
		a.write(r.centre(), nameSize, s, centred)
	}
}

// An alignment is the share of a text's width that comes before its place.
type alignment float64

const (
	flushLeft  alignment = 0
	centred    alignment = 0.5
	flushRight alignment = 1
)

// halfCapital is half the height of a capital letter, as a share of the font's size.
const halfCapital = 0.35

// write sets a text with the middle of its height at a point.
func (a *Area) write(at Point, size float64, s string, align alignment) {
	if s != "" {
		a.surface.text(Point{at.X - float64(align)*a.widthOf(s, size), at.Y + halfCapital*size}, size, text.Printable(s), false)
	}
}

func (a *Area) widthOf(s string, size float64) float64 {
	const em = 1000
	var buffer sfnt.Buffer
	width := 0.0
	for _, r := range text.Printable(s) {
		glyph, _ := a.font.GlyphIndex(&buffer, r) // on failure, the glyph that stands for a missing one
		advance, _ := a.font.GlyphAdvance(&buffer, glyph, fixed.I(em), font.HintingNone)
		width += float64(advance.Round())
	}
	return size * width / em
}
