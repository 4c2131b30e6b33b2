package chart

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"testing"
)

var red, blue = color.NRGBA{R: 0xff, A: 0xff}, color.NRGBA{B: 0xff, A: 0xff}

func written(t *testing.T, c *Chart, ending string) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := c.Write(&out, ending); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// centreOf is the mean place of the pixels of a colour.
func centreOf(img image.Image, c color.NRGBA) Point {
	var sum Point
	count := 0.0
	for y := range img.Bounds().Dy() {
		for x := range img.Bounds().Dx() {
			if color.NRGBAModel.Convert(img.At(x, y)) == c {
				sum, count = Point{sum.X + float64(x), sum.Y + float64(y)}, count+1
			}
		}
	}
	return Point{sum.X / count, sum.Y / count}
}

func TestMapKeepsDirections(t *testing.T) {
	c := NewMap("north-east")
	c.Add(Dots{Radius: 3, Color: red}, Point{0, 0})
	c.Add(Dots{Radius: 3, Color: blue, Square: true}, Point{10, 1})
	img, err := png.Decode(bytes.NewReader(written(t, c, ".png")))
	if err != nil {
		t.Fatal(err)
	}
	from, to := centreOf(img, red), centreOf(img, blue)
	if slope := (from.Y - to.Y) / (to.X - from.X); to.X < from.X || !(math.Abs(slope-0.1) < 0.002) {
		t.Errorf("the dots are at %v and %v, which is not a rise of 1 in 10", from, to)
	}
}

func TestRoundTicks(t *testing.T) {
	for _, c := range []struct {
		axis Axis
		want []string
	}{
		{Axis{Min: 0, Max: 2400}, []string{"0", "500", "1000", "1500", "2000"}},
		{Axis{Min: -0.05, Max: 0.3}, []string{"0", "0.1", "0.2", "0.3"}},
		{Axis{Min: -7, Max: 3}, []string{"-6", "-4", "-2", "0", "2"}},
	} {
		var got []string
		for _, tick := range c.axis.roundTicks() {
			got = append(got, tick.Label)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("from %v to %v: got %v, want %v", c.axis.Min, c.axis.Max, got, c.want)
		}
	}
}

func TestCut(t *testing.T) {
	r := rectangle{0, 0, 10, 10}
	if start, end, ok := r.cut(Point{-10, 0}, Point{30, 20}); !ok || start != (Point{0, 5}) || end != (Point{10, 10}) {
		t.Errorf("got %v to %v, %t", start, end, ok)
	}
	for _, outside := range [][2]Point{{{-1, 0}, {-1, 9}}, {{-5, 4}, {4, -5}}, {{5, 5}, {math.NaN(), 5}}} {
		if _, _, ok := r.cut(outside[0], outside[1]); ok {
			t.Errorf("%v is drawn", outside)
		}
	}
}

func TestAwkwardChartsInEveryFormat(t *testing.T) {
	const awkward = `<a href="x">&) \ 東京 🚚`
	for _, points := range [][]Point{nil, {{5, 5}}, {{1e300, 0}, {1e300, 1e-320}}, {{-1e308, 0}, {1e308, 1}, {math.Inf(1), math.NaN()}}} {
		for _, c := range []*Chart{New(awkward), NewMap(awkward)} {
			c.Y.Label = awkward
			c.Raster(image.NewGray(image.Rect(0, 0, 2, 2)))
			c.Legend(awkward, c.Add(Line{Width: 1, Color: red, Dashes: []float64{2, 1}}, points...), Fill{blue})
			c.Add(Dots{Radius: 2, Color: blue}, points...)
			c.Name(Point{5, 5}, awkward)

			var svg struct {
				Texts []string `xml:"text"`
			}
			data := written(t, c, ".svg")
			if err := xml.Unmarshal(data, &svg); err != nil || !slices.Contains(svg.Texts, awkward) || bytes.Contains(data, []byte("NaN,")) {
				t.Errorf("%v: error %v in\n%s", points, err, data)
			}
			if _, err := png.Decode(bytes.NewReader(written(t, c, ".png"))); err != nil {
				t.Errorf("%v: %v", points, err)
			}
			if pdf := written(t, c, ".pdf"); !bytes.HasPrefix(pdf, []byte("%PDF-")) || !bytes.Contains(pdf, []byte("%%EOF")) {
				t.Errorf("%v: the PDF is not whole", points)
			}
		}
	}
}
