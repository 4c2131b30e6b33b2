package tsp

import (
	"bufio"
	"fmt"
	"io"

	"github.com/colgen/colgen/internal/text"
)

// ReadTour reads the first tour of a file in TSPLIB's form, and counts its cities from 0.
func ReadTour(r io.Reader, name string) (tour []int, warnings []string, err error) {
	return text.Read(r, name, readTour)
}

func readTour(f *text.File) (_ []int, err error) {
	if err := f.Expect(text.Tour); err != nil {
		return nil, err
	}
	n := 0
	for s := f.Scan(); s.Next(); {
		word := keyword(s)
		s.Skip(':')
		switch word {
		case "DIMENSION":
			if n, err = s.Int(word); err != nil {
				return nil, err
			}
		case "TOUR_SECTION":
			return readTourSection(f, s, n)
		}
	}
	return nil, f.Errorf(0, "the file has no TOUR_SECTION")
}

// readTourSection reads a tour of n cities, or of any number if n is 0.
func readTourSection(f *text.File, s *text.Scanner, n int) ([]int, error) {
	var tour, lines []int
	ended := false
	for !ended && data(s) {
		if ended = endOfList(s); !ended {
			city, err := s.Int("city")
			if err != nil {
				return nil, err
			}
			tour, lines = append(tour, city-1), append(lines, s.Line())
		}
	}
	switch {
	case n != 0 && len(tour) != n:
		return nil, s.Errorf("the tour has %d cities, but DIMENSION is %d", len(tour), n)
	case n == 0 && !ended:
		return nil, s.Errorf("the tour does not end with -1; is the file cut short?")
	case len(tour) == 0:
		return nil, s.Errorf("the tour has no cities")
	}
	lineOf := make([]int, len(tour))
	for i, city := range tour {
		if city < 0 || city >= len(tour) {
			return nil, f.Errorf(lines[i], "city %d is not from 1 to %d", city+1, len(tour))
		}
		if lineOf[city] > 0 {
			return nil, f.Errorf(lines[i], "city %d is on line %d too", city+1, lineOf[city])
		}
		lineOf[city] = lines[i]
	}
	return tour, nil
}

// WriteTour writes a tour, whose cities are counted from 0, in TSPLIB's form and under the given NAME.
func WriteTour(w io.Writer, name string, tour []int) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "NAME : %s\nTYPE : TOUR\nDIMENSION : %d\nTOUR_SECTION\n", text.Printable(name), len(tour))
	for _, city := range tour {
		fmt.Fprintln(out, city+1)
	}
	out.WriteString("-1\nEOF\n")
	return out.Flush()
}
