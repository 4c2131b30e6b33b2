package text

import (
	"cmp"
	"slices"
	"strings"
)

// A Kind is what a file looks like, judged by its first lines.
type Kind int

// The kinds of file that colgen reads or writes.
const (
	Unknown Kind = iota
	MPS
	LP
	Dec
	TSPLIB
	Tour
	VRPLIB
	Solomon
	TNTPNetwork
	TNTPTrips
	LarssonYuan
	BPPLIB
	NetworkCSV
	DemandsCSV
	PointsCSV // also TNTP's file of nodes
	MatrixCSV
	OrdersCSV
	Solution
	Routes
	Markup
	DIMACS
	SNDlib
	SMPS     // the file of periods, or that of random data
	EdgeList // as NetworkX writes it
)

var kinds = [...]struct{ what, role, command string }{
	Unknown:     {"a file of no known format", "", ""},
	MPS:         {"an MPS model", "MODEL", "colgen lp MODEL"},
	LP:          {"an LP model", "MODEL", "colgen lp MODEL"},
	Dec:         {"a decomposition (.dec)", "DEC", "colgen dw MODEL DEC"},
	TSPLIB:      {"a TSPLIB instance", "FILE", "colgen tsp FILE"},
	Tour:        {"a TSPLIB tour, which is an answer and not a problem", "", ""},
	VRPLIB:      {"a VRPLIB instance", "FILE", "colgen vrp FILE"},
	Solomon:     {"a Solomon routing instance", "FILE", "colgen vrp FILE"},
	TNTPNetwork: {"a TNTP network", "NETWORK", "colgen mcf NETWORK DEMANDS"},
	TNTPTrips:   {"a TNTP table of demands", "DEMANDS", "colgen mcf NETWORK DEMANDS"},
	LarssonYuan: {"a Larsson-Yuan flow instance", "FILE", "colgen mcf FILE"},
	BPPLIB:      {"a BPPLIB cutting or packing instance", "FILE", "colgen cutstock FILE"},
	NetworkCSV:  {"a table of a network's arcs", "NETWORK", "colgen mcf NETWORK DEMANDS"},
	DemandsCSV:  {"a table of demands", "DEMANDS", "colgen mcf NETWORK DEMANDS"},
	PointsCSV:   {"a table of points", "FILE", "colgen tsp FILE, or with demands of: colgen vrp FILE"},
	MatrixCSV:   {"a table of distances", "FILE", "colgen tsp FILE"},
	OrdersCSV:   {"a table of lengths to cut", "FILE", "colgen cutstock FILE --stock LENGTH"},
	Solution:    {"a colgen solution", "SOLUTION", "colgen verify SOLUTION INPUT..."},
	Routes:      {"a list of routes, which is an answer and not a problem", "", ""},
	Markup:      {"a web page or an XML file", "", ""},
	DIMACS:      {"a DIMACS flow problem", "FILE", "colgen mcf FILE"},
	SNDlib:      {"an SNDlib network", "FILE", "colgen mcf FILE"},
	SMPS:        {"a part of a stochastic program", "TIME or STOCH", "colgen benders CORE TIME STOCH"},
	EdgeList:    {"a NetworkX edge list", "NETWORK", "colgen mcf NETWORK DEMANDS"},
}

func (k Kind) String() string { return kinds[k].what }

// Expect returns an error that says what the file looks like and which command reads it, if that is some other known
// kind than those given. An Unknown file passes, so that its reader can say what is wrong with it.
func (f *File) Expect(want ...Kind) error {
	k := f.Kind()
	if k == Unknown || slices.Contains(want, k) {
		return nil
	}
	if kinds[k].command == "" {
		return f.Errorf(0, "this looks like %s", k)
	}
	return f.Errorf(0, "this looks like %s, which does not belong here; it is the %s of: %s", k, kinds[k].role, kinds[k].command)
}

// Head is the start of the file: enough to guess its format from, in a time that does not grow with its size.
func (f *File) Head() *File {
	const sample = 64 << 10
	return &File{Name: f.Name, Text: f.Text[:min(len(f.Text), sample)], choices: f.choices}
}

// Kind guesses the format from the start of the file.
func (f *File) Kind() Kind {
	head := f.Head()
	if strings.HasPrefix(skipBlanks(head.Text), "{") && strings.Contains(head.Text, `"colgen-solution"`) {
		return Solution
	}
	k, ifNoTitle := head.kindByKeywords()
	if k != Unknown {
		return k
	}
	if k := head.kindByCounts(); k != Unknown {
		return k
	}
	if ifNoTitle != Unknown {
		_, head.Text, _ = strings.Cut(skipBlanks(head.Text), "\n")
	}
	return cmp.Or(head.kindByHeader(), ifNoTitle)
}

