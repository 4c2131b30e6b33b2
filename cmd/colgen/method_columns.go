package main

import (
	"slices"
	"strconv"

	"github.com/colgen/colgen/cmd/colgen/internal/chart"
	"github.com/colgen/colgen/master"
)

// liftedColumns is Dantzig's column geometry, for a model that mixes its columns with weights that add up to 1,
// under one more equation. Each column is a point: its coefficient in that equation, and its cost. A basis is a segment
// between two of them, which is feasible if it crosses the vertical line of the right-hand side, at the height of its cost.
type liftedColumns struct {
	points []chart.Point
	row    master.Row
}

// liftColumns returns nil unless the model has that form.
func liftColumns(m *master.Model) *liftedColumns {
	if len(m.Rows) != 2 || len(m.Vars) < 2 || len(m.Vars) > maxDrawnColumns ||
		slices.ContainsFunc(m.Vars, func(v master.Variable) bool { return v.Lower != 0 || v.Upper < 1 }) {
		return nil
	}
	var coefs [2][]float64
	for i, row := range m.Rows {
		if row.Lower != row.Upper {
			return nil
		}
		coefs[i] = make([]float64, len(m.Vars))
		for _, t := range row.Terms {
			coefs[i][t.Var] += t.Coef
		}
	}
	for i, row := range m.Rows {
		if row.Lower == 1 && slices.Min(coefs[i]) == 1 && slices.Max(coefs[i]) == 1 {
			l := &liftedColumns{row: master.Row(1 - i)}
			for j, v := range m.Vars {
				l.points = append(l.points, chart.Point{X: coefs[l.row][j], Y: v.Cost + m.Offset})
			}
			return l
		}
	}
	return nil
}

func (l *liftedColumns) draw(m *master.Model, sol *master.Solution, bases [][]int) *chart.Chart {
	rhs := m.Rows[l.row].Lower
	frame := frameAround(append(slices.Clone(l.points), chart.Point{X: rhs, Y: l.points[0].Y}), 0.2)
	p := chart.New(methodTitle(sol))
	p.X.Label, p.Y.Label = "coefficient in "+m.RowName(l.row), "objective"
	axis := chart.Line{Width: 0.7, Color: grey(0.55), Dashes: []float64{5, 3}}
	p.Legend("right-hand side", p.Add(axis, chart.Point{X: rhs, Y: frame[0].Y}, chart.Point{X: rhs, Y: frame[2].Y}))

	for k, basis := range bases {
		from, to := l.points[basis[0]], l.points[basis[1]]
		if k == len(bases)-1 && sol.Status == master.Optimal {
			p.Legend("optimal basis", p.Add(chart.Line{Width: 2, Color: hue(2)}, from, to))
		} else if segment := p.Add(chart.Line{Width: 1, Color: hue(1)}, from, to); k == 0 {
			p.Legend("earlier bases, in order", segment)
		}
		p.Name(chart.Point{X: (from.X + to.X) / 2, Y: (from.Y + to.Y) / 2}, strconv.Itoa(k+1))
	}
	p.Legend("columns", p.Add(chart.Dots{Radius: 3, Color: hue(0)}, l.points...))
	for j, point := range l.points {
		p.Name(point, m.VarName(master.Var(j)))
	}
	if sol.Status == master.Optimal {
		p.Legend("optimum", p.Add(chart.Dots{Radius: 4, Color: hue(2)}, chart.Point{X: rhs, Y: sol.Objective}))
	}
	p.Frame(frame...)
	return p
}
