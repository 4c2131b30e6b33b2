package main

import (
	"errors"
	"fmt"
	"image/color"

	"github.com/colgen/colgen/cmd/colgen/internal/chart"
	"github.com/colgen/colgen/problems/cutstock"
)

func (*cutstockFamily) plot(in *cutstock.Instance, sol *cutstock.Solution) (*chart.Chart, error) {
	const barHeight, frame = 18, 75
	if len(sol.Patterns) == 0 {
		return nil, errors.New("there is no plan to draw")
	}
	bars := cutstockBars{in: in, patterns: sol.Patterns[:min(len(sol.Patterns), cutstockPatternsShown)], hues: map[float64]int{}}
	title := fmt.Sprintf("Cutting plan: rolls %s, %s", num(sol.Objective), cutstockMaterial(in))
	if len(bars.patterns) < len(sol.Patterns) {
		title += fmt.Sprintf(" (the first %d of %s)", len(bars.patterns), count(len(sol.Patterns), "pattern"))
	}
	var ticks []chart.Tick
	for i, pattern := range bars.patterns {
		ticks = append(ticks, chart.Tick{Value: -float64(i), Label: fmt.Sprintf("pattern %d:  %s ×", i+1, brief(pattern.Rolls))})
		for _, piece := range pattern.Pieces {
			if _, ok := bars.hues[piece.Length]; !ok {
				bars.hues[piece.Length] = len(bars.hues)
			}
		}
	}
	p := chart.New(title)
	p.Draw(bars.draw)
	p.Height = float64(frame + barHeight*len(bars.patterns))
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, in.Stock, 0.5-float64(len(bars.patterns)), 0.5
	p.Y.Ticks = ticks
	return p, nil
}

// cutstockBars draws each pattern as a roll, with its pieces in the colours of their lengths and its offcut in grey.
type cutstockBars struct {
	in       *cutstock.Instance
	patterns []cutstock.Pattern
	hues     map[float64]int
}

func (b cutstockBars) draw(a *chart.Area) {
	const halfHeight, narrowest = 0.42, 12
	x := func(length float64) float64 { return a.Place(chart.Point{X: length}).X }
	for i, pattern := range b.patterns {
		box := func(from, length float64, fill color.Color, label string) {
			low := a.Place(chart.Point{X: from, Y: -float64(i) - halfHeight})
			high := a.Place(chart.Point{X: from + length, Y: -float64(i) + halfHeight})
			a.Box(low, high, fill)
			a.Stroke(chart.Line{Width: 0.4, Color: grey(0.7)}, low, chart.Point{X: high.X, Y: low.Y}, high, chart.Point{X: low.X, Y: high.Y}, low)
			a.Caption(low, high, label)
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
