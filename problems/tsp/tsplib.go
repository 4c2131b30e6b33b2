package tsp

import (
	"maps"
	"slices"
	"strings"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// weightTypes gives the metric and the number of coordinates of each EDGE_WEIGHT_TYPE in TSPLIB's specification
// (Reinelt, 1995), but for SPECIAL, whose rule is in no file.
var weightTypes = map[string]struct {
	metric Metric
	axes   int
}{
	"EXPLICIT": {Euclidean, 0},
	"EXACT_2D": {Euclidean, 2}, // of VRPLIB
	"EUC_2D":   {Rounded, 2}, "EUC_3D": {Rounded, 3},
	"MAN_2D": {Manhattan, 2}, "MAN_3D": {Manhattan, 3},
	"MAX_2D": {Maximum, 2}, "MAX_3D": {Maximum, 3},
	"CEIL_2D": {Ceiling, 2}, "ATT": {ATT, 2}, "GEO": {Geo, 2},
	"XRAY1": {XRay1, 3}, "XRAY2": {XRay2, 3},
}

// A tsplibReader holds what a TSPLIB file has said so far.
type tsplibReader struct {
	*text.Scanner
	file *text.File
	in   Instance

	seen               map[string]int // the line of each keyword
	n                  int
	weightType, layout string
	display            []Point
}

func readTSPLIB(f *text.File) (*Instance, error) {
	r := &tsplibReader{Scanner: f.Scan(), file: f, seen: map[string]int{}}
	for r.Next() {
		word := keyword(r.Scanner)
		r.Skip(':')
		if word == "EOF" {
			return r.finish()
		}
		if line, repeated := r.seen[word]; line == r.Line() { // a section above has needed it
			continue
		} else if repeated {
			return nil, r.Errorf("%s is on line %d too", word, line)
		}
		if err := r.entry(word); err != nil {
			return nil, err
		}
	}
	f.WarnIfOpenEnded() // the specification makes EOF optional
	return r.finish()
}

// keyword takes the letters, digits and underscores that start a line, in upper case.
func keyword(s *text.Scanner) string {
	rest, n := s.Rest(), 0
	for ; n < len(rest) && (isLetter(rest[n]) || n > 0 && (rest[n] == '_' || '0' <= rest[n] && rest[n] <= '9')); n++ {
		s.Skip(rest[n])
	}
	return strings.ToUpper(rest[:n])
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

// entry reads the line or the section that a keyword starts.
func (r *tsplibReader) entry(word string) (err error) {
	line := r.Line()
	switch word {
	case "NAME":
		r.in.Name = r.Rest()
	case "TYPE":
		kind := strings.ToUpper(r.Field())
		if r.in.Directed = kind == "ATSP"; kind != "TSP" && kind != "ATSP" {
			return r.Errorf("TYPE %s is not a travelling salesman problem; it must be TSP or ATSP", text.Quote(kind))
		}
	case "DIMENSION":
		if r.n, err = r.Int("DIMENSION"); err == nil && (r.n < 1 || r.n > maxCities) {
			return r.Errorf("DIMENSION %d is not from 1 to %d", r.n, maxCities)
		}
	case "EDGE_WEIGHT_TYPE":
		r.weightType, err = oneOf(r.Scanner, word, slices.Sorted(maps.Keys(weightTypes)))
		r.in.Metric = weightTypes[r.weightType].metric
	case "EDGE_WEIGHT_FORMAT":
		r.layout, err = oneOf(r.Scanner, word, append(slices.Sorted(maps.Keys(layouts)), "FUNCTION"))
	case "NODE_COORD_SECTION":
		r.in.Points, err = r.points(word, weightTypes[r.weightType].axes, "EDGE_WEIGHT_TYPE")
	case "DISPLAY_DATA_SECTION":
		r.display, err = r.points(word, 2, "DIMENSION")
	case "EDGE_WEIGHT_SECTION":
		err = r.matrix()
	case "FIXED_EDGES_SECTION", "FIXED_EDGES":
		err = r.fixedEdges()
	case "EDGE_DATA_SECTION":
		return r.Errorf("EDGE_DATA_SECTION is not supported; give a full matrix, with large weights for missing edges")
	default:
		return r.other(word)
	}
	r.seen[word] = line
	return err
}

// other passes over a comment, a title, or a "KEY : value" line that does not bear on the costs.
func (r *tsplibReader) other(word string) error {
	line := strings.TrimSpace(r.Text())
	switch _, number := text.LeadingFloat(line); {
	case strings.HasSuffix(word, "_SECTION"):
		return r.Errorf("a travelling salesman problem has no %s", text.Quote(word))
	case len(r.seen) == 0, word == "COMMENT", line[0] == '#', word != "" && strings.Contains(line, ":"),
		strings.HasSuffix(word, "_TYPE"), strings.HasSuffix(word, "_FORMAT"):
		return nil
	case number > 0:
		return r.Errorf("the numbers %s are in no section; is a line such as NODE_COORD_SECTION missing?", text.Quote(line))
	}
	return r.Errorf("%s is not a line of a TSPLIB file", text.Quote(line))
}

func oneOf(s *text.Scanner, word string, choices []string) (string, error) {
	value := strings.ToUpper(s.Field())
	if !slices.Contains(choices, value) {
		return "", s.Errorf("unknown %s %s; it must be one of %s", word, text.Quote(value), strings.Join(choices, ", "))
	}
	return value, nil
}

// need reads the keywords without which a section cannot be read, if they stand below it.
func (r *tsplibReader) need(section string, words ...string) error {
	for _, word := range words {
		if err := r.lookAhead(word); err != nil {
			return err
		}
		if r.seen[word] == 0 {
			return r.Errorf("%s must come before %s", word, section)
		}
	}
	return nil
}

// lookAhead reads the line of a keyword that has not been seen, and returns to the current place.
func (r *tsplibReader) lookAhead(word string) error {
	here := *r.Scanner
	defer func() { *r.Scanner = here }()
	for r.seen[word] == 0 && r.Next() {
		if keyword(r.Scanner) == word {
			r.Skip(':')
			return r.entry(word)
		}
	}
	return nil
}

// data moves to the next field, unless the file ends or a line with a keyword comes first.
func data(s *text.Scanner) bool {
	if s.More() {
		return true
	}
	ahead := *s
	found := ahead.Next()
	for found && ahead.Rest()[0] == '#' {
		found = ahead.Next()
	}
	if !found {
		return false
	}
	if isLetter(ahead.Rest()[0]) {
		line := ahead
		if word := keyword(&line); word == "EOF" || strings.Contains(word, "_") || !line.More() || line.Skip(':') {
			return false
		}
	}
	*s = ahead
	return true
}

// city takes a city's number, and counts it from 0.
func (r *tsplibReader) city() (int, error) {
	city, err := r.Int("city")
	if err == nil && (city < 1 || city > r.n) {
		err = r.Errorf("city %d is not from 1 to %d, the DIMENSION", city, r.n)
	}
	return city - 1, err
}

// points reads a section of cities with that many coordinates, or with two or three if axes is 0.
// Memory follows the lines that are there, and not the DIMENSION.
func (r *tsplibReader) points(section string, axes int, needed string) ([]Point, error) {
	if err := r.need(section, "DIMENSION", needed); err != nil {
		return nil, err
	}
	type entry struct {
		Point
		city, line int
	}
	entries := make([]entry, 0, min(r.n, r.Unread()/len("1 1 1\n")+1))
	for data(r.Scanner) {
		city, err := r.city()
		if err != nil {
			return nil, err
		}
		p, err := r.point(axes)
		if err != nil {
			return nil, err
		}
		if section == "NODE_COORD_SECTION" {
			err = p.validate(r.in.Metric)
		} else {
			err = p.validate(Euclidean)
		}
		if err != nil {
			return nil, r.Errorf("city %d: %w", city+1, err)
		}
		entries = append(entries, entry{p, city, r.Line()})
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return a.city - b.city })
	points, missing := make([]Point, len(entries)), len(entries)
	for i, e := range entries {
		if i > 0 && e.city == entries[i-1].city {
			return nil, r.file.Errorf(e.line, "city %d is on line %d too", e.city+1, entries[i-1].line)
		}
		if points[i] = e.Point; e.city != i {
			missing = min(missing, i)
		}
	}
	if len(points) < r.n {
		return nil, r.Errorf("%s has %d cities, but DIMENSION is %d; the first that is missing is city %d",
			section, len(points), r.n, missing+1)
	}
	return points, nil
}

func (r *tsplibReader) point(axes int) (p Point, err error) {
	if p.X, err = r.Float("the first coordinate"); err != nil {
		return p, err
	}
	if p.Y, err = r.Float("the second coordinate"); err != nil {
		return p, err
	}
	if axes == 3 || axes == 0 && r.More() {
		if p.Z, err = r.Float("the third coordinate"); err != nil {
			return p, err
		}
	}
	if r.More() {
		return p, r.Errorf("%s follows the last coordinate; is the EDGE_WEIGHT_TYPE right?", text.Quote(r.Rest()))
	}
	return p, nil
}

func (r *tsplibReader) fixedEdges() error {
	if err := r.need("FIXED_EDGES_SECTION", "DIMENSION"); err != nil {
		return err
	}
	for data(r.Scanner) {
		if endOfList(r.Scanner) {
			return nil
		}
		a, err := r.city()
		if err != nil {
			return err
		}
		data(r.Scanner)
		b, err := r.city()
		if err != nil {
			return err
		}
		if a == b {
			return r.Errorf("a fixed edge joins city %d to itself", a+1)
		}
		r.in.Fixed = append(r.in.Fixed, [2]int{a, b})
	}
	return r.Errorf("FIXED_EDGES_SECTION does not end with -1; is the file cut short?")
}

// endOfList takes the -1 that ends a list of cities, if it comes next.
func endOfList(s *text.Scanner) bool {
	ahead := *s
	if n, ok := text.ParseInt(ahead.Field()); !ok || n != -1 {
		return false
	}
	*s = ahead
	return true
}

func (r *tsplibReader) finish() (*Instance, error) {
	in := r.in
	switch {
	case r.weightType == "":
		return nil, r.Errorf("the file has no EDGE_WEIGHT_TYPE; is it cut short?")
	case r.weightType == "EXPLICIT" && in.Matrix == nil:
		return nil, r.Errorf("the file has no EDGE_WEIGHT_SECTION; is it cut short?")
	case in.Matrix == nil && in.Points == nil:
		return nil, r.Errorf("the file has no NODE_COORD_SECTION; is it cut short?")
	case in.Matrix == nil && in.Directed:
		return nil, r.file.Errorf(r.seen["TYPE"], "an ATSP needs EDGE_WEIGHT_TYPE EXPLICIT; coordinates make a TSP")
	}
	warning := space.Metric(in.Metric).RoundingWarning(len(in.Points), func(i int) space.Vector { return in.Points[i].vector() })
	if warning != "" && in.Matrix == nil {
		r.file.Warnf(r.seen["EDGE_WEIGHT_TYPE"], "under %s, %s", r.weightType, warning)
	}
	if in.Points == nil {
		in.Points = r.display
	}
	return &in, nil
}
