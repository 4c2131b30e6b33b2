package modelfile

import (
	"math"
	"strings"
	"unicode/utf8"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/lp"
)

// readMPS reads a file as free format, and failing that as fixed format. What only the fixed format allows (blanks in
// names, names left out) always gives a line the wrong fields, so no file reads both ways to different models.
func readMPS(f *text.File) (*draft, error) {
	free := newMPSReader(f, false)
	freeErr := free.read()
	if freeErr == nil {
		return &free.draft, nil
	}
	fixed := newMPSReader(f, true)
	err := fixed.read()
	if err != nil && fixed.lines.Line() <= free.lines.Line() {
		err = freeErr // the reading that got further knows best what is wrong
	}
	return &fixed.draft, err
}

type mpsReader struct {
	draft
	lines  *text.Scanner
	fixed  bool
	fields [6]string

	section   string
	seen      map[string]bool
	objective string // its name, once known
	rows      index
	rowInfo   []mpsRow // in the order of rows
	entries   []mpsEntry
	varInfo   []mpsVar
	integer   bool // between markers

	firstSet, lastSet string // in the current section
}

// An mpsRow is a line of the ROWS section, with what later sections say about it.
type mpsRow struct {
	kind             byte // L, G, E, N, or objectiveRow
	hasRHS, hasRange bool
	terms            int32
	lastVar          master.Var // the last with an entry here, plus 1
	rhs, width       float64
}

const objectiveRow = 'O'

type mpsEntry struct {
	row  int32
	v    master.Var
	coef float64
}

type mpsVar struct {
	hasBound, hasLower bool
	negativeUpper      int32 // the line that gave one
}

func newMPSReader(f *text.File, fixed bool) *mpsReader {
	return &mpsReader{draft: draft{file: f}, lines: f.Scan(), fixed: fixed, seen: map[string]bool{}}
}

func (r *mpsReader) read() error {
	for r.lines.Next() {
		line := r.lines.Text()
		if line[0] == '*' {
			if strings.HasPrefix(line, "*SENSE:Max") {
				r.warn(r.lines.Line(), "a comment says to maximise, but only an OBJSENSE section counts")
			}
			continue
		}
		n := 0
		for ; n < len(r.fields) && r.lines.More(); n++ {
			r.fields[n] = r.lines.Field()
		}
		var err error
		switch fields := r.fields[:n]; {
		case (n == 1 || line[0] > ' ' || r.section == "" || r.section == "OBJSENSE") && r.isHeader(fields):
			err = r.header(fields)
		case r.fixed && r.section != "OBJSENSE" && r.section != "OBJNAME":
			err = r.fixedLine(line)
		default:
			err = r.data(fields)
		}
		if err != nil {
			return err
		}
		if r.section == "ENDATA" {
			r.warnOfRest()
			return r.finish()
		}
	}
	return r.lines.Errorf("the file ends before ENDATA; is it cut short?")
}

// warnOfRest warns if more than comments follow ENDATA.
func (r *mpsReader) warnOfRest() {
	for r.lines.Next() {
		switch word := strings.ToUpper(r.lines.Field()); {
		case word[0] == '*':
			continue
		case word == "TIME" || word == "STOCH":
			r.warn(r.lines.Line(), "what follows ENDATA is left out; a stochastic program is for colgen benders")
		default:
			r.warn(r.lines.Line(), "what follows ENDATA is left out")
		}
		return
	}
}

// refusedSection names the feature that a section brings, if it is one that a model cannot hold.
func refusedSection(word string) string {
	switch word {
	case "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "QUADS":
		return "quadratic terms (" + word + ")"
	case "CSECTION":
		return "cones (CSECTION)"
	case "SOS", "SETS":
		return "special ordered sets (SOS)"
	case "INDICATORS":
		return "indicator constraints"
	case "GENCONS", "PWLOBJ":
		return "general or piecewise-linear terms (" + word + ")"
	}
	return ""
}

// isHeader tells the start of a section from data that happens to begin with the same word.
func (r *mpsReader) isHeader(fields []string) bool {
	switch word := strings.ToUpper(fields[0]); word {
	case "NAME":
		return !r.seen["NAME"] && !r.seen["ROWS"]
	case "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA", "OBJSENSE", "OBJSENS", "OBJNAME", "LAZYCONS", "USERCUTS":
		return len(fields) <= 2
	default:
		return refusedSection(word) != "" && (len(fields) <= 2 || word == "CSECTION")
	}
}

func (r *mpsReader) header(fields []string) error {
	r.section = strings.ToUpper(fields[0])
	if r.section == "OBJSENS" {
		r.section = "OBJSENSE"
	}
	if r.seen[r.section] && refusedSection(r.section) == "" {
		return r.lines.Errorf("a second %s section", r.section)
	}
	r.seen[r.section] = true
	r.firstSet, r.lastSet = "", ""
	switch r.section {
	case "NAME":
		r.Name = strings.TrimSpace(strings.TrimSuffix(strings.TrimSpace(r.lines.Text())[len("NAME"):], " FREE"))
	case "OBJSENSE", "OBJNAME":
		if len(fields) > 1 {
			return r.data(fields[1:])
		}
	case "COLUMNS":
		// A line has at most two entries, and seldom takes under 16 bytes for one.
		rest := r.file.Text[len(r.file.Text)-r.lines.Unread():]
		r.entries = make([]mpsEntry, 0, min(2*strings.Count(rest, "\n"), len(rest)/16))
	}
	return nil
}