// kindByKeywords looks at the word that starts each line. A first line such as "Capacity 2026" or "Minimise cost"
// may be a table's title, so what only that line suggests is returned apart.
func (f *File) kindByKeywords() (found, ifNoTitle Kind) {
	s, first := f.Scan(), ""
	for n := 0; n < headerSearch && s.Next(); n++ {
		line := strings.ToUpper(shorten(s.Rest()))
		if line[0] == '*' || line[0] == '\\' || line == "C" || strings.HasPrefix(line, "C ") {
			n--
			continue
		}
		word, value := line, ""
		if end := strings.IndexAny(line, " \t:"); end >= 0 {
			word, value = line[:end], strings.TrimLeft(line[end:], " \t:")
		}
		first = cmp.Or(first, word)
		if isEdgeWithData(s.Rest()) {
			return EdgeList, Unknown
		}
		switch word {
		case "P":
			problem := strings.Fields(value)
			if len(problem) == 3 && (problem[0] == "MIN" || problem[0] == "MAX") {
				return DIMACS, Unknown
			}
		case "PERIODS", "INDEP", "SCENARIOS", "BLOCKS":
			if n == 1 && (first == "TIME" || first == "STOCH") {
				return SMPS, Unknown
			}
		case "?SNDLIB":
			return SNDlib, Unknown
		case "NODES", "LINKS":
			if value == "(" {
				return SNDlib, Unknown
			}
		case "ROWS", "OBJSENSE":
			if value == "" || word == "OBJSENSE" {
				return MPS, Unknown
			}
		case "MIN", "MAX", "MINIMIZE", "MAXIMIZE", "MINIMISE", "MAXIMISE", "MINIMUM", "MAXIMUM":
			if n == 0 && value == "" {
				return LP, Unknown
			} else if n == 0 && len(word) > len("MAXIMUM") { // "Max flows" is surely a title
				ifNoTitle = LP
			}
		case "SUBJECT", "ST", "S.T.":
			if value == "" || value == "TO" {
				return LP, Unknown
			}
		case "NBLOCKS", "PRESOLVED", "MASTERCONSS":
			return Dec, Unknown
		case "VEHICLE":
			if value == "" {
				return Solomon, Unknown
			}
		case "TYPE":
			if value == "TOUR" {
				return Tour, Unknown
			} else if strings.Contains(value, "VRP") {
				return VRPLIB, Unknown
			}
		case "ROUTE":
			if n == 0 && strings.HasPrefix(value, "#1") {
				return Routes, Unknown
			}
		case "<!DOCTYPE", "<HTML", "<HTML>", "<?XML", "<SVG":
			return Markup, Unknown
		case "TOUR_SECTION":
			return Tour, Unknown
		case "CAPACITY", "DEMAND_SECTION", "DEPOT_SECTION":
			if _, number := ParseFloat(value); number && n == 0 {
				ifNoTitle = VRPLIB
			} else if number || word != "CAPACITY" {
				return VRPLIB, Unknown
			}
		case "EDGE_WEIGHT_TYPE", "NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION":
			found = TSPLIB
			if ifNoTitle == VRPLIB {
				return VRPLIB, Unknown
			}
		case "<NUMBER", "<FIRST":
			if strings.HasPrefix(value, "OF LINKS") || strings.HasPrefix(value, "OF NODES") || word == "<FIRST" {
				return TNTPNetwork, Unknown
			}
		case "<TOTAL":
			return TNTPTrips, Unknown
		case "ORIGIN":
			if _, number := ParseInt(value); number {
				return TNTPTrips, Unknown
			}
		}
	}
	return found, ifNoTitle
}

// isEdgeWithData recognises a line such as: Mill Quay {'weight': 17}.
func isEdgeWithData(line string) bool {
	return strings.HasSuffix(line, "}") && (strings.Contains(line, " {'") || strings.HasSuffix(line, " {}"))
}

// kindByCounts tells apart the formats that are only numbers, by how many stand on each of the first lines.
func (f *File) kindByCounts() Kind {
	var counts []int
	for s := f.ScanNumbers(); len(counts) < 4 && s.Next(); {
		n := 0
		for ; s.More(); n++ {
			if _, ok := ParseFloat(s.Field()); !ok {
				return Unknown
			}
		}
		counts = append(counts, n)
	}
	switch {
	case slices.Equal(counts, []int{1, 1, 1, 4}):
		return LarssonYuan
	case len(counts) >= 3 && counts[0] == 1 && counts[1] == 1 && counts[2] <= 2 && counts[2] == counts[len(counts)-1]:
		return BPPLIB
	}
	return Unknown
}

func (f *File) kindByHeader() Kind {
	// The "start" and "end" of a table with coordinates are times.
	if t, err := f.Table(From, To); err == nil && !t.isMatrix() && !t.hasCoordinates() {
		// Demands may come with a price or a distance, and a network with the flow that it carries today.
		switch demand := t.Has(Demand); {
		case t.Has(Capacity), t.Has(Cost) && !demand, t.Has("cost") && !t.Has("demand"):
			return NetworkCSV
		case demand:
			return DemandsCSV
		}
		return Unknown
	}
	for _, form := range []struct {
		kind Kind
		a, b Column
	}{{PointsCSV, X, Y}, {PointsCSV, Latitude, Longitude}, {OrdersCSV, Length, Quantity}} {
		if t, err := f.Table(form.a, form.b); err == nil && !t.isMatrix() {
			return form.kind
		}
	}
	if t, err := f.Matrix(); err == nil && (t.isMatrix() || t.isBareMatrix()) {
		return MatrixCSV
	}
	return Unknown
}

// isMatrix reports whether the first row has the name of the first column of numbers.
func (t *Table) isMatrix() bool {
	r := t.body.fork()
	return len(t.Header) > 1 && r.next() && r.cells[0] == t.Header[1]
}

// isBareMatrix reports whether the table starts as one of distances with no names does: with zeros down its diagonal.
func (t *Table) isBareMatrix() bool {
	r := t.body.fork()
	return len(t.Header) > 2 && r.next() && len(r.cells) > 2 && IsZero(t.Header[0]) && IsZero(r.cells[1])
}

func (t *Table) hasCoordinates() bool {
	return t.Has("x") && t.Has("y") && t.Has(Name) || t.Has(Latitude) && t.Has(Longitude) && t.Has(Name)
}
