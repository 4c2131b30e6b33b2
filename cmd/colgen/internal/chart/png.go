package chart

import (
	"image"
	"image/color"
	"io"
	"math"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/font/sfnt"
)

const pixelsPerPoint = 2

// A pngSurface scales the lengths itself, as its context would scale neither widths nor glyphs.
type pngSurface struct {
	context *gg.Context
	font    *sfnt.Font
	err     error
}

func newPNG(page rectangle, font *sfnt.Font) *pngSurface {
	s := &pngSurface{context: gg.NewContext(int(pixelsPerPoint*page.width()), int(pixelsPerPoint*page.height())), font: font}
	s.context.SetLineCapButt()
	return s
}

func (s *pngSurface) trace(points []Point, c color.Color) {
	s.context.SetColor(c)
	for _, p := range points {
		s.context.LineTo(pixelsPerPoint*p.X, pixelsPerPoint*p.Y)
	}
}

func (s *pngSurface) stroke(points []Point, l Line) {
	dashes := make([]float64, len(l.Dashes))
	for i, length := range l.Dashes {
		dashes[i] = pixelsPerPoint * length
	}
	s.context.SetDash(dashes...)
	s.context.SetLineWidth(pixelsPerPoint * l.Width)
	s.trace(points, l.Color)
	s.context.Stroke()
}

func (s *pngSurface) fill(points []Point, c color.Color) {
	s.trace(points, c)
	s.context.Fill()
}

func (s *pngSurface) disc(centre Point, radius float64, c color.Color) {
	s.context.SetColor(c)
	s.context.DrawCircle(pixelsPerPoint*centre.X, pixelsPerPoint*centre.Y, pixelsPerPoint*radius)
	s.context.Fill()
}

func (s *pngSurface) raster(img image.Image, r rectangle) {
	size := img.Bounds().Size()
	s.context.Translate(pixelsPerPoint*r.left, pixelsPerPoint*r.top)
	s.context.Scale(pixelsPerPoint*r.width()/float64(size.X), pixelsPerPoint*r.height()/float64(size.Y))
	s.context.DrawImage(img, 0, 0)
	s.context.Identity()
}

func (s *pngSurface) text(at Point, size float64, text string, turned bool) {
	face, err := opentype.NewFace(s.font, &opentype.FaceOptions{Size: size, DPI: 72 * pixelsPerPoint})
	if err != nil {
		s.err = err
		return
	}
	s.context.SetFontFace(face)
	s.context.SetColor(color.Black)
	s.context.Translate(math.Round(pixelsPerPoint*at.X), math.Round(pixelsPerPoint*at.Y)) // whole pixels keep it sharp
	if turned {
		s.context.Rotate(-math.Pi / 2)
	}
	s.context.DrawString(text, 0, 0)
	s.context.Identity()
}

func (s *pngSurface) finish(w io.Writer) error {
	if s.err != nil {
		return s.err
	}
	return s.context.EncodePNG(w)
}
