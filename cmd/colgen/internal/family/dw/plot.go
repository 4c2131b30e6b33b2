package dw

import (
	"cmp"
	"errors"
	"image"
	"image/color"
	imagedraw "image/draw"
	"slices"

	gonumplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/colgen/colgen/cmd/colgen/internal/family/explicit"
	"github.com/colgen/colgen/cmd/colgen/internal/plot"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/decomp/dw"
	"github.com/colgen/colgen/master"
)

// Plot draws the nonzeros of the matrix in block order, with the linking rows on top and the master's variables
// on the left. It is a raster, so that its size does not depend on the model's.
func (f *command) Plot(m *master.Model, _ *explicit.Answer) (*plot.Picture, error) {
	const width, height = 1050, 680
	if len(m.Rows) == 0 || len(m.Vars) == 0 {
		return nil, errors.New("the matrix is empty")
	}
	rows, vars := axisOf(f.layout.Rows, height), axisOf(f.layout.Vars, width)
	raster := image.NewRGBA(image.Rect(0, 0, width, height))
	fill := func(x, y pixelSpan, c color.Color) {
		imagedraw.Draw(raster, image.Rect(x.from, y.from, x.to, y.to), image.NewUniform(c), image.Point{}, imagedraw.Src)
	}
	fill(pixelSpan{0, width}, pixelSpan{0, height}, color.White)
	fill(pixelSpan{0, width}, rows.places[dw.InMaster], plot.Grey(0.1))
	for k := range f.structure.Blocks {
		fill(vars.places[k], rows.places[k], plot.Paler(plot.Paler(plot.Hue(k))))
	}
	for i, row := range m.Rows {
		ink := plot.Grey(0.75)
		if k := f.layout.Rows[i]; k >= 0 {
			ink = plot.Hue(k)
		}
		for _, t := range row.Terms {
			fill(vars.spans[t.Var], rows.spans[i], ink)
		}
	}
	p := plot.New(f.describe())
	p.Add(plotter.NewImage(raster, 0, 0, float64(len(m.Vars)), float64(len(m.Rows))))
	p.X.Tick.Marker, p.Y.Tick.Marker = gonumplot.ConstantTicks{}, gonumplot.ConstantTicks{}
	p.X.Label.Text, p.Y.Label.Text = report.Count(len(m.Vars), "variable"), report.Count(len(m.Rows), "row")
	return p, nil
}

// A pixelSpan is a range of pixels.
type pixelSpan struct{ from, to int }

// A pixelAxis gives the pixels of each row or variable, and of each place in the layout.
type pixelAxis struct {
	spans  []pixelSpan
	places map[int]pixelSpan
}

func axisOf(places []int, pixels int) pixelAxis {
	order := make([]int, len(places))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(places[a], places[b]) })
	axis := pixelAxis{spans: make([]pixelSpan, len(places)), places: map[int]pixelSpan{}}
	pixel := func(at int) int { return int(float64(at) / float64(len(order)) * float64(pixels)) }
	for at, i := range order {
		span := pixelSpan{pixel(at), max(pixel(at)+1, pixel(at+1))}
		axis.spans[i] = span
		if whole, seen := axis.places[places[i]]; seen {
			span.from = whole.from
		}
		axis.places[places[i]] = span
	}
	return axis
}
