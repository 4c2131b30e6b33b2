package lp

import (
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/colgen/colgen/cmd/colgen/internal/plot"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

// A methodWalk is the way that a method took through a model that can be drawn.
type methodWalk struct {
	points   plotter.XYs   // of a model with two variables
	ellipses []plotter.XYs // around those points
	bases    [][]int       // the basic variables, of a model with two rows
}

// Pictures of larger models, or of longer walks, would be unreadable.
const maxDrawnRows, maxDrawnColumns, maxDrawnSteps = 500, 200, 2000

// newMethodWalk returns nil for a model that has no picture.
func newMethodWalk(m *master.Model) *methodWalk {
	if len(m.Vars) == 2 && len(m.Rows) <= maxDrawnRows || liftColumns(m) != nil {
		return new(methodWalk)
	}
	return nil
}

func (w *methodWalk) visit(x []float64) {
	if len(x) != 2 || len(w.points) == maxDrawnSteps || math.IsNaN(x[0]+x[1]) || math.IsInf(x[0]+x[1], 0) {
		return
	}
	if p := (plotter.XY{X: x[0], Y: x[1]}); len(w.points) == 0 || w.points[len(w.points)-1] != p {
		w.points = append(w.points, p)
	}
}

func (w *methodWalk) standOn(b master.Basis) {
	var basic []int
	for j, position := range b.Vars {
		if position == master.Basic {
			basic = append(basic, j)
		}
	}
	if len(basic) == 2 && (len(w.bases) == 0 || !slices.Equal(w.bases[len(w.bases)-1], basic)) {
		w.bases = append(w.bases, basic)
	}
}

func (w *methodWalk) enclose(centre []float64, axes [][]float64) {
	const corners = 90
	if len(axes) != 2 || len(w.ellipses) == maxDrawnSteps {
		return
	}
	outline := make(plotter.XYs, corners+1)
	for k := range outline {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / corners)
		outline[k] = plotter.XY{X: centre[0] + cos*axes[0][0] + sin*axes[1][0], Y: centre[1] + cos*axes[0][1] + sin*axes[1][1]}
	}
	w.ellipses = append(w.ellipses, outline)
}

func (f *methodFlags) plot(m *master.Model, sol *master.Solution) (*plot.Picture, error) {
	switch {
	case f.walk == nil:
		return nil, fmt.Errorf("only two kinds of model have a picture: two variables in up to %d rows, or up to %d non-negative "+
			"variables in two equations, one of which sets their sum to 1", maxDrawnRows, maxDrawnColumns)
	case len(m.Vars) == 2:
		return drawPolygon(m, sol, f.walk, !f.is("path", "affine", "potential", "ellipsoid"))
	}
	f.walk.standOn(sol.Basis)
	return liftColumns(m).draw(m, sol, f.walk.bases), nil
}

func methodTitle(sol *master.Solution) string {
	if sol.Status != master.Optimal {
		return sol.Status.String()
	}
	return "optimum " + report.Num(sol.Objective)
}

func showOnly(p *plot.Picture, frame plotter.XYs) {
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = plotter.XYRange(frame)
}

// drawPolygon draws the feasible region and the walk. Interior methods start far off, so only vertices widen the frame.
func drawPolygon(m *master.Model, sol *master.Solution, w *methodWalk, vertices bool) (*plot.Picture, error) {
	planes := halfPlanesOf(m)
	if len(planes) == 0 {
		return nil, errors.New("the model has no bound and no row to draw")
	}
	w.visit(sol.Values)
	shown := cornersOf(planes)
	if vertices {
		shown = append(shown, w.points...)
	} else if sol.Status == master.Optimal {
		shown = append(shown, plotter.XY{X: sol.Values[0], Y: sol.Values[1]})
	}
	frame := frameAround(shown, 0.35)
	region := frame
	for _, h := range planes {
		region, _ = h.cut(region)
	}

	p := plot.New(methodTitle(sol))
	p.X.Label.Text, p.Y.Label.Text = text.Printable(m.VarName(0)), text.Printable(m.VarName(1))
	if len(region) > 0 {
		area := &plotter.Polygon{XYs: []plotter.XYs{region}, Color: color.NRGBA{R: 0x44, G: 0x77, B: 0xaa, A: 0x40}}
		p.Add(area)
		p.Legend.Add("feasible", area)
	}
	for _, outline := range w.ellipses {
		if left, right, _, _ := plotter.XYRange(outline); right-left < 1.5*(frame[1].X-frame[0].X) {
			p.Line(outline, 0.4, plot.Hue(3))
		}
	}
	drawBorders(p, planes, frame)
	if len(w.ellipses) > 0 {
		p.Legend.Add("centres", p.Dots(w.points, 1.5, plot.Hue(1)))
	} else if len(w.points) > 0 {
		p.Legend.Add("iterates", p.Line(w.points, 1.2, plot.Hue(1)), p.Dots(w.points, 2.2, plot.Hue(1)))
	}
	if sol.Status == master.Optimal {
		best := plotter.XY{X: sol.Values[0], Y: sol.Values[1]}
		level := halfPlane{a: m.Vars[0].Cost, b: m.Vars[1].Cost}
		level.c = level.excess(best)
		if _, ends := level.cut(frame); len(ends) == 2 {
			l := p.Line(ends, 1, plot.Hue(2))
			l.Dashes = []vg.Length{5, 3}
			p.Legend.Add("objective", l)
		}
		p.Legend.Add("optimum", p.Dots(plotter.XYs{best}, 4, plot.Hue(2)))
	}
	showOnly(p, frame)
	return p, nil
}

func drawBorders(p *plot.Picture, planes []halfPlane, frame plotter.XYs) {
	const maxNames = 30
	for _, h := range planes {
		_, ends := h.cut(frame)
		if len(ends) != 2 {
			continue
		}
		p.Line(ends, 0.7, plot.Grey(0.55))
		if h.name != "" && len(planes) <= maxNames {
			p.Names(plotter.XYs{clearestPlace(ends, planes, frame)}, []string{h.name})
		}
	}
}

// clearestPlace returns the point of a segment that is farthest, as drawn, from the borders and from the frame.
func clearestPlace(ends plotter.XYs, borders []halfPlane, frame plotter.XYs) (best plotter.XY) {
	low, high, most := frame[0], frame[2], -1.0
	width, height := high.X-low.X, high.Y-low.Y
	for t := 0.05; t < 1; t += 0.05 {
		p := plotter.XY{X: ends[0].X + t*(ends[1].X-ends[0].X), Y: ends[0].Y + t*(ends[1].Y-ends[0].Y)}
		room := min((p.X-low.X)/width, (high.X-p.X)/width, (p.Y-low.Y)/height, (high.Y-p.Y)/height)
		for _, h := range borders {
			if distance := math.Abs(h.excess(p)) / math.Hypot(h.a*width, h.b*height); distance > 1e-9 { // not the same line
				room = min(room, distance)
			}
		}
		if room > most {
			best, most = p, room
		}
	}
	return best
}
