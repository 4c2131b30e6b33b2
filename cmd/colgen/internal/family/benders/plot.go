package benders

import (
	"errors"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/colgen/colgen/cmd/colgen/internal/plot"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
)

// maxSteps is the most steps in a curve. More could not be seen, and would only make the file large.
const maxSteps = 1000

// plotSpread draws the probability that the objective is at most each value, with the mean.
// Tails too unlikely to make a step are left out, since they can be far longer than the rest.
func plotSpread(a *answer) (*plot.Picture, error) {
	if a.Scenarios == nil {
		return nil, errors.New("there is no solution")
	}
	s := spreadOf(a.Scenarios)
	var curve plotter.XYs
	reached := 0.0
	for i, one := range s.sorted {
		if s.cumulative[i]-reached >= 1.0/maxSteps {
			curve = append(curve, plotter.XY{X: one.Objective, Y: 100 * reached}, plotter.XY{X: one.Objective, Y: 100 * s.cumulative[i]})
			reached = s.cumulative[i]
		}
	}
	p := plot.New("The objective over " + report.Count(len(a.Scenarios), "scenario"))
	p.X.Label.Text, p.Y.Label.Text = "objective of both stages", "probability of no more, in per cent"
	p.Line(curve, 2, plot.Hue(0))
	p.Legend.Add("mean "+report.Brief(s.mean), p.Line(plotter.XYs{{X: s.mean, Y: 0}, {X: s.mean, Y: 100}}, 1, plot.Hue(1)))
	p.Legend.Top, p.Legend.Left = false, false // the curve leaves that corner free
	return p, nil
}

// plotSubproblems draws the objectives of the subproblems, from the least to the most.
func plotSubproblems(a *answer) (*plot.Picture, error) {
	if len(a.costs) == 0 {
		return nil, errors.New("there is no solution, or no subproblem")
	}
	costs := slices.Sorted(slices.Values(a.costs))
	steps := min(len(costs), maxSteps)
	var curve plotter.XYs
	for step := range steps {
		from, to := step*len(costs)/steps, (step+1)*len(costs)/steps
		curve = append(curve, plotter.XY{X: float64(from), Y: costs[from]}, plotter.XY{X: float64(to), Y: costs[to-1]})
	}
	p := plot.New("The objectives of " + report.Count(len(costs), "subproblem"))
	p.X.Label.Text, p.Y.Label.Text = "subproblems, from the least objective to the most", "objective"
	p.Line(curve, 2, plot.Hue(0))
	return p, nil
}
