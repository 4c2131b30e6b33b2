package chart

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"io"
	"strconv"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
)

// A pdfSurface leaves errors with its document, which reports the first at the end.
type pdfSurface struct {
	doc     *fpdf.Fpdf
	rasters int
}

func newPDF(page rectangle) *pdfSurface {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: page.width(), Ht: page.height()}})
	doc.AddUTF8FontFromBytes("sans", "", bytes.Clone(liberationsansregular.TTF)) // it writes into the font
	doc.SetFont("sans", "", labelSize)
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	return &pdfSurface{doc: doc}
}

func (s *pdfSurface) setColor(c color.Color) {
	r, g, b, opacity := channels(c)
	s.doc.SetDrawColor(r, g, b)
	s.doc.SetFillColor(r, g, b)
	s.doc.SetAlpha(opacity, "Normal")
}

func (s *pdfSurface) trace(points []Point, c color.Color) {
	s.setColor(c)
	for i, p := range points {
		if i == 0 {
			s.doc.MoveTo(p.X, p.Y)
		} else {
			s.doc.LineTo(p.X, p.Y)
		}
	}
}

func (s *pdfSurface) stroke(points []Point, l Line) {
	s.doc.SetDashPattern(l.Dashes, 0)
	s.doc.SetLineWidth(l.Width)
	s.trace(points, l.Color)
	s.doc.DrawPath("D")
}

func (s *pdfSurface) fill(points []Point, c color.Color) {
	s.trace(points, c)
	s.doc.DrawPath("F")
}

func (s *pdfSurface) disc(centre Point, radius float64, c color.Color) {
	s.setColor(c)
	s.doc.Circle(centre.X, centre.Y, radius, "F")
}

func (s *pdfSurface) raster(img image.Image, r rectangle) {
	var data bytes.Buffer
	s.doc.SetError(png.Encode(&data, img))
	s.rasters++
	name, options := strconv.Itoa(s.rasters), fpdf.ImageOptions{ImageType: "png"}
	s.setColor(color.Black)
	s.doc.RegisterImageOptionsReader(name, options, &data)
	s.doc.ImageOptions(name, r.left, r.top, r.width(), r.height(), false, options, 0, "")
}

func (s *pdfSurface) text(at Point, size float64, text string, turned bool) {
	s.setColor(color.Black)
	s.doc.SetFontSize(size)
	if turned {
		s.doc.TransformBegin()
		defer s.doc.TransformEnd()
		s.doc.TransformRotate(90, at.X, at.Y)
	}
	s.doc.Text(at.X, at.Y, strings.Map(func(r rune) rune {
		if r >= 0xffff { // the document's codes have 16 bits
			return '□'
		}
		return r
	}, text))
}

func (s *pdfSurface) finish(w io.Writer) error { return s.doc.Output(w) }
