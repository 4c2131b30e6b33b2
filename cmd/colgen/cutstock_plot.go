package main

import (
	"errors"
	"fmt"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/colgen/colgen/problems/cutstock"
)

func (*cutstockFamily) plot(in *cutstock.Instance, sol *cutstock.Solution) (*picture, error) {
	const barHeight, frame = 18, 75
	if len(sol.Patterns) == 0 {
		return nil, errors.New("there is no plan to draw")
	}
	bars := cutstockBars{in: in, patterns: sol.Patterns[:min(len(sol.Patterns), cutstockPatternsShown)], hues: map[float64]int{}}
	title := fmt.Sprintf("Cutting plan: rolls %s, %s", num(sol.Objective), cutstockMaterial(in))
	if len(bars.patterns) < len(sol.Patterns) {
		title += fmt.Sprintf(" (the first %d of %s)", len(bars.patterns), count(len(sol.Patterns), "pattern"))
	}
	var ticks plot.ConstantTicks
	for i, pattern := range bars.patterns {
		ticks = append(ticks, plot.Tick{Value: -float64(i), Label: fmt.Sprintf("pattern %d:  %s ×", i+1, brief(pattern.Rolls))})
		for _, piece := range pattern.Pieces {
			if _, ok := bars.hues[piece.Length]; !ok {
				bars.hues[piece.Length] = len(bars.hues)
			}
		}
	}
	p := newPicture(title)
	p.Add(bars)
	p.height = vg.Length(frame + barHeight*len(bars.patterns))
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, in.Stock, 0.5-float64(len(bars.patterns)), 0.5
	p.Y.Tick.Marker, p.Y.Tick.Length, p.Y.Width = ticks, 0, 0
	return p, nil
}

// cutstockBars draws each pattern as a roll, with its pieces in the colours of their lengths and its offcut in grey.
type cutstockBars struct {
	in       *cutstock.Instance
	patterns []cutstock.Pattern
	hues     map[float64]int
}

// Plot implements plot.Plotter.
func (b cutstockBars) Plot(c draw.Canvas, p *plot.Plot) {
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
			c.StrokeLines(draw.LineStyle{Color: grey(0.7), Width: 0.4}, outline)
			if style.Width(label) < right-left {
				c.FillText(style, vg.Point{X: (left + right) / 2, Y: (low + high) / 2}, label)
			}
		}
		at := 0.0
		for _, piece := range pattern.Pieces {
			fill, step := paler(hue(b.hues[piece.Length])), piece.Length+b.in.Kerf
			if x(step)-x(0) < narrowest && piece.Quantity > 1 {
				box(at, step*float64(piece.Quantity)-b.in.Kerf, fill, fmt.Sprintf("%d × %s", piece.Quantity, exact(piece.Length)))
			} else {
				for k := range piece.Quantity {
					box(at+float64(k)*step, piece.Length, fill, exact(piece.Length))
				}
			}
			at += step * float64(piece.Quantity)
		}
		if pattern.Offcut > 0 {
			box(at, pattern.Offcut, grey(0.08), "offcut "+exact(pattern.Offcut))
		}
	}
}

// paler is a colour on which black text can be read.
func paler(c color.Color) color.Color {
	r, g, b, _ := c.RGBA()
	return color.RGBA64{R: uint16(r/2 + 0x7fff), G: uint16(g/2 + 0x7fff), B: uint16(b/2 + 0x7fff), A: 0xffff}
}
