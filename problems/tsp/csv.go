package tsp

import (
	"math"
	"strconv"

	"github.com/colgen/colgen/internal/text"
)

const timeWindow text.Column = "earliest|latest|readytime|duedate|twstart|twend|timewindow"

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
	if t.Has(text.Demand) || t.Has(timeWindow) {
		f.Warnf(0, "a tour ignores demands and time windows; colgen vrp plans routes that keep to them")
	}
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

// readDistances reads a square table. An empty cell takes the distance the other way, so one triangle will do.
func readDistances(f *text.File) (*Instance, error) {
	square, err := f.Square("city")
	if err != nil {
		return nil, err
	}
	for i, row := range square.Cells {
		for _, distance := range row {
			if math.Abs(distance) > maxMagnitude {
				return nil, f.Errorf(square.Lines[i], "distance %v is beyond the limit of %g", distance, maxMagnitude)
			}
		}
	}
	in := &Instance{Names: square.Names, Matrix: square.Cells}
	if err := in.mirror(f, square.Lines); err != nil {
		return nil, err
	}
	return in, nil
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
					text.Quote(in.CityName(i)), text.Quote(in.CityName(j)))
			}
		}
	}
	return nil
}
