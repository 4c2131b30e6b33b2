package chart

import (
	"fmt"
	"image/color"
	"io"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"

	"github.com/colgen/colgen/internal/text"
)

const (
	pageWidth, pageHeight = 567, 397 // 20 by 14 cm

	margin     = 10
	gap        = 4 // between a thing and its label
	tickLength = 5

	labelSize, tickSize, nameSize = 12, 10, 8
)

// Write draws the chart in the format of a file's ending: ".svg", ".png" or ".pdf".
func (c *Chart) Write(w io.Writer, ending string) error {
	font, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		return err
	}
	a := &Area{font: font, x: c.X, y: c.Y}
	a.x.open()
	a.y.open()
	page := rectangle{right: pageWidth, bottom: c.Height}
	if c.isMap {
		page.bottom = pageWidth*min(max(a.y.span()/a.x.span(), 0.4), 1.2) + 3*margin
	}
	switch ending {
	case ".svg":
		a.surface = newSVG(page)
	case ".png":
		a.surface = newPNG(page, font)
	case ".pdf":
		a.surface = newPDF(page)
	default:
		return fmt.Errorf("cannot draw a %s file", ending)
	}
	a.surface.fill(page.corners(), color.White)
	c.draw(a, page.inset(margin))
	return a.surface.finish(w)
}

func (c *Chart) draw(a *Area, room rectangle) {
	size := labelSize * min(1, room.width()/a.widthOf(c.title, labelSize))
	a.write(Point{room.centre().X, room.top + labelSize/2}, size, c.title, centred)
	room.top += labelSize + 2*gap
	if c.isMap {
		c.fitMap(a, room)
	} else {
		a.drawAxes(room)
	}
	for _, layer := range c.layers {
		layer(a)
	}
	for _, n := range c.names {
		if at := a.Place(n.at); a.clip.holds(at) {
			left := max(margin, min(at.X+gap, pageWidth-gap-a.widthOf(n.text, nameSize)))
			a.write(Point{left, at.Y - gap - halfCapital*nameSize}, nameSize, n.text, flushLeft)
		}
	}
	c.drawLegend(a)
}

// fitMap leaves room for the names, and widens one axis until both have the same scale.
func (c *Chart) fitMap(a *Area, room rectangle) {
	a.clip, a.data = room.inset(-gap), room.inset(2*gap)
	overhang := 0.0
	for _, n := range c.names {
		overhang = max(overhang, a.Place(n.at).X+gap+a.widthOf(n.text, nameSize)-room.right)
	}
	a.data.right -= min(overhang, room.width()/4)
	perPoint := max(a.x.span()/a.data.width(), a.y.span()/a.data.height())
	a.x.widen(perPoint * a.data.width())
	a.y.widen(perPoint * a.data.height())
}

// drawAxes takes from the room what the axes and their labels need, and leaves the rest to the data.
func (a *Area) drawAxes(room rectangle) {
	for _, axis := range []*Axis{&a.x, &a.y} {
		if axis.Ticks == nil {
			axis.Ticks = axis.roundTicks()
		}
	}
	a.data = a.withinAxes(room)
	a.clip = a.data.inset(-gap)
	ink, corner := Line{Width: 0.5, Color: color.Black}, Point{a.clip.left, a.clip.bottom}
	a.surface.stroke([]Point{{corner.X, a.data.top}, corner, {a.data.right, corner.Y}}, ink)
	for _, t := range a.x.Ticks {
		x := a.Place(Point{X: t.Value}).X
		a.surface.stroke([]Point{{x, corner.Y}, {x, corner.Y + tickLength}}, ink)
		a.write(Point{x, corner.Y + tickLength + gap + tickSize/2}, tickSize, t.Label, centred)
	}
	for _, t := range a.y.Ticks {
		y, right := a.Place(Point{Y: t.Value}).Y, corner.X-tickLength-gap
		a.surface.stroke([]Point{{corner.X, y}, {corner.X - tickLength, y}}, ink)
		size := tickSize * min(1, (right-room.left)/a.widthOf(t.Label, tickSize))
		a.write(Point{right, y}, size, t.Label, flushRight)
	}
	a.write(Point{a.data.centre().X, room.bottom - labelSize/2}, labelSize, a.x.Label, centred)
	if label := a.y.Label; label != "" {
		start := Point{room.left + 2*halfCapital*labelSize, a.data.centre().Y + a.widthOf(label, labelSize)/2}
		a.surface.text(start, labelSize, text.Printable(label), true)
	}
}

func (a *Area) withinAxes(room rectangle) rectangle {
	data := room.inset(gap)
	if a.x.Label != "" {
		data.bottom -= labelSize + gap
	}
	if a.y.Label != "" {
		data.left += labelSize + gap
	}
	if ticks := a.x.Ticks; len(ticks) > 0 {
		data.bottom -= tickLength + gap + tickSize
		data.right -= a.widthOf(ticks[len(ticks)-1].Label, tickSize) / 2
	}
	widest := 0.0
	for _, t := range a.y.Ticks {
		widest = max(widest, tickLength+gap+a.widthOf(t.Label, tickSize))
	}
	data.left += min(widest, room.width()/2)
	return data
}

func (c *Chart) drawLegend(a *Area) {
	const sampleWidth = 20
	box := rectangle{a.data.right - sampleWidth, a.data.top, a.data.right, a.data.top + labelSize}
	for _, entry := range c.legend {
		for _, mark := range entry.marks {
			mark.draw(a, mark.sample(box))
		}
		a.write(Point{box.left - gap, box.centre().Y}, labelSize, entry.text, flushRight)
		box.top, box.bottom = box.bottom+1, box.bottom+1+labelSize
	}
}
