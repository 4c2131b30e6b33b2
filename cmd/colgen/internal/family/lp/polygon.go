package lp

import (
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/colgen/colgen/master"
)

// A halfPlane is the set of points with a x + b y ≤ c.
type halfPlane struct {
	a, b, c float64
	name    string // of its row; empty for a bound
}

func (h halfPlane) excess(p plotter.XY) float64 { return h.a*p.X + h.b*p.Y - h.c }

func (h halfPlane) holds(p plotter.XY) bool {
	return h.excess(p) <= 1e-9*(math.Abs(h.a*p.X)+math.Abs(h.b*p.Y)+math.Abs(h.c))
}

func halfPlanesOf(m *master.Model) (planes []halfPlane) {
	m = m.OpenBounds()
	add := func(coefs [2]float64, lower, upper float64, name string) {
		if !math.IsInf(upper, 1) {
			planes = append(planes, halfPlane{coefs[0], coefs[1], upper, name})
		}
		if !math.IsInf(lower, -1) {
			planes = append(planes, halfPlane{-coefs[0], -coefs[1], -lower, name})
		}
	}
	add([2]float64{1, 0}, m.Vars[0].Lower, m.Vars[0].Upper, "")
	add([2]float64{0, 1}, m.Vars[1].Lower, m.Vars[1].Upper, "")
	for i, row := range m.Rows {
		var coefs [2]float64
		for _, t := range row.Terms {
			coefs[t.Var] += t.Coef
		}
		add(coefs, row.Lower, row.Upper, m.RowName(master.Row(i)))
	}
	return planes
}

// cut returns the part of a convex polygon that lies in the half-plane, and the points where its edges cross the border.
func (h halfPlane) cut(polygon plotter.XYs) (inside, crossings plotter.XYs) {
	for k, p := range polygon {
		q := polygon[(k+1)%len(polygon)]
		if h.holds(p) {
			inside = append(inside, p)
		}
		if h.holds(p) != h.holds(q) {
			t := h.excess(p) / (h.excess(p) - h.excess(q))
			at := plotter.XY{X: p.X + t*(q.X-p.X), Y: p.Y + t*(q.Y-p.Y)}
			inside, crossings = append(inside, at), append(crossings, at)
		}
	}
	return inside, crossings
}

// cornersOf returns the feasible points where two borders meet or, if there are none, all such points.
func cornersOf(planes []halfPlane) plotter.XYs {
	var feasible, all plotter.XYs
	for k, g := range planes {
		for _, h := range planes[:k] {
			det := g.a*h.b - g.b*h.a
			p := plotter.XY{X: (g.c*h.b - g.b*h.c) / det, Y: (g.a*h.c - g.c*h.a) / det}
			if size := math.Hypot(p.X, p.Y); size < 1e100 { // false for parallel borders
				all = append(all, p)
				if !slices.ContainsFunc(planes, func(h halfPlane) bool { return !h.holds(p) }) {
					feasible = append(feasible, p)
				}
			}
		}
	}
	if feasible == nil {
		return all
	}
	return feasible
}

// frameAround returns the corners of a rectangle around the points, counter-clockwise from the lowest.
func frameAround(points plotter.XYs, margin float64) plotter.XYs {
	if len(points) == 0 {
		points = plotter.XYs{{}}
	}
	left, right, bottom, top := plotter.XYRange(points)
	width, height := right-left, top-bottom
	if width == 0 {
		width = max(height, math.Abs(left), 1)
	}
	if height == 0 {
		height = max(width, math.Abs(top))
	}
	left, right, bottom, top = left-margin*width, right+margin*width, bottom-margin*height, top+margin*height
	return plotter.XYs{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}}
}
