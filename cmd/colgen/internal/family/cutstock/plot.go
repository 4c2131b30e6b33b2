package cutstock

import (
	"errors"
	"fmt"
	"image/color"
	"strings"

	gonumplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/colgen/colgen/cmd/colgen/internal/plot"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/problems/cutstock"
)

func (*command) Plot(in *cutstock.Instance, sol *cutstock.Solution) (*plot.Picture, error) {
	const barHeight, frame = 18, 75
	if len(sol.Patterns) == 0 {
		return nil, errors.New("there is no plan to draw")
	}
	bars := patternBars{in: in, patterns: sol.Patterns[:min(len(sol.Patterns), patternsShown)], hues: map[float64]int{}}
	title := fmt.Sprintf("Cutting plan: %s %s, %s", measureOf(in), report.Num(sol.Objective), describeStock(in))
	if len(bars.patterns) < len(sol.Patterns) {
		title += fmt.Sprintf(" (the first %d of %s)", len(bars.patterns), report.Count(len(sol.Patterns), "pattern"))
	}
	longest := 0.0
	var ticks gonumplot.ConstantTicks
	for i, pattern := range bars.patterns {
		label := fmt.Sprintf("pattern %d:  %s × %s", i+1, report.Brief(pattern.Rolls), strings.Join(origin(in, pattern), " "))
		ticks = append(ticks, gonumplot.Tick{Value: -float64(i), Label: text.Printable(strings.TrimSpace(label))})
		longest = max(longest, stockLength(in, pattern))
		for _, piece := range pattern.Pieces {
			if _, ok := bars.hues[piece.Length]; !ok {
				bars.hues[piece.Length] = len(bars.hues)
			}
		}
	}
	p := plot.New(title)
	p.Add(bars)
	p.Height = vg.Length(frame + barHeight*len(bars.patterns))
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, longest, 0.5-float64(len(bars.patterns)), 0.5
	p.Y.Tick.Marker, p.Y.Tick.Length, p.Y.Width = ticks, 0, 0
	return p, nil
}

// patternBars draws each pattern as a roll, with its pieces in the colours of their lengths and its offcut in grey.
type patternBars struct {
	in       *cutstock.Instance
	patterns []cutstock.Pattern
	hues     map[float64]int
}

// Plot implements plot.Plotter.
func (b patternBars) Plot(c draw.Canvas, p *gonumplot.Plot) {
	const halfHeight, narrowest = 0.42, 12
	x, y := p.Transforms(&c)
	style := p.Legend.TextStyle
	style.Font.Size, style.XAlign, style.YAlign = 8, draw.XCenter, draw.YCenter
	for i, pattern := range b.patterns {
		low, high := y(-float64(i)-halfHeight), y(-float64(i)+halfHeight)
		box := func(from, length float64, fill color.Color, label string) {
			left, right := x(from), x(from+length)
			outline := []vg.Point{{X: left, Y: low}, {X: right, Y: low}, {X: right, Y: high}, {X: left, Y: high}, {X: left, Y: low}}
			c.FillPolygon(fill, outline)
			c.StrokeLines(draw.LineStyle{Color: plot.Grey(0.7), Width: 0.4}, outline)
			if style.Width(label) < right-left {
				c.FillText(style, vg.Point{X: (left + right) / 2, Y: (low + high) / 2}, label)
			}
		}
		at := 0.0
		for _, piece := range pattern.Pieces {
			fill, step := plot.Paler(plot.Hue(b.hues[piece.Length])), piece.Length+b.in.Kerf
			if x(step)-x(0) < narrowest && piece.Quantity > 1 {
				box(at, step*float64(piece.Quantity)-b.in.Kerf, fill, fmt.Sprintf("%d × %s", piece.Quantity, report.Exact(piece.Length)))
			} else {
				for k := range piece.Quantity {
					box(at+float64(k)*step, piece.Length, fill, report.Exact(piece.Length))
				}
			}
			at += step * float64(piece.Quantity)
		}
		if pattern.Offcut > 0 {
			box(at, pattern.Offcut, plot.Grey(0.08), "offcut "+report.Exact(pattern.Offcut))
		}
	}
}
