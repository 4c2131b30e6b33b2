package main

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"github.com/colgen/colgen/internal/text"
)

// A table is the CSV form of an answer. Names may be passed as they are: none becomes a formula.
type table struct {
	csv   *csv.Writer
	cells []string
}

func writeTable(w io.Writer, fill func(*table)) error {
	t := &table{csv: csv.NewWriter(w)}
	fill(t)
	t.csv.Flush()
	return t.csv.Error()
}

// row adds a row. The first is the header.
func (t *table) row(cells ...string) {
	t.cells = t.cells[:0]
	for _, cell := range cells {
		t.cells = append(t.cells, text.SafeCell(cell))
	}
	_ = t.csv.Write(t.cells) // writeTable reports the first error
}

// exact writes a number for a table, with every digit. An infinite one is left empty, as in the input.
func exact(x float64) string {
	switch size := math.Abs(x); {
	case math.IsInf(x, 0):
		return ""
	case x == 0 || size >= 1e-5 && size < 1e15:
		return strconv.FormatFloat(x+0, 'f', -1, 64) // -0 becomes 0
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}
