package tsp

import (
	"io"
	"slices"
	"strings"

	"github.com/colgen/colgen/internal/text"
)

// Read reads an instance, and tells its format by its content: TSPLIB, a CSV table of points (x and y, or latitude
// and longitude), or a CSV table of distances with or without names along its first row and column. The input
// may be compressed with gzip. Errors and warnings have the form "name:line: cause".
func Read(r io.Reader, name string) (in *Instance, warnings []string, err error) {
	return text.Read(r, name, readFile)
}

func readFile(f *text.File) (*Instance, error) {
	switch f.Kind() {
	case text.TSPLIB:
		return readTSPLIB(f)
	case text.PointsCSV:
		return readPoints(f)
	case text.MatrixCSV:
		return readDistances(f)
	}
	if err := f.Expect(); err != nil {
		return nil, err
	}
	return readUnknown(f)
}

// readUnknown hands a file of no clear format to the reader that it comes closest to, for the sake of the message.
func readUnknown(f *text.File) (*Instance, error) {
	if s := f.Scan(); s.Next() {
		if word := keyword(s); word == "NAME" && s.Skip(':') || word == "TYPE" || word == "DIMENSION" || word == "COMMENT" {
			return readTSPLIB(f)
		}
	}
	for _, column := range []text.Column{text.X, text.Y, text.Latitude, text.Longitude} {
		if _, err := f.Head().Table(column); err == nil {
			return readPoints(f)
		}
	}
	if t, err := f.Matrix(); err == nil && len(t.Header) > 2 && t.Next() && startsSquare(t) {
		return readDistances(f)
	}
	return nil, f.Errorf(0, "this is not a TSPLIB instance, a table of points (with columns x and y, or latitude and "+
		"longitude), or a table of distances (a square, with or without names along its first row and column)")
}

// startsSquare reports whether a table, at its first row, looks like one of distances: by its names, or else by its
// diagonal, which is where the same number, or zero, stands for no distance.
func startsSquare(t *text.Table) bool {
	isRowName := func(name string) bool { return strings.EqualFold(name, t.Cell(0)) }
	switch {
	case t.Header[0] == "" || slices.ContainsFunc(t.Header[1:], isRowName):
		return true
	case t.Header[0] == t.Cell(1): // no names
		return true
	case text.IsZero(t.Header[1]) && text.IsZero(t.Cell(2)): // names down
		return true
	}
	return text.IsZero(t.Cell(0)) && t.Next() && text.IsZero(t.Cell(1)) // names across
}
