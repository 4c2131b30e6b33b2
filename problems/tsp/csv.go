package tsp

import (
	"cmp"
	"math"
	"strconv"
	"strings"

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
	rowColumns, columnLines, err := matchRows(t)
	if err != nil {
		return nil, err
	}
	in, cityOf := &Instance{}, make([]int, len(t.Header))
	var columns, lines []int
	for column, line := range columnLines {
		if line > 0 {
			cityOf[column] = len(columns)
			in.Names, columns, lines = append(in.Names, t.Header[column]), append(columns, column), append(lines, line)
		}
	}
	if t, err = f.Matrix(); err != nil {
		return nil, err
	}
	in.Matrix = make([][]float64, len(columns))
	for _, column := range rowColumns {
		t.Next() // as in matchRows
		if in.Matrix[cityOf[column]], err = readDistanceRow(t, columns, column); err != nil {
			return nil, err
		}
	}
	if err := in.mirror(f, lines); err != nil {
		return nil, err
	}
	return in, nil
}

// matchRows gives the column with the name of each row, and for each column the line of its row. Letter case counts
// only where it must. A column of remarks has no row, and line 0.
func matchRows(t *text.Table) (rowColumns, columnLines []int, err error) {
	exact, folded := map[string]int{}, map[string]int{}
	for i, name := range t.Header[1:] {
		if exact[name] > 0 || name == "" {
			return nil, nil, t.Errorf("column %d, %s, needs a name of its own", i+2, text.Quote(name))
		}
		exact[name], folded[strings.ToLower(name)] = i+1, i+1
	}
	columnLines, remarks := make([]int, len(t.Header)), make([]bool, len(t.Header))
	for t.Next() {
		name := t.Cell(0)
		column := cmp.Or(exact[name], folded[strings.ToLower(name)])
		if column == 0 {
			return nil, nil, t.Errorf("city %s has a row but no column", text.Quote(name))
		}
		if columnLines[column] > 0 {
			return nil, nil, t.Errorf("city %s has a row on line %d too", text.Quote(name), columnLines[column])
		}
		rowColumns, columnLines[column] = append(rowColumns, column), t.Line()
		for c := range remarks {
			cell := t.Cell(c)
			remarks[c] = remarks[c] || len(cell) > len("NULL") && isLetter(cell[0]) && isLetter(cell[1])
		}
	}
	if err := t.Err(); err != nil {
		return nil, nil, err
	}
	for column, name := range t.Header {
		if column > 0 && columnLines[column] == 0 && !remarks[column] {
			return nil, nil, t.Errorf("city %s has a column but no row; is the file cut short?", text.Quote(name))
		}
	}
	if len(rowColumns) == 0 {
		return nil, nil, t.Errorf("the table has no cities")
	}
	return rowColumns, columnLines, nil
}

// readDistanceRow reads the distances in some columns, with NaN for an empty cell and 0 for the city's own.
func readDistanceRow(t *text.Table, columns []int, own int) ([]float64, error) {
	row := make([]float64, len(columns))
	for j, column := range columns {
		var err error
		switch {
		case column == own:
		case t.Cell(column) == "":
			row[j] = math.NaN()
		default:
			if row[j], err = t.Float(column); err != nil {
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