// fixedLine cuts a line at the columns of the fixed format, and hands on the fields that the free format would have.
func (r *mpsReader) fixedLine(line string) error {
	width := utf8.RuneCountInString(line)
	var runes []rune
	if width < len(line) {
		runes = []rune(line)
	}
	cut := func(from, to int) string {
		from, to = min(from, width), min(to, width)
		if runes != nil {
			return strings.TrimSpace(string(runes[from:to]))
		}
		return strings.TrimSpace(line[from:to])
	}
	fields, end := r.fields[:0], 0
	for i, span := range [...][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {62, 62}} {
		if cut(end, span[0]) != "" {
			return r.lines.Errorf("the line does not keep to the columns of fixed MPS")
		}
		field := cut(span[0], span[1])
		if (i == 2 || i == 4) && r.isComment(field) {
			break
		}
		if i == 1 && field == "" && r.section == "COLUMNS" && len(r.Vars) > 0 {
			field = r.Vars[len(r.Vars)-1].Name
		}
		if end = span[1]; field != "" {
			fields = append(fields, field)
		}
	}
	if len(fields) == 0 {
		return nil
	}
	return r.data(fields)
}

// isComment reports whether a field in the place of a name starts a comment.
func (r *mpsReader) isComment(field string) bool {
	return field != "" && field[0] == '$' && r.rows.find(field) < 0 && r.vars.find(field) < 0
}

func (r *mpsReader) data(fields []string) error {
	for _, i := range [...]int{3, 5} {
		if i < len(fields) && r.isComment(fields[i]) {
			fields = fields[:i]
		}
	}
	switch r.section {
	case "COLUMNS":
		return r.column(fields)
	case "ROWS", "LAZYCONS", "USERCUTS":
		return r.row(fields)
	case "RHS", "RANGES":
		return r.rowValues(fields)
	case "BOUNDS":
		return r.bound(fields)
	case "OBJSENSE":
		sense, ok := parseSense(fields[0])
		if !ok || len(fields) > 1 {
			return r.lines.Errorf("OBJSENSE is %s; write MIN or MAX", text.Quote(strings.Join(fields, " ")))
		}
		r.Sense = sense
		return nil
	case "OBJNAME":
		if r.seen["ROWS"] {
			return r.lines.Errorf("OBJNAME must come before ROWS")
		}
		r.objective = strings.Join(fields, " ")
		return nil
	}
	if feature := refusedSection(r.section); feature != "" {
		return r.lines.Errorf("%w", unsupported(feature))
	}
	return r.lines.Errorf("expected a section such as ROWS, found %s", text.Quote(fields[0]))
}

func parseSense(word string) (_ master.Sense, ok bool) {
	switch strings.ToLower(word) {
	case "min", "minimize", "minimise", "minimum":
		return master.Minimize, true
	case "max", "maximize", "maximise", "maximum":
		return master.Maximize, true
	}
	return 0, false
}

// finish turns what the sections said into the model's rows and bounds.
func (r *mpsReader) finish() error {
	if !r.seen["ROWS"] || !r.seen["COLUMNS"] {
		return r.lines.Errorf("the file has no ROWS or no COLUMNS section")
	}
	if at := r.rows.find(r.objective); r.objective != "" && (at < 0 || r.rowInfo[at].kind != objectiveRow) {
		return r.file.Errorf(0, "OBJNAME %s is not an N row", text.Quote(r.objective))
	}
	terms := make([]master.Term, len(r.entries))
	next := make([]int32, len(r.rowInfo))
	r.Rows = make([]master.Constraint, 0, len(r.rowInfo))
	start := int32(0)
	for i, row := range r.rowInfo {
		if row.kind == 'N' || row.kind == objectiveRow {
			continue
		}
		lower, upper := row.bounds()
		if !(lower < math.Inf(1) && upper > math.Inf(-1)) {
			return r.file.Errorf(0, "row %s has an infinite right-hand side that nothing can meet", text.Quote(r.rows.names[i]))
		}
		end := start + row.terms
		r.AddRow(r.rows.names[i], lower, upper, terms[start:end:end]...)
		next[i], start = start, end
	}
	for _, e := range r.entries {
		terms[next[e.row]] = master.Term{Var: e.v, Coef: e.coef}
		next[e.row]++
	}
	r.defaultBounds()
	return nil
}

func (row *mpsRow) bounds() (lower, upper float64) {
	width := math.Abs(row.width)
	if !row.hasRange && row.kind != 'E' || width >= lp.Infinity {
		width = math.Inf(1)
	}
	if row.kind == 'L' || row.kind == 'E' && row.width < 0 {
		if math.IsInf(width, 0) {
			return -width, row.rhs
		}
		return row.rhs - width, row.rhs
	}
	if math.IsInf(width, 0) {
		return row.rhs, width
	}
	return row.rhs, row.rhs + width
}

// defaultBounds applies the two conventions on bounds that a file does not give.
func (r *mpsReader) defaultBounds() {
	for j, info := range r.varInfo {
		switch v := &r.Vars[j]; {
		case v.Integer && !info.hasBound:
			v.Upper = 1
			r.warn(0, "integer variables with no bounds, such as %s, are taken as binary", text.Quote(v.Name))
		case v.Upper < 0 && !info.hasLower:
			v.Lower = math.Inf(-1)
			r.warn(int(info.negativeUpper), "%s has a negative upper bound and no lower bound, which is taken as minus "+
				"infinity; some solvers keep 0", text.Quote(v.Name))
		}
	}
}
