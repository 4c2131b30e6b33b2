package report

import (
	"encoding/csv"
	"io"

	"github.com/colgen/colgen/internal/text"
)

// A CSV is the CSV form of an answer. Names may be passed as they are: none becomes a formula.
type CSV struct {
	csv *csv.Writer
}

// WriteCSV writes the rows that fill adds.
func WriteCSV(w io.Writer, fill func(*CSV)) error {
	t := &CSV{csv: csv.NewWriter(w)}
	fill(t)
	t.csv.Flush()
	return t.csv.Error()
}

// Row adds a row. The first is the header.
func (t *CSV) Row(cells ...string) {
	safe := make([]string, len(cells))
	for i, cell := range cells {
		safe[i] = text.SafeCell(cell)
	}
	_ = t.csv.Write(safe) // WriteCSV reports the first error
}
