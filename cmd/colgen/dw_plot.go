package main

import (
	"cmp"
	"errors"
	"image"
	"image/color"
	imagedraw "image/draw"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/colgen/colgen/decomp/dw"
	"github.com/colgen/colgen/master"
)

// plot draws the nonzeros of the matrix in block order, with the linking rows on top and the master's variables
// on the left. It is a raster, so that its size does not depend on the model's.
func (f *dwFamily) plot(m *master.Model, _ *lpAnswer) (*picture, error) {
	const width, height = 1050, 680
	if len(m.Rows) == 0 || len(m.Vars) == 0 {
		return nil, errors.New("the matrix is empty")
	}
	rows, vars := dwAxisOf(f.layout.Rows, height), dwAxisOf(f.layout.Vars, width)
	raster := image.NewRGBA(image.Rect(0, 0, width, height))
	fill := func(x, y dwSpan, c color.Color) {
		imagedraw.Draw(raster, image.Rect(x.from, y.from, x.to, y.to), image.NewUniform(c), image.Point{}, imagedraw.Src)
	}
	fill(dwSpan{0, width}, dwSpan{0, height}, color.White)
	fill(dwSpan{0, width}, rows.places[dw.InMaster], grey(0.1))
	for k := range f.structure.Blocks {
		fill(vars.places[k], rows.places[k], paler(paler(hue(k))))
	}
	for i, row := range m.Rows {
		ink := grey(0.75)
		if k := f.layout.Rows[i]; k >= 0 {
			ink = hue(k)
		}
		for _, t := range row.Terms {
			fill(vars.spans[t.Var], rows.spans[i], ink)
		}
	}
	p := newPicture(f.describe())
	p.Add(plotter.NewImage(raster, 0, 0, float64(len(m.Vars)), float64(len(m.Rows))))
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.ConstantTicks{}, plot.ConstantTicks{}
	p.X.Label.Text, p.Y.Label.Text = count(len(m.Vars), "variable"), count(len(m.Rows), "row")
	return p, nil
}

// A dwSpan is a range of pixels.
type dwSpan struct{ from, to int }

// A dwAxis gives the pixels of each row or variable, and of each place in the layout.
type dwAxis struct {
	spans  []dwSpan
	places map[int]dwSpan
}

func dwAxisOf(places []int, pixels int) dwAxis {
	order := make([]int, len(places))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(places[a], places[b]) })
	axis := dwAxis{spans: make([]dwSpan, len(places)), places: map[int]dwSpan{}}
	pixel := func(at int) int { return int(float64(at) / float64(len(order)) * float64(pixels)) }
	for at, i := range order {
		span := dwSpan{pixel(at), max(pixel(at)+1, pixel(at+1))}
		axis.spans[i] = span
		if whole, seen := axis.places[places[i]]; seen {
			span.from = whole.from
		}
		axis.places[places[i]] = span
	}
	return axis
}
