package tsp

import (
	"math"
	"strconv"

	"github.com/colgen/colgen/internal/text"
)

// readPoints reads a table of points. Where it has both kinds of coordinates, latitude and longitude count.
func readPoints(f *text.File) (*Instance, error) {
	in, first, second := &Instance{Metric: GreatCircle}, text.Latitude, text.Longitude
	t, err := f.Table(first, second)
	if err != nil {
		_, noX := f.Table(text.X)
		if _, noY := f.Table(text.Y); noX != nil && noY != nil {
			return nil, err
		}
		in.Metric, first, second = Euclidean, text.X, text.Y
		if t, err = f.Table(first, second); err != nil {
			return nil, err
		}
	}
	x, y, name := t.Column(first), t.Column(second), t.Column(text.Name)
	lineOf := map[string]int{}
	for t.Next() {
		var p Point
		if p.X, err = t.Float(x); err != nil {
			return nil, err
		}
		if p.Y, err = t.Float(y); err != nil {
			return nil, err
		}
		if err := p.validate(in.Metric); err != nil {
			return nil, t.Errorf("%w", err)
		}
		in.Points = append(in.Points, p)
		if name < 0 {
			continue
		}
		city := t.Cell(name)
		if line, repeated := lineOf[city]; repeated {
			return nil, t.Errorf("city %s is on line %d too; remove one, or give them different names", text.Quote(city), line)
		}
		if city == "" {
			city = strconv.Itoa(len(in.Points))
		} else {
			lineOf[city] = t.Line()
		}
		in.Names = append(in.Names, city)
	}
	if err := t.Err(); err != nil {
		return nil, err
	}
	if len(in.Points) == 0 {
		return nil, t.Errorf("the table has no cities")
	}
	return in, nil
}

// readDistances reads a square table with names along its first row and column. The rows may come in any order.
// An empty cell takes the distance the other way, so one triangle will do.
func readDistances(f *text.File) (*Instance, error) {
	t, err := f.Matrix()
	if err != nil {
		return nil, err
	}
	in := &Instance{Names: t.Header[1:], Matrix: make([][]float64, len(t.Header)-1)}
	index := make(map[string]int, len(in.Names))
	for i, name := range in.Names {
		if name == "" {
			return nil, t.Errorf("column %d has no name", i+2)
		}
		if _, repeated := index[name]; repeated {
			return nil, t.Errorf("two columns are named %s", text.Quote(name))
		}
		index[name] = i
	}
	lines := make([]int, len(in.Names))
	for t.Next() {
		i, known := index[t.Cell(0)]
		if !known {
			return nil, t.Errorf("city %s has a row but no column", text.Quote(t.Cell(0)))
		}
		if lines[i] > 0 {
			return nil, t.Errorf("city %s has a row on line %d too", text.Quote(t.Cell(0)), lines[i])
		}
		lines[i] = t.Line()
		if in.Matrix[i], err = readDistanceRow(t, i); err != nil {
			return nil, err
		}
	}
	if err := t.Err(); err != nil {
		return nil, err
	}
	for i, line := range lines {
		if line == 0 {
			return nil, t.Errorf("city %s has a column but no row; is the file cut short?", text.Quote(in.Names[i]))
		}
	}
	if err := in.mirror(f, lines); err != nil {
		return nil, err
	}
	return in, nil
}

// readDistanceRow reads the distances from a city, with NaN for an empty cell.
func readDistanceRow(t *text.Table, city int) ([]float64, error) {
	row := make([]float64, len(t.Header)-1)
	for j := range row {
		var err error
		switch {
		case j == city:
		case t.Cell(j+1) == "":
			row[j] = math.NaN()
		default:
			if row[j], err = t.Float(j + 1); err != nil {
				return nil, err
			}
			if !inRange(row[j]) {
				return nil, t.Errorf("distance %v is beyond the limit of %g", row[j], maxMagnitude)
			}
		}
	}
	return row, nil
}

// mirror finds out whether a table is asymmetric, and fills the empty cells of one that is not.
func (in *Instance) mirror(f *text.File, lines []int) error {
	for i, row := range in.Matrix {
		for j, cost := range row[:i] {
			in.Directed = in.Directed || cost < in.Matrix[j][i] || cost > in.Matrix[j][i]
		}
	}
	for i, row := range in.Matrix {
		for j, cost := range row {
			if !math.IsNaN(cost) {
				continue
			}
			if row[j] = in.Matrix[j][i]; in.Directed || math.IsNaN(row[j]) {
				return f.Errorf(lines[i], "the distance from %s to %s is missing; give a large one for a way that is closed",
					text.Quote(in.Names[i]), text.Quote(in.Names[j]))
			}
		}
	}
	return nil
}
