package tsp

// A layout says which entries of each row a matrix section lists.
type layout struct{ below, diagonal, above bool }

// layouts holds the values of EDGE_WEIGHT_FORMAT. One triangle by columns is the other by rows.
var layouts = map[string]layout{
	"FULL_MATRIX":    {true, true, true},
	"UPPER_ROW":      {above: true},
	"LOWER_COL":      {above: true},
	"LOWER_ROW":      {below: true},
	"UPPER_COL":      {below: true},
	"UPPER_DIAG_ROW": {above: true, diagonal: true},
	"LOWER_DIAG_COL": {above: true, diagonal: true},
	"LOWER_DIAG_ROW": {below: true, diagonal: true},
	"UPPER_DIAG_COL": {below: true, diagonal: true},
}

func (l layout) full() bool { return l.below && l.above }

// columns gives the columns that row i of n lists, from lo up to, but without, hi.
func (l layout) columns(i, n int) (lo, hi int) {
	lo, hi = i+1, i
	if l.diagonal {
		lo, hi = i, i+1
	}
	if l.below {
		lo = 0
	}
	if l.above {
		hi = n
	}
	return lo, hi
}

// entries counts the numbers in a matrix of n rows.
func (l layout) entries(n int64) int64 {
	switch {
	case l.full():
		return n * n
	case l.diagonal:
		return n * (n + 1) / 2
	}
	return n * (n - 1) / 2
}

// matrix reads an EDGE_WEIGHT_SECTION, whose rows may wrap anywhere.
func (r *tsplibReader) matrix() error {
	if err := r.need("EDGE_WEIGHT_SECTION", "DIMENSION", "EDGE_WEIGHT_TYPE"); err != nil {
		return err
	}
	if r.weightType != "EXPLICIT" {
		return r.Errorf("an EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE EXPLICIT, not %s", r.weightType)
	}
	if err := r.lookAhead("EDGE_WEIGHT_FORMAT"); err != nil {
		return err
	}
	l, known := layouts[r.layout]
	if !known {
		return r.Errorf("an EDGE_WEIGHT_FORMAT such as FULL_MATRIX must come before EDGE_WEIGHT_SECTION")
	}
	// A number and its blank take two bytes, so memory is claimed only if the file can fill it.
	if l.entries(int64(r.n)) > int64(len(r.Text())+r.Unread())/2+1 {
		return r.miscounted(l, 0)
	}
	rows, cells, count := make([][]float64, r.n), make([]float64, r.n*r.n), int64(0)
	for i := range rows {
		rows[i] = cells[i*r.n : (i+1)*r.n : (i+1)*r.n]
	}
	for i, row := range rows {
		for j, hi := l.columns(i, r.n); j < hi; j, count = j+1, count+1 {
			if !data(r.Scanner) {
				return r.miscounted(l, count)
			}
			if i == j {
				r.Field()
				continue
			}
			cost, err := r.Float("weight")
			switch {
			case err != nil:
				return err
			case !inRange(cost):
				return r.Errorf("weight %v is beyond the limit of %g", cost, maxMagnitude)
			case !l.full():
				rows[j][i] = cost
			case j < i && !r.in.Directed && cost != rows[j][i]:
				return r.Errorf("the weight from city %d to %d is %v, but %v the other way; "+
					"check DIMENSION, or say TYPE: ATSP for an asymmetric problem", i+1, j+1, cost, rows[j][i])
			}
			row[j] = cost
		}
	}
	if data(r.Scanner) {
		return r.miscounted(l, count)
	}
	r.in.Matrix = rows
	return nil
}

// miscounted counts the rest of a section that has too few numbers or too many, and says so.
func (r *tsplibReader) miscounted(l layout, count int64) error {
	for ; data(r.Scanner); count++ {
		r.Field()
	}
	return r.Errorf("EDGE_WEIGHT_SECTION has %d numbers, but DIMENSION %d needs %d as %s",
		count, r.n, l.entries(int64(r.n)), r.layout)
}
