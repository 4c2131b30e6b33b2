package text

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"
)

// A Square is a table with a number for each ordered pair of places, such as one of distances.
type Square struct {
	Names []string    // nil if the table has none
	Cells [][]float64 // NaN for an empty cell, and 0 on the diagonal whatever the file has there
	Lines []int       // of each row
}

// Square reads a square table. It may have names along its first row, its first column, both or neither. With both,
// the rows may come in any order, and there may be columns of remarks. The noun is what a message calls a place.
func (f *File) Square(noun string) (*Square, error) {
	t, err := f.Matrix()
	if err != nil {
		return nil, err
	}
	across, down, err := t.nameEdges()
	switch {
	case err != nil:
		return nil, err
	case across && down:
		return t.namedSquare(noun)
	}
	return t.orderedSquare(across, down)
}

// nameEdges finds out, from its shape and its first cells, whether a square table has names across and down.
func (t *Table) nameEdges() (across, down bool, err error) {
	second := t.body.fork()
	second.next()
	rows := 2
	for r := second.fork(); r.next(); {
		rows++
	}
	corner, width := t.Header[0], len(t.Header)
	numbersAcross := !slices.ContainsFunc(t.Header[1:], isWord)
	listed := slices.ContainsFunc(t.Header[1:], func(name string) bool { return strings.EqualFold(name, second.cells[0]) })
	startsDiagonal := len(second.cells) > 1 && sameCell(corner, second.cells[1])
	switch {
	case rows == width+1 && corner != "" && !isWord(second.cells[0]) && (!listed || second.cells[0] == "0"):
		return true, false, nil
	case numbersAcross && isWord(corner) && isWord(second.cells[0]):
		return false, true, nil
	case !numbersAcross:
		return true, true, nil
	case !startsDiagonal && (listed || isWord(corner)):
		if !areLabels(t.Header[1:]) || !countsUp(t.Header[1:]) {
			t.file.Warnf(t.Line(), "the numbers in the first row and column are taken as names; "+
				"if the table has no names, write in its first cell what the rest of the diagonal has")
		}
		return true, true, nil
	case !listed || !areLabels(t.Header[1:]):
		return false, false, nil
	}
	// The first row and column are the same whole numbers, and the corner is like the rest of the diagonal.
	if counted := countsUp(t.Header[1:]); counted == (corner == "") {
		return counted, counted, nil
	}
	return false, false, t.Errorf("the first row and column could be names or numbers of the table; " +
		"if they are names, write a word in the first cell, and if not, add a row and a column of names")
}

// isWord reports whether a cell has text, and no number or mark for an empty diagonal.
func isWord(cell string) bool {
	withPoint, withComma := readings(cell)
	return withPoint == "" && withComma == "" && !IsUnlimited(cell) && cell != "-"
}

// sameCell reports whether two cells have the same text or the same number.
func sameCell(a, b string) bool {
	x, okA := ParseFloat(plainNumber(a, '.'))
	y, okB := ParseFloat(plainNumber(b, '.'))
	return strings.EqualFold(a, b) || okA && okB && x == y
}

// areLabels reports whether the cells are different whole numbers.
func areLabels(cells []string) bool {
	seen := make(map[int]bool, len(cells))
	for _, cell := range cells {
		n, ok := ParseInt(cell)
		if !ok || seen[n] {
			return false
		}
		seen[n] = true
	}
	return true
}

// countsUp reports whether whole numbers go up by one from 0 or 1.
func countsUp(cells []string) bool {
	first, _ := ParseInt(cells[0])
	for i, cell := range cells {
		if n, _ := ParseInt(cell); n != first+i {
			return false
		}
	}
	return first == 0 || first == 1
}

// orderedSquare reads a table whose rows are in the order of its columns, as they lack names on at least one edge.
func (t *Table) orderedSquare(across, down bool) (*Square, error) {
	var columns []int
	for column := range t.Header {
		if column > 0 || !down {
			columns = append(columns, column)
		}
	}
	s := &Square{}
	if across {
		s.Names = t.Header
	}
	t.body.cells = nil // a row may repeat the first, if two places are one
	t.Header = make([]string, len(t.Header))
	for more := !across || t.Next(); more; more = t.Next() {
		if len(s.Cells) == len(columns) {
			return nil, t.Errorf("the table has %d columns of numbers, and more rows; it must be square, or have a header", len(columns))
		}
		row, err := t.squareRow(columns, columns[len(s.Cells)])
		if err != nil {
			return nil, err
		}
		if down {
			s.Names = append(s.Names, t.Cell(0))
		}
		s.Cells, s.Lines = append(s.Cells, row), append(s.Lines, t.Line())
	}
	if t.err == nil && len(s.Cells) < len(columns) {
		return nil, t.Errorf("the table has %d columns of numbers, but %d rows; is the file cut short?", len(columns), len(s.Cells))
	}
	return s, t.err
}

func (t *Table) namedSquare(noun string) (*Square, error) {
	rowColumns, columnLines, err := t.matchRows(noun)
	if err != nil {
		return nil, err
	}
	s, placeOf := &Square{}, make([]int, len(t.Header))
	var columns []int
	for column, line := range columnLines {
		if line > 0 {
			placeOf[column] = len(columns)
			s.Names, s.Lines, columns = append(s.Names, t.Header[column]), append(s.Lines, line), append(columns, column)
		}
		t.used[column] = line > 0 || column == 0
	}
	t.rows = t.body.fork()
	s.Cells = make([][]float64, len(columns))
	for _, column := range rowColumns {
		t.Next() // as in matchRows
		if s.Cells[placeOf[column]], err = t.squareRow(columns, column); err != nil {
			return nil, err
		}
	}
	t.finish()
	return s, nil
}

// matchRows gives the column with the name of each row, and for each column the line of its row. Letter case counts
// only where it must. A column of remarks has no row, and line 0.
func (t *Table) matchRows(noun string) (rowColumns, columnLines []int, err error) {
	exact, folded := map[string]int{}, map[string]int{}
	for i, name := range t.Header[1:] {
		if exact[name] > 0 || name == "" {
			return nil, nil, t.Errorf("column %d, %s, needs a name of its own", i+2, Quote(name))
		}
		exact[name], folded[strings.ToLower(name)] = i+1, i+1
	}
	columnLines, remarks := make([]int, len(t.Header)), make([]bool, len(t.Header))
	for t.Next() {
		name := t.Cell(0)
		column := cmp.Or(exact[name], folded[strings.ToLower(name)])
		if column == 0 {
			return nil, nil, t.Errorf("%s %s has a row but no column", noun, Quote(name))
		}
		if columnLines[column] > 0 {
			return nil, nil, t.Errorf("%s %s has a row on line %d too", noun, Quote(name), columnLines[column])
		}
		rowColumns, columnLines[column] = append(rowColumns, column), t.Line()
		for c := range remarks {
			cell := t.Cell(c)
			remarks[c] = remarks[c] || len(cell) > len("NULL") && unicode.IsLetter(rune(cell[0])) && unicode.IsLetter(rune(cell[1]))
		}
	}
	if t.err != nil {
		return nil, nil, t.err
	}
	for column, name := range t.Header {
		if column > 0 && columnLines[column] == 0 && !remarks[column] {
			return nil, nil, t.Errorf("%s %s has a column but no row; is the file cut short?", noun, Quote(name))
		}
	}
	return rowColumns, columnLines, nil
}

// squareRow reads the numbers in some columns, with NaN for an empty cell and 0 for the place's own.
func (t *Table) squareRow(columns []int, own int) ([]float64, error) {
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
		}
	}
	return row, nil
}
