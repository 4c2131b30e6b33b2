package chart

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"strings"
)

type svgSurface struct {
	out bytes.Buffer
	err error
}

func newSVG(page rectangle) *svgSurface {
	s := new(svgSurface)
	s.out.WriteString(xml.Header)
	fmt.Fprintf(&s.out, `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" xml:space="preserve" `+
		`width="%.2[1]fpt" height="%.2[2]fpt" viewBox="0 0 %.2[1]f %.2[2]f" `+
		`font-family="Liberation Sans, Arial, Helvetica, sans-serif" stroke-linejoin="round">`+"\n", page.width(), page.height())
	return s
}

// paint is the attributes that give a fill or a stroke its colour.
func paint(what string, c color.Color) string {
	r, g, b, opacity := channels(c)
	attributes := fmt.Sprintf(`%s="#%02x%02x%02x"`, what, r, g, b)
	if opacity < 1 {
		attributes += fmt.Sprintf(` %s-opacity="%.2f"`, what, opacity)
	}
	return attributes
}

// channels splits a colour into red, green and blue, up to 255, and its opacity, up to 1.
func channels(c color.Color) (r, g, b int, opacity float64) {
	plain, _ := color.NRGBAModel.Convert(c).(color.NRGBA)
	return int(plain.R), int(plain.G), int(plain.B), float64(plain.A) / 0xff
}

func (s *svgSurface) shape(element string, points []Point, attributes string) {
	fmt.Fprintf(&s.out, `<%s %s points="`, element, attributes)
	for _, p := range points {
		fmt.Fprintf(&s.out, "%.2f,%.2f ", p.X, p.Y)
	}
	s.out.WriteString("\"/>\n")
}

func (s *svgSurface) stroke(points []Point, l Line) {
	attributes := fmt.Sprintf(`fill="none" %s stroke-width="%.2f"`, paint("stroke", l.Color), l.Width)
	if len(l.Dashes) > 0 {
		attributes += ` stroke-dasharray="` + strings.Trim(fmt.Sprint(l.Dashes), "[]") + `"`
	}
	s.shape("polyline", points, attributes)
}

func (s *svgSurface) fill(points []Point, c color.Color) {
	s.shape("polygon", points, paint("fill", c))
}

func (s *svgSurface) disc(centre Point, radius float64, c color.Color) {
	fmt.Fprintf(&s.out, `<circle cx="%.2f" cy="%.2f" r="%.2f" %s/>`+"\n", centre.X, centre.Y, radius, paint("fill", c))
}

func (s *svgSurface) raster(img image.Image, r rectangle) {
	var data bytes.Buffer
	if err := png.Encode(&data, img); err != nil {
		s.err = err
	}
	fmt.Fprintf(&s.out, `<image x="%.2f" y="%.2f" width="%.2f" height="%.2f" preserveAspectRatio="none" `+
		`xlink:href="data:image/png;base64,%s"/>`+"\n", r.left, r.top, r.width(), r.height(), base64.StdEncoding.EncodeToString(data.Bytes()))
}

func (s *svgSurface) text(at Point, size float64, text string, turned bool) {
	fmt.Fprintf(&s.out, `<text x="%.2f" y="%.2f" font-size="%.2f"`, at.X, at.Y, size)
	if turned {
		fmt.Fprintf(&s.out, ` transform="rotate(-90 %.2f %.2f)"`, at.X, at.Y)
	}
	s.out.WriteString(">")
	xml.Escape(&s.out, []byte(text))
	s.out.WriteString("</text>\n")
}

func (s *svgSurface) finish(w io.Writer) error {
	if s.err != nil {
		return s.err
	}
	s.out.WriteString("</svg>\n")
	_, err := s.out.WriteTo(w)
	return err
}
