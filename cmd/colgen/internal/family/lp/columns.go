package lp

import (
	"slices"
	"strconv"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/colgen/colgen/cmd/colgen/internal/plot"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

// liftedColumns is Dantzig's column geometry, for a model that mixes its columns with weights that add up to 1,
// under one more equation. Each column is a point: its coefficient in that equation, and its cost. A basis is a segment
// between two of them, which is feasible if it crosses the vertical line of the right-hand side, at the height of its cost.
type liftedColumns struct {
	points plotter.XYs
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
				l.points = append(l.points, plotter.XY{X: coefs[l.row][j], Y: v.Cost + m.Offset})
			}
			return l
		}
	}
	return nil
}

func (l *liftedColumns) draw(m *master.Model, sol *master.Solution, bases [][]int) *plot.Picture {
	rhs := m.Rows[l.row].Lower
	frame := frameAround(append(slices.Clone(l.points), plotter.XY{X: rhs, Y: l.points[0].Y}), 0.2)
	p := plot.New(methodTitle(sol))
	p.X.Label.Text, p.Y.Label.Text = "coefficient in "+text.Printable(m.RowName(l.row)), "objective"
	axis := p.Line(plotter.XYs{{X: rhs, Y: frame[0].Y}, {X: rhs, Y: frame[2].Y}}, 0.7, plot.Grey(0.55))
	axis.Dashes = []vg.Length{5, 3}
	p.Legend.Add("right-hand side", axis)

	for k, basis := range bases {
		from, to := l.points[basis[0]], l.points[basis[1]]
		if k == len(bases)-1 && sol.Status == master.Optimal {
			p.Legend.Add("optimal basis", p.Line(plotter.XYs{from, to}, 2, plot.Hue(2)))
		} else if segment := p.Line(plotter.XYs{from, to}, 1, plot.Hue(1)); k == 0 {
			p.Legend.Add("earlier bases, in order", segment)
		}
		p.Names(plotter.XYs{{X: (from.X + to.X) / 2, Y: (from.Y + to.Y) / 2}}, []string{strconv.Itoa(k + 1)})
	}
	names := make([]string, len(m.Vars))
	for j := range names {
		names[j] = m.VarName(master.Var(j))
	}
	p.Legend.Add("columns", p.Dots(l.points, 3, plot.Hue(0)))
	p.Names(l.points, names)
	if sol.Status == master.Optimal {
		p.Legend.Add("optimum", p.Dots(plotter.XYs{{X: rhs, Y: sol.Objective}}, 4, plot.Hue(2)))
	}
	showOnly(p, frame)
	return p
}
